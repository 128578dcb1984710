//! What way-finding needs to know about the other people on the floor.

use flaneur_base::Vec2;

/// The delay along a line is sampled at points that are at most this many metres apart.
const SAMPLE_SPACING: f64 = 0.8;

/// The people around one walker.
pub trait Traffic {
    /// How much longer a metre at `point` takes than a free metre, because people stand there. At
    /// 2, it takes as long as three free metres.
    fn slowdown(&self, point: Vec2) -> f64;

    /// How many people who cross it the walker would have to dodge on a straight walk, if they all
    /// keep their velocity.
    fn encounters(&self, walk: Walk) -> f64;

    /// The people who walk with the walker. `outward` is a unit vector across their direction.
    fn stream(&self, outward: Vec2) -> Stream;
}

/// A straight walk that a walker considers.
#[derive(Debug, Clone, Copy)]
pub struct Walk {
    pub from: Vec2,
    pub velocity: Vec2,
    /// In how many seconds from now it begins and ends.
    pub start: f64,
    pub end: f64,
}

/// The people near a walker. Each counts less than 1 with distance.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Stream {
    pub people: f64,
    /// How many of them are on the inner side of the walker.
    pub inside: f64,
}

/// A floor without other people.
#[derive(Debug, Clone, Copy)]
pub struct NoTraffic;

impl Traffic for NoTraffic {
    fn slowdown(&self, _: Vec2) -> f64 {
        0.0
    }

    fn encounters(&self, _: Walk) -> f64 {
        0.0
    }

    fn stream(&self, _: Vec2) -> Stream {
        Stream::default()
    }
}

/// The delays that one walker can know of. A *delay* is lost time, given as the metres that one
/// could walk freely in that time.
#[derive(Clone, Copy)]
pub(crate) struct Delays<'a> {
    pub traffic: &'a dyn Traffic,
    pub walker: Vec2,
    /// The walker knows of people within this many metres.
    pub range: f64,
    /// Each delay is multiplied by this.
    pub weight: f64,
}

impl Delays<'_> {
    /// The delay on the straight line from `from` to `to`.
    pub fn between(&self, from: Vec2, to: Vec2) -> f64 {
        let (direction, length) = (to - from).normalize_and_length();
        let offset = self.walker - from;
        // The known part is a chord of the circle around the walker.
        let half_chord = (self.range.powi(2) - direction.perp_dot(offset).powi(2)).max(0.0).sqrt();
        let start = (direction.dot(offset) - half_chord).clamp(0.0, length);
        let end = (direction.dot(offset) + half_chord).clamp(0.0, length);
        let pieces = ((end - start) / SAMPLE_SPACING).ceil();
        let spacing = (end - start) / pieces;
        let delays = (0..pieces as usize).map(|piece| {
            let point = from + direction * (start + spacing * (piece as f64 + 0.5));
            self.weight * spacing * self.traffic.slowdown(point)
        });
        delays.sum()
    }
}

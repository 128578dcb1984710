//! Who crosses a line and when, and the flow across it.

use flaneur_base::Vec2;
use flaneur_geometry::{Line, Wall};
use flaneur_tracks::{Track, Tracks};
use serde::Serialize;

use crate::ratio;

/// A crossing is complete once the person is this many metres from the line.
const CLEAR: f64 = 0.25;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crossing {
    /// The track's place in its table.
    pub track: usize,
    pub time: f64,
    pub is_forward: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Flow {
    pub name: String,
    pub length: f64,
    pub crossings: usize,
    pub forward: usize,
    pub backward: usize,
    /// The crossings over the time from the first to the last, as PedPy has it.
    pub flow_per_s: Option<f64>,
    pub specific_flow_per_m_s: Option<f64>,
    /// In order of time, which makes them the N-t curve.
    #[serde(skip)]
    pub events: Vec<Crossing>,
}

impl Flow {
    pub(crate) fn across(line: &Line, table: &Tracks) -> Self {
        let mut events = Vec::new();
        for (index, track) in table.tracks.iter().enumerate() {
            crossings(line, track, |time, is_forward| {
                events.push(Crossing { track: index, time, is_forward })
            });
        }
        events.sort_by(|a, b| a.time.total_cmp(&b.time));
        let ends = events.first().zip(events.last());
        let flow =
            ends.and_then(|(first, last)| ratio(events.len() as f64, last.time - first.time));
        let (length, forward) =
            (line.from.distance(line.to), events.iter().filter(|e| e.is_forward).count());
        Self {
            name: line.name.clone(),
            length,
            crossings: events.len(),
            forward,
            backward: events.len() - forward,
            flow_per_s: flow,
            specific_flow_per_m_s: flow.map(|flow| flow / length),
            events,
        }
    }
}

/// Steps over the line are summed until the person is clear of it. If they do not cancel, they are
/// one crossing, at the time of the first in that direction.
fn crossings(line: &Line, track: &Track, mut found: impl FnMut(f64, bool)) {
    let (along, segment) = (line.to - line.from, Wall { from: line.from, to: line.to });
    let leftness = |point: Vec2| along.perp_dot(point - line.from);
    let (mut net, mut first, mut was_left) = (0i64, [None; 2], None);
    for (row, &point) in track.points.iter().enumerate() {
        // Someone exactly on the line is still on the side they came from.
        let is_left =
            Some(leftness(point)).filter(|&own| own != 0.0).map(|own| own > 0.0).or(was_left);
        if let Some(is_forward) = was_left.filter(|_| is_left != was_left) {
            let before = track.points[row - 1];
            let share = leftness(before) / (leftness(before) - leftness(point));
            let place = (before.lerp(point, share) - line.from).dot(along) / along.length_squared();
            if (0.0..=1.0).contains(&place) {
                net += if is_forward { 1 } else { -1 };
                let time = track.times[row - 1] + share * (track.times[row] - track.times[row - 1]);
                first[usize::from(is_forward)].get_or_insert(time);
            }
        }
        was_left = is_left;
        if first != [None; 2]
            && (row + 1 == track.points.len() || segment.distance_squared(point) > CLEAR * CLEAR)
        {
            if let Some(time) = first[usize::from(net > 0)].filter(|_| net != 0) {
                found(time, net > 0);
            }
            (net, first) = (0, [None; 2]);
        }
    }
}

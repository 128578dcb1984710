//! The crowd as way-finding sees it: where people stand in the way, and who walks beside a walker.

use std::f64::consts::PI;

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Stream, Traffic, Walk};

use crate::{Body, Crowd};

/// People within this many metres of a point can be in the way there.
const BLOCKING_RADIUS: f64 = 1.0;
/// Someone slower than the first speed stands in the way, and someone faster than the second does
/// not. In m/s.
const STANDING_SPEED: f64 = 0.25;
const WALKING_SPEED: f64 = 0.45;
/// One walks freely among fewer standing people per m² than the first number, and is slowed most
/// among more than the second.
const FREE_DENSITY: f64 = 0.8;
const JAM_DENSITY: f64 = 3.0;
/// In a jam one walks at about a sixth of the free speed.
const MOST_SLOWDOWN: f64 = 5.0;
/// A walker foresees meetings with the people within this many metres.
const FORESIGHT_RANGE: f64 = 12.0;
/// Two people who come within this many metres have to dodge. The forecast gets less sure with
/// time, so the distance grows by `FORECAST_BLUR` metres in each second, and counts less.
const DODGING_DISTANCE: f64 = 0.8;
const FORECAST_BLUR: f64 = 0.15;
/// A meeting counts fully if the two velocities differ by this many m/s.
const FULL_CLOSING_SPEED: f64 = 1.5;
/// People within this many metres share the way round a corner.
const STREAM_RADIUS: f64 = 2.5;

/// The crowd, as the walker with the index `me` sees it.
#[derive(Debug, Clone, Copy)]
pub struct CrowdAround<'a> {
    pub floor: &'a Floor,
    pub crowd: &'a Crowd,
    pub me: usize,
}

impl Traffic for CrowdAround<'_> {
    fn slowdown(&self, point: Vec2) -> f64 {
        let mut standing = 0.0;
        self.crowd.near(point, BLOCKING_RADIUS, |index, other| {
            let stands =
                (WALKING_SPEED - other.velocity.length()) / (WALKING_SPEED - STANDING_SPEED);
            if index != self.me && stands > 0.0 && self.floor.sees(point, other.position) {
                standing += stands.min(1.0) * nearness(other.position - point, BLOCKING_RADIUS);
            }
        });
        // The integral of `nearness` over a disc of radius r is πr²/2.
        let density = standing / (0.5 * PI * BLOCKING_RADIUS * BLOCKING_RADIUS);
        MOST_SLOWDOWN * ((density - FREE_DENSITY) / (JAM_DENSITY - FREE_DENSITY)).clamp(0.0, 1.0)
    }

    fn encounters(&self, Walk { from, velocity, start, end }: Walk) -> f64 {
        let here = self.crowd.bodies()[self.me].position;
        let widest = DODGING_DISTANCE + FORECAST_BLUR * end;
        let mut encounters = 0.0;
        self.crowd.near(here, FORESIGHT_RANGE, |index, other| {
            let closing = velocity - other.velocity;
            let offset = other.position + other.velocity * start - from;
            // Most people are never met, and this finds out without a division.
            let (approach, closing_squared) = (offset.dot(closing), closing.length_squared());
            let is_met_in_time = (approach > 0.0) & (approach < (end - start) * closing_squared);
            let may_be_near = offset.perp_dot(closing).powi(2) < widest * widest * closing_squared;
            if !(is_met_in_time & may_be_near) {
                return;
            }
            let seconds_to_closest = approach / closing_squared;
            let distance = DODGING_DISTANCE + FORECAST_BLUR * (start + seconds_to_closest);
            let nearness = nearness(offset - closing * seconds_to_closest, distance);
            let is_moving = other.velocity.length_squared() > WALKING_SPEED * WALKING_SPEED;
            if nearness > 0.0
                && is_moving
                && index != self.me
                && self.floor.sees(here, other.position)
            {
                let abruptness = (closing_squared / FULL_CLOSING_SPEED.powi(2)).min(1.0);
                // Streams that meet head on form lanes, so a detour gains nothing there.
                let crossing = velocity.normalize().perp_dot(other.velocity.normalize()).abs();
                encounters += abruptness * crossing * nearness * DODGING_DISTANCE / distance;
            }
        });
        encounters
    }

    fn stream(&self, outward: Vec2) -> Stream {
        let Body { position: here, velocity, .. } = self.crowd.bodies()[self.me];
        let mut stream = Stream::default();
        self.crowd.near(here, STREAM_RADIUS, |index, other| {
            let offset = other.position - here;
            let is_oncoming = other.velocity.dot(velocity) < -STANDING_SPEED * STANDING_SPEED;
            let weight =
                f64::from(index != self.me && !is_oncoming) * nearness(offset, STREAM_RADIUS);
            // Someone half a metre further in counts fully as inside. Someone half a metre further
            // out does not count as inside.
            stream.inside += weight * (0.5 - offset.dot(outward)).clamp(0.0, 1.0);
            stream.people += weight;
        });
        stream
    }
}

/// A weight that falls from 1 at distance zero to 0 at the distance `radius`.
fn nearness(offset: Vec2, radius: f64) -> f64 {
    1.0 - offset.length_squared() / (radius * radius)
}

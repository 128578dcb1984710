//! Where a walker aims to pass the next corner. If everyone aimed at the corner itself, a wide door
//! or bend would let no more people through than a narrow door.

use flaneur_base::Vec2;

use crate::Surroundings;

/// People within this many metres share the way round a corner.
const RADIUS: f64 = 2.5;
/// The width that each of these people adds to the stream of people round the corner, in metres.
const WIDTH_EACH: f64 = 0.38;
/// A corner that is further off than this, in metres, is aimed at directly.
const RANGE: f64 = 10.0;
/// The walker aims aside by at most this much for each metre to the corner.
const STEEPEST: f64 = 1.0;

/// Returns the point to aim at. This is the next corner, moved away from its wall to leave room for
/// the people who walk nearer to that wall than the walker does.
///
/// The aim's *leeway* is a vector that points away from the wall. Its length is the room there.
pub(crate) fn target(&Surroundings { floor, crowd, me, aim }: &Surroundings) -> Vec2 {
    let here = crowd.bodies()[me].position;
    let (corner, leeway) = (aim.target, aim.leeway);
    let (direction, distance) = (corner - here).normalize_and_length();
    if leeway == Vec2::ZERO || distance > RANGE {
        return corner;
    }
    // This unit vector points across the walker's direction, away from the wall.
    let outward = direction.perp() * direction.perp_dot(leeway).signum();
    let (mut people_inside, mut people_near) = (0.0, 0.0);
    crowd.near(here, RADIUS, |index, other| {
        let offset = other.position - here;
        // A person counts less with distance, and the walker itself does not count.
        let weight = f64::from(index != me) * (1.0 - offset.length_squared() / (RADIUS * RADIUS));
        // *Inside* means nearer to the wall than the walker. Someone who is half a metre nearer
        // counts fully as inside. Someone half a metre further out does not count as inside.
        people_inside += weight * (0.5 - offset.dot(outward)).clamp(0.0, 1.0);
        people_near += weight;
    });
    let stream_width = leeway.length().min(WIDTH_EACH * people_near);
    // The walker aims further from the wall if a larger share of the people is inside.
    let offset_in_stream = stream_width * people_inside / people_near.max(1e-9);
    let aside = offset_in_stream.min(STEEPEST * distance);
    let target = corner + outward * aside;
    if aside > 0.0 && floor.sees(here, target) { target } else { corner }
}

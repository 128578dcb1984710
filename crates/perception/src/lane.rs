//! Where a walker aims to pass the next corner. If all aimed at the corner itself, a wide door or
//! bend would let through no more than a narrow one.

use flaneur_base::Vec2;

use crate::Surroundings;

/// People within this many metres share the way round a corner.
const RADIUS: f64 = 2.5;
/// The width that each of them adds to the stream, in metres.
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
        // Someone half a metre inwards counts as wholly inside, and half a metre outwards not at
        // all.
        people_inside += weight * (0.5 - offset.dot(outward)).clamp(0.0, 1.0);
        people_near += weight;
    });
    let stream_width = leeway.length().min(WIDTH_EACH * people_near);
    // The more of the people are on the inner side, the further out in the stream the walker aims.
    let offset_in_stream = stream_width * people_inside / people_near.max(1e-9);
    let aside = offset_in_stream.min(STEEPEST * distance);
    let target = corner + outward * aside;
    if aside > 0.0 && floor.sees(here, target) { target } else { corner }
}

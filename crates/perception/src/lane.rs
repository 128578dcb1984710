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

/// The point to aim at: the next corner, moved away from its wall to leave room for the people who
/// are on the walker's inner side. The aim's *leeway* points away from that wall, and is as long as
/// there is room.
pub(crate) fn target(&Surroundings { floor, crowd, me, aim }: &Surroundings) -> Vec2 {
    let (here, corner, leeway) = (crowd.bodies()[me].position, aim.target, aim.leeway);
    let (direction, distance) = (corner - here).normalize_and_length();
    if leeway == Vec2::ZERO || distance > RANGE {
        return corner;
    }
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
    let aside = (stream_width * people_inside / people_near.max(1e-9)).min(STEEPEST * distance);
    let target = corner + outward * aside;
    if aside > 0.0 && floor.sees(here, target) { target } else { corner }
}

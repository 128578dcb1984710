//! Plane geometry of segments and rings. A ring lists the corners of a polygon, each one once.

use flaneur_base::Vec2;
use geo::{Contains, InteriorPoint, LineString, Polygon};

/// Returns each side of a ring. The last side leads back to the first corner.
pub(crate) fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..ring.len()).map(|index| [ring[index], ring[(index + 1) % ring.len()]])
}

/// Returns the point of a segment that is nearest to `point`.
pub(crate) fn nearest_on([from, to]: [Vec2; 2], point: Vec2) -> Vec2 {
    let along = to - from;
    let share = (point - from).dot(along) / along.length_squared().max(1e-18);
    from + along * share.clamp(0.0, 1.0)
}

/// Returns the index of the side of a ring that is nearest to `point`, and the nearest point on it.
pub(crate) fn nearest_on_ring(ring: &[Vec2], point: Vec2) -> (usize, Vec2) {
    let nearest = sides(ring).map(|side| nearest_on(side, point)).enumerate();
    nearest
        .min_by(|(_, a), (_, b)| a.distance_squared(point).total_cmp(&b.distance_squared(point)))
        .unwrap_or((0, point))
}

/// Returns where a line from `origin` meets a segment, as a multiple of `direction`.
fn ray_meets_segment(origin: Vec2, direction: Vec2, [from, to]: [Vec2; 2]) -> Option<f64> {
    let cross = direction.perp_dot(to - from);
    let share_of_segment = (from - origin).perp_dot(direction) / cross;
    let is_crossing = cross.abs() > 1e-12;
    let is_within_segment = (-1e-9..=1.0 + 1e-9).contains(&share_of_segment);
    (is_crossing && is_within_segment).then(|| (from - origin).perp_dot(to - from) / cross)
}

/// Returns the point where two segments cross.
pub(crate) fn crossing([from, to]: [Vec2; 2], other: [Vec2; 2]) -> Option<Vec2> {
    ray_meets_segment(from, to - from, other)
        .filter(|share| (0.0..=1.0).contains(share))
        .map(|share| from.lerp(to, share))
}

/// Returns the index of the first side of a ring that a ray meets, and the distance to it. Hits
/// within a millimetre are ignored, so the ray may start on the ring.
pub(crate) fn cast_ray(ring: &[Vec2], origin: Vec2, direction: Vec2) -> Option<(usize, f64)> {
    let hits = sides(ring)
        .enumerate()
        .filter_map(|(index, side)| Some((index, ray_meets_segment(origin, direction, side)?)));
    hits.filter(|&(_, distance)| distance > 1e-3).min_by(|(_, a), (_, b)| a.total_cmp(b))
}

/// Returns whether a ring runs anticlockwise, and each side touches only its two neighbours.
pub(crate) fn is_simple(ring: &[Vec2]) -> bool {
    let ring_sides = Vec::from_iter(sides(ring));
    // Each side is tested against the later sides, except its neighbours. The last side is a
    // neighbour of the first.
    let is_apart = |a: usize| {
        let end = if a == 0 { ring_sides.len() - 1 } else { ring_sides.len() };
        (a + 2..end).all(|b| crossing(ring_sides[a], ring_sides[b]).is_none())
    };
    flaneur_geometry::area(ring) > 1e-6 && (0..ring_sides.len()).all(is_apart)
}

/// Returns the lower left and the upper right corner of the box around some points.
pub(crate) fn bounds(points: &[Vec2]) -> [Vec2; 2] {
    points
        .iter()
        .fold([Vec2::MAX, Vec2::MIN], |[low, high], &point| [low.min(point), high.max(point)])
}

pub(crate) fn boxes_overlap([low, high]: [Vec2; 2], [other_low, other_high]: [Vec2; 2]) -> bool {
    low.cmplt(other_high).all() && other_low.cmplt(high).all()
}

pub(crate) fn line_of(points: &[Vec2]) -> LineString {
    points.iter().map(|point| (point.x, point.y)).collect()
}

pub(crate) fn polygon_of(ring: &[Vec2]) -> Polygon {
    Polygon::new(line_of(ring), Vec::new())
}

/// Turns a closed line into an anticlockwise ring.
pub(crate) fn ring_of(line: &LineString) -> Vec<Vec2> {
    let mut ring = Vec::from_iter(line.0.iter().skip(1).map(|point| Vec2::new(point.x, point.y)));
    if flaneur_geometry::area(&ring) < 0.0 {
        ring.reverse();
    }
    ring
}

pub(crate) fn contains_point(polygon: &Polygon, point: Vec2) -> bool {
    polygon.contains(&geo::Coord { x: point.x, y: point.y })
}

pub(crate) fn interior_point(polygon: &Polygon) -> Vec2 {
    polygon.interior_point().map_or(Vec2::ZERO, |point| Vec2::new(point.x(), point.y()))
}

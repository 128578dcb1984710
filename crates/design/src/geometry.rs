//! Rings and segments.

use flaneur_base::Vec2;
use geo::{Contains, InteriorPoint, LineString, Polygon};

/// Each side of a ring, with the last one back to the start.
pub(crate) fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> + Clone {
    (0..ring.len()).map(|own| [ring[own], ring[(own + 1) % ring.len()]])
}

pub(crate) fn nearest_on([from, to]: [Vec2; 2], point: Vec2) -> Vec2 {
    let along = to - from;
    from + along * ((point - from).dot(along) / along.length_squared().max(1e-18)).clamp(0.0, 1.0)
}

/// The nearest point of a ring, with its side's place.
pub(crate) fn nearest_on_ring(ring: &[Vec2], point: Vec2) -> (usize, Vec2) {
    let all = sides(ring).map(|side| nearest_on(side, point)).enumerate();
    all.min_by(|a, b| a.1.distance_squared(point).total_cmp(&b.1.distance_squared(point)))
        .unwrap_or((0, point))
}

/// How many times `way` it is from `origin` to a segment.
fn meeting(origin: Vec2, way: Vec2, [from, to]: [Vec2; 2]) -> Option<f64> {
    let cross = way.perp_dot(to - from);
    let share = (from - origin).perp_dot(way) / cross;
    (cross.abs() > 1e-12 && (-1e-9..=1.0 + 1e-9).contains(&share))
        .then(|| (from - origin).perp_dot(to - from) / cross)
}

pub(crate) fn crossing([from, to]: [Vec2; 2], other: [Vec2; 2]) -> Option<Vec2> {
    meeting(from, to - from, other)
        .filter(|own| (0.0..=1.0).contains(own))
        .map(|own| from.lerp(to, own))
}

/// The first side of a ring that a ray meets, and after how many metres.
pub(crate) fn cast(ring: &[Vec2], origin: Vec2, way: Vec2) -> Option<(usize, f64)> {
    let hits = sides(ring)
        .enumerate()
        .filter_map(|(place, side)| Some((place, meeting(origin, way, side)?)));
    hits.filter(|own| own.1 > 1e-3).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Anticlockwise, with no side that touches another than its two neighbours.
pub(crate) fn is_simple(ring: &[Vec2]) -> bool {
    let all = Vec::from_iter(sides(ring));
    let is_apart = |a: usize| {
        (a + 2..all.len() - usize::from(a == 0)).all(|b| crossing(all[a], all[b]).is_none())
    };
    flaneur_geometry::area(ring) > 1e-6 && (0..all.len()).all(is_apart)
}

pub(crate) fn bounds(points: &[Vec2]) -> [Vec2; 2] {
    points.iter().fold([Vec2::MAX, Vec2::MIN], |[low, high], &own| [low.min(own), high.max(own)])
}

pub(crate) fn overlap(a: [Vec2; 2], b: [Vec2; 2]) -> bool {
    a[0].cmplt(b[1]).all() && b[0].cmplt(a[1]).all()
}

pub(crate) fn line_of(points: &[Vec2]) -> LineString {
    points.iter().map(|own| (own.x, own.y)).collect()
}

pub(crate) fn polygon_of(ring: &[Vec2]) -> Polygon {
    Polygon::new(line_of(ring), Vec::new())
}

/// Anticlockwise, and without its first point again.
pub(crate) fn ring_of(line: &LineString) -> Vec<Vec2> {
    let mut ring = Vec::from_iter(line.0.iter().skip(1).map(|own| Vec2::new(own.x, own.y)));
    if flaneur_geometry::area(&ring) < 0.0 {
        ring.reverse();
    }
    ring
}

pub(crate) fn holds(polygon: &Polygon, point: Vec2) -> bool {
    polygon.contains(&geo::Coord { x: point.x, y: point.y })
}

pub(crate) fn inside(polygon: &Polygon) -> Vec2 {
    polygon.interior_point().map_or(Vec2::ZERO, |own| Vec2::new(own.x(), own.y()))
}

//! The walkable area, and questions about its walls, answered from an R-tree.
//!
//! ```
//! use flaneur_base::Vec2;
//! let floor = flaneur_geometry::Floor::from_wkt("POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0))").unwrap();
//! assert_eq!(floor.ray(Vec2::new(1.0, 1.0), Vec2::X, 10.0), 3.0);
//! ```

use std::sync::Arc;

use flaneur_base::Vec2;
use rstar::{ParentNode, RTree, RTreeNode};

use crate::Wall;

/// How far off the floor a recorded point may lie and still be moved onto it, in metres.
/// Trackers follow heads, and heads lean over barriers.
pub const OFF_FLOOR_TOLERANCE: f64 = 0.3;
/// How often a point is moved away from its nearest wall, since a move can bring it near another.
const BACK_OFF_ROUNDS: usize = 4;
/// A *slide* is one move along walls, and its *margin* is the distance that it keeps from them. The
/// margin is at most this many metres more than the distance from walls at the start.
const MARGIN_GROWTH: f64 = 0.01;
/// A slide is made in at most this many parts.
const MOST_SLIDE_PARTS: f64 = 64.0;
/// A slide stops where less than this share of its margin is left.
const LEAST_MARGIN_SHARE: f64 = 0.9;

/// A walkable area in metres. It never changes, and its clones share its walls.
#[derive(Debug, Clone, Default)]
pub struct Floor {
    rings: Arc<[Vec<Vec2>]>,
    walls: Arc<RTree<Wall>>,
}

impl Floor {
    /// Open ground, which has no bounds and no walls.
    pub fn open() -> Self {
        Self::default()
    }

    pub fn rectangle(low: Vec2, high: Vec2) -> Self {
        Self::from_rings(vec![vec![low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]])
    }

    /// `rings` must be valid, unclosed, and have the walkable side on their left.
    pub(crate) fn from_rings(rings: Vec<Vec<Vec2>>) -> Self {
        let walls = rings.iter().flat_map(|ring| {
            (0..ring.len()).map(|i| Wall { from: ring[i], to: ring[(i + 1) % ring.len()] })
        });
        Self { walls: Arc::new(RTree::bulk_load(walls.collect())), rings: rings.into() }
    }

    /// Outlines (anticlockwise) and holes (clockwise). Open ground has none.
    pub fn rings(&self) -> &[Vec<Vec2>] {
        &self.rings
    }

    /// The lower left and upper right corner. Open ground has none.
    pub fn bounds(&self) -> Option<(Vec2, Vec2)> {
        (!self.rings.is_empty()).then(|| corners_of(self.walls.root()))
    }

    /// The walkable area in m². It is zero for open ground.
    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| crate::area(ring)).sum()
    }

    /// Whether a point is on the floor. It is if a ray from it along the x axis crosses an odd
    /// number of walls. Open ground contains every point.
    pub fn contains(&self, point: Vec2) -> bool {
        let mut inside = self.rings.is_empty();
        let ray_meets_box =
            |low: Vec2, high: Vec2| high.x >= point.x && (low.y..=high.y).contains(&point.y);
        any_wall(self.walls.root(), &ray_meets_box, &mut |wall| {
            let rises = wall.to.y > point.y;
            let spans_ray_height = rises != (wall.from.y > point.y);
            if spans_ray_height {
                // The ray meets a rising wall from its left, and a falling wall from its right.
                let is_on_left = (wall.to - wall.from).perp_dot(point - wall.from) > 0.0;
                inside ^= rises == is_on_left;
            }
            false
        });
        inside
    }

    /// Calls `visit` for each wall within `radius` of `point`.
    pub fn walls_near(&self, point: Vec2, radius: f64, mut visit: impl FnMut(&Wall)) {
        let limit = radius * radius;
        let is_box_near =
            |low: Vec2, high: Vec2| point.max(low).min(high).distance_squared(point) <= limit;
        any_wall(self.walls.root(), &is_box_near, &mut |wall| {
            if wall.distance_squared(point) <= limit {
                visit(wall);
            }
            false
        });
    }

    /// The distance to the nearest wall, or `limit` if that is less.
    pub fn clearance(&self, point: Vec2, limit: f64) -> f64 {
        self.nearest_wall(point, limit).map_or(limit, |wall| wall.distance_squared(point).sqrt())
    }

    /// The distance to the first wall along a unit `direction`, or `range` if that is less.
    pub fn ray(&self, origin: Vec2, direction: Vec2, range: f64) -> f64 {
        let mut reach = range;
        self.any_wall_along(origin, origin + direction * range, 0.0, |wall| {
            reach = wall.hit(origin, direction).map_or(reach, |hit| hit.min(reach));
            false
        });
        reach
    }

    /// Whether no wall crosses or touches the line from `a` to `b`.
    pub fn sees(&self, a: Vec2, b: Vec2) -> bool {
        !self.any_wall_along(a, b, 0.0, |wall| wall.blocks(a, b))
    }

    /// Whether the line from `a` to `b` stays `margin` away from every wall.
    pub fn is_clear(&self, a: Vec2, b: Vec2, margin: f64) -> bool {
        !self.any_wall_along(a, b, margin, |wall| wall.crowds(a, b, margin))
    }

    /// Returns `point` if it is on the floor. Otherwise returns the nearest position on the floor,
    /// if there is one within [`OFF_FLOOR_TOLERANCE`].
    pub fn admit(&self, point: Vec2) -> Option<Vec2> {
        /// A point is moved this many metres past the wall.
        const INSET: f64 = 0.005;
        /// A point within this squared distance of a wall is on the wall, and is moved too.
        const ON_WALL_SQUARED: f64 = 1e-8;
        let wall = self.nearest_wall(point, OFF_FLOOR_TOLERANCE);
        if self.contains(point) && wall.is_none_or(|w| w.distance_squared(point) > ON_WALL_SQUARED)
        {
            return Some(point);
        }
        let wall = wall?;
        let (foot, normal) = (wall.nearest(point), wall.normal());
        // In a corner, a move straight away from one wall ends on the other wall. So moves that
        // lean more and more towards the middle of the wall are tried too.
        let towards_middle = (0.5 * (wall.from + wall.to) - foot).normalize_or_zero();
        [0.0, 1.0, 4.0, 16.0]
            .map(|along| foot + (normal + towards_middle * along) * INSET)
            .into_iter()
            .find(|&place| self.contains(place) && self.clearance(place, INSET) > 0.2 * INSET)
    }

    /// Moves a point of the floor away from walls until it is `margin` metres from them, as far as
    /// there is room.
    pub fn back_off(&self, point: Vec2, margin: f64) -> Vec2 {
        let mut place = point;
        for _ in 0..BACK_OFF_ROUNDS {
            // The radius is a little short, so that a wall at exactly `margin` is not found again.
            let Some(wall) = self.nearest_wall(place, margin * 0.999) else { break };
            let foot = wall.nearest(place);
            let next = foot + (place - foot).normalize_or(wall.normal()) * margin;
            if !self.sees(place, next) {
                break;
            }
            place = next;
        }
        place
    }

    /// Returns where a move from `from` towards `to` ends. The move slides along walls at the
    /// distance `margin`, and never crosses one.
    pub fn slide(&self, from: Vec2, to: Vec2, margin: f64) -> Vec2 {
        /// A distance from walls that is larger than the rounding of any output.
        const SAFETY: f64 = 5e-4;
        let length = from.distance(to);
        let start_clearance = self.clearance(from, length + margin);
        if start_clearance >= length + margin {
            return to;
        }
        // An agent that starts too near a wall moves away from it gradually, and does not jump.
        let margin = margin.min(start_clearance + MARGIN_GROWTH);
        // Parts shorter than the margin cannot reach the far side of a wall.
        let parts = (2.0 * length / margin).ceil().clamp(1.0, MOST_SLIDE_PARTS);
        let (mut place, mut reached) = (from, from);
        for _ in 0..parts as usize {
            place = self.back_off(place + (to - from) / parts, margin);
            // The straight line from the start must be clear, since the track will show the move as
            // that line.
            let has_room =
                self.clearance(place, margin) >= start_clearance.min(LEAST_MARGIN_SHARE * margin);
            if !has_room || !self.is_clear(from, place, SAFETY.min(0.5 * start_clearance)) {
                break;
            }
            reached = place;
        }
        reached
    }

    fn nearest_wall(&self, point: Vec2, radius: f64) -> Option<Wall> {
        let mut least_squared = f64::INFINITY;
        let mut nearest = None;
        self.walls_near(point, radius, |wall| {
            let distance_squared = wall.distance_squared(point);
            if distance_squared < least_squared {
                least_squared = distance_squared;
                nearest = Some(*wall);
            }
        });
        nearest
    }

    /// Whether `test` is true for a wall that may come within `margin` of the line from `a` to `b`.
    pub(crate) fn any_wall_along(
        &self,
        a: Vec2,
        b: Vec2,
        margin: f64,
        mut test: impl FnMut(&Wall) -> bool,
    ) -> bool {
        let (middle, half) = (0.5 * (a + b), 0.5 * (b - a));
        // The segment touches a box, grown by the margin, unless they are apart along x, along y
        // or across the segment. This is the separating axis test.
        let touches = |low: Vec2, high: Vec2| {
            let offset = 0.5 * (low + high) - middle;
            let half_size = 0.5 * (high - low) + margin + 1e-6;
            offset.abs().cmple(half_size + half.abs()).all()
                && half.perp_dot(offset).abs() <= half_size.dot(half.perp().abs())
        };
        any_wall(self.walls.root(), &touches, &mut test)
    }
}

/// Whether `test` is true for any wall whose bounding box `enter` accepts. A `test` that always
/// returns false visits all such walls. This function recurses, because the iterators of the R-tree
/// allocate.
fn any_wall(
    node: &ParentNode<Wall>,
    enter: &impl Fn(Vec2, Vec2) -> bool,
    test: &mut impl FnMut(&Wall) -> bool,
) -> bool {
    node.children().iter().any(|child| match child {
        RTreeNode::Leaf(wall) => {
            enter(wall.from.min(wall.to), wall.from.max(wall.to)) && test(wall)
        }
        RTreeNode::Parent(parent) => {
            let (low, high) = corners_of(parent);
            enter(low, high) && any_wall(parent, enter, test)
        }
    })
}

fn corners_of(node: &ParentNode<Wall>) -> (Vec2, Vec2) {
    (node.envelope().lower().into(), node.envelope().upper().into())
}

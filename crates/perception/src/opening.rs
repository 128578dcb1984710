//! On which side there is room to get past whoever is in the way.

use flaneur_base::Vec2;
use flaneur_geometry::Wall;

/// Straight at the target, and 30° and 60° to each side.
const DIRECTIONS: [Vec2; 5] = [
    Vec2::X,
    Vec2::new(0.866, 0.5),
    Vec2::new(0.866, -0.5),
    Vec2::new(0.5, 0.866),
    Vec2::new(0.5, -0.866),
];
/// A way that is free for this many metres is wholly free.
const REACH: f64 = 1.5;
/// Someone this many metres to the side of a way does not block it at all.
const CLEARANCE: f64 = 0.5;
/// Others are judged by the position that they will have in this many seconds, so a person who
/// walks ahead is not in the way.
const FORESIGHT: f64 = 0.7;

/// How free each way is, from 0 (blocked) to 1. A *way* here is one of the `DIRECTIONS`. All
/// vectors are in the walker's frame.
pub(crate) struct Opening([f64; DIRECTIONS.len()]);

impl Default for Opening {
    fn default() -> Self {
        Self([1.0; DIRECTIONS.len()])
    }
}

impl Opening {
    /// Adds a neighbour, who may block some of the directions.
    #[inline]
    pub fn add(&mut self, offset: Vec2, velocity: Vec2) {
        let future_offset = offset + velocity * FORESIGHT;
        for (free, way) in self.0.iter_mut().zip(DIRECTIONS) {
            // A way is freer if the neighbour is further along it, or further to its side.
            let along = way.dot(future_offset).max(0.0);
            let across = way.perp_dot(future_offset) / CLEARANCE;
            let is_in_front = way.dot(offset) > 0.0;
            if is_in_front {
                *free = free.min(along / REACH + across * across);
            }
        }
    }

    /// Where there is room to pass: up to 1 on the left, down to -1 on the right, and 0 while the
    /// way ahead is free.
    pub fn side(&self, walls: &[Wall]) -> f64 {
        let [ahead, sides @ ..] = self.0;
        if ahead >= 1.0 {
            return 0.0;
        }
        // The free share of a way, cut short by walls. It counts as negative on the right.
        let room = |(free, way): (f64, &Vec2)| {
            let hits = walls.iter().filter_map(|wall| wall.hit(Vec2::ZERO, *way));
            let free_of_walls = hits.fold(free, |free, hit| free.min(hit / REACH));
            way.y.signum() * free_of_walls
        };
        // Each side has two ways, so half of the sum lies between -1 and 1.
        0.5 * (1.0 - ahead) * sides.into_iter().zip(&DIRECTIONS[1..]).map(room).sum::<f64>()
    }
}

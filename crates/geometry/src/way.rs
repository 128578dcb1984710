//! Way-finding: it tells a walker where to aim, and knows nothing of how the walker moves.
//!
//! The simulator and the featurizer see only the traits of this file, so a recorded person and a
//! simulated agent in the same place get the same aim.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::{Floor, NoTraffic, Planner, Progress, WayFinder};
//!
//! let corner = Floor::from_wkt("POLYGON ((0 0, 9 0, 9 9, 6 9, 6 3, 0 3, 0 0))").unwrap();
//! let (start, goal) = (Vec2::new(1.0, 1.0), Vec2::new(8.0, 8.0));
//! let mut way = Planner::new(&corner).plan(start, goal, 1.0).unwrap();
//! assert!(way.aim().target.distance(Vec2::new(6.0, 3.0)) < 0.5);
//! way.follow(Progress { position: Vec2::new(7.0, 3.0), speed: 1.3, seconds: 5.0 }, &NoTraffic);
//! assert_eq!(way.aim().target, goal);
//! ```

use std::fmt::Debug;

use flaneur_base::Vec2;

use crate::floor::Floor;
use crate::traffic::Traffic;
use crate::wall::Wall;

/// A walker who comes this near to the goal, in metres, has reached it.
const ARRIVAL_DISTANCE: f64 = 0.2;

/// Plans ways on one floor. Many threads may use it at once.
pub trait WayFinder: Debug + Send + Sync {
    fn floor(&self) -> &Floor;

    /// Returns `None` if the goal cannot be reached.
    ///
    /// `preferred_side` is a habit of the walker, from -1 (right) to 1 (left). It decides between
    /// two equally good ways, and where to walk if nothing else does.
    fn plan(&self, from: Vec2, goal: Vec2, preferred_side: f64) -> Option<Box<dyn Way>>;

    /// Whether [`Self::plan`] would find a way.
    fn can_reach(&self, from: Vec2, goal: Vec2) -> bool;

    /// The way of someone who is to stay at `position`. It leads back there if they are pushed off.
    fn stay(&self, position: Vec2, preferred_side: f64) -> Box<dyn Way>;
}

/// One walker's way to a goal, and how far along it the walker is.
pub trait Way: Debug + Send + Sync {
    fn aim(&self) -> Aim;

    /// Updates the aim for a walker who has moved on, among the people of `traffic`.
    fn follow(&mut self, progress: Progress, traffic: &dyn Traffic);

    fn boxed_clone(&self) -> Box<dyn Way>;
}

impl Clone for Box<dyn Way> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// Where a walker has got to.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub position: Vec2,
    /// The mean over the last step, in m/s.
    pub speed: f64,
    /// The time since the way was last followed.
    pub seconds: f64,
}

/// All that way-finding tells perception and the motion models.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Aim {
    /// The point to walk towards.
    pub target: Vec2,
    /// The next corner of the shortest route, or else the goal.
    pub corner: Vec2,
    /// The length of the way from the target to the goal, in metres.
    pub distance_beyond: f64,
    pub goal: Vec2,
    /// The goal, moved clear of walls.
    pub clear_goal: Vec2,
    /// Whether the way is a shortest route, and not a lane.
    pub is_shortest: bool,
}

impl Aim {
    /// The length of the way from `position` to the goal.
    #[inline]
    pub fn remaining(&self, position: Vec2) -> f64 {
        position.distance(self.target) + self.distance_beyond
    }

    /// Whether a move passes the goal. Passing `clear_goal` counts too, because a walker may not
    /// fit into the narrow place where the goal lies.
    pub fn is_reached_between(&self, floor: &Floor, from: Vec2, to: Vec2) -> bool {
        let limit = ARRIVAL_DISTANCE * ARRIVAL_DISTANCE;
        let passes = |point| Wall { from, to }.distance_squared(point) < limit;
        [self.goal, self.clear_goal].into_iter().any(|point| passes(point) && floor.sees(to, point))
    }
}

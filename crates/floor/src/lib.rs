//! Where one can walk, what one can see, and the shortest way.
//!
//! Glossary:
//! - *floor*: the walkable area: polygons with holes, or *open ground* without any wall.
//! - *wall*: one straight piece of a floor's boundary, with the walkable side on its left.
//! - *clearance*: the distance to the nearest wall.
//! - *corner*: a waypoint set off from a wall corner that juts into the floor.
//! - *route*: the corners between a start and a goal.

mod corners;
mod floor;
mod planner;
mod route;
mod wall;
mod wkt;

pub use floor::{Floor, LEAN};
pub use planner::{MARGIN, Planner};
pub use route::Route;
pub use wall::Wall;

//! Where one can walk, what one can see, and which way to go.
//!
//! Glossary:
//! - *floor*: the walkable area: polygons with holes, or *open ground* without any wall.
//! - *wall*: one straight piece of a floor's boundary, with the walkable side on its left.
//! - *clearance*: the distance to the nearest wall.
//! - *tip*: a wall corner that juts into the floor. Its *gap* is the distance to the wall opposite.
//! - *corner*: a waypoint set off from a tip.
//! - *way*: how a walker gets to a goal. A *way finder* plans it, and the *aim* says where to head now.
//! - *route*: a shortest way, as the corners between a start and a goal. The *planner* finds routes.
//! - *lane*: a way that follows a route, but keeps the walker's share of the width at each bend.
//! - *pivot*: a tip that a route goes round. A walker's *offset* is how far from it they pass.
//! - *zone*, *line*: a named area, and a named segment to count at. Both are *places*.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::{Floor, Planner};
//!
//! let floor = Floor::from_wkt("POLYGON ((0 0, 9 0, 9 9, 6 9, 6 3, 0 3, 0 0))")?;
//! assert_eq!(floor.area(), 45.0);
//!
//! let (start, goal) = (Vec2::new(1.0, 1.0), Vec2::new(8.0, 8.0));
//! let route = Planner::new(&floor).route(start, goal, 1.0).unwrap();
//! assert!(route.remaining(start) > start.distance(goal));
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod combine;
mod corners;
mod floor;
mod lanes;
mod mesh;
mod places;
mod planner;
mod polygon;
mod route;
mod shape;
mod traffic;
mod utm_zone;
mod visibility;
mod wall;
mod way;
mod wkt;

pub use combine::Patch;
pub use corners::{MARGIN, WALL_CLEARANCE};
pub use floor::{Floor, OFF_FLOOR_TOLERANCE};
pub use lanes::{LaneFinder, LaneSettings};
pub use mesh::{Mesh, spade_point};
pub use places::{Line, Places, Zone};
pub use planner::Planner;
pub use polygon::{Clipper, Side, area};
pub use route::Route;
pub use traffic::{NoTraffic, Stream, Traffic, Walk};
pub use utm_zone::UtmZone;
pub use wall::Wall;
pub use way::{Aim, Progress, Way, WayFinder};

//! Where one can walk, what one can see, and the shortest way.
//!
//! Glossary:
//! - *floor*: the walkable area: polygons with holes, or *open ground* without any wall.
//! - *wall*: one straight piece of a floor's boundary, with the walkable side on its left.
//! - *clearance*: the distance to the nearest wall.
//! - *corner*: a waypoint set off from a wall corner that juts into the floor.
//! - *way*: how a walker gets to a goal. A *way finder* plans it, and the *aim* says where to head now.
//! - *route*: a shortest way, as the corners between a start and a goal. The *planner* finds routes.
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
mod mesh;
mod places;
mod planner;
mod polygon;
mod route;
mod shape;
mod utm_zone;
mod wall;
mod way;
mod wkt;

pub use combine::Patch;
pub use corners::{MARGIN, WALL_CLEARANCE};
pub use floor::{Floor, OFF_FLOOR_TOLERANCE};
pub use mesh::{Mesh, spade_point};
pub use places::{Line, Places, Zone};
pub use planner::Planner;
pub use polygon::{Clipper, Side, area};
pub use route::Route;
pub use utm_zone::UtmZone;
pub use wall::Wall;
pub use way::{Aim, Way, WayFinder};

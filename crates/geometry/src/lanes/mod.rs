//! Way-finding by lanes. People do not walk from corner to corner. They keep their share of a
//! corridor's width round a bend, walk in arcs, keep off walls, and go round a standing crowd.
//!
//! A lane is made from a route in three steps, each in its own file:
//! 1. `offsets`: how far from each tip of the route this walker passes.
//! 2. `arcs`: the taut line round circles of those radii.
//! 3. `line`: that line, checked against the walls and moved off other tips that it grazes.
//!
//! The walker then aims a little way ahead on the lane (`follow`), and looks for a quicker way if
//! people stand on it (`detour`). `docs/way-finding.md` describes the method.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::{Floor, LaneFinder, WayFinder};
//!
//! // The walker is 2.5 m from the inner wall, and goes on along the corridor.
//! let corner = Floor::from_wkt("POLYGON ((0 0, 19 0, 19 19, 16 19, 16 3, 0 3, 0 0))").unwrap();
//! let way = LaneFinder::on(&corner).plan(Vec2::new(1.0, 0.5), Vec2::new(18.5, 18.0), 0.0).unwrap();
//! assert!(way.aim().target.y < 1.0);
//! ```

mod arcs;
mod detour;
mod follow;
mod line;
mod offsets;
mod settings;

pub use follow::LaneFinder;
pub use settings::LaneSettings;

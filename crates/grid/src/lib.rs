//! The cellular model of a mall, after Kłeczek and Rzepecki (2012). `docs/grid.md` has the method.
//!
//! [`GridEngine`] is one run of the model. It can be stepped, edited and cloned.
//!
//! Glossary:
//! - A *cell* is a place on the grid for one person. Its *tile* is what the map says about it.
//! - An *attractor* is a shop, a window, a bench or a queue. Its *hold* is how long a visitor stays.
//! - A *link* is an escalator or stairs. A *landing* is one of its two ends.
//! - A *region* is floor that is connected without a link. A *wing* is a set of regions that links
//!   connect in both directions.
//! - An *errand* is one thing to do at one cell. A *tour* is a visitor's errands, in order.
//! - A *route* is the waypoints to an errand or a landing. The *aim* is the next waypoint, which is
//!   always in sight.
//! - A *row* is one visitor's position at one time. Rows are [`ROW_STEP`] seconds apart.
//! - A *tick* is one round in which each visitor acts at most once. There are several between rows.
//! - A *movement point* pays for a move to the next cell. Visitors earn points at their pace.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::Floor;
//! use flaneur_grid::{Draft, Map, Storey};
//!
//! let mut hall = Storey::from_floor(&Floor::rectangle(Vec2::ZERO, Vec2::new(12.0, 6.0)), 0.3)?;
//! hall.entrances.push(("door".into(), Floor::rectangle(Vec2::ZERO, Vec2::new(0.6, 3.0))));
//! let map = Map::new(&Draft { storeys: vec![hall], links: vec![] }, &mut Vec::new())?;
//!
//! // Visitors can reach the whole hall, which has about 800 cells.
//! let reachable = map.tiles.cells().filter(|&cell| map.tiles[cell].is_reachable());
//! assert!(reachable.count() > 600);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod admission;
mod cells;
mod demand;
mod engine;
mod kind;
mod map;
mod operation;
mod outcome;
mod random;
mod route_search;
mod rules;
mod state;
mod tactics;
mod tour;
mod visitor;

pub use cells::{Cell, Cells};
pub use demand::{GridDemand, MOST_VISITORS};
pub use engine::{GridEngine, GridRow, GridSettings, VisitorSnapshot};
pub use kind::{MOST_KINDS, VisitorKind};
pub use map::{
    Attractor, AttractorDraft, AttractorForm, CELL_SIZES, Draft, Entrance, Level, Link, LinkDraft,
    MOST_CELLS, Map, Picture, Rule, Storey, Tile, USUAL_CELL, is_wall_picture,
};
pub use operation::{COMFORT_REACH, comfort_zones};
pub use outcome::{
    CoverageSample, Footfall, GridOutcome, Itinerary, Moves, PlannedRoute, QueueFigures,
};
pub use rules::{ROW_STEP, Rules};

/// For the benchmark and the tests that compare the search with a plain one.
#[doc(hidden)]
pub use route_search::RouteSearch;

//! The cellular model of a mall, after Kłeczek and Rzepecki (2012). `docs/grid.md` has the method.
//!
//! Glossary:
//! - *cell*: a place on the grid, for one person. *tile*: what the map says of a cell.
//! - *attractor*: a shop, a window, a bench or a queue. *hold*: how long it keeps someone.
//! - *link*: an escalator or stairs. *landing*: one of its ends.
//! - *region*: floor that is joined without a link. *wing*: regions that links join both ways.
//! - *errand*: one thing to do at one cell. *tour*: a visitor's errands, in order.
//! - *route*: the waypoints to an errand or a landing. *aim*: the next of them, always in sight.
//! - *step*: one round of the loop, in which each visitor acts once at most.
//! - *point*: what a move to the next cell costs. Visitors earn them at their pace.

mod cells;
mod demand;
mod kind;
mod lifts;
mod map;
mod operation;
mod outcome;
mod queues;
mod rules;
mod run;
mod tactics;
mod visitor;
mod world;

pub use cells::{Cell, Cells};
pub use demand::{Demand, MOST_VISITORS};
pub use kind::{MOST_KINDS, VisitorKind};
pub use map::{
    Attractor, AttractorDraft, CELL_SIZES, Draft, Entrance, Form, Level, Link, LinkDraft,
    MOST_CELLS, Map, Picture, Rule, Storey, Tile, USUAL_CELL, is_layout,
};
pub use operation::{COMFORT_REACH, comfort_zones};
pub use outcome::{Footfall, Itinerary, Leg, Line, Moves, Outcome};
pub use rules::Rules;
pub use run::{GridRun, ROW_STEP, Row};

/// For the benchmark and the tests that compare the search with a plain one.
#[doc(hidden)]
pub use tactics::Search;

//! Layouts of paths and sites, what they cost their crowds, and the search for better ones, after
//! the supplement to Feng et al. (2016). `docs/layouts.md` has the method.
//!
//! Glossary:
//! - *layout*: a planar graph. Its *edges* are outer walls, party walls and *paths*, and its faces are *sites*.
//! - *shape*: what the paths leave of a face. *flaw*: how far that is from a usable room.
//! - *stretch*: a path from one *junction* to the next. *stop*: a junction or a site's door.
//! - *brief*: the types of site (*sorts*), the kinds of shopper and the planner's wishes.
//! - *costs*: mobility, accessibility and coziness, from shoppers; and three *priors*, from wishes.
//! - *estimate*: the costs by steady flows. *surrogate*: the estimate, corrected by forests.

mod brief;
mod file;
mod geometry;
mod graph;
mod judge;
mod moves;
mod search;

pub use brief::{Brief, NEEDS, Shopper, Sort, Weights};
pub use file::{Drawing, Target, scenario, to_geojson};
pub use graph::{Door, Layout, Line, MOST_SITES, Plot};
pub use judge::{
    Costs, Piece, Sample, Score, SiteScore, Surrogate, Trial, Use, features, simulate,
};
pub use moves::{Move, from_scratch, made_up_boundary};
pub use search::{Annealing, Design, Ended, Progress, Search};

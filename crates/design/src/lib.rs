//! Layouts of paths and plots, what they cost their crowds, and the search for better ones, after
//! the supplement to Feng et al. (2016). `docs/layouts.md` has the method.
//!
//! Glossary:
//! - A *layout* is a planar graph. Its *edges* are outer walls, party walls and *paths*.
//! - A *plot* is a face of that graph, such as one shop. Files, keys and messages call it a "site".
//!   It is not the `Site` of other crates, which is a floor with its named places.
//! - A layout is *bare* if it has only a boundary, and perhaps entrances.
//! - A plot's *shape* is what the paths leave of it. Its *flaw* is a number that says how far the
//!   shape is from a usable room.
//! - A *stretch* is a path from one *junction* to the next. A *stop* is a junction or a plot's
//!   door.
//! - A *brief* has the types of plot, the kinds of shopper and the planner's *wishes*, which say
//!   how many plots of each type there should be. It is *completed* for one layout before use.
//! - An *errand* is a shopper's walk to a plot and the stay there, to meet one *need*.
//! - Three *costs* come from the crowd: mobility, accessibility and coziness. Three more, the
//!   *priors*, come from the wishes.
//! - The *estimate* gives the crowd's costs from steady flows, with no simulation. The *surrogate*
//!   is the estimate, corrected by random forests.
//!
//! ```
//! use flaneur_base::Rng;
//! use flaneur_design::made_up_boundary;
//! use rand::SeedableRng;
//!
//! let layout = made_up_boundary(3500.0, &mut Rng::seed_from_u64(1));
//! assert!(layout.is_bare() && layout.area() > 2000.0);
//! ```

mod brief;
mod completion;
mod export;
mod file;
mod geometry;
mod graph;
mod judge;
mod moves;
mod search;

pub use brief::{Brief, CostWeights, Habits, MOST_PLOTS, NEEDS, PathWidths, PlotType, ShopperKind};
pub use export::VisitedType;
pub use file::{Drawing, to_geojson};
pub use graph::{EdgeKind, EntrancePlace, Layout, Plot, PlotDoor};
pub use judge::{
    Costs, LayoutScore, PathPiece, PlotScore, PredictorAccuracy, ScoredLayout, Surrogate,
    SurrogateAccuracy, TrainingExample, features, simulate,
};
pub use moves::{Move, from_scratch, made_up_boundary};
pub use search::{Design, FinishedChains, LayoutSearch, RoundCosts, SearchResult};

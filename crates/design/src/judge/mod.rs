//! What a layout costs: by simulating shoppers, or by the surrogate.

mod accuracy;
mod choices;
mod costs;
mod crowding;
mod estimate;
mod features;
mod needs;
mod network;
mod prepared;
mod score;
mod shoppers;
mod simulate;
mod sums;
mod surrogate;

pub use accuracy::{PredictorAccuracy, SurrogateAccuracy};
pub(crate) use accuracy::{rank_correlation, training_layout};
pub(crate) use choices::Choices;
pub use costs::Costs;
pub use features::features;
pub(crate) use needs::mean_habits;
pub use score::{LayoutScore, PathPiece, PlotScore, ScoredLayout};
pub use simulate::simulate;
pub use surrogate::{Surrogate, TrainingExample};

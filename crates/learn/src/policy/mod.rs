//! From a percept to the next step, and the reasons for that step.

mod decision;
mod explanation;
mod pull;

pub use decision::{Decision, Part, Policy, Workspace};
pub use explanation::{Explanation, SimilarSample};

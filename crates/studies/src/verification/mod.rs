//! Puts motion models through standard cases, and finds where each passes and fails.
//!
//! ```
//! use flaneur_continuous::Model;
//! use flaneur_studies::verification::{ModelUnderTest, find_case, verify};
//!
//! let orca = ModelUnderTest::new(Model::Orca);
//! let results = verify(&[find_case("pace")?], &[orca], &|| {})?;
//! assert!(results[0].findings[0].passes);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod case;
mod cases;
mod finding;
mod lesson;
mod model_under_test;

pub use case::{CaseResult, ReferenceCurve, VerificationCase, verify};
pub use cases::{CASES, find_case};
pub use finding::{Finding, TracksOnFloor};
pub use lesson::taught_library;
pub use model_under_test::ModelUnderTest;

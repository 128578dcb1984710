//! Studies that take many simulations: [`calibration`], tuning a library, and [`verification`].
//!
//! Each takes values in memory and gives a result with fields. The caller reads the inputs, and
//! turns the result into words and pages.
//!
//! Glossary:
//! - *parameter*: a number of a model or a scenario that can be set by its name.
//! - *search space*: the parameters that are fitted, with their bounds and their starting values.
//! - *candidate*: one value for each of those parameters.
//! - *objective*: the measures by which a simulation is compared with a recording.
//! - *error*: the value of the objective. Less is better. A *score* is one minus the error.
//! - *excerpt*: a recording, or a part of one. It is either fitted to, or *held back* to check the fit.
//! - *replay*: a simulation in which the recorded people enter where and when they did.
//! - *fold*: a group of excerpts that are replayed from a library which does not hold them.
//! - *journal*: a file of all evaluations, from which a search that was cut off goes on.
//! - *fingerprint*: a hash of everything that an error depends on, apart from the candidate.
//! - *case*: a standard scenario with a rule that a motion model passes or fails.
//! - *finding*: how one model did in one case.
//!
//! ```
//! use flaneur_scenario::Scenario;
//! use flaneur_simulation::{Collector, Setup, Until};
//! use flaneur_studies::calibration::*;
//!
//! let text = r#"
//!     model = "orca"
//!     duration = 60
//!     floor.outline = [0, 0, 12, 4]
//!     zones = { west = [0, 0, 1, 4], east = [11, 0, 12, 4] }
//!     kinds.adult.pace = 1.6
//!     sources = [{ at = "west", to = "east", per-minute = 20 }]
//! "#;
//! let mut notes = Vec::new();
//! let scenario = Scenario::parse(text, None)?.load(&mut notes)?;
//! let setup = Setup::of_scenario(scenario, None, None, &mut notes)?;
//!
//! // Simulated people who walk at 1 m/s stand in for a recording.
//! let mut slow = setup.clone();
//! slow.parameters.set(|name| (name == "kinds.adult.pace").then_some(1.0));
//! let (mut simulation, mut collector) = (slow.check(&mut notes)?.start(7)?, Collector::default());
//! simulation.run(Until::End, &mut collector)?;
//! let tracks = collector.into_tracks(simulation.labels());
//! let monday = RecordedCrowd::new("monday", tracks, setup.site().clone());
//!
//! let problem = FitProblem::new(
//!     ModelToFit { model: setup.model(), library: None, duration: None },
//!     SearchSpace::new(setup.parameters, ["kinds.adult.pace=0.5:2"])?,
//!     Recordings { fitted: vec![monday], tests: Vec::new() },
//!     &FitOptions { objective: Some("pace".into()), budget: Some(60), ..FitOptions::default() },
//! )?;
//! let calibration = calibrate(&problem, &SearchContext::default(), &mut notes)?;
//! assert!((calibration.parameters[0].value - 1.0).abs() < 0.1);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

pub mod calibration;
pub mod verification;

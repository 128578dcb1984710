//! Runs the scenario of a case with one motion model.

use flaneur_base::Result;
use flaneur_continuous::{Model, Outcome, Tuning};
use flaneur_learn::Library;
use flaneur_scenario::{ModelSpec, Scenario};
use flaneur_simulation::{
    Collector, DEFAULT_SEED, Discard, EngineOutcome, LearnedVariant, Setup, Simulation, Until,
    for_grid_alone,
};

use super::finding::TracksOnFloor;

/// A motion model, with all that it needs to run.
#[derive(Debug, Clone)]
pub struct ModelUnderTest {
    pub model: Model,
    /// The parameters of the models. They also replace the parameters that are stored in the
    /// library.
    pub tuning: Tuning,
    /// The learned model needs it, and the others ignore it.
    pub library: Option<Library>,
    pub seed: u64,
}

impl ModelUnderTest {
    /// A model with its default numbers, and without a library.
    pub fn new(model: Model) -> Self {
        Self { model, tuning: Tuning::default(), library: None, seed: DEFAULT_SEED }
    }

    /// Runs a scenario to its end, and keeps the tracks.
    pub(super) fn simulate(&self, scenario: Scenario) -> Result<(TracksOnFloor, Outcome)> {
        let mut simulation = self.start(scenario)?;
        let mut collector = Collector::default();
        simulation.run(Until::End, &mut collector)?;
        let floor = simulation.site().floor.clone();
        let tracks = collector.into_tracks(Vec::new());
        Ok((TracksOnFloor { floor, tracks }, continuous_outcome(&simulation)?))
    }

    /// Runs a scenario to its end, without keeping the tracks.
    pub(super) fn outcome_of(&self, scenario: Scenario) -> Result<Outcome> {
        let mut simulation = self.start(scenario)?;
        simulation.run(Until::End, &mut Discard)?;
        continuous_outcome(&simulation)
    }

    fn start(&self, scenario: Scenario) -> Result<Simulation> {
        let model = ModelSpec::Continuous(self.model);
        let mut notes = Vec::new();
        let scenario = scenario.load(&mut notes)?;
        let mut setup = Setup::of_scenario(scenario, Some(model), None, &mut notes)?;
        if setup.needs_library() {
            setup.use_library(self.library.clone(), LearnedVariant::default())?;
        }
        // This comes after `use_library`, which would overwrite some of these numbers.
        setup.parameters.tuning = self.tuning;
        setup.check(&mut notes)?.start(self.seed)
    }
}

fn continuous_outcome(simulation: &Simulation) -> Result<Outcome> {
    match simulation.outcome() {
        EngineOutcome::Continuous(outcome) => Ok(*outcome),
        EngineOutcome::Grid(_) => Err(for_grid_alone()),
    }
}

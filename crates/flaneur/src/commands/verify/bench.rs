//! Runs a scenario that is given as text, and keeps what came of it in memory.

use std::path::Path;

use flaneur_base::Result;
use flaneur_continuous::{Ending, Model, Outcome, Statistics, Tuning};
use flaneur_geometry::{Floor, Places};
use flaneur_learn::{Library, Method, featurize};
use flaneur_metrics::MeasuredPlaces;
use flaneur_perception::Settings;
use flaneur_report::{Exhibit, Figure, TrackSet, track_plans};
use flaneur_scenario::{LoadedScenario, ModelSpec, ParameterSet};
use flaneur_simulation::{Collector, Discard, EngineOutcome, Setup, Sink, Until, for_grid_alone};
use flaneur_tracks::Tracks;

/// Thin and dense crowds that cross, meet and squeeze through a door.
const LESSON: &str = r#"
floor = { outline = [0, 0, 24, 8], obstacles = [{ wall = [17, 0, 17, 8] }, { centre = [8, 4], radius = 0.5 }] }
doors = { inner = [17, 3.3, 17, 4.7], north = [10, 8, 13, 8], south = [4, 0, 7, 0] }
zones = { west = [0, 0, 1, 8], middle = [15, 0, 16, 8], east = [23, 0, 24, 8] }
sources = [
  { at = "west", to = "east", per-minute = [[0, 20], [100, 200], [150, 0]] },
  { at = "middle", to = "west", per-minute = [[0, 15], [100, 0], [230, 150], [290, 0]] },
  { at = "west", to = "middle", per-minute = [[230, 150], [290, 0]] },
  { at = ["north", "south"], to = ["west", "middle"], per-minute = 15, until = 320 },
]"#;

pub(super) struct Bench<'a> {
    pub model: Model,
    pub tuning: Tuning,
    pub library: Option<&'a Library>,
    pub seed: u64,
}

pub(super) struct Run {
    pub floor: Floor,
    pub tracks: Tracks,
    pub outcome: Outcome,
}

impl Bench<'_> {
    pub fn run(&self, scenario: &str) -> Result<Run> {
        let mut collector = Collector::default();
        let (floor, outcome, _) = self.play(scenario, &mut collector)?;
        Ok(Run { floor, tracks: collector.into_tracks(Vec::new()), outcome })
    }

    pub fn figures_of(&self, scenario: &str) -> Result<(Outcome, Statistics)> {
        self.play(scenario, &mut Discard).map(|own| (own.1, own.2))
    }

    pub fn picture(&self, run: &Run) -> Option<Figure> {
        let sites = MeasuredPlaces::given(Places::default(), &run.tracks, &run.floor);
        let sides = vec![TrackSet { name: self.model.name(), tracks: &run.tracks }];
        track_plans(&Exhibit::new(sides, &run.floor, &sites)).pop()
    }

    fn play(&self, text: &str, sink: &mut dyn Sink) -> Result<(Floor, Outcome, Statistics)> {
        let scenario = LoadedScenario::parse(text, Path::new("a case"), &mut Vec::new())?;
        let site = scenario.site().clone();
        let library = self.library.filter(|_| self.model == Model::Learned);
        let (numbers, model) =
            (ParameterSet::new(self.tuning, Some(scenario)), ModelSpec::Continuous(self.model));
        let setup = Setup::with_parameters(numbers, &site, model, library);
        let mut simulation = setup.check(&mut Vec::new())?.start(self.seed)?;
        simulation.run(Until::End, sink)?;
        let EngineOutcome::Continuous(mut outcome) = simulation.outcome() else {
            return Err(for_grid_alone());
        };
        let statistics = outcome.statistics.take().unwrap_or_default();
        Ok((site.floor, *outcome, statistics))
    }
}

/// Says how many are left, unless everyone got out.
pub(super) fn left_behind(outcome: &Outcome) -> Option<String> {
    let how =
        if outcome.ending == Ending::Deadlock { "are deadlocked" } else { "are still inside" };
    (outcome.ending != Ending::AllArrived)
        .then(|| format!("{} {how} after {:.0} s", outcome.not_arrived.len(), outcome.end))
}

pub(super) fn taught_library() -> Result<Library> {
    let run =
        Bench { model: Model::SocialForce, tuning: Tuning::default(), library: None, seed: 1 }
            .run(LESSON)?;
    let samples = featurize(&run.tracks, &run.floor, Settings::default())?.samples;
    Library::build_default_trees(&[(Path::new("the lesson"), &samples)], Method::DEFAULT)
}

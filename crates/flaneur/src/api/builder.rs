//! The choices that are made before a simulation starts.

use std::path::PathBuf;

use flaneur_base::{Error, Result, in_range};
use flaneur_grid::MOST_VISITORS;
use flaneur_scenario::{MAX_DURATION, MULTIPLES, Overrides, ParameterValues};
use flaneur_simulation::{
    Arrivals, DEFAULT_SEED, LearnedVariant, Setup, arrivals_to_replay, for_learned_alone,
};

use super::choices::{Model, Preset, WayFinding};
use super::library::Library;
use super::scenario::Scenario;
use super::simulation::Simulation;
use super::site::Site;
use super::tracks::Tracks;

/// The choices for a simulation. Each has a default, and [`start`](Self::start) checks them all.
/// See [`Simulation`] for an example.
#[derive(Debug, Clone)]
#[must_use]
pub struct SimulationBuilder {
    subject: Subject,
    model: Option<Model>,
    library: Option<Library>,
    preset: Option<Preset>,
    way_finding: Option<WayFinding>,
    seed: u64,
    overrides: Overrides,
    visitors: Option<usize>,
    parameter_file: Option<PathBuf>,
    parameters: Vec<(String, f64)>,
    keeps_tracks: bool,
}

/// What is simulated.
#[derive(Debug, Clone)]
enum Subject {
    Site(Site),
    Replay(Tracks, Site),
    Scenario(Box<Scenario>),
}

impl Simulation {
    /// A simulation of an empty site, to which people are added.
    pub fn on(site: &Site) -> SimulationBuilder {
        SimulationBuilder::new(Subject::Site(site.clone()))
    }

    /// A simulation of a scenario.
    pub fn of(scenario: &Scenario) -> SimulationBuilder {
        SimulationBuilder::new(Subject::Scenario(Box::new(scenario.clone())))
    }

    /// A simulation of the people of a recording. Each person enters at their recorded time, place
    /// and speed, and walks to the place where they left the recording.
    pub fn replay(tracks: &Tracks, site: &Site) -> SimulationBuilder {
        SimulationBuilder::new(Subject::Replay(tracks.clone(), site.clone()))
    }
}

impl SimulationBuilder {
    fn new(subject: Subject) -> Self {
        Self {
            subject,
            model: None,
            library: None,
            preset: None,
            way_finding: None,
            seed: DEFAULT_SEED,
            overrides: Overrides::default(),
            visitors: None,
            parameter_file: None,
            parameters: Vec::new(),
            keeps_tracks: true,
        }
    }

    /// The model. Without it, the scenario's model is used, or else the learned model.
    pub fn model(self, model: Model) -> Self {
        Self { model: Some(model), ..self }
    }

    /// The learned model's library. Without it, the library that the scenario names is opened.
    pub fn library(self, library: &Library) -> Self {
        Self { library: Some(library.clone()), ..self }
    }

    /// The learned model's variant.
    pub fn preset(self, preset: Preset) -> Self {
        Self { preset: Some(preset), ..self }
    }

    /// Where people aim. Without it, the scenario's choice is used, or else lanes, or shortest routes
    /// under [`Preset::Paper`]. The grid refuses it.
    pub fn way_finding(self, way_finding: WayFinding) -> Self {
        Self { way_finding: Some(way_finding), ..self }
    }

    /// One seed gives one result, on any number of threads. The default is 1.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends the run after this many seconds, in place of the scenario's duration.
    pub fn duration(mut self, seconds: f64) -> Self {
        self.overrides.duration = Some(seconds);
        self
    }

    /// Multiplies the number of people who come in the scenario by `factor`.
    pub fn multiply(mut self, factor: f64) -> Self {
        self.overrides.multiply = Some(factor);
        self
    }

    /// How many visitors come to a scenario on the grid.
    pub fn visitors(self, count: usize) -> Self {
        Self { visitors: Some(count), ..self }
    }

    /// Takes numbers from a file of parameters, such as one that calibration wrote.
    pub fn parameter_file(self, path: impl Into<PathBuf>) -> Self {
        Self { parameter_file: Some(path.into()), ..self }
    }

    /// Sets one number of the model or the scenario, such as `orca.radius`. It takes precedence
    /// over the file of parameters.
    pub fn parameter(mut self, name: impl Into<String>, value: f64) -> Self {
        self.parameters.push((name.into(), value));
        self
    }

    /// Keeps no tracks, so that memory does not grow with the length of the run.
    pub fn without_tracks(self) -> Self {
        Self { keeps_tracks: false, ..self }
    }

    /// Checks the choices, and gives the simulation at its start.
    pub fn start(self) -> Result<Simulation> {
        let mut notes = Vec::new();
        let mut setup = self.bare_setup(&mut notes)?;
        self.check_options(&setup)?;
        let preset = self.preset.unwrap_or(Preset::Default).inner();
        let library = self.library.map(|library| library.inner);
        setup.use_library(library, LearnedVariant { preset, ..LearnedVariant::default() })?;
        if let Some(path) = &self.parameter_file {
            ParameterValues::read(path)?.apply(&mut setup.parameters)?;
        }
        // Single parameters come last, so that they take precedence over the file.
        ParameterValues::from_values(self.parameters).apply(&mut setup.parameters)?;
        setup.overrides = self.overrides;
        setup.way_finding = self.way_finding.map(WayFinding::inner);
        setup.grid.visitors = self.visitors;
        let simulation = setup.check(&mut notes)?.start(self.seed)?;
        Simulation::new(simulation, self.keeps_tracks, notes)
    }

    /// Builds a set-up that has only its site, its people and its model. `start` adds the other
    /// choices.
    fn bare_setup(&self, notes: &mut Vec<String>) -> Result<Setup> {
        let model = self.model.map(Model::spec);
        match &self.subject {
            Subject::Site(site) => Ok(Setup::on_site(site.inner.clone(), model)),
            Subject::Scenario(scenario) => {
                Setup::of_scenario(scenario.inner.clone(), model, None, notes)
            }
            Subject::Replay(tracks, site) => {
                let mut setup = Setup::on_site(site.inner.clone(), model);
                let people = arrivals_to_replay(&tracks.inner, notes)?;
                setup.arrivals = Some(Arrivals { people, file: None });
                Ok(setup)
            }
        }
    }

    /// Refuses a choice that is out of range, or that would have no effect.
    fn check_options(&self, setup: &Setup) -> Result<()> {
        let Overrides { duration, multiply } = self.overrides;
        if let Some(seconds) = duration {
            in_range("<<duration>>", seconds, 0.1..=MAX_DURATION)?;
        }
        if let Some(factor) = multiply {
            in_range("<<multiply>>", factor, MULTIPLES)?;
        }
        if let Some(count) = self.visitors {
            in_range("<<visitors>>", count, 1..=MOST_VISITORS)?;
        }
        if self.preset.is_some() && !setup.needs_library() {
            return Err(for_learned_alone());
        }
        let has_scenario = setup.parameters.scenario.is_some();
        if multiply.is_some() && !has_scenario {
            return Err(Error::new("<<multiply>> is for scenarios", "leave it out"));
        }
        let has_grid_scenario = has_scenario && setup.is_on_grid();
        if self.visitors.is_some() && !has_grid_scenario {
            return Err(Error::new("<<visitors>> is for scenarios on the grid", "leave it out"));
        }
        Ok(())
    }
}

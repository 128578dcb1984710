//! The compiled half of `flaneur.Simulation`, which wraps [`flaneur::Simulation`].

use std::path::PathBuf;
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use arrow_array::{ArrayRef, BooleanArray, Float64Array, Int64Array, RecordBatch, StringArray};
use flaneur::internal::InMemory;
use flaneur::{
    AgentState, Error, Library, Model, Overload, Person, PersonId, Preset, Result, Scenario,
    Simulation, SimulationBuilder, Site, WayFinding,
};
use flaneur_base::job::{Job, fail_if_stopped};
use flaneur_formats::Table;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::ThreadPool;
use serde::Deserialize;

use crate::failure::to_exception;
use crate::interrupt::SIGNAL_INTERVAL;
use crate::options::to_option_value;
use crate::value::NativeValue;

#[pyclass(frozen, name = "Simulation")]
pub struct NativeSimulation {
    simulation: Mutex<Simulation>,
    /// What was skipped or assumed in reading the floor or the scenario.
    input_notes: Vec<String>,
    /// Forks share these threads.
    pool: Arc<ThreadPool>,
}

/// The keywords of `flaneur.Simulation`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Choices {
    floor: Option<FloorSource>,
    scenario: Option<PathBuf>,
    model: Option<Model>,
    library: Option<PathBuf>,
    preset: Option<Preset>,
    way_finding: Option<WayFinding>,
    params: Option<PathBuf>,
    set: Vec<(String, f64)>,
    seed: Option<u64>,
    duration: Option<f64>,
    multiply: Option<f64>,
    visitors: Option<usize>,
    record: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum FloorSource {
    Path(PathBuf),
    /// WKT or GeoJSON.
    Shapes(String),
}

#[pymethods]
impl NativeSimulation {
    /// `library` is a library in memory. A library in a file is one of the `choices`.
    #[new]
    fn new(
        py: Python,
        choices: &Bound<PyAny>,
        library: Option<&Bound<NativeValue>>,
        threads: usize,
    ) -> PyResult<Self> {
        let library =
            library.map(|value| value.get().0.to_library()).transpose().map_err(to_exception)?;
        let choices: Choices = to_option_value(choices)?.parse().map_err(to_exception)?;
        let pool = Arc::new(Job::default().thread_pool(threads).map_err(to_exception)?);
        let (simulation, input_notes) =
            py.detach(|| pool.install(|| choices.start(library))).map_err(to_exception)?;
        Ok(Self { simulation: Mutex::new(simulation), input_notes, pool })
    }

    fn fork(&self, py: Python) -> Self {
        let fork = self.locked(py, |simulation| simulation.fork());
        Self {
            simulation: Mutex::new(fork),
            input_notes: self.input_notes.clone(),
            pool: self.pool.clone(),
        }
    }

    fn notes(&self, py: Python) -> Vec<String> {
        self.locked(py, |simulation| [self.input_notes.as_slice(), simulation.notes()].concat())
    }

    fn time(&self, py: Python) -> f64 {
        self.locked(py, |simulation| simulation.time())
    }

    fn tick(&self, py: Python) -> f64 {
        self.locked(py, |simulation| simulation.tick())
    }

    fn present(&self, py: Python) -> usize {
        self.locked(py, |simulation| simulation.present())
    }

    fn waiting(&self, py: Python) -> usize {
        self.locked(py, |simulation| simulation.waiting())
    }

    fn arrived(&self, py: Python) -> usize {
        self.locked(py, |simulation| simulation.arrived())
    }

    fn has_ended(&self, py: Python) -> bool {
        self.locked(py, |simulation| simulation.has_ended())
    }

    fn is_extrapolating(&self, py: Python) -> bool {
        self.locked(py, |simulation| simulation.outcome().is_extrapolating)
    }

    fn overloads<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let overloads = self.locked(py, |simulation| simulation.outcome().overloads);
        overloads.iter().map(|overload| dictionary_of_overload(py, overload)).collect()
    }

    /// Adds a person, and returns their id. `vectors` are the start, the velocity and the goal.
    fn add(
        &self,
        py: Python,
        vectors: [[f64; 2]; 3],
        id: Option<i64>,
        gait: Option<String>,
        stays: bool,
    ) -> PyResult<Option<i64>> {
        let [start, velocity, goal] = vectors;
        let person = Person::new(start, goal).velocity(velocity);
        let person = set_if_given(person, id, Person::id);
        let person = set_if_given(person, gait, Person::gait);
        let person = if stays { person.stay() } else { person };
        self.in_pool(py, |simulation| Ok(simulation.add(person)?.as_number()))
    }

    fn redirect(&self, py: Python, id: &str, goal: [f64; 2], stays: bool) -> PyResult<()> {
        let redirect = if stays { Simulation::redirect_to_stay } else { Simulation::redirect };
        self.in_pool(py, |simulation| redirect(simulation, &PersonId::from(id), goal))
    }

    fn remove(&self, py: Python, id: &str) -> PyResult<()> {
        self.in_pool(py, |simulation| simulation.remove(&PersonId::from(id)))
    }

    fn change_floor(&self, py: Python, floor: &Bound<PyAny>) -> PyResult<()> {
        let floor: FloorSource = to_option_value(floor)?.parse().map_err(to_exception)?;
        self.in_pool(py, |simulation| simulation.change_site(&floor.read()?))
    }

    /// Advances by `ticks` ticks. After each `SIGNAL_INTERVAL`, it unlocks the simulation and checks
    /// for Ctrl-C.
    fn step(&self, py: Python, mut ticks: u64) -> PyResult<()> {
        while ticks > 0 {
            self.in_pool(py, |simulation| {
                let start = Instant::now();
                while ticks > 0 && start.elapsed() < SIGNAL_INTERVAL {
                    simulation.step()?;
                    ticks -= 1;
                }
                Ok(())
            })?;
            py.check_signals()?;
        }
        Ok(())
    }

    /// Runs to the end. Like `step`, it pauses regularly to check for Ctrl-C.
    fn run(&self, py: Python) -> PyResult<()> {
        loop {
            let result = self.locked(py, |simulation| run_briefly(simulation, &self.pool));
            let has_ended = result.map_err(to_exception)?;
            if has_ended {
                return Ok(());
            }
            py.check_signals()?;
        }
    }

    fn agents(&self, py: Python) -> PyResult<NativeValue> {
        let table = self.locked(py, |simulation| table_of_agents(&simulation.snapshot().agents));
        table.map(InMemory::from_table).map(NativeValue).map_err(to_exception)
    }

    fn tracks(&self, py: Python) -> PyResult<NativeValue> {
        let tracks = self.in_pool(py, |simulation| simulation.tracks())?;
        Ok(NativeValue(InMemory::from_tracks(&tracks)))
    }
}

impl NativeSimulation {
    /// Locks the simulation and does `work` on the calling thread, without holding the GIL.
    fn locked<T: Send>(&self, py: Python, work: impl FnOnce(&mut Simulation) -> T + Send) -> T {
        py.detach(|| work(&mut self.simulation.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Does `work` on the simulation's threads, without holding the GIL.
    fn in_pool<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Simulation) -> Result<T> + Send,
    ) -> PyResult<T> {
        self.locked(py, |simulation| self.pool.install(|| work(simulation))).map_err(to_exception)
    }
}

impl Choices {
    /// Starts the simulation. Also returns the notes from reading the floor or the scenario.
    fn start(self, library_in_memory: Option<Library>) -> Result<(Simulation, Vec<String>)> {
        let (mut builder, notes) = self.new_builder()?;
        let library = self.library.map(Library::open).transpose()?.or(library_in_memory);
        builder = set_if_given(builder, self.model, SimulationBuilder::model);
        builder = set_if_given(builder, library.as_ref(), SimulationBuilder::library);
        builder = set_if_given(builder, self.preset, SimulationBuilder::preset);
        builder = set_if_given(builder, self.way_finding, SimulationBuilder::way_finding);
        builder = set_if_given(builder, self.params, SimulationBuilder::parameter_file);
        builder = set_if_given(builder, self.seed, SimulationBuilder::seed);
        builder = set_if_given(builder, self.duration, SimulationBuilder::duration);
        builder = set_if_given(builder, self.multiply, SimulationBuilder::multiply);
        builder = set_if_given(builder, self.visitors, SimulationBuilder::visitors);
        for (name, number) in self.set {
            builder = builder.parameter(name, number);
        }
        if !self.record {
            builder = builder.without_tracks();
        }
        Ok((builder.start()?, notes))
    }

    /// Reads the scenario or the floor. Returns a builder for it, and the notes from reading it.
    fn new_builder(&self) -> Result<(SimulationBuilder, Vec<String>)> {
        let site = match (&self.scenario, &self.floor) {
            (Some(_), Some(_)) => {
                let remedy = "leave <<floor>> out, and name the file in its [floor]";
                return Err(Error::new("a scenario has its own floor", remedy));
            }
            (Some(path), None) => {
                let scenario = Scenario::read(path)?;
                return Ok((Simulation::of(&scenario), scenario.notes().to_vec()));
            }
            (None, Some(floor)) => floor.read()?,
            (None, None) => Site::open_ground(),
        };
        Ok((Simulation::on(&site), site.notes().to_vec()))
    }
}

impl FloorSource {
    fn read(&self) -> Result<Site> {
        match self {
            Self::Path(path) => Site::read(path),
            Self::Shapes(text) => Site::from_text(text),
        }
    }
}

/// Calls a builder's `setter` with the value, if there is one.
fn set_if_given<B, T>(builder: B, value: Option<T>, setter: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => setter(builder, value),
        None => builder,
    }
}

/// Runs towards the end, and stops between two ticks when it is time to look for Ctrl-C. Returns
/// whether the run has ended.
fn run_briefly(simulation: &mut Simulation, pool: &ThreadPool) -> Result<bool> {
    let job = Job::default();
    // Nothing is sent on this channel. The sender is dropped to signal that the run has returned.
    let (sender, receiver) = channel::<()>();
    let mut result = Ok(());
    pool.in_place_scope(|scope| {
        scope.spawn(|_| {
            result = job.run_on_this_thread(|| simulation.run().map(drop));
            drop(sender);
        });
        // This returns early if the sender is dropped.
        let _ = receiver.recv_timeout(SIGNAL_INTERVAL);
        job.stop();
    });
    // A stopped job fails with a fixed error, which here means only that the time is up. The job is
    // stopped by now, so `fail_if_stopped` gives that error to compare with.
    let result_of_stopped_job = job.run_on_this_thread(fail_if_stopped);
    let was_stopped = result == result_of_stopped_job;
    if was_stopped { Ok(false) } else { result.map(|()| true) }
}

/// The keys are those of the figure `overloads` of `sim run`.
fn dictionary_of_overload<'py>(
    py: Python<'py>,
    overload: &Overload,
) -> PyResult<Bound<'py, PyDict>> {
    let dictionary = PyDict::new(py);
    dictionary.set_item("x", overload.position[0])?;
    dictionary.set_item("y", overload.position[1])?;
    dictionary.set_item("start", overload.start)?;
    dictionary.set_item("end", overload.end)?;
    dictionary.set_item("seconds", overload.seconds)?;
    dictionary.set_item("most_people", overload.most_people)?;
    dictionary.set_item("peak_density", overload.peak_density)?;
    dictionary.set_item("person_seconds", overload.person_seconds)?;
    Ok(dictionary)
}

/// Builds an Arrow table with one row for each agent. The id column holds whole numbers, unless one
/// of the ids is a text.
fn table_of_agents(agents: &[AgentState]) -> Result<Table> {
    let numbers: Option<Vec<i64>> = agents.iter().map(|agent| agent.id.as_number()).collect();
    let ids: ArrayRef = match numbers {
        Some(numbers) => Arc::new(Int64Array::from(numbers)),
        None => {
            Arc::new(StringArray::from_iter_values(agents.iter().map(|agent| agent.id.to_string())))
        }
    };
    let mut columns = vec![("id", ids)];
    let mut add_vectors = |names: [&'static str; 2], vector_of: fn(&AgentState) -> [f64; 2]| {
        for (axis, name) in names.into_iter().enumerate() {
            let coordinates = agents.iter().map(|agent| vector_of(agent)[axis]);
            columns.push((name, Arc::new(Float64Array::from_iter_values(coordinates))));
        }
    };
    add_vectors(["x", "y"], |agent| agent.position);
    add_vectors(["vx", "vy"], |agent| agent.velocity);
    add_vectors(["goal_x", "goal_y"], |agent| agent.goal);
    let is_standing = Vec::from_iter(agents.iter().map(|agent| agent.is_standing));
    columns.push(("is_standing", Arc::new(BooleanArray::from(is_standing))));
    let nullable = columns.into_iter().map(|(name, column)| (name, column, true));
    let batch = RecordBatch::try_from_iter_with_nullable(nullable)
        .map_err(|e| Error::new(format!("the agents make no table: {e}"), "please report this"))?;
    Table::new(batch.schema(), vec![batch])
}

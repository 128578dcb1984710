//! The compiled half of `flaneur.Simulation`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use flaneur::{Person, Simulation, internal};
use pyo3::prelude::*;

use crate::{GLANCE, raised};

/// Ids; x and y of positions, velocities and goals; and who stands.
type Columns = (Vec<Option<i64>>, [Vec<f64>; 6], Vec<bool>);

#[pyclass(frozen)]
pub struct Stepping(Mutex<Simulation>);

impl Stepping {
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Simulation) -> flaneur::Result<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
            .map_err(raised)
    }
}

#[pymethods]
impl Stepping {
    /// `words` are those of `sim run`.
    #[new]
    fn new(py: Python, words: Vec<OsString>, keeps_tracks: bool) -> PyResult<Self> {
        let (command, _) = internal::simulation(words).map_err(raised)?;
        py.detach(|| command.stepped(keeps_tracks)).map(Mutex::new).map(Self).map_err(raised)
    }

    fn notes(&self, py: Python) -> PyResult<Vec<String>> {
        self.with(py, |run| Ok(run.notes().to_vec()))
    }

    /// The time, the tick, and how many walk, wait and have arrived.
    fn state(&self, py: Python) -> PyResult<(f64, f64, usize, usize, usize)> {
        self.with(py, |run| {
            Ok((run.time(), run.tick(), run.present(), run.waiting(), run.arrived()))
        })
    }

    fn add(
        &self,
        py: Python,
        id: i64,
        points: [[f64; 2]; 3],
        gait: Option<String>,
        stays: bool,
    ) -> PyResult<()> {
        let [start, velocity, goal] = points;
        let person = Person::new(start, goal).velocity(velocity).id(id);
        let person =
            gait.into_iter().fold(if stays { person.stay() } else { person }, Person::gait);
        self.with(py, |run| run.add(person).map(drop))
    }

    fn redirect(&self, py: Python, id: i64, goal: [f64; 2], stays: bool) -> PyResult<()> {
        let redirect = if stays { Simulation::redirect_to_stay } else { Simulation::redirect };
        self.with(py, |run| redirect(run, &id.into(), goal))
    }

    fn remove(&self, py: Python, id: i64) -> PyResult<()> {
        self.with(py, |run| run.remove(&id.into()))
    }

    fn step(&self, py: Python, mut ticks: u64) -> PyResult<()> {
        while ticks > 0 {
            let clock = Instant::now();
            self.with(py, |run| {
                while ticks > 0 && clock.elapsed() < GLANCE {
                    run.step()?;
                    ticks -= 1;
                }
                Ok(())
            })?;
            py.check_signals()?;
        }
        Ok(())
    }

    fn agents(&self, py: Python) -> PyResult<Columns> {
        let (mut ids, mut numbers, mut standing) = Columns::default();
        for agent in self.with(py, |run| Ok(run.snapshot().agents))? {
            let values = [agent.position, agent.velocity, agent.goal];
            numbers
                .iter_mut()
                .zip(values.as_flattened())
                .for_each(|(column, &value)| column.push(value));
            ids.push(agent.id.as_number());
            standing.push(agent.is_standing);
        }
        Ok((ids, numbers, standing))
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.with(py, |run| run.tracks()?.write(path).map(drop))
    }
}

//! The compiled half of `flaneur.Simulation`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use flaneur::internal;
use flaneur_base::Vec2;
use flaneur_tracks::{Arrival, Id};
use pyo3::prelude::*;

use crate::{GLANCE, raised};

/// Ids; x and y of positions, velocities and goals; and who stands.
type Columns = (Vec<Option<i64>>, [Vec<f64>; 6], Vec<bool>);

#[pyclass(frozen)]
pub struct Stepping(internal::Stepping);

#[pymethods]
impl Stepping {
    /// `words` are those of `sim run`.
    #[new]
    fn new(py: Python, words: Vec<OsString>, keeps_tracks: bool) -> PyResult<Self> {
        let (command, threads) = internal::simulation(words).map_err(raised)?;
        py.detach(|| internal::Stepping::start(command, threads, keeps_tracks))
            .map(Self)
            .map_err(raised)
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes.clone()
    }

    /// The time, the tick, and how many walk, wait and have arrived.
    fn state(&self, py: Python) -> PyResult<(f64, f64, usize, usize, usize)> {
        let state = || {
            self.0.with(|own| {
                Ok((own.now(), own.tick(), own.agents().count(), own.waiting(), own.arrived()))
            })
        };
        py.detach(state).map_err(raised)
    }

    fn add(
        &self,
        py: Python,
        id: i64,
        points: [[f64; 2]; 3],
        gait: Option<String>,
        stays: bool,
    ) -> PyResult<()> {
        let ([position, velocity, goal], id) = (points.map(Vec2::from), Id::Number(id));
        let add = || {
            self.0.with(move |own| {
                own.add(
                    Arrival { id, time: own.now(), position, velocity, goal, gait, line: None },
                    stays,
                )
            })
        };
        py.detach(add).map_err(raised)
    }

    fn redirect(&self, py: Python, id: i64, goal: [f64; 2], stays: bool) -> PyResult<()> {
        py.detach(|| self.0.with(move |own| own.redirect(&Id::Number(id), goal.into(), stays)))
            .map_err(raised)
    }

    fn remove(&self, py: Python, id: i64) -> PyResult<()> {
        py.detach(|| self.0.with(move |own| own.remove(&Id::Number(id)))).map_err(raised)
    }

    fn step(&self, py: Python, mut ticks: u64) -> PyResult<()> {
        while ticks > 0 {
            let some = || {
                self.0.with(move |own| {
                    let (clock, mut left) = (Instant::now(), ticks);
                    while left > 0 && clock.elapsed() < GLANCE {
                        own.step()?;
                        left -= 1;
                    }
                    Ok(left)
                })
            };
            ticks = py.detach(some).map_err(raised)?;
            py.check_signals()?;
        }
        Ok(())
    }

    fn agents(&self, py: Python) -> PyResult<Columns> {
        let columns = || {
            self.0.with(|own| {
                let mut all = Columns::default();
                for (id, points, stands) in own.agents() {
                    all.0.push(id.as_number());
                    all.1
                        .iter_mut()
                        .zip(points.iter().flat_map(Vec2::to_array))
                        .for_each(|(column, own)| column.push(own));
                    all.2.push(stands);
                }
                Ok(all)
            })
        };
        py.detach(columns).map_err(raised)
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write(&path)).map_err(raised)
    }
}

//! A run for Python to step. It lives in a thread, since its parts borrow from each other.

use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};

use flaneur_base::job::Job;
use flaneur_base::{Error, Result};
use flaneur_formats::{Setting, write_tracks};
use flaneur_geometry::Planner;
use flaneur_learn::Library;
use flaneur_sim::Stepper;

use super::{Model, Simulate};
use crate::commands::{DEFAULT_SEED, read_site};

type Order = Box<dyn FnOnce(&mut Stepper) + Send>;

/// Dropping it ends the run.
#[derive(Debug)]
pub struct Stepping {
    orders: Sender<Order>,
    /// About its inputs.
    pub notes: Vec<String>,
}

impl Stepping {
    /// Takes the floor, the model and the seed from `command`.
    pub fn start(command: Simulate, threads: usize, keeps_tracks: bool) -> Result<Self> {
        let ((orders, inbox), (ready, outcome)) = (channel(), channel());
        std::thread::spawn(move || {
            let tell = ready.clone();
            let serve = move || serve(&command, keeps_tracks, &tell, &inbox);
            Job::default().run(threads, serve).err().map(|e| ready.send(Err(e)))
        });
        Ok(Self { orders, notes: outcome.recv().map_err(ended)?? })
    }

    /// Waits for `work` to be done on the run.
    pub fn with<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Stepper) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (answer, answered) = channel();
        self.orders.send(Box::new(move |own| drop(answer.send(work(own))))).map_err(ended)?;
        answered.recv().map_err(ended)?
    }

    /// Writes the tracks so far.
    pub fn write(&self, path: &Path) -> Result<()> {
        let tracks = self.with(|own| Ok(own.tracks()))?.filter(|own| !own.tracks.is_empty());
        let none = || Error::new("there are no tracks", "add people to a simulation that records");
        write_tracks(path, &tracks.ok_or_else(none)?, Setting::default()).map(drop)
    }
}

fn serve(
    command: &Simulate,
    keeps_tracks: bool,
    ready: &Sender<Result<Vec<String>>>,
    orders: &Receiver<Order>,
) -> Result<()> {
    let usual = command.model.unwrap_or(Model::Learned).inner();
    let usual =
        usual.ok_or_else(|| Error::new("the grid model cannot be stepped", "use another model"))?;
    let library = command.library_path(usual == flaneur_sim::Model::Learned, None)?;
    let (library, mut notes) = (library.map(Library::open).transpose()?, Vec::new());
    let floor = read_site(command.floor.as_deref(), &mut notes)?.floor;
    let tuning = command.setup(library.as_ref(), None)?.tuning;
    let planner = Planner::with_wall_clearance(&floor, tuning.wall_clearance);
    let models = command.models(usual, &tuning, &floor, library.as_ref());
    let mut stepper =
        Stepper::new(&planner, &models, command.seed.unwrap_or(DEFAULT_SEED), keeps_tracks);
    let _ = ready.send(Ok(notes));
    orders.iter().for_each(|order| order(&mut stepper));
    Ok(())
}

fn ended(_: impl std::error::Error) -> Error {
    Error::new("the simulation has broken down", "make a new one, and report this as a fault")
}

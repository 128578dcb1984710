//! A crowd that is stepped, edited and forked.

use std::fmt;

use flaneur_base::{Error, Result, in_range};
use flaneur_scenario::MAX_DURATION;
use flaneur_simulation::{Collector, Until};
use flaneur_tracks::Arrival;

use super::notes::spelled;
use super::person::{Person, PersonId};
use super::results::{AgentState, Outcome, Snapshot};
use super::site::Site;
use super::tracks::Tracks;

/// A simulated crowd at one moment. It owns all of its state.
///
/// Begin with [`Simulation::on`], [`Simulation::of`] or [`Simulation::replay`]. Between steps,
/// people can be added, redirected and removed, and the site can be changed. An edit that is
/// refused changes nothing.
///
/// ```
/// use flaneur::{Model, Person, Simulation, Site};
///
/// let hall = Site::from_text("POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))")?;
/// let mut today = Simulation::on(&hall).model(Model::SocialForce).start()?;
/// today.add(Person::new([1.0, 5.0], [19.0, 5.0]).velocity([1.3, 0.0]))?;
/// today.advance(2.0)?;
///
/// // What if a wall stood in the way from now on?
/// let mut with_wall = today.fork();
/// with_wall.change_site(&hall.with_obstacle(&[[9.0, 1.0], [10.0, 1.0], [10.0, 9.0], [9.0, 9.0]])?)?;
/// assert!(with_wall.run()?.duration > today.run()?.duration + 1.0);
/// # Ok::<(), flaneur::Error>(())
/// ```
#[derive(Clone)]
pub struct Simulation {
    inner: flaneur_simulation::Simulation,
    /// The tracks so far, if they are kept.
    collector: Option<Collector>,
    notes: Vec<String>,
}

impl Simulation {
    pub(crate) fn new(
        inner: flaneur_simulation::Simulation,
        keeps_tracks: bool,
        notes: Vec<String>,
    ) -> Result<Self> {
        let collector = keeps_tracks.then(Collector::default);
        let mut simulation = Self { inner, collector, notes: spelled(notes) };
        simulation.collect_rows()?;
        Ok(simulation)
    }

    /// Moves everyone by one tick. It does so also after the run [has ended](Self::has_ended).
    pub fn step(&mut self) -> Result<()> {
        self.inner.run(Until::Ticks(1), &mut self.collector)
    }

    /// Advances the simulation by `seconds`, rounded up to a whole number of ticks.
    pub fn advance(&mut self, seconds: f64) -> Result<()> {
        let seconds = in_range("<<seconds>>", seconds, 0.0..=MAX_DURATION)?;
        // A millionth of a tick is taken off, so that a rounding error does not add a whole tick.
        let ticks = (seconds / self.tick() - 1e-6).ceil() as u64;
        self.inner.run(Until::Ticks(ticks), &mut self.collector)
    }

    /// Goes on until the run has ended. Time in which the floor is empty is skipped.
    pub fn run(&mut self) -> Result<Outcome> {
        self.inner.run(Until::End, &mut self.collector)?;
        Ok(self.outcome())
    }

    /// Whether nobody is left to come or to move, the duration is over, or the crowd is deadlocked.
    pub fn has_ended(&self) -> bool {
        self.inner.has_ended()
    }

    /// Lets someone enter now, or as soon as there is room. Returns their id.
    pub fn add(&mut self, person: Person) -> Result<PersonId> {
        let id = person.id.unwrap_or_else(|| PersonId(self.inner.unused_id()));
        let arrival = Arrival {
            id: id.0.clone(),
            time: self.time(),
            position: person.start.into(),
            velocity: person.velocity.into(),
            goal: person.goal.into(),
            gait: person.gait,
            line: None,
        };
        self.inner.add(arrival, person.stays)?;
        self.collect_rows()?;
        Ok(id)
    }

    /// Sends someone to another goal, where they leave. A person of a scenario gives up their
    /// party, their place in a queue and the rest of their plans.
    pub fn redirect(&mut self, id: &PersonId, goal: [f64; 2]) -> Result<()> {
        self.inner.redirect(&id.0, goal.into(), false)
    }

    /// Like [`redirect`](Self::redirect), but the person stands at the goal.
    pub fn redirect_to_stay(&mut self, id: &PersonId, goal: [f64; 2]) -> Result<()> {
        self.inner.redirect(&id.0, goal.into(), true)
    }

    /// Takes someone off the floor. That person does not count as arrived.
    pub fn remove(&mut self, id: &PersonId) -> Result<()> {
        self.inner.remove(&id.0)
    }

    /// Goes on with another site, such as this one with an obstacle added. Everyone plans a new
    /// way. Anyone whose position is no longer walkable is moved to the nearest floor, and a note
    /// says so. The change is refused if someone could not reach their goal. On the grid, it is
    /// always refused.
    pub fn change_site(&mut self, site: &Site) -> Result<()> {
        let mut notes = Vec::new();
        self.inner.change_site(site.inner.clone(), &mut notes)?;
        for note in spelled(notes) {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        Ok(())
    }

    /// A copy that goes on exactly as this one does, until one of the two is edited.
    #[must_use]
    pub fn fork(&self) -> Self {
        self.clone()
    }

    /// Where everyone is now, and where they are going.
    pub fn snapshot(&self) -> Snapshot {
        let agents = self.inner.agents().into_iter().map(AgentState::of).collect();
        Snapshot { time: self.time(), agents }
    }

    /// How the run has gone so far.
    pub fn outcome(&self) -> Outcome {
        Outcome::of(self.inner.outcome())
    }

    /// Everyone's track so far.
    pub fn tracks(&self) -> Result<Tracks> {
        let tracks =
            self.collector.clone().map(|collector| collector.into_tracks(self.inner.labels()));
        match tracks.filter(|tracks| !tracks.tracks.is_empty()) {
            Some(tracks) => Ok(Tracks::new(tracks, Vec::new())),
            None => {
                Err(Error::new("there are no tracks", "add people to a simulation that records"))
            }
        }
    }

    /// The site that the simulation is on.
    pub fn site(&self) -> Site {
        Site::new(self.inner.site().clone(), Vec::new())
    }

    /// The time in seconds. It starts at 0, or at the first arrival of a replay.
    pub fn time(&self) -> f64 {
        self.inner.status().now
    }

    /// The length of a tick, in seconds.
    pub fn tick(&self) -> f64 {
        self.inner.status().tick
    }

    /// How many are on the floor.
    pub fn present(&self) -> usize {
        self.inner.status().present
    }

    /// How many people should have entered by now, but have had no room.
    pub fn waiting(&self) -> usize {
        self.inner.status().waiting
    }

    /// How many have reached their last goal and left.
    pub fn arrived(&self) -> usize {
        self.inner.status().arrived
    }

    /// What was skipped, assumed or moved in setting it up and in changing its site.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Adds the first positions of people who have just entered to the tracks. It runs for zero
    /// ticks, so nobody moves.
    fn collect_rows(&mut self) -> Result<()> {
        self.inner.run(Until::Ticks(0), &mut self.collector)
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Simulation").field(&self.inner.status()).finish()
    }
}

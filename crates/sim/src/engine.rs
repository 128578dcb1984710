//! The loop over ticks.

use std::collections::HashMap;

use flaneur_base::{Result, Vec2};
use flaneur_tracks::{Id, Label, Source, Track, Tracks};

use crate::agent::Agent;
use crate::world::{SLACK, World};
use crate::{Ending, Motion, Outcome};

/// After this many seconds without progress by anyone, the crowd is deadlocked.
const DEADLOCK: f64 = 60.0;
/// A run without a duration ends at the latest so many seconds after anyone last entered.
const LONGEST_STAY: f64 = 86_400.0;

/// Takes the tracks as they are made, so that none is held in memory.
pub trait Sink: Send {
    fn row(&mut self, id: &Id, time: f64, position: Vec2, label: u8) -> Result<()>;

    /// Called after each tick, with the seconds simulated and the number who have arrived.
    fn progress(&mut self, _elapsed: f64, _arrived: usize) {}
}

/// For a run of which only the figures are wanted.
#[derive(Debug)]
pub struct Discard;

impl Sink for Discard {
    fn row(&mut self, _: &Id, _: f64, _: Vec2, _: u8) -> Result<()> {
        Ok(())
    }
}

/// Keeps the tracks in memory after all.
#[derive(Debug, Clone, Default)]
pub struct Collector(HashMap<Id, Track>);

impl Sink for Collector {
    fn row(&mut self, id: &Id, time: f64, position: Vec2, label: u8) -> Result<()> {
        let track = self.0.entry(id.clone()).or_insert_with(|| Track::new(id.clone(), []));
        track.push(time, position, Some(label));
        Ok(())
    }
}

impl Collector {
    pub fn into_tracks(self, labels: Vec<Label>) -> Tracks {
        let mut tracks: Vec<_> = self.0.into_values().collect();
        tracks.sort_by(|a, b| a.id.cmp(&b.id));
        if labels.is_empty() {
            tracks.iter_mut().for_each(|track| track.labels = Vec::new());
        }
        Tracks { tracks, labels, source: Source::Simulated }
    }
}

/// Says who enters, where they go and when they leave.
pub(crate) trait Director<M: Motion> {
    type Role: Send;

    /// Lets in whoever is due and has room.
    fn admit(&mut self, world: &mut World<M, Self::Role>, sink: &mut dyn Sink) -> Result<()>;

    /// Gives new goals, and dismisses those who are done.
    fn direct(&mut self, world: &mut World<M, Self::Role>);

    /// Whether someone is due but has no room to enter.
    fn has_backlog(&self) -> bool;

    /// When the next person is due.
    fn next_due(&self) -> Option<f64>;

    /// Whether an agent stands, with nothing to come that would move it on.
    fn is_settled(&self, _agent: &Agent<M, Self::Role>) -> bool {
        false
    }
}

/// Runs until nobody is left to move, for `duration` seconds, or into a deadlock.
pub(crate) fn run<M: Motion, D: Director<M>>(
    mut world: World<M, D::Role>,
    director: &mut D,
    duration: Option<f64>,
    sink: &mut dyn Sink,
) -> Result<Outcome> {
    let mut rows = Vec::new();
    let ending = loop {
        flaneur_base::job::go_on()?;
        director.admit(&mut world, sink)?;
        rows.clear();
        rows.extend(world.agents.iter().map(|own| (own.id.clone(), own.position, own.label)));
        director.direct(&mut world);
        sink.progress(world.elapsed(), world.outcome.arrived);

        let now = world.now();
        let mut write =
            || rows.iter().try_for_each(|(id, at, label)| sink.row(id, now, rounded(*at), *label));
        if let Some(ending) = ending(&world, director, duration) {
            write()?;
            break ending;
        }
        world.ticks = next_tick(&world, director);
        if world.is_worth_threads() {
            rayon::join(|| world.advance(), write).1?;
        } else {
            write()?;
            world.advance();
        }
    };

    let mut outcome = Outcome { ending, end: world.now(), ..world.outcome };
    for agent in &world.agents {
        match ending == Ending::Settled {
            true => outcome.settled += 1,
            false => outcome.not_arrived.push(agent.id.clone()),
        }
        outcome.tally += M::tally(&agent.mind);
    }
    outcome.not_arrived.sort();
    Ok(outcome)
}

fn ending<M: Motion, D: Director<M>>(
    world: &World<M, D::Role>,
    director: &D,
    duration: Option<f64>,
) -> Option<Ending> {
    let (now, due) = (world.now(), director.next_due());
    let mut active = world.agents.iter().filter(|own| !director.is_settled(own)).peekable();
    let is_at_rest = active.peek().is_none();
    // Those who have settled for good may block an entrance.
    let is_locked = active.all(|agent| agent.stalled as f64 * world.tick >= DEADLOCK)
        && world.elapsed() - world.last_exit >= DEADLOCK - SLACK
        && (!is_at_rest || director.has_backlog() && !world.agents.is_empty());
    let is_time_up = |limit: f64| next_tick(world, director) as f64 * world.tick > limit + SLACK;
    if is_at_rest && due.is_none() && !director.has_backlog() {
        Some(if world.agents.is_empty() { Ending::AllArrived } else { Ending::Settled })
    } else if duration
        .or(due.is_none().then_some(world.last_entry + LONGEST_STAY))
        .is_some_and(is_time_up)
    {
        Some(if is_locked { Ending::Deadlock } else { Ending::TimeUp })
    } else {
        // A duration is run to its end. Without one, give up unless someone is about to come.
        let is_hopeless = duration.is_none() && !due.is_some_and(|due| due < now + 60.0 * DEADLOCK);
        (is_hopeless && is_locked).then_some(Ending::Deadlock)
    }
}

/// Time in which the floor is empty is skipped.
fn next_tick<M: Motion, D: Director<M>>(world: &World<M, D::Role>, director: &D) -> u64 {
    let is_empty = world.agents.is_empty() && !director.has_backlog();
    let tick_of = |due: f64| ((due - world.outcome.start - SLACK) / world.tick).ceil() as u64;
    is_empty.then(|| director.next_due()).flatten().map_or(0, tick_of).max(world.ticks + 1)
}

/// To a tenth of a millimetre, which keeps text files short.
pub(crate) fn rounded(position: Vec2) -> Vec2 {
    (position * 1e4).round() / 1e4 + 0.0
}

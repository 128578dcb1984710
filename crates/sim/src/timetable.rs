//! Directs a list of arrivals: each enters on time, walks to a goal, and leaves.

use flaneur_base::Result;
use flaneur_tracks::Arrival;

use crate::agent::{Entrant, WALL_MARGIN, stream};
use crate::engine::{Director, rounded, run};
use crate::world::{SLACK, World};
use crate::{Demand, Motion, Outcome, Sink};

/// An arrival waits while someone is nearer than this to its spot, in metres.
const ENTRY_ROOM: f64 = 0.25;

/// Runs until everyone has arrived, `duration` seconds after the first arrival, or a deadlock.
pub fn simulate<M: Motion>(
    demand: &Demand,
    motion: &M,
    seed: u64,
    duration: Option<f64>,
    sink: &mut dyn Sink,
) -> Result<Outcome> {
    let world = World::new(demand.planner, motion, seed, demand.arrivals[0].time);
    let mut timetable = Timetable { coming: &demand.arrivals, waiting: Vec::new() };
    let outcome = run(world, &mut timetable, duration, sink)?;
    let outside = timetable.waiting.into_iter().chain(timetable.coming);
    let mut not_entered: Vec<_> = outside.map(|arrival| arrival.id.clone()).collect();
    not_entered.sort();
    Ok(Outcome { people: demand.arrivals.len(), not_entered, ..outcome })
}

struct Timetable<'a> {
    coming: &'a [Arrival],
    waiting: Vec<&'a Arrival>,
}

impl<M: Motion> Director<M> for Timetable<'_> {
    type Role = ();

    fn admit(&mut self, world: &mut World<M, ()>, sink: &mut dyn Sink) -> Result<()> {
        let now = world.now();
        let (due, later) =
            self.coming.split_at(self.coming.partition_point(|a| a.time <= now + SLACK));
        let waited = self.waiting.len();
        self.coming = later;
        self.waiting.extend(due);
        if self.waiting.is_empty() {
            return Ok(());
        }
        world.freeze();
        for (place, arrival) in std::mem::take(&mut self.waiting).into_iter().enumerate() {
            // Who is due between two ticks enters on time, and has walked on a little since.
            let (delay, is_on_time) = (now - arrival.time, place >= waited);
            let late = if is_on_time && delay > SLACK { delay } else { 0.0 };
            let Some(mut entrant) = entrant(world, arrival, late) else {
                self.waiting.push(arrival);
                continue;
            };
            if late > 0.0 {
                sink.row(&arrival.id, arrival.time, rounded(arrival.position), 0)?;
            } else if !is_on_time {
                world.outcome.count_delay(delay);
            }
            let mind = world.motion.enter(arrival, &mut entrant.rng);
            world.enter(entrant, mind, ());
        }
        Ok(())
    }

    fn direct(&mut self, world: &mut World<M, ()>) {
        world.dismiss(|agent| agent.has_arrived);
    }

    fn has_backlog(&self) -> bool {
        !self.waiting.is_empty()
    }

    fn next_due(&self) -> Option<f64> {
        self.coming.first().map(|arrival| arrival.time)
    }
}

/// The arrival `late` seconds after its time, if there is room for it.
pub(crate) fn entrant<M: Motion>(
    world: &World<M, ()>,
    arrival: &Arrival,
    late: f64,
) -> Option<Entrant> {
    let Arrival { position: start, velocity, .. } = *arrival;
    let position = match late > 0.0 {
        true => world.planner.floor().slide(start, start + velocity * late, WALL_MARGIN),
        false => start,
    };
    if !world.has_room(position, ENTRY_ROOM) {
        return None;
    }
    let (rng, lean) = stream(&arrival.id.to_string(), world.seed);
    let route = world.planner.route(start, arrival.goal, lean)?;
    Some(Entrant { id: arrival.id.clone(), position, velocity, route, rng })
}

//! Directs a scenario.

use flaneur_base::Result;
use flaneur_geometry::Planner;

use super::conduct::{Conduct, Person, Role};
use super::entrance::Entrance;
use super::party::keep_together;
use super::{CheckedScenario, Labels, Statistics, Target, Timing};
use crate::engine::{Director, run};
use crate::world::{SLACK, World};
use crate::{Ending, Models, Outcome, Sink};

pub(super) type Venue<'a> = World<'a, Models, Role>;

/// Runs until nobody is left to come or to move, for `duration` seconds, or into a deadlock.
pub fn play(
    (scenario, labels): (&CheckedScenario, &Labels),
    planner: &Planner,
    models: &Models,
    seed: u64,
    duration: Option<f64>,
    sink: &mut dyn Sink,
) -> Result<(Outcome, Statistics)> {
    let entrances = (0..scenario.sources.len()).map(|own| Entrance::new(scenario, own, seed));
    let world = World::new(planner, models, seed, 0.0);
    let mut play = Play {
        labels,
        entrances: entrances.collect(),
        conduct: Conduct::new(scenario, planner, models, world.tick),
        last_movement: 0.0,
    };
    let mut outcome = run(world, &mut play, duration, sink)?;
    let is_over = matches!(outcome.ending, Ending::AllArrived | Ending::Settled);
    // Time at the end in which the floor is empty counts too, if the run was to last that long.
    if let Some(duration) = duration.filter(|_| !is_over) {
        outcome.end = outcome.end.max(duration);
    }

    let is_all_there =
        scenario.sources.iter().all(|own| matches!(own.timing, Timing::Crowd { time: 0.0 }));
    let signal = scenario.alarm.or(is_all_there.then_some(0.0));
    let signal = signal.filter(|&time| is_over && time <= play.last_movement);
    let mut statistics = play.conduct.into_statistics();
    statistics.evacuation_time = signal.map(|time| play.last_movement - time);
    statistics.kept_out = play.entrances.iter().map(Entrance::kept_out).sum();
    statistics.close(outcome.end);
    Ok((outcome, statistics))
}

struct Play<'a> {
    labels: &'a Labels,
    entrances: Vec<Entrance<'a>>,
    conduct: Conduct<'a>,
    last_movement: f64,
}

impl Play<'_> {
    fn label(&self, people: &mut [Person]) {
        for own in people {
            own.label = self.labels.get(own.role.kind, own.role.state, own.is_standing());
        }
    }
}

impl Director<Models> for Play<'_> {
    type Role = Role;

    fn admit(&mut self, world: &mut Venue<'_>, _: &mut dyn Sink) -> Result<()> {
        let (now, before) = (world.now(), world.agents.len());
        self.conduct.now = now;
        self.entrances.iter_mut().try_for_each(|own| own.gather(now + SLACK))?;
        if self.has_backlog() {
            world.freeze();
            self.entrances.iter_mut().for_each(|own| own.let_in(world, &mut self.conduct));
            self.label(&mut world.agents[before..]);
        }
        Ok(())
    }

    fn direct(&mut self, world: &mut Venue<'_>) {
        let (now, tick) = (world.now(), world.tick);
        for party in world.agents.chunk_by_mut(|a, b| a.role.party == b.role.party) {
            self.conduct.lead(&mut party[0], &world.crowd);
            keep_together(party, &mut self.conduct);
            if party.iter().any(|own| own.role.has_left || !own.is_standing()) {
                self.last_movement = now;
            }
        }
        self.label(&mut world.agents);
        for person in world.agents.iter_mut().filter(|own| own.role.has_left) {
            let (role, statistics) = (&person.role, &mut self.conduct.statistics);
            statistics.journey.add(now - role.entered);
            if let Some(Target::Place(place)) = role.target.filter(|_| role.arrived.is_some()) {
                statistics.exits[place].people += 1;
                statistics.exits[place].last = now;
            }
            self.conduct.retarget(person, None);
        }
        world.dismiss(|person| person.role.has_left);
        self.conduct.counters.iter_mut().for_each(|counter| counter.pass_time(tick));
    }

    fn has_backlog(&self) -> bool {
        self.entrances.iter().any(Entrance::has_backlog)
    }

    fn next_due(&self) -> Option<f64> {
        self.entrances.iter().filter_map(|own| own.due).reduce(f64::min)
    }

    fn is_settled(&self, person: &Person) -> bool {
        person.is_standing() && !person.role.is_restless
    }
}

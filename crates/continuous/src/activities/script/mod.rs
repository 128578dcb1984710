//! The activities of a scenario: parties come from sources, and go from state to state.

mod activity;
mod choice;
mod conditions;
mod context;
mod customer;
mod inflow;
mod new_floor;
mod occupancy;
mod overflow;
mod party;
mod queue;
mod server;
mod states;
mod visit;
mod walk_up;

use std::sync::Arc;

use flaneur_base::{Result, Vec2};
use flaneur_tracks::{Id, Label};

use super::interface::Activities;
use crate::motion::Models;
use crate::outcome::{Ending, Outcome};
use crate::random::Stream;
use crate::scenario::{CheckedScenario, Labels, Target, Timing};
use crate::statistics::Statistics;
use crate::world::{Environment, SLACK, World};
use activity::{Activity, Person};
use context::Context;
use inflow::{Inflow, Numbering};
use occupancy::Occupancy;

/// The `kind` in the rows of a person whom an edit has added.
const ADDED_KIND: &str = "added";

/// A scenario while it runs.
#[derive(Debug, Clone)]
pub struct Script {
    shared: Shared,
    /// One for each source.
    inflows: Vec<Inflow>,
    numbering: Numbering,
    /// When anyone last walked or left.
    last_movement: f64,
}

/// The part of a script that the rules for one person work on.
#[derive(Debug, Clone)]
struct Shared {
    scenario: Arc<CheckedScenario>,
    labels: Labels,
    occupancy: Occupancy,
    statistics: Statistics,
}

impl Script {
    pub fn new(scenario: CheckedScenario, labels: Labels, seed: u64) -> Self {
        let inflows = (0..scenario.sources.len()).map(|index| Inflow::new(&scenario, index, seed));
        Self {
            inflows: inflows.collect(),
            numbering: Numbering::default(),
            last_movement: 0.0,
            shared: Shared {
                occupancy: Occupancy::new(&scenario),
                statistics: Statistics::new(&scenario),
                scenario: Arc::new(scenario),
                labels,
            },
        }
    }

    /// The seconds from the alarm until the last movement. If there is no alarm and everyone is
    /// there from the start, the seconds count from the start.
    fn evacuation_time(&self) -> Option<f64> {
        let scenario = &self.shared.scenario;
        let mut timings = scenario.sources.iter().map(|source| &source.timing);
        let are_all_there = timings.all(|timing| matches!(timing, Timing::Crowd { time: 0.0 }));
        let evacuation_start = scenario.alarm.or(are_all_there.then_some(0.0))?;
        (evacuation_start <= self.last_movement).then_some(self.last_movement - evacuation_start)
    }
}

impl Shared {
    fn context<'a>(
        &'a mut self,
        environment: &'a Environment<Models>,
        world: &World<Models, Activity>,
    ) -> Context<'a> {
        Context {
            scenario: &self.scenario,
            labels: &self.labels,
            way_finder: &*environment.way_finder,
            models: &environment.motion,
            now: world.now(),
            tick: world.tick,
            occupancy: &mut self.occupancy,
            statistics: &mut self.statistics,
        }
    }

    /// Adds a person who has left to the statistics, and frees their spot or their place in a
    /// queue.
    fn count_departure(&mut self, activity: &mut Activity, now: f64) {
        self.statistics.journey.add(now - activity.entered_at);
        if let (Some(Target::Place(place)), Some(_)) = (activity.target, activity.arrived_at) {
            self.statistics.exits[place].people += 1;
            self.statistics.exits[place].last = now;
        }
        self.occupancy.set_target(activity, None);
    }
}

impl Activities<Models> for Script {
    type AgentActivity = Activity;

    fn start_time(&self) -> f64 {
        0.0
    }

    fn admit(&mut self, world: &mut World<Models, Activity>) -> Result<()> {
        let now = world.now();
        let first_newcomer = world.agents.len();
        for inflow in &mut self.inflows {
            inflow.line_up(&self.shared.scenario, now + SLACK)?;
        }
        if self.waiting() > 0 {
            let environment = world.environment.clone();
            let mut context = self.shared.context(&environment, world);
            for inflow in &mut self.inflows {
                inflow.let_in(&mut context, world, &mut self.numbering);
            }
            update_labels(&mut world.agents[first_newcomer..]);
        }
        Ok(())
    }

    fn direct(&mut self, world: &mut World<Models, Activity>) {
        let now = world.now();
        let environment = world.environment.clone();
        let mut context = self.shared.context(&environment, world);
        // A party's members lie side by side in the list, with the leader first.
        for party in world.agents.chunk_by_mut(are_companions) {
            if party[0].is_directed_by_edits {
                continue;
            }
            states::lead(&mut context, &mut party[0], &world.crowd);
            party::keep_together(&mut context, party);
            if party.iter().any(|member| member.activity.has_left || !member.is_standing()) {
                self.last_movement = now;
            }
        }
        update_labels(&mut world.agents);
        for person in world.agents.iter_mut().filter(|person| person.activity.has_left) {
            self.shared.count_departure(&mut person.activity, now);
        }
        world.dismiss(|person| {
            person.activity.has_left || (person.is_directed_by_edits && person.is_done())
        });
        self.shared.occupancy.queues.iter_mut().for_each(|queue| queue.pass_time(world.tick));
    }

    fn waiting(&self) -> usize {
        self.inflows.iter().map(|inflow| inflow.waiting_people).sum()
    }

    fn next_due(&self) -> Option<f64> {
        self.inflows.iter().filter_map(|inflow| inflow.next_due).reduce(f64::min)
    }

    fn is_settled(&self, person: &Person) -> bool {
        person.is_standing() && (person.is_directed_by_edits || !person.activity.may_move_on)
    }

    fn labels(&self) -> &[Label] {
        &self.shared.labels.all
    }

    fn label_of(activity: &Activity) -> u8 {
        activity.labels.moving
    }

    fn complete(&self, outcome: &mut Outcome, duration: Option<f64>) {
        let is_over = matches!(outcome.ending, Ending::AllArrived | Ending::Settled);
        // A run can stop early when nobody else is due within its duration. The figures still cover
        // the whole duration.
        if let Some(duration) = duration.filter(|_| !is_over) {
            outcome.end = outcome.end.max(duration);
        }
        let queues = &self.shared.occupancy.queues;
        let mut statistics = Statistics {
            evacuation_time: self.evacuation_time().filter(|_| is_over),
            services: queues.iter().map(|queue| queue.figures.clone()).collect(),
            kept_out: self.waiting(),
            ..self.shared.statistics.clone()
        };
        statistics.finish(outcome.end);
        outcome.people += self.numbering.entered;
        outcome.statistics = Some(statistics);
    }

    fn has_id(&self, id: &Id) -> bool {
        id.as_number().is_some_and(|number| (1..=self.numbering.last_id).contains(&number))
    }

    fn highest_id(&self) -> i64 {
        self.numbering.last_id
    }

    fn activity_of_added(&mut self) -> Result<Activity> {
        let labels = self.shared.labels.add_for_edited(ADDED_KIND)?;
        Ok(Activity { labels, ..Activity::new(0, 0, 0.0, Stream::named(ADDED_KIND, 0).rng) })
    }

    /// The person leaves their party. If they led it, the next member takes over.
    fn release(&mut self, world: &mut World<Models, Activity>, index: usize) -> Result<usize> {
        let kind = &self.shared.scenario.kinds[world.agents[index].activity.kind];
        let labels = self.shared.labels.add_for_edited(&kind.name)?;
        if let [person, next, ..] = &mut world.agents[index..]
            && person.activity.is_leader
            && are_companions(person, next)
        {
            // The next member gets the leader's activity, with its spot or its turn in a queue.
            std::mem::swap(&mut person.activity, &mut next.activity);
        }
        // A party's members lie side by side in the list, so the person is moved out of the party,
        // to the end of the list.
        world.agents[index..].rotate_left(1);
        let last = world.agents.len() - 1;
        let person = &mut world.agents[last];
        self.shared.occupancy.set_target(&mut person.activity, None);
        person.activity.labels = labels;
        person.label = labels.moving;
        person.cohesion = Vec2::ZERO;
        Ok(last)
    }

    fn follow_new_floor(
        &mut self,
        world: &mut World<Models, Activity>,
        scenario: Option<CheckedScenario>,
    ) -> Result<()> {
        let old = self.shared.scenario.clone();
        let new = scenario.map_or_else(|| old.clone(), Arc::new);
        new_floor::check_same_targets(&old, &new)?;
        self.shared.occupancy.forget_floor(&new);
        self.shared.scenario = new;
        let environment = world.environment.clone();
        let mut context = self.shared.context(&environment, world);
        let is_scripted = |person: &&mut Person| !person.is_directed_by_edits;
        for person in world.agents.iter_mut().filter(is_scripted) {
            new_floor::carry_over(&mut context, &old, person);
        }
        for person in world.agents.iter_mut().filter(is_scripted) {
            new_floor::replace_spot(&mut context, person);
        }
        Ok(())
    }
}

fn are_companions(a: &Person, b: &Person) -> bool {
    a.activity.party == b.activity.party && !a.is_directed_by_edits && !b.is_directed_by_edits
}

fn update_labels(people: &mut [Person]) {
    for person in people {
        let labels = person.activity.labels;
        person.label = if person.is_standing() { labels.standing } else { labels.moving };
    }
}

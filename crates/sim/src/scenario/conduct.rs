//! Takes one person through their states, and to their targets.

use flaneur_geometry::Planner;
use flaneur_learn::Rng;
use flaneur_perception::Crowd;
use rand::RngExt;

use super::service::Counter;
use super::{CheckedScenario, Condition, Goal, Spread, Stage, State, Statistics, Target};
use crate::Models;
use crate::agent::Agent;

/// Crowding is counted within this many metres.
const AROUND: f64 = 1.5;
/// Who is held up for so many seconds within so many metres of a place to stand, stands there.
pub(super) const NEAR_ENOUGH: (f64, f64) = (2.0, 1.0);

pub(super) type Person = Agent<Models, Role>;

/// Where someone is in the scenario.
#[derive(Debug, Clone)]
pub(super) struct Role {
    pub party: u64,
    pub kind: usize,
    pub state: usize,
    pub target: Option<Target>,
    pub pace: f64,
    /// Counts the changes that companions have to follow.
    pub orders: u32,
    pub is_first: bool,
    pub has_left: bool,
    /// Whether something is still to come that would move them on.
    pub is_restless: bool,
    /// When they entered, came into the state, and reached its target.
    pub entered: f64,
    pub since: f64,
    pub arrived: Option<f64>,
    /// Who is in an area already must get to their spot in it, and not just into it.
    pub was_inside: bool,
    /// The spot that they have reserved, and whether they are waiting for one.
    pub spot: Option<usize>,
    pub lacks_spot: bool,
    pub stage: Stage,
    /// When the stage began, when being served ends, and the place in the queue last sent to.
    pub stage_since: f64,
    pub served_until: f64,
    pub slot: usize,
    /// For each transition, the share of people with shorter times. Nothing if chance ruled it out.
    pub draws: Vec<Option<f64>>,
    /// The share of people who are slower.
    pub rank: f64,
    pub rng: Rng,
}

impl Role {
    pub fn new((party, kind, state): (u64, usize, usize), now: f64, mut rng: Rng) -> Self {
        Self {
            party,
            kind,
            state,
            target: None,
            pace: 0.0,
            orders: 0,
            is_first: true,
            has_left: false,
            is_restless: true,
            entered: now,
            since: now,
            arrived: None,
            was_inside: false,
            spot: None,
            lacks_spot: false,
            stage: Stage::Approaching,
            stage_since: now,
            served_until: now,
            slot: usize::MAX,
            draws: Vec::new(),
            rank: rng.random(),
            rng,
        }
    }
}

pub(super) struct Conduct<'a> {
    pub scenario: &'a CheckedScenario,
    pub planner: &'a Planner,
    pub now: f64,
    pub tick: f64,
    pub counters: Vec<Counter>,
    /// How many are bound for each place, and then for each service.
    pub bound: Vec<usize>,
    pub statistics: Statistics,
    models: &'a Models,
    /// For each spot of each place.
    is_taken: Vec<Vec<bool>>,
}

impl<'a> Conduct<'a> {
    pub fn new(
        scenario: &'a CheckedScenario,
        planner: &'a Planner,
        models: &'a Models,
        tick: f64,
    ) -> Self {
        Self {
            scenario,
            planner,
            now: 0.0,
            tick,
            counters: scenario.services.iter().map(Counter::new).collect(),
            bound: vec![0; scenario.places.len() + scenario.services.len()],
            statistics: Statistics::new(scenario),
            models,
            is_taken: scenario.places.iter().map(|own| vec![false; own.spots.len()]).collect(),
        }
    }

    pub fn into_statistics(self) -> Statistics {
        let services = self.counters.into_iter().map(|own| own.figures).collect();
        Statistics { services, ..self.statistics }
    }

    /// One tick of the first of a party.
    pub fn lead(&mut self, person: &mut Person, crowd: &Crowd) {
        match person.role.target {
            Some(Target::Service(service)) => self.queue_for(service, person),
            Some(Target::Place(place)) if person.role.lacks_spot => self.go_to(place, person),
            _ => self.look_out(person, NEAR_ENOUGH.1),
        }
        let state = &self.scenario.states[person.role.state];
        if person.role.has_left {
            return self.end_stay(&person.role);
        }
        let fires = |own: usize, is_patient: bool| {
            person.role.draws[own].is_some_and(|draw| {
                let holds = |when: &Condition| self.holds(when, person, crowd, draw, is_patient);
                state.next[own].when.iter().all(holds)
            })
        };
        let Some(transition) = (0..state.next.len()).find(|&own| fires(own, false)) else {
            let is_timed = || (0..state.next.len()).any(|own| fires(own, true));
            person.role.is_restless =
                !person.is_standing() || self.is_about_to_be_served(&person.role) || is_timed();
            return;
        };
        self.end_stay(&person.role);
        match state.next[transition].to.draw(&mut person.role.rng) {
            Some(next) => self.begin(person, next),
            None => (person.role.has_left, person.role.orders) = (true, person.role.orders + 1),
        }
    }

    /// Notices when someone has reached a place.
    pub fn look_out(&mut self, person: &mut Person, near_enough: f64) {
        let is_inside = || match person.role.target {
            Some(Target::Place(place)) => self.scenario.places[place].holds(person.position),
            _ => false,
        };
        let is_held_up = person.stalled as f64 * self.tick > NEAR_ENOUGH.0;
        if person.stops && is_held_up && (person.remaining() < near_enough || is_inside()) {
            person.stand_here();
        } else if person.role.arrived.is_none()
            && (person.has_arrived || !person.stops && !person.role.was_inside && is_inside())
        {
            person.role.arrived = Some(self.now);
            person.role.has_left |= !person.stops && !self.scenario.states[person.role.state].waits;
        }
    }

    pub fn begin(&mut self, person: &mut Person, index: usize) {
        let (state, role) = (&self.scenario.states[index], &mut person.role);
        (role.state, role.since, role.is_restless) = (index, self.now, true);
        role.orders = role.orders.wrapping_add(1);
        role.draws.clear();
        for transition in &state.next {
            let (luck, draw): (f64, f64) = (role.rng.random(), role.rng.random());
            role.draws.push((luck < transition.chance).then_some(draw));
        }
        self.set_manner(person);

        let target = match (&state.goal, person.role.target) {
            (Goal::Same, Some(Target::Service(_))) => return,
            (Goal::Same, Some(_)) if person.stops != self.is_passed(state) => return,
            (Goal::Same, target) => target,
            (Goal::Here, _) => None,
            (Goal::OneOf(targets, rule), _) => {
                self.retarget(person, None);
                let role = &mut person.role;
                Some(self.choose((targets, *rule), (person.position, role.pace), &mut role.rng))
            }
        };
        self.retarget(person, None);
        self.retarget(person, target);
        let role = &mut person.role;
        (role.arrived, role.lacks_spot) = (None, false);
        (role.stage, role.slot) = (Stage::Approaching, usize::MAX);
        match target {
            Some(Target::Place(place)) => self.go_to(place, person),
            Some(Target::Service(service)) => self.queue_for(service, person),
            None => person.stand_here(),
        }
    }

    pub fn set_manner(&self, person: &mut Person) {
        let (gait, pace) = self.scenario.manner(person.role.kind, person.role.state);
        let (rank, usual) =
            (person.role.rank, if gait == Some("run") { Spread::RUN } else { Spread::WALK });
        let paces = (pace.map(|own| own.at(rank)), usual.at(rank));
        person.role.pace = self.models.set_manner(&mut person.mind, gait, paces, rank);
    }

    /// Gives up the spot, or the place in the queue, of the old target.
    pub fn retarget(&mut self, person: &mut Person, target: Option<Target>) {
        let role = &mut person.role;
        match (role.target, role.spot.take()) {
            (Some(Target::Place(place)), Some(spot)) => self.is_taken[place][spot] = false,
            (Some(Target::Service(own)), _)
                if role.is_first && self.counters[own].release(role.party) =>
            {
                self.counters[own].figures.gave_up += 1;
            }
            _ => {}
        }
        if let Some(old) = role.target.map(|own| self.index_of(own)) {
            self.bound[old] -= 1;
        }
        if let Some(new) = target.map(|own| self.index_of(own)) {
            self.bound[new] += 1;
        }
        role.target = target;
    }

    /// Without a way there, they stand where they are.
    pub fn send(&mut self, person: &mut Person, goal: flaneur_base::Vec2, stops: bool) {
        person.role.orders = person.role.orders.wrapping_add(1);
        if !person.send(self.planner, goal, stops) {
            self.statistics.without_way += 1;
            person.stand_here();
        }
    }

    /// Reserves a spot, if they are to stand on one.
    fn go_to(&mut self, index: usize, person: &mut Person) {
        let (place, is_taken) = (&self.scenario.places[index], &self.is_taken[index]);
        let stops = !self.is_passed(&self.scenario.states[person.role.state]);
        let is_free = |&spot: &usize| !(stops && is_taken[spot]);
        let (count, rng) = (place.spots.len(), &mut person.role.rng);
        let spot = if place.area.is_some() {
            let draws: [usize; 8] = std::array::from_fn(|_| rng.random_range(0..count));
            // In a full area, people stand as near to a spot as they get.
            draws.into_iter().chain(0..count).find(is_free).or(Some(draws[0]))
        } else {
            let distance = |&spot: &usize| place.spots[spot].distance(person.position).to_bits();
            (0..count).filter(is_free).min_by_key(distance)
        };
        person.role.was_inside = place.holds(person.position);
        let lacked = std::mem::replace(&mut person.role.lacks_spot, spot.is_none());
        match spot {
            Some(spot) => {
                if stops && !std::mem::replace(&mut self.is_taken[index][spot], true) {
                    person.role.spot = Some(spot);
                }
                self.send(person, place.spots[spot], stops);
            }
            None if lacked => {}
            None => person.stand_here(),
        }
    }

    /// Whether people leave at the target, or go straight on to another, and so do not slow down.
    fn is_passed(&self, state: &State) -> bool {
        let goes_on = |next: Option<usize>| {
            next.is_none_or(|own| matches!(self.scenario.states[own].goal, Goal::OneOf(..)))
        };
        let on_arrival = || state.next.iter().filter(|own| own.when.contains(&Condition::Arrived));
        !state.waits
            || on_arrival().any(|own| own.when.len() == 1 && own.chance >= 1.0)
                && on_arrival().all(|own| own.to.options().all(goes_on))
    }

    fn is_about_to_be_served(&self, role: &Role) -> bool {
        match (role.target, role.stage) {
            (Some(Target::Service(_)), Stage::Done) => false,
            (Some(Target::Service(own)), Stage::Queuing) => self.counters[own].has_free_server(),
            (Some(Target::Service(_)), _) => true,
            (Some(Target::Place(own)), _) if role.lacks_spot => self.is_taken[own].contains(&false),
            _ => role.arrived.is_none(),
        }
    }

    /// To someone who `is_patient`, whatever only takes time holds already.
    fn holds(
        &self,
        when: &Condition,
        person: &Person,
        crowd: &Crowd,
        draw: f64,
        is_patient: bool,
    ) -> bool {
        let (role, here) = (&person.role, person.position);
        let is_past = |time: f64| is_patient || self.now + 1e-6 >= time;
        let density = || {
            let mut with_self = 0.0;
            crowd.near(here, AROUND, |_, other| {
                with_self += f64::from(self.planner.floor().sees(here, other.position));
            });
            (with_self - 1.0) / (std::f64::consts::PI * AROUND * AROUND)
        };
        let counter = match role.target {
            Some(Target::Service(service)) => Some(&self.counters[service]),
            _ => None,
        };
        match *when {
            Condition::Arrived => role.arrived.is_some(),
            Condition::After(seconds) => is_past(role.since + seconds.at(draw)),
            Condition::Stayed(seconds) => {
                role.arrived.is_some_and(|own| is_past(own + seconds.at(draw)))
            }
            Condition::Time(time) => is_past(time),
            Condition::Alarm => self.scenario.alarm.is_some_and(is_past),
            Condition::In(place) => self.scenario.places[place].holds(here),
            Condition::Crowded(least) => density() >= least,
            Condition::Uncrowded(most) => density() < most,
            Condition::Stuck(seconds) => {
                (person.stalled as f64 * self.tick).min(self.now - role.since) >= seconds
            }
            Condition::Queue(least) => {
                role.stage <= Stage::Queuing
                    && counter.is_some_and(|own| own.ahead_of(role.party) >= least)
            }
            Condition::Service(stage) => counter.is_some() && role.stage >= stage,
        }
    }

    fn end_stay(&mut self, role: &Role) {
        if role.is_first {
            self.statistics.states[role.state].stay.add(self.now - role.since);
        }
    }
}

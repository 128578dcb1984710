//! A scenario as a whole, after it has been checked.

use flaneur_base::{Spread, Weighted};

use super::behaviour::{Condition, Goal, Manner, State, Target};
use super::place::Place;
use super::service::Service;
use super::source::Source;
use crate::motion::Model;

/// Its parts refer to each other by index.
#[derive(Debug, Clone, Default)]
pub struct CheckedScenario {
    pub places: Vec<Place>,
    pub services: Vec<Service>,
    pub kinds: Vec<PersonKind>,
    pub sources: Vec<Source>,
    pub states: Vec<State>,
    /// When the alarm sounds, in seconds.
    pub alarm: Option<f64>,
}

/// A kind of people.
#[derive(Debug, Clone)]
pub struct PersonKind {
    pub name: String,
    pub model: Option<Model>,
    pub manner: Manner,
    /// The number of people who come together.
    pub party: Weighted<usize>,
}

impl CheckedScenario {
    /// About how many people come within `duration`, or in all.
    pub fn expected(&self, duration: Option<f64>) -> f64 {
        self.sources.iter().map(|source| source.expected(duration.unwrap_or(f64::INFINITY))).sum()
    }

    /// The gait and the pace of a kind in a state.
    pub fn manner(&self, kind: usize, state: usize) -> (Option<&str>, Option<Spread>) {
        let (of_kind, of_state) = (&self.kinds[kind].manner, &self.states[state].manner);
        let gait = of_state.gait.as_deref().or(of_kind.gait.as_deref());
        // A kind's speeds belong to its usual gait, and do not apply in another gait.
        let is_kinds_gait = gait.unwrap_or("walk") == of_kind.gait.as_deref().unwrap_or("walk");
        (gait, of_state.pace.or(of_kind.pace.filter(|_| is_kinds_gait)))
    }

    pub fn name_of(&self, target: Target) -> &str {
        match target {
            Target::Place(place) => &self.places[place].name,
            Target::Service(service) => &self.services[service].name,
        }
    }

    /// For each state, whether it is one of the `first` states or can follow from them.
    pub fn reachable(&self, first: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut open = Vec::from_iter(first);
        let mut seen = vec![false; self.states.len()];
        while let Some(state) = open.pop() {
            if !seen[state] {
                seen[state] = true;
                open.extend(self.states[state].successors().flatten());
            }
        }
        seen
    }

    /// Whether people in a state slow down and stand at its target. They do not if they leave there,
    /// or if they always go straight on to another target.
    pub(crate) fn stops_at_target(&self, state: usize) -> bool {
        let state = &self.states[state];
        // A next state of `None` means leaving the floor.
        let goes_on = |next: Option<usize>| {
            next.is_none_or(|next| matches!(self.states[next].goal, Goal::OneOf(..)))
        };
        let arrival_transitions =
            || state.next.iter().filter(|next| next.when.contains(&Condition::Arrived));
        // Two things must be true. At least one transition is always taken on arrival. And every
        // transition that needs arrival leads to a new target, or off the floor.
        let always_goes_on = || {
            arrival_transitions().any(|next| next.when.len() == 1 && next.chance >= 1.0)
                && arrival_transitions().all(|next| next.to.options().all(goes_on))
        };
        state.waits && !always_goes_on()
    }

    /// Lists each pair of a kind of people and a state that they can be in, as indices.
    pub fn roles(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.kinds.len()).flat_map(|kind| {
            let sends_kind = |source: &&Source| source.kind.options().any(|sent| sent == kind);
            let sources = self.sources.iter().filter(sends_kind);
            let seen = self.reachable(sources.flat_map(|source| source.state.options()));
            (0..self.states.len()).filter(move |&state| seen[state]).map(move |state| (kind, state))
        })
    }
}

//! A place with people who come, behave and go. `docs/scenarios.md` describes it for users.
//!
//! Everything here refers to the rest by index, and is taken to have been checked.

mod behaviour;
mod choice;
mod conduct;
mod customer;
mod entrance;
mod labels;
mod party;
mod place;
mod play;
mod service;
mod source;
mod statistics;

pub use behaviour::{Choose, Condition, Goal, Stage, State, Target, Transition};
pub use flaneur_base::{Shape, Spread, Weighted};
pub use labels::Labels;
pub use place::{Place, SPOT_SPACING};
pub use play::play;
pub use service::Service;
pub use source::{Source, Timing};
pub use statistics::{Durations, ServiceFigures, Statistics};

use crate::Model;

#[derive(Debug, Clone, Default)]
pub struct CheckedScenario {
    pub places: Vec<Place>,
    pub services: Vec<Service>,
    pub kinds: Vec<Kind>,
    pub sources: Vec<Source>,
    pub states: Vec<State>,
    /// When the alarm sounds, in seconds.
    pub alarm: Option<f64>,
}

/// A kind of people.
#[derive(Debug, Clone)]
pub struct Kind {
    pub name: String,
    pub model: Option<Model>,
    pub manner: Manner,
    /// The number of people who come together.
    pub party: Weighted<usize>,
}

/// How someone moves. What a state leaves open, the kind says.
#[derive(Debug, Clone, Default)]
pub struct Manner {
    pub gait: Option<String>,
    pub pace: Option<Spread>,
}

impl CheckedScenario {
    /// About how many people come within `duration`, or in all.
    pub fn expected(&self, duration: Option<f64>) -> f64 {
        self.sources.iter().map(|own| own.expected(duration.unwrap_or(f64::INFINITY))).sum()
    }

    /// The gait and the pace of a kind in a state.
    pub fn manner(&self, kind: usize, state: usize) -> (Option<&str>, Option<Spread>) {
        let (usual, own) = (&self.kinds[kind].manner, &self.states[state].manner);
        let gait = own.gait.as_deref().or(usual.gait.as_deref());
        // A kind's pace is that of its own gait, and does not hold when it breaks into a run.
        let is_own_gait = gait.unwrap_or("walk") == usual.gait.as_deref().unwrap_or("walk");
        (gait, own.pace.or(usual.pace.filter(|_| is_own_gait)))
    }

    pub fn name_of(&self, target: Target) -> &str {
        match target {
            Target::Place(own) => &self.places[own].name,
            Target::Service(own) => &self.services[own].name,
        }
    }

    /// Whether each state can follow from these, or is one of them.
    pub fn reachable(&self, first: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let (mut open, mut seen) = (Vec::from_iter(first), vec![false; self.states.len()]);
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                open.extend(self.states[state].successors().flatten());
            }
        }
        seen
    }

    /// Each kind, with each state that it can be in.
    pub fn roles(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.kinds.len()).flat_map(|kind| {
            let own = self.sources.iter().filter(|own| own.kind.options().any(|k| k == kind));
            let seen = self.reachable(own.flat_map(|source| source.state.options()));
            (0..self.states.len()).filter(move |&state| seen[state]).map(move |state| (kind, state))
        })
    }
}

//! All motion models behind one implementation of [`Motion`], so that a crowd can mix them.

use std::sync::Arc;

use flaneur_base::{Result, Rng, Vec2};
use flaneur_tracks::Arrival;
use rand::RngExt;

use super::learned::{Learned, LearnedScratch, LearnedState};
use super::model::{DEFAULT_STEP, Motion, QueryCounts};
use super::rule_set::{FloorCaches, Model, RuleScratch, RuleSet, RuleState};
use super::view::View;

/// An agent that enters more slowly than this, in m/s, enters at rest.
const RESTING_SPEED: f64 = 0.1;
/// The least desired speed that is taken from an entry speed, in m/s.
const LEAST_DESIRED_SPEED: f64 = 0.5;
/// An agent that enters at rest draws its desired speed from this range, in m/s.
const WALKING_SPEEDS: std::ops::Range<f64> = 1.1..1.6;

#[derive(Debug, Clone)]
pub struct Models {
    /// The model of every agent whose kind names none.
    pub default: Model,
    /// The learned model. It must be `Some` if any agent uses that model.
    pub learned: Option<Learned>,
    rules: RuleSet,
    floor_caches: Arc<FloorCaches>,
}

/// What the models keep for one agent.
#[derive(Debug, Clone)]
pub enum ModelState {
    /// The state is large. Boxing it keeps each agent small, so that more agents fit in the cache.
    Learned(Box<LearnedState>),
    Rules {
        desired_speed: f64,
        state: RuleState,
    },
}

#[derive(Debug, Default)]
pub struct Scratch {
    learned: LearnedScratch,
    rules: RuleScratch,
}

/// How fast an agent of a scenario wants to walk.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SpeedChoice<'a> {
    pub gait: Option<&'a str>,
    /// The speed that the scenario states, in m/s.
    pub stated: Option<f64>,
    /// The speed for a rule model if none is stated. The learned model asks its library.
    pub typical: f64,
    /// The share of people who are slower than this agent.
    pub rank: f64,
}

impl Models {
    pub fn new(default: Model, rules: RuleSet, learned: Option<Learned>) -> Self {
        Self { default, learned, rules, floor_caches: Arc::default() }
    }

    /// The state of an agent who has yet to be given a gait and a desired speed.
    pub(crate) fn blank_state(&self, model: Option<Model>) -> ModelState {
        match RuleState::start(model.unwrap_or(self.default), Vec2::ZERO) {
            Some(state) => ModelState::Rules { desired_speed: 0.0, state },
            None => ModelState::Learned(Box::default()),
        }
    }

    /// Sets an agent's gait and desired speed, and returns that speed.
    pub(crate) fn set_desired_speed(&self, state: &mut ModelState, choice: SpeedChoice) -> f64 {
        match state {
            ModelState::Learned(state) => {
                self.learned().set_desired_speed(state, choice.gait, choice.stated, choice.rank)
            }
            ModelState::Rules { desired_speed, .. } => {
                *desired_speed = choice.stated.unwrap_or(choice.typical);
                *desired_speed
            }
        }
    }

    fn learned(&self) -> &Learned {
        self.learned.as_ref().expect("a run with learned agents has a library")
    }
}

impl Motion for Models {
    type AgentState = ModelState;
    type Scratch = Scratch;

    fn step(&self) -> f64 {
        self.learned.as_ref().map_or(DEFAULT_STEP, Learned::step)
    }

    fn decides_by_step(&self, state: &ModelState) -> bool {
        matches!(state, ModelState::Learned(_))
    }

    fn check(&self, arrival: &Arrival) -> Result<()> {
        match &self.learned {
            Some(learned) => learned.check_gait(arrival.gait.as_deref()),
            None => Ok(()),
        }
    }

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> ModelState {
        match RuleState::start(self.default, arrival.velocity) {
            Some(state) => ModelState::Rules { desired_speed: desired_speed(arrival, rng), state },
            None => ModelState::Learned(Box::new(self.learned().enter(arrival, rng))),
        }
    }

    fn decide(
        &self,
        view: &View,
        state: &mut ModelState,
        rng: &mut Rng,
        scratch: &mut Scratch,
    ) -> Vec2 {
        match state {
            ModelState::Learned(state) => {
                self.learned().decide(view, state, rng, &mut scratch.learned)
            }
            ModelState::Rules { desired_speed, state } => {
                let (caches, scratch) = (&self.floor_caches, &mut scratch.rules);
                self.rules.next_velocity(view, *desired_speed, state, caches, scratch, rng)
            }
        }
    }

    fn guard(&self, view: &View, state: &ModelState, decided: Vec2, scratch: &mut Scratch) -> Vec2 {
        match state {
            ModelState::Learned(state) => {
                self.learned().guard(view, state, decided, &mut scratch.learned)
            }
            ModelState::Rules { .. } => decided,
        }
    }

    fn desired_speed(state: &ModelState) -> Option<f64> {
        match state {
            ModelState::Learned(state) => state.known_desired_speed(),
            ModelState::Rules { desired_speed, .. } => Some(*desired_speed),
        }
    }

    fn restart(&self, state: &mut ModelState, velocity: Vec2) {
        if let ModelState::Rules { state, .. } = state {
            state.restart(velocity);
        }
    }

    fn forget_floor(&mut self) {
        self.floor_caches = Arc::default();
    }

    fn query_counts(state: &ModelState) -> QueryCounts {
        match state {
            ModelState::Learned(state) => state.query_counts,
            ModelState::Rules { .. } => QueryCounts::default(),
        }
    }
}

/// An agent wants to keep its entry speed. One that enters at rest draws a walking speed.
fn desired_speed(arrival: &Arrival, rng: &mut Rng) -> f64 {
    let speed = arrival.velocity.length();
    if speed < RESTING_SPEED {
        rng.random_range(WALKING_SPEEDS)
    } else {
        speed.max(LEAST_DESIRED_SPEED)
    }
}

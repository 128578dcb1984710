//! Steers each agent as the most similar samples of a library moved.

use flaneur_base::{Error, Result, Rng, Vec2, quote, quoted_list};
use flaneur_learn::{Experience, Gait, Library, Part, Policy, Workspace};
use flaneur_perception::{Memory, Senses, Settings};
use flaneur_tracks::{Arrival, STAND};

use super::guard;
use super::model::QueryCounts;
use super::passage::Passage;
use super::view::{Neighbour, View};

/// A gait with less than this share of the largest gait's samples is used only when it is named.
const LEAST_SHARE: f64 = 0.02;
/// Within this many metres of a place to stand, an agent steers straight at it. Few samples show
/// people who come to a halt.
const LAST_STRETCH: f64 = 0.9;
/// The highest speed at which a standing agent sways, in m/s.
const MOST_SWAY: f64 = 0.1;
/// Below this speed in m/s, an agent is at rest, and its speed does not show its gait.
const RESTING_SPEED: f32 = 0.1;
/// An agent whose desired speed is known goes at most this many times as fast.
const TOP_SPEED_FACTOR: f64 = 1.15;
/// The share of the pull towards its companions that is added to an agent's decision.
const COHESION_SHARE: f64 = 0.7;
/// The share of the gap to the wanted velocity that a standing agent closes in one tick.
const STANDING_BLEND: f64 = 0.5;
/// The same share for an agent within `LAST_STRETCH` of its place to stand.
const LAST_STRETCH_BLEND: f64 = 0.4;

#[derive(Debug, Clone)]
pub struct Learned {
    policy: Policy,
    settings: Settings,
    experience: Experience,
    /// The index of the gait of people who stand, if the library has it.
    standing_gait: Option<usize>,
}

#[derive(Debug, Clone, Default)]
pub struct LearnedState {
    memory: Memory,
    gait: usize,
    /// The library finds samples of people who entered at about this speed, in m/s.
    entry_speed: f32,
    speed_source: SpeedSource,
    passage: Passage,
    pub(super) query_counts: QueryCounts,
}

/// Where an agent's entry speed comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum SpeedSource {
    /// It was measured, perhaps in a crowd. So it only hints at the desired speed.
    #[default]
    Measured,
    /// It is a desired speed, drawn from those of the library.
    Drawn,
    /// It is the desired speed that the scenario states.
    Stated,
}

#[derive(Debug, Default)]
pub struct LearnedScratch {
    senses: Senses,
    workspace: Workspace,
    neighbours: Vec<Neighbour>,
}

impl LearnedState {
    pub(super) fn known_desired_speed(&self) -> Option<f64> {
        (self.speed_source != SpeedSource::Measured).then_some(self.entry_speed.into())
    }
}

impl Learned {
    /// Makes the model that decides by `policy`, and senses with the settings of `library`.
    pub fn new(library: &Library, policy: Policy) -> Self {
        let standing_gait = policy.gaits().iter().position(|gait| gait.name == STAND);
        Self {
            settings: library.settings(),
            experience: library.experience(),
            standing_gait,
            policy,
        }
    }

    /// Refuses a gait that the library lacks. Without a name, any gait that moves will do.
    pub fn check_gait(&self, name: Option<&str>) -> Result<()> {
        self.choose_gait(name, 0.0).map(drop).ok_or_else(|| {
            let wanted = name.map_or("that moves".into(), quote);
            let known = quoted_list(self.policy.gaits().iter().map(|gait| &gait.name));
            let cause = format!("the library has no gait {wanted}, only {known}");
            Error::new(cause, "name one of those, or add samples to the library")
        })
    }

    pub(super) fn step(&self) -> f64 {
        self.settings.step()
    }

    pub(super) fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> LearnedState {
        let speed = arrival.velocity.length() as f32;
        let gait = self.choose_gait(arrival.gait.as_deref(), speed).unwrap_or(0);
        let entry_speed = self.policy.entry_speed(speed, gait, rng);
        let speed_source =
            if speed < RESTING_SPEED { SpeedSource::Drawn } else { SpeedSource::Measured };
        LearnedState { gait, entry_speed, speed_source, ..LearnedState::default() }
    }

    /// Sets the gait and the desired speed, and returns that speed. If no speed is `stated`, the
    /// agent gets the speed at the quantile `rank` of the gait's recorded speeds.
    pub(super) fn set_desired_speed(
        &self,
        state: &mut LearnedState,
        gait: Option<&str>,
        stated: Option<f64>,
        rank: f64,
    ) -> f64 {
        state.gait = self.choose_gait(gait, stated.unwrap_or(0.0) as f32).unwrap_or(0);
        let recorded = self.policy.gaits()[state.gait].pace_at(rank);
        state.entry_speed = stated.map_or(recorded, |speed| speed as f32);
        state.speed_source =
            if stated.is_some() { SpeedSource::Stated } else { SpeedSource::Drawn };
        state.entry_speed.into()
    }

    /// Senses the surroundings, and asks the library what people did in similar surroundings. It
    /// also updates the agent's memory and its counts of queries.
    pub(super) fn decide(
        &self,
        view: &View,
        state: &mut LearnedState,
        rng: &mut Rng,
        scratch: &mut LearnedScratch,
    ) -> Vec2 {
        let (mut percept, frame) =
            scratch.senses.perceive(&self.settings, &view.surroundings, &mut state.memory);
        if view.me().is_standing() {
            // A standing agent only sways, as the library's standing people did.
            percept.entry_speed = 0.0;
            let decide_in = |gait| self.policy.decide(&percept, gait, rng, &mut scratch.workspace);
            let sway =
                self.standing_gait.map(decide_in).map_or(Vec2::ZERO, |decision| decision.velocity);
            return frame.to_world(sway).clamp_length_max(MOST_SWAY);
        }
        state.passage.update(&percept, self.step());
        percept.entry_speed = state.entry_speed;
        if state.speed_source == SpeedSource::Drawn {
            // Nobody can overtake in single file, so a stroller keeps up with the others.
            let typical = self.policy.gaits()[state.gait].typical_pace();
            percept.entry_speed +=
                state.passage.single_file(0.0) as f32 * (typical - state.entry_speed).max(0.0);
        }
        let knows_desired_speed = state.known_desired_speed().is_some();
        if knows_desired_speed {
            // The entry speed of someone who entered alone is taken as their desired speed.
            percept.entry_density = 0.0;
        }
        let decision = self.policy.decide(&percept, state.gait, rng, &mut scratch.workspace);
        state.query_counts += QueryCounts {
            queries: self.policy.has(Part::Learning).into(),
            far_queries: (decision.novelty > 1.0).into(),
            unseen_density_queries: (!self.experience.has_seen_density(&percept)).into(),
            unseen_speed_queries: (!self.experience.has_seen_speed(&percept)).into(),
        };
        let mut velocity = frame.to_world(decision.velocity) + view.sidestep;
        if knows_desired_speed {
            velocity = velocity.clamp_length_max(TOP_SPEED_FACTOR * f64::from(percept.entry_speed));
        }
        velocity + COHESION_SHARE * view.cohesion
    }

    /// Steers an agent onto its place to stand, and keeps it from walking into others.
    pub(super) fn guard(
        &self,
        view: &View,
        state: &LearnedState,
        decided: Vec2,
        scratch: &mut LearnedScratch,
    ) -> Vec2 {
        let me = view.me();
        let preferred_velocity = || view.preferred_velocity(state.entry_speed.into());
        let wanted = if me.is_standing() {
            me.velocity
                .lerp(preferred_velocity() + decided.clamp_length_max(MOST_SWAY), STANDING_BLEND)
        } else if view.stops_at_goal && me.remaining < LAST_STRETCH {
            me.velocity.lerp(preferred_velocity(), LAST_STRETCH_BLEND)
        } else {
            decided
        };
        // The guard keeps agents apart. The published method has no guard, and the default method
        // can run without it.
        match self.policy.method().refinements.as_ref().filter(|_| self.policy.has(Part::Guard)) {
            Some(rules) => {
                let single_file = state.passage.single_file(rules.guard.single_file);
                guard::apply(&rules.guard, view, wanted, single_file, &mut scratch.neighbours)
            }
            None => wanted,
        }
    }

    /// The gait that is named. Without a name, it is the gait whose typical speed is nearest to
    /// `speed`, or the commonest gait for an agent at rest.
    fn choose_gait(&self, name: Option<&str>, speed: f32) -> Option<usize> {
        let gaits = self.policy.gaits();
        if let Some(name) = name {
            return gaits.iter().position(|gait| gait.name == name);
        }
        let travelling = || gaits.iter().enumerate().filter(|(_, gait)| gait.travels());
        let (commonest, commonest_gait) = travelling().max_by_key(|(_, gait)| gait.samples)?;
        if speed < RESTING_SPEED {
            return Some(commonest);
        }
        let misfit = |gait: &Gait| (gait.typical_pace() - speed).abs();
        travelling()
            .filter(|(_, gait)| gait.samples as f64 >= LEAST_SHARE * commonest_gait.samples as f64)
            .min_by(|(_, a), (_, b)| misfit(a).total_cmp(&misfit(b)))
            .map(|(index, _)| index)
    }
}

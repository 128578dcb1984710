//! Steers each agent as the most similar samples of a library moved.

use flaneur_base::{Error, Result, Vec2, quote, quoted_list};
use flaneur_learn::{Gait, Library, Part, Policy, Preset, Rng, Workspace};
use flaneur_perception::{Memory, Senses, Settings};
use flaneur_tracks::{Arrival, STAND};

use super::guard;
use crate::demand::blame;
use crate::{Demand, Motion, Peer, Tally, View};

/// A gait with less than this share of the largest one's samples is used only when named.
const LEAST_SHARE: f64 = 0.02;
/// The last so many metres to a place to stand are steered directly. Few samples show them.
const LAST_STRETCH: f64 = 0.9;
/// The most that someone who stands sways by, in m/s.
const MOST_SWAY: f64 = 0.1;

#[derive(Debug)]
pub struct Learned {
    pub policy: Policy,
    settings: Settings,
    standing: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Mind {
    memory: Memory,
    gait: usize,
    entry_speed: f32,
    tally: Tally,
}

#[derive(Debug, Default)]
pub struct Scratch {
    senses: Senses,
    workspace: Workspace,
    near: Vec<(Vec2, Peer)>,
}

impl Learned {
    pub fn new(library: &Library, preset: Preset) -> Self {
        Self {
            policy: Policy::new(library, preset),
            settings: library.settings(),
            standing: library.gaits().iter().position(|gait| gait.name == STAND),
        }
    }

    /// Refuses a `demand` that the library has no gait for.
    pub fn check(&self, demand: &Demand) -> Result<()> {
        let check = |own: &Arrival| self.check_gait(own.gait.as_deref()).map_err(|e| blame(own, e));
        demand.arrivals().iter().try_for_each(check)
    }

    /// Without a name, any gait that moves will do.
    pub fn check_gait(&self, name: Option<&str>) -> Result<()> {
        self.gait_of(name, 0.0).map(drop).ok_or_else(|| {
            let wanted = name.map_or("that moves".into(), quote);
            let known = quoted_list(self.policy.gaits().iter().map(|gait| &gait.name));
            let cause = format!("the library has no gait {wanted}, only {known}");
            Error::new(cause, "name one of those, or add samples to the library")
        })
    }

    /// Gives the pace.
    pub(super) fn set_manner(
        &self,
        mind: &mut Mind,
        gait: Option<&str>,
        pace: Option<f64>,
        rank: f64,
    ) -> f64 {
        mind.gait = self.gait_of(gait, pace.unwrap_or(0.0) as f32).unwrap_or(0);
        mind.entry_speed =
            pace.map_or(self.policy.gaits()[mind.gait].pace_at(rank), |pace| pace as f32);
        mind.memory.forget_entry();
        mind.entry_speed.into()
    }

    /// The gait that is named; else the one whose pace suits the speed; else the commonest.
    fn gait_of(&self, name: Option<&str>, speed: f32) -> Option<usize> {
        if let Some(name) = name {
            return self.policy.gaits().iter().position(|gait| gait.name == name);
        }
        let travelling =
            || self.policy.gaits().iter().enumerate().filter(|(_, gait)| gait.travels());
        let (commonest, largest) = travelling().max_by_key(|(_, gait)| gait.samples)?;
        if speed < 0.1 {
            return Some(commonest);
        }
        let misfit = |gait: &Gait| (gait.typical_pace() - speed).abs();
        travelling()
            .filter(|(_, gait)| gait.samples as f64 >= LEAST_SHARE * largest.samples as f64)
            .min_by(|a, b| misfit(a.1).total_cmp(&misfit(b.1)))
            .map(|(index, _)| index)
    }
}

impl Motion for Learned {
    type Mind = Mind;
    type Scratch = Scratch;

    fn step(&self) -> f64 {
        self.settings.step()
    }

    fn decides_by_step(&self, _: &Mind) -> bool {
        true
    }

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> Mind {
        let speed = arrival.velocity.length() as f32;
        let gait = self.gait_of(arrival.gait.as_deref(), speed).unwrap_or(0);
        Mind { gait, entry_speed: self.policy.entry_speed(speed, gait, rng), ..Mind::default() }
    }

    fn decide(&self, view: &View, mind: &mut Mind, rng: &mut Rng, scratch: &mut Scratch) -> Vec2 {
        let (mut percept, frame) =
            scratch.senses.perceive(&self.settings, &view.surroundings, &mut mind.memory);
        if view.me().is_standing() {
            percept.entry_speed = 0.0;
            let sway = |gait| self.policy.decide(&percept, gait, rng, &mut scratch.workspace);
            let sway = self.standing.map(sway).map_or(Vec2::ZERO, |own| own.velocity);
            return frame.to_world(sway).clamp_length_max(MOST_SWAY);
        }
        percept.entry_speed = mind.entry_speed;
        let decision = self.policy.decide(&percept, mind.gait, rng, &mut scratch.workspace);
        let queries = self.policy.has(Part::Learning).into();
        mind.tally += Tally { queries, far_queries: u64::from(decision.novelty > 1.0) };
        frame.to_world(decision.velocity) + 0.5 * view.pull
    }

    fn guard(&self, view: &View, mind: &Mind, wish: Vec2, scratch: &mut Scratch) -> Vec2 {
        let (me, direct) = (view.me(), || view.preferred(mind.entry_speed.into()));
        let wish = if me.is_standing() {
            me.velocity.lerp(direct() + wish.clamp_length_max(MOST_SWAY), 0.5)
        } else if view.stops && me.remaining < LAST_STRETCH {
            me.velocity.lerp(direct(), 0.4)
        } else {
            wish
        };
        // The published method has none.
        let refinements =
            self.policy.method().refinements.as_ref().filter(|_| self.policy.has(Part::Guard));
        refinements.map_or(wish, |own| guard::apply(&own.guard, view, wish, &mut scratch.near))
    }

    fn tally(mind: &Mind) -> Tally {
        mind.tally
    }
}

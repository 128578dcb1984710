//! Steers each agent as the most similar samples of a library moved.

use flaneur_base::{Error, Result, Vec2, quote};
use flaneur_learn::{Gait, Library, Policy, Preset, Rng, Workspace};
use flaneur_perception::{Memory, Senses, Settings};
use flaneur_tracks::Arrival;

use crate::demand::blame;
use crate::{Demand, Guard, Motion, Peer, Tally, View};

/// A gait with less than this share of the largest one's samples is used only when named.
const LEAST_SHARE: f64 = 0.02;

#[derive(Debug)]
pub struct Learned<'a> {
    pub policy: Policy<'a>,
    /// The published method has none.
    pub guard: Option<Guard>,
    settings: Settings,
    gaits: &'a [Gait],
}

#[derive(Debug)]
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

impl<'a> Learned<'a> {
    /// Refuses a `demand` that the library has no gait for.
    pub fn new(library: &'a Library, preset: Preset, demand: &Demand) -> Result<Self> {
        let model = Self {
            policy: Policy::new(library, preset),
            guard: (preset == Preset::Default).then_some(Guard::DEFAULT),
            settings: library.settings(),
            gaits: library.gaits(),
        };
        let Some(arrival) = demand.arrivals().iter().find(|a| model.gait_of(a).is_none()) else {
            return Ok(model);
        };
        let wanted = arrival.gait.as_deref().map_or("that moves".into(), quote);
        let known: Vec<_> = model.gaits.iter().map(|gait| quote(&gait.name)).collect();
        let cause = format!("the library has no gait {wanted}, only {}", known.join(", "));
        Err(blame(arrival, Error::new(cause, "name one of those, or add samples to the library")))
    }

    /// The gait that is named; else the one whose pace suits the entry speed; else the commonest.
    fn gait_of(&self, arrival: &Arrival) -> Option<usize> {
        if let Some(name) = &arrival.gait {
            return self.gaits.iter().position(|gait| gait.name == *name);
        }
        let travelling = || self.gaits.iter().enumerate().filter(|(_, gait)| gait.travels());
        let (commonest, largest) = travelling().max_by_key(|(_, gait)| gait.samples)?;
        let speed = arrival.velocity.length() as f32;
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

impl Motion for Learned<'_> {
    type Mind = Mind;
    type Scratch = Scratch;

    fn step(&self) -> f64 {
        self.settings.step()
    }

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> Mind {
        let gait = self.gait_of(arrival).unwrap_or(0);
        let entry_speed = self.policy.entry_speed(arrival.velocity.length() as f32, gait, rng);
        Mind { memory: Memory::default(), gait, entry_speed, tally: Tally::default() }
    }

    fn decide(&self, view: &View, mind: &mut Mind, rng: &mut Rng, scratch: &mut Scratch) -> Vec2 {
        let (mut percept, frame) =
            scratch.senses.perceive(&self.settings, &view.surroundings, &mut mind.memory);
        percept.entry_speed = mind.entry_speed;
        let decision = self.policy.decide(&percept, mind.gait, rng, &mut scratch.workspace);
        mind.tally += Tally { queries: 1, far_queries: u64::from(decision.farness > 1.0) };
        frame.to_world(decision.velocity)
    }

    fn guard(&self, view: &View, wish: Vec2, scratch: &mut Scratch) -> Vec2 {
        self.guard.map_or(wish, |guard| guard.apply(view, wish, &mut scratch.near))
    }

    fn tally(mind: &Mind) -> Tally {
        mind.tally
    }
}

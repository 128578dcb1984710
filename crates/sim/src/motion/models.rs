//! All motion models as one, so that each agent may have its own.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_learn::{Library, Policy, Preset, Rng};
use flaneur_tracks::Arrival;

use super::{learned, orca, pace_of, sensor};
use crate::{Learned, Motion, Orca, Peer, Reynolds, Sensor, SocialForce, Tally, Tuning, View};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Model {
    Learned,
    Reynolds,
    SocialForce,
    Orca,
    Sensor,
}

impl Model {
    pub const ALL: [Self; 5] =
        [Self::Learned, Self::Reynolds, Self::SocialForce, Self::Orca, Self::Sensor];

    pub fn name(self) -> &'static str {
        ["learned", "reynolds", "social-force", "orca", "sensor"][self as usize]
    }
}

#[derive(Debug)]
pub struct Models {
    /// The model of whoever is given none.
    pub usual: Model,
    /// Whoever sets up a run sees to it that this is there if anyone uses it.
    pub learned: Option<Learned>,
    reynolds: Reynolds,
    social_force: SocialForce,
    orca: Orca,
    sensor: Sensor,
}

/// The large ones are boxed, to keep a crowd of small ones in the cache.
#[derive(Debug)]
pub enum Mind {
    Learned(Box<learned::Mind>),
    Reynolds(f64),
    SocialForce(f64),
    Orca(f64),
    Sensor(Box<sensor::Mind>),
}

#[derive(Debug, Default)]
pub struct Scratch {
    learned: learned::Scratch,
    orca: orca::Scratch,
    near: Vec<(Vec2, Peer)>,
}

impl Models {
    pub fn new(
        usual: Model,
        tuning: &Tuning,
        floor: &Floor,
        library: Option<(&Library, Preset)>,
    ) -> Self {
        let learned = library.map(|(library, preset)| Learned::new(library, preset));
        let Tuning { reynolds, social_force, orca, sensor, .. } = *tuning;
        Self { usual, learned, reynolds, social_force, orca, sensor: Sensor::new(sensor, floor) }
            .reading(|own| own.following(tuning.method))
    }

    /// Changes how the learned model reads its library, if there is one.
    #[must_use]
    pub fn reading(mut self, change: impl FnOnce(Policy) -> Policy) -> Self {
        self.learned = self.learned.map(|mut own| {
            own.policy = change(own.policy);
            own
        });
        self
    }

    /// The mind of someone who has yet to be given a gait and a pace.
    pub(crate) fn mind(&self, model: Option<Model>) -> Mind {
        self.with_pace(model.unwrap_or(self.usual), 0.0, Vec2::ZERO)
    }

    /// A learned agent takes the `stated` pace, or else that of the library's gait at its `rank`
    /// among people. Others take the `usual` one. Gives the pace.
    pub(crate) fn set_manner(
        &self,
        mind: &mut Mind,
        gait: Option<&str>,
        (stated, usual): (Option<f64>, f64),
        rank: f64,
    ) -> f64 {
        let pace = stated.unwrap_or(usual);
        match mind {
            Mind::Learned(own) => return self.learned().set_manner(own, gait, stated, rank),
            Mind::Reynolds(own) | Mind::SocialForce(own) | Mind::Orca(own) => *own = pace,
            Mind::Sensor(own) => own.pace = pace,
        }
        pace
    }

    fn with_pace(&self, model: Model, pace: f64, velocity: Vec2) -> Mind {
        match model {
            Model::Learned => Mind::Learned(Box::default()),
            Model::Reynolds => Mind::Reynolds(pace),
            Model::SocialForce => Mind::SocialForce(pace),
            Model::Orca => Mind::Orca(pace),
            Model::Sensor => Mind::Sensor(Box::new(sensor::Mind::new(pace, velocity))),
        }
    }

    fn learned(&self) -> &Learned {
        self.learned.as_ref().expect("a run with learned agents has a library")
    }
}

impl Mind {
    /// Tells a new mind how its body moves.
    pub(crate) fn set_off(&mut self, velocity: Vec2) {
        if let Self::Sensor(own) = self {
            **own = sensor::Mind::new(own.pace, velocity);
        }
    }
}

impl Motion for Models {
    type Mind = Mind;
    type Scratch = Scratch;

    fn step(&self) -> f64 {
        self.learned.as_ref().map_or(self.reynolds.step(), Motion::step)
    }

    fn decides_by_step(&self, mind: &Mind) -> bool {
        matches!(mind, Mind::Learned(_))
    }

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> Mind {
        match self.usual {
            Model::Learned => Mind::Learned(Box::new(self.learned().enter(arrival, rng))),
            model => self.with_pace(model, pace_of(arrival, rng), arrival.velocity),
        }
    }

    fn decide(&self, view: &View, mind: &mut Mind, rng: &mut Rng, scratch: &mut Scratch) -> Vec2 {
        match mind {
            Mind::Learned(own) => self.learned().decide(view, own, rng, &mut scratch.learned),
            Mind::Reynolds(own) => self.reynolds.decide(view, own, rng, &mut ()),
            Mind::SocialForce(own) => self.social_force.decide(view, own, rng, &mut scratch.near),
            Mind::Orca(own) => self.orca.decide(view, own, rng, &mut scratch.orca),
            Mind::Sensor(own) => self.sensor.decide(view, own, rng, &mut scratch.near),
        }
    }

    fn guard(&self, view: &View, mind: &Mind, wish: Vec2, scratch: &mut Scratch) -> Vec2 {
        match mind {
            Mind::Learned(own) => self.learned().guard(view, own, wish, &mut scratch.learned),
            _ => wish,
        }
    }

    fn tally(mind: &Mind) -> Tally {
        match mind {
            Mind::Learned(own) => Learned::tally(own),
            _ => Tally::default(),
        }
    }
}

//! Pulls a learned velocity towards the one that the walker desires. Without this, slow walkers
//! would match slow samples and stay slow.

use flaneur_perception::Percept;

use crate::features::cartesian;
use crate::gait::Gait;
use crate::method::{Refinements, haste};

/// How fast the influence of others on the pace fades with the density, in m² per person. In a
/// dense crowd, the people nearby are strangers and not companions.
const SOCIAL_FADE: f32 = 0.9;
/// A walker begins to go with the people ahead above the first density, and to give up their pace
/// above the second. Both are in people per m² ahead.
const CROWDED: f32 = 0.5;
const DENSE: f32 = 2.0;
/// A walker is fully cautious at this threat, which is about one person on a near collision course.
const FULL_THREAT: f32 = 0.5;
/// The samples are fully trusted up to this novelty (see `Decision::novelty`). At twice this
/// novelty or more, they are ignored.
const TRUSTED_NOVELTY: f32 = 2.5;

/// The pull on one walker. Velocities are along and across the way to the target.
pub(super) struct Pull<'a> {
    pub rules: &'a Refinements,
    pub percept: &'a Percept,
    pub gait: &'a Gait,
}

impl Pull<'_> {
    /// Returns `velocity` after `seconds` of the pull. If the percept is far from every sample, the
    /// result is the desired velocity itself.
    pub fn apply(&self, velocity: [f32; 2], novelty: f32, seconds: f32) -> [f32; 2] {
        let Self { rules, percept, .. } = self;
        let desired = self.desired_velocity();
        // The gap to the desired velocity shrinks at these rates per second.
        let rates = [
            rules.pull.along * (-rules.pull_fade * percept.density_ahead).exp(),
            rules.pull.across,
        ];
        let trust = (2.0 - novelty / TRUSTED_NOVELTY).clamp(0.0, 1.0);
        [0, 1]
            .map(|i| desired[i] + (velocity[i] - desired[i]) * trust * (-rates[i] * seconds).exp())
    }

    /// From 1 for a walker at the typical pace, to 0 for one who hurries. Someone who hurries does
    /// not adapt to others, and takes every opening.
    fn calm(&self) -> f32 {
        1.0 - haste(self.rules.pace(self.percept, self.gait) - self.gait.typical_pace())
    }

    /// In a crowd, the walker partly goes with the people just ahead, but never backwards.
    fn desired_velocity(&self) -> [f32; 2] {
        let Self { rules, percept, .. } = self;
        let by_choice = self.chosen_velocity();
        let [along, across] = cartesian(percept.speed, percept.direction);
        let of_people_ahead = [(along + percept.flow[0]).max(0.0), across + percept.flow[1]];
        let crowding = self.calm() * (1.0 - (CROWDED - percept.density_ahead).min(0.0).exp());
        let following: [f32; 2] = rules.following.into();
        [0, 1].map(|i| by_choice[i] + following[i] * crowding * (of_people_ahead[i] - by_choice[i]))
    }

    /// The walker's pace, adapted to the people around, and a detour round whoever is in the way.
    fn chosen_velocity(&self) -> [f32; 2] {
        let Self { rules, percept, gait } = self;
        let pace = rules.pace(percept, gait);
        let calm = self.calm();
        let openness = (-SOCIAL_FADE * percept.density).exp();
        let social_speed = rules.cohesion * percept.company_offset[0]
            + rules.conformity * percept.speed_around
            + rules.yielding * percept.speed_around.min(0.0);
        let caution = rules.caution * calm * (percept.threat / FULL_THREAT).min(1.0);
        let slowing = (-rules.slowing * (percept.density_ahead - DENSE).max(0.0)).exp();
        let speed = (pace + social_speed * calm * openness) * (1.0 - caution) * slowing;
        let detour = rules.detour * (1.0 - rules.detour_fade * calm * openness);
        [speed, detour * percept.opening]
    }
}

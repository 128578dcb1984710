//! The social force model (Helbing and Molnár 1995), with the elliptical potential of Johansson,
//! Helbing and Shukla (2007).
//!
//! Relaxation is integrated exactly, and bodies meet as a constraint and not as a stiff spring.
//! So the model is stable at the engine's tick, ten times the step that it is usually run at.

use flaneur_base::Vec2;
use flaneur_learn::Rng;
use flaneur_tracks::Arrival;

use super::contact::without_overlap;
use super::pace_of;
use crate::{Motion, Peer, View};

/// People further off, in metres, are ignored.
const PEOPLE_RANGE: f64 = 2.2;
const WALL_RANGE: f64 = 0.7;
/// Nobody is pushed to more than this many times their pace.
const MOST_HASTE: f64 = 1.3;

/// In metres and seconds. An agent's mind is its pace.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SocialForce {
    /// τ: the time in which the velocity returns to the preferred one.
    pub relaxation: f64,
    /// A and B: the push between two people who touch, in m/s², and the length it fades over.
    pub strength: f64,
    pub range: f64,
    /// Δt: how far ahead the ellipse reaches.
    pub foresight: f64,
    /// λ: the weight of someone behind, where someone ahead has one.
    pub behind: f64,
    /// The share of the push of someone oncoming that also goes sideways.
    pub sidestep: f64,
    pub wall_strength: f64,
    pub wall_range: f64,
    /// Centres are kept this far apart.
    pub body: f64,
}

impl Default for SocialForce {
    fn default() -> Self {
        Self {
            relaxation: 0.5,
            strength: 2.5,
            range: 0.25,
            foresight: 0.7,
            behind: 0.1,
            sidestep: 0.4,
            wall_strength: 3.0,
            wall_range: 0.08,
            body: 0.32,
        }
    }
}

impl Motion for SocialForce {
    type Mind = f64;
    type Scratch = Vec<(Vec2, Peer)>;

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> f64 {
        pace_of(arrival, rng)
    }

    fn decide(&self, view: &View, pace: &mut f64, _: &mut Rng, near: &mut Self::Scratch) -> Vec2 {
        let (me, preferred, mut push) = (view.me(), view.preferred(*pace), Vec2::ZERO);
        let touching = self.body + 2.0 * MOST_HASTE * *pace * view.tick;
        near.clear();
        view.others(PEOPLE_RANGE.max(touching), |offset, other| {
            push += self.repulsion(view, &me, offset, other);
            if offset.length_squared() < touching * touching {
                near.push((offset, *other));
            }
        });
        // Courtesy fades at the goal, or people with one goal would stand round it for ever.
        let courtesy = if me.is_standing() { 0.3 } else { me.remaining.min(1.0).powi(2) };
        let force = push * courtesy + self.push_of_wall(view, me.aim);
        let steady = preferred + force * self.relaxation;
        let velocity = steady + (me.velocity - steady) * (-view.tick / self.relaxation).exp();
        without_overlap(velocity.clamp_length_max(MOST_HASTE * *pace), near, self.body, view.tick)
    }
}

impl SocialForce {
    #[inline]
    fn repulsion(&self, view: &View, me: &Peer, offset: Vec2, other: &Peer) -> Vec2 {
        let shift = (other.velocity - me.velocity) * self.foresight;
        let (now, soon) = (offset.length().max(1e-6), (offset + shift).length().max(1e-6));
        let half_axis = 0.5 * ((now + soon).powi(2) - shift.length_squared()).max(0.0).sqrt();
        let away = -(offset / now + (offset + shift) / soon).normalize_or(offset / now);
        let ahead = me.aim.dot(offset) / now;
        let weight = self.behind + (1.0 - self.behind) * (0.5 + 0.5 * ahead);
        let size = self.strength * f64::from((((self.body - half_axis) / self.range) as f32).exp());
        // Face to face, pushing straight back would be a stand-off.
        let is_in_the_way = ahead > 0.5 && me.aim.dot(other.aim) <= 0.0;
        let aside = match is_in_the_way {
            true => me.aim.perp() * view.side_away_from(me.aim.perp_dot(offset)) * self.sidestep,
            false => Vec2::ZERO,
        };
        (away + aside) * size * weight
    }

    /// Of the nearest wall alone, so that the number of pieces in a wall makes no difference.
    fn push_of_wall(&self, view: &View, aim: Vec2) -> Vec2 {
        let by_distance = |a: &Vec2, b: &Vec2| a.length_squared().total_cmp(&b.length_squared());
        let Some(offset) = view.walls_within(WALL_RANGE).min_by(by_distance) else {
            return Vec2::ZERO;
        };
        let size =
            self.wall_strength * ((0.5 * self.body - offset.length()) / self.wall_range).exp();
        let push = -offset.normalize_or_zero() * size;
        // The route is clear, so a wall has no call to hold anyone back from a narrow door.
        push - aim * push.dot(aim).min(0.0)
    }
}

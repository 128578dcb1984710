//! The social force model (Helbing and Molnár 1995), with the elliptical potential of Johansson,
//! Helbing and Shukla (2007).
//!
//! Relaxation is integrated exactly, and bodies meet as a constraint and not as a stiff spring. So
//! the model is stable at the engine's tick, which is ten times as long as the model's usual time
//! step.

use flaneur_base::Vec2;
use flaneur_geometry::Wall;

use crate::motion::contact::without_overlap;
use crate::motion::rule_model::{RuleModel, Walker};
use crate::motion::tunable::Tunable;
use crate::motion::view::{Movement, Neighbour, View};

/// A push is ignored once it has faded over this many of its ranges, to under 2% of its strength.
const FADED_RANGES: f64 = 4.0;
/// The gradient of the potential has no bound where the other will soon be. Its factor is cut here.
const MOST_GRADIENT_FACTOR: f64 = 3.0;
/// Nobody is pushed to more than this many times their desired speed.
const TOP_SPEED_FACTOR: f64 = 1.3;
/// A standing agent feels this share of the pushes of others.
const STANDING_PUSH_SHARE: f64 = 0.3;
/// Someone is in front if the cosine of their bearing is above this, which means within 60°.
const IN_FRONT_COSINE: f64 = 0.5;

/// In metres and seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SocialForce {
    /// τ: the time in which the velocity returns to the preferred one.
    pub relaxation: f64,
    /// A and B: the push between two people who touch, in m/s², and the length it fades over.
    pub strength: f64,
    pub range: f64,
    /// Δt: how far ahead the ellipse reaches.
    pub foresight: f64,
    /// λ: the weight of someone behind. Someone straight ahead has the weight 1.
    pub behind: f64,
    /// Someone oncoming also pushes the agent sideways, by this share of their push.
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
            strength: 2.8,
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

impl RuleModel for SocialForce {
    type AgentState = ();
    type FloorCache = ();
    type Scratch = Vec<Neighbour>;

    fn parameters(&mut self) -> Vec<Tunable<'_>> {
        vec![
            Tunable::new("relaxation", &mut self.relaxation, 0.1..=2.0),
            Tunable::new("strength", &mut self.strength, 0.05..=20.0),
            Tunable::new("range", &mut self.range, 0.04..=1.0),
            Tunable::new("foresight", &mut self.foresight, 0.0..=2.5),
            Tunable::new("behind", &mut self.behind, 0.0..=1.0),
            Tunable::new("sidestep", &mut self.sidestep, 0.0..=1.5),
            Tunable::new("wall-strength", &mut self.wall_strength, 0.2..=30.0),
            Tunable::new("wall-range", &mut self.wall_range, 0.02..=0.4),
            Tunable::new("body", &mut self.body, 0.2..=0.6),
        ]
    }

    fn next_velocity(&self, view: &View, walker: Walker<Self>) -> Vec2 {
        let Walker { desired_speed, scratch: within_touch, .. } = walker;
        let me = view.me();
        let preferred = view.preferred_velocity(desired_speed);
        // Two agents at this top speed can touch within the tick if they are this near.
        let contact_range = self.body + 2.0 * TOP_SPEED_FACTOR * desired_speed * view.tick;
        let mut push = Vec2::ZERO;
        within_touch.clear();
        // The ellipse of someone oncoming reaches further, by the way that both walk in that time.
        let reach = self.body + FADED_RANGES * self.range + 2.0 * desired_speed * self.foresight;
        view.for_each_neighbour(reach.max(contact_range), |neighbour| {
            push += self.repulsion(view, &me, neighbour.offset, &neighbour.movement);
            if neighbour.offset.length_squared() < contact_range * contact_range {
                within_touch.push(neighbour);
            }
        });
        // Pushes fade near the goal. Otherwise people who share a goal would stand round it for
        // ever.
        let push_weight =
            if me.is_standing() { STANDING_PUSH_SHARE } else { me.remaining.min(1.0).powi(2) };
        let force = push * push_weight + self.push_of_wall(view, me.direction);
        // Under a constant force, the velocity approaches this one exponentially.
        let steady_velocity = preferred + force * self.relaxation;
        let velocity = steady_velocity
            + (me.velocity - steady_velocity) * (-view.tick / self.relaxation).exp();
        let velocity = velocity.clamp_length_max(TOP_SPEED_FACTOR * desired_speed);
        without_overlap(velocity, within_touch, self.body, view.tick)
    }
}

impl SocialForce {
    /// The acceleration with which one other agent pushes this one away.
    #[inline]
    fn repulsion(&self, view: &View, me: &Movement, offset: Vec2, other: &Movement) -> Vec2 {
        let shift = (other.velocity - me.velocity) * self.foresight;
        let faded_at = self.body + FADED_RANGES * self.range;
        // The half axis is at least the distance to the line between the two foci.
        if (Wall { from: offset, to: offset + shift }).distance_squared(Vec2::ZERO)
            > faded_at * faded_at
        {
            return Vec2::ZERO;
        }
        let distance_now = offset.length().max(1e-6);
        let distance_soon = (offset + shift).length().max(1e-6);
        // The push depends on the semi-minor axis of an ellipse through this agent. Its foci are
        // where the other is now, and where it will soon be relative to this agent.
        let half_axis =
            0.5 * ((distance_now + distance_soon).powi(2) - shift.length_squared()).max(0.0).sqrt();
        let away = -(offset / distance_now + (offset + shift) / distance_soon)
            .normalize_or(offset / distance_now);
        let bearing_cosine = me.direction.dot(offset) / distance_now;
        // The weight falls from 1 for someone straight ahead to `behind` for someone behind.
        let weight = self.behind + (1.0 - self.behind) * (0.5 + 0.5 * bearing_cosine);
        // The push is the gradient of the potential, and this is the length of the half axis's
        // gradient.
        let gradient_factor =
            0.5 * (distance_now + distance_soon) / (distance_now * distance_soon).sqrt();
        let magnitude = self.strength
            * gradient_factor.min(MOST_GRADIENT_FACTOR)
            * f64::from((((self.body - half_axis) / self.range) as f32).exp());
        // Face to face, pushing straight back would leave both agents stuck.
        let is_in_the_way =
            bearing_cosine > IN_FRONT_COSINE && me.direction.dot(other.direction) <= 0.0;
        let aside = if is_in_the_way {
            me.direction.perp() * view.side_away_from(me.direction.perp_dot(offset)) * self.sidestep
        } else {
            Vec2::ZERO
        };
        (away + aside) * magnitude * weight
    }

    /// The acceleration with which walls push an agent that heads in `direction`. Only the nearest
    /// wall pushes, so that the number of pieces in a wall makes no difference.
    fn push_of_wall(&self, view: &View, direction: Vec2) -> Vec2 {
        let by_distance = |a: &Vec2, b: &Vec2| a.length_squared().total_cmp(&b.length_squared());
        let reach = 0.5 * self.body + FADED_RANGES * self.wall_range;
        let Some(offset) = view.walls_within(reach).min_by(by_distance) else {
            return Vec2::ZERO;
        };
        let size =
            self.wall_strength * ((0.5 * self.body - offset.length()) / self.wall_range).exp();
        let push = -offset.normalize_or_zero() * size;
        // The route is clear, so a wall must not hold anyone back from a narrow door.
        push - direction * push.dot(direction).min(0.0)
    }
}

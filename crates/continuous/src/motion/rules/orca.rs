//! Optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha 2011).

use flaneur_base::Vec2;

use crate::motion::contact::without_overlap;
use crate::motion::following::Following;
use crate::motion::half_planes::{Encounter, HalfPlane, Solver};
use crate::motion::rule_model::{RuleModel, Walker};
use crate::motion::tunable::Tunable;
use crate::motion::view::{Neighbour, View, WALL_MARGIN};

/// An agent avoids at most this many people, the nearest ones.
const MOST_NEIGHBOURS: usize = 10;
/// However long the horizon is, people further off than this many metres are ignored.
const LONGEST_RANGE: f64 = 30.0;
/// An agent expects others to come at its own desired speed, or at this many m/s if that is more.
const WALKING_SPEED: f64 = 1.3;
/// Someone leads an agent if they are less than this share of a body's width to its side.
const LANE_SHARE: f64 = 0.6;
/// An agent counts on this share of its leader's speed.
const ANTICIPATION: f64 = 0.4;
/// An agent creeps on behind a leader at this speed at least, in m/s.
const CREEP: f64 = 0.1;
/// An agent may dodge at this many times its desired speed.
const TOP_SPEED_FACTOR: f64 = 1.15;
/// When no velocity avoids everyone, centres are still kept this many radii apart.
const HARD_CORE: f64 = 1.4;

/// In metres and seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Orca {
    pub radius: f64,
    /// How long a velocity must be free of collisions with people, and with walls.
    pub horizon: f64,
    pub wall_horizon: f64,
    /// The time in which the velocity returns to the preferred velocity.
    pub relaxation: f64,
    /// The time gap that an agent keeps behind someone who goes the same way. The published method
    /// has none.
    pub time_gap: f64,
}

impl Default for Orca {
    fn default() -> Self {
        Self { radius: 0.18, horizon: 1.0, wall_horizon: 0.2, relaxation: 0.3, time_gap: 0.7 }
    }
}

#[derive(Debug, Default)]
pub struct OrcaScratch {
    neighbours: Vec<Neighbour>,
    solver: Solver,
}

impl RuleModel for Orca {
    type AgentState = ();
    type FloorCache = ();
    type Scratch = OrcaScratch;

    fn parameters(&mut self) -> Vec<Tunable<'_>> {
        vec![
            Tunable::new("radius", &mut self.radius, 0.1..=0.4),
            Tunable::new("horizon", &mut self.horizon, 0.1..=10.0),
            Tunable::new("wall-horizon", &mut self.wall_horizon, 0.1..=5.0),
            Tunable::new("relaxation", &mut self.relaxation, 0.1..=2.0),
            Tunable::new("time-gap", &mut self.time_gap, 0.0..=2.0),
        ]
    }

    fn next_velocity(&self, view: &View, walker: Walker<Self>) -> Vec2 {
        let OrcaScratch { neighbours, solver } = walker.scratch;
        let me = view.me();
        let top_speed = TOP_SPEED_FACTOR * walker.desired_speed;
        // Someone who comes straight at the agent from this far would touch it within the horizon.
        let closing_speed = walker.desired_speed + walker.desired_speed.max(WALKING_SPEED);
        let range =
            2.0 * self.radius + closing_speed * self.horizon.max(self.time_gap).max(view.tick);
        view.gather_neighbours(range.min(LONGEST_RANGE), neighbours);
        if neighbours.len() > MOST_NEIGHBOURS {
            let distance = |neighbour: &Neighbour| neighbour.offset.length_squared().to_bits();
            neighbours.select_nth_unstable_by_key(MOST_NEIGHBOURS, distance);
            neighbours.truncate(MOST_NEIGHBOURS);
        }

        // Each wall and each neighbour rules out a half-plane of velocities. The walls come first,
        // because the solver never breaches the first `wall_planes` of them.
        solver.planes.clear();
        let walls = view.walls_within(WALL_MARGIN + top_speed * self.wall_horizon);
        solver.planes.extend(walls.map(|offset| HalfPlane {
            normal: -offset.normalize_or_zero(),
            least: (WALL_MARGIN - offset.length()).min(0.0) / self.wall_horizon,
        }));
        let wall_planes = solver.planes.len();
        let combined_radius = 2.0 * self.radius * radius_share(view);
        solver.planes.extend(neighbours.iter().map(|neighbour| {
            HalfPlane::avoiding(Encounter {
                offset: neighbour.offset,
                velocity: me.velocity,
                other_velocity: neighbour.movement.velocity,
                combined_radius,
                horizon: self.horizon,
                tick: view.tick,
            })
        }));

        let mut preferred = view.preferred_velocity(walker.desired_speed);
        if self.time_gap > 0.0 {
            let gap = 2.0 * self.radius;
            let following = Following {
                gap,
                time_gap: self.time_gap,
                anticipation: ANTICIPATION,
                lane: LANE_SHARE * gap,
                creep: CREEP,
            };
            let limit = following.speed_limit(view, me.direction, neighbours);
            preferred = preferred.clamp_length_max(limit);
        }
        let side = side_to_turn_to(view, neighbours, combined_radius);
        let preferred = preferred + preferred.perp() * view.deadlock.orca_nudge * side;
        let wanted = me.velocity.lerp(preferred, (view.tick / self.relaxation).min(1.0));
        let velocity = solver.solve(wanted, top_speed, wall_planes);
        // The solver may have breached a neighbour's half-plane, so bodies are also kept apart
        // here.
        let contact_range = combined_radius + 2.0 * top_speed * view.tick;
        neighbours.retain(|neighbour| neighbour.offset.length_squared() < contact_range.powi(2));
        without_overlap(velocity, neighbours, HARD_CORE * self.radius, view.tick)
    }
}

/// The share of its radius that an agent keeps. A stalled agent shrinks, because otherwise a door
/// would stay blocked by an arch of people.
fn radius_share(view: &View) -> f64 {
    let rules = view.deadlock;
    let rate = rules.orca_shrink_rate;
    let share = 1.0 + rate * rules.orca_shrink_after - rate * view.stalled_for;
    share.clamp(rules.orca_least_radius, 1.0)
}

/// From 1 (left) to -1 (right): the side away from the people who come straight at the agent. With
/// the published method alone, two agents who meet exactly head on never pass each other.
fn side_to_turn_to(view: &View, neighbours: &[Neighbour], combined_radius: f64) -> f64 {
    let direction = view.me().direction;
    let mut side = 0.0;
    for &Neighbour { offset, movement } in neighbours {
        let lateral = direction.perp_dot(offset);
        let is_oncoming = direction.dot(movement.direction) <= 0.0 && direction.dot(offset) > 0.0;
        if is_oncoming && lateral.abs() < combined_radius {
            side += view.side_away_from(lateral);
        }
    }
    f64::clamp(side, -1.0, 1.0)
}

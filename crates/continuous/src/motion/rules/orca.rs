//! Optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha 2011).

use flaneur_base::Vec2;

use crate::motion::contact::without_overlap;
use crate::motion::half_planes::{Encounter, HalfPlane, Solver};
use crate::motion::rule_model::{RuleModel, Walker};
use crate::motion::tunable::Tunable;
use crate::motion::view::{Neighbour, View, WALL_MARGIN};

/// An agent avoids at most this many people, the nearest ones.
const MOST_NEIGHBOURS: usize = 10;
/// People further off, in metres, are ignored.
const PEOPLE_RANGE: f64 = 2.5;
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
}

impl Default for Orca {
    fn default() -> Self {
        Self { radius: 0.2, horizon: 1.0, wall_horizon: 0.2, relaxation: 0.3 }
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
        ]
    }

    fn next_velocity(&self, view: &View, walker: Walker<Self>) -> Vec2 {
        let OrcaScratch { neighbours, solver } = walker.scratch;
        let me = view.me();
        let top_speed = TOP_SPEED_FACTOR * walker.desired_speed;
        view.gather_neighbours(PEOPLE_RANGE, neighbours);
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
        let width_share = view.width_share();
        let combined_radius = 2.0 * self.radius * radius_share(view) * width_share;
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

        let preferred = view.preferred_velocity(walker.desired_speed);
        let side = side_to_turn_to(view, neighbours, combined_radius);
        let preferred = preferred + preferred.perp() * view.deadlock.orca_nudge * side;
        let wanted = me.velocity.lerp(preferred, (view.tick / self.relaxation).min(1.0));
        let velocity = solver.solve(wanted, top_speed, wall_planes);
        // The solver may have breached a neighbour's half-plane, so bodies are also kept apart
        // here.
        let contact_range = combined_radius + 2.0 * top_speed * view.tick;
        neighbours.retain(|neighbour| neighbour.offset.length_squared() < contact_range.powi(2));
        without_overlap(velocity, neighbours, HARD_CORE * self.radius * width_share, view.tick)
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

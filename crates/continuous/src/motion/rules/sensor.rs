//! The agent of Jitapunkul (2010), section 3.2.3: a range sensor, three modes, force and torque.
//!
//! A force is given here as the speed at which damping balances it. A torque is given as a turning
//! rate in the same way. A range is given as a share of the sensor's reach.

use std::sync::OnceLock;

use flaneur_base::Vec2;

use crate::motion::contact::without_overlap;
use crate::motion::lattice::Lattice;
use crate::motion::rule_model::{RuleModel, Walker};
use crate::motion::tunable::Tunable;
use crate::motion::view::{Neighbour, View};

const BEAMS: usize = 11;
/// Radians between two beams.
const BEAM_ANGLE: f64 = 0.17;
/// A node of the navigation graph counts as reached within this many metres.
const NODE_REACHED_DISTANCE: f64 = 0.9;
/// After this many seconds without sight of its next node, an agent plans anew.
const LOST_SECONDS: f64 = 0.5;
/// After this many seconds without progress, an agent stops using the graph and takes the shortest
/// route.
const HELD_UP_SECONDS: f64 = 3.0;
/// The five middle beams lie within this many radians of the heading.
const AHEAD_ANGLE: f64 = 2.1 * BEAM_ANGLE;
/// The share of the gap to the preferred velocity that a standing agent closes in one tick.
const STANDING_BLEND: f64 = 0.5;
/// The goal begins to count as close at this many metres.
const CLOSE_GOAL_DISTANCE: f64 = 1.5;
/// Near the goal, the force falls with the distance, but not below this.
const LEAST_ARRIVAL_FORCE: f64 = 0.4;
/// The largest share that avoiding has in the force and the torque.
const MOST_URGENCY: f64 = 0.6;
/// An opening within this many radians of the heading shows no side to turn to.
const LEAST_OPENING: f64 = 0.01;
/// The agent then acts as if the opening lay this many radians to the passing side.
const TIE_OPENING: f64 = 0.05;
/// A way on the graph may be this many times the shortest route, plus `DETOUR_ALLOWANCE` metres.
const DETOUR_FACTOR: f64 = 1.3;
const DETOUR_ALLOWANCE: f64 = 2.0;
/// An agent skips a node only if the line to the following node stays clear of walls by this share
/// of the agent's own clearance. That clearance counts up to `MOST_SKIP_CLEARANCE` metres.
const SKIP_CLEARANCE_SHARE: f64 = 0.9;
const MOST_SKIP_CLEARANCE: f64 = 0.2;

/// In metres, seconds and radians.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sensor {
    /// How far the beams reach, and the radius of the disc that they see in place of a person.
    pub reach: f64,
    pub radius: f64,
    /// Mass over speed damping, and moment of inertia over angular damping.
    pub speed_time: f64,
    pub turn_time: f64,
    /// c of equation 3.3: the turning rate for each radian of bearing.
    pub steering: f64,
    /// The c of equations 3.8 and 3.9.
    pub avoid_torque: f64,
    pub avoid_force: f64,
    /// Avoidance begins at this distance.
    pub too_close: f64,
    /// Centres are kept this far apart.
    pub body: f64,
}

impl Default for Sensor {
    fn default() -> Self {
        Self {
            reach: 1.2,
            radius: 0.2,
            speed_time: 0.35,
            turn_time: 0.1,
            steering: 3.0,
            avoid_torque: 12.0,
            avoid_force: 0.5,
            too_close: 1.0,
            body: 0.32,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct SensorState {
    /// A unit vector.
    heading: Vec2,
    speed: f64,
    /// In radians for each second.
    turning_rate: f64,
    /// The nodes ahead. The next one is the last in the list.
    nodes: Vec<Vec2>,
    /// The goal that those nodes lead to.
    goal: Option<Vec2>,
    /// The seconds for which the next node has been out of sight.
    blind_for: f64,
}

/// What moves the agent in one tick.
struct Drive {
    /// As a share of the desired speed.
    force: f64,
    torque: f64,
}

/// What the beams found.
struct Scan {
    /// The mean range.
    openness: f64,
    /// The bearing of the beams, weighted by their ranges.
    opening: f64,
    /// The shortest of the middle beams, in metres.
    ahead: f64,
}

impl RuleModel for Sensor {
    /// The state is large. Boxing it keeps each agent small, so that more agents fit in the cache.
    type AgentState = Box<SensorState>;
    type FloorCache = OnceLock<Option<Lattice>>;
    type Scratch = Vec<Neighbour>;

    fn parameters(&mut self) -> Vec<Tunable<'_>> {
        vec![
            Tunable::new("reach", &mut self.reach, 0.4..=3.0),
            Tunable::new("radius", &mut self.radius, 0.1..=0.4),
            Tunable::new("speed-time", &mut self.speed_time, 0.05..=2.0),
            Tunable::new("turn-time", &mut self.turn_time, 0.02..=0.5),
            Tunable::new("steering", &mut self.steering, 1.0..=6.0),
            Tunable::new("avoid-torque", &mut self.avoid_torque, 1.0..=30.0),
            Tunable::new("avoid-force", &mut self.avoid_force, 0.0..=1.0),
            Tunable::new("too-close", &mut self.too_close, 0.2..=2.0),
            Tunable::new("body", &mut self.body, 0.2..=0.6),
        ]
    }

    fn start(velocity: Vec2) -> Box<SensorState> {
        let (heading, speed) = (velocity.normalize_or(Vec2::X), velocity.length());
        Box::new(SensorState { heading, speed, ..SensorState::default() })
    }

    fn next_velocity(&self, view: &View, walker: Walker<Self>) -> Vec2 {
        let Walker { desired_speed, state, floor_cache, scratch: neighbours, .. } = walker;
        view.gather_neighbours(self.reach + self.radius, neighbours);
        let velocity = if view.me().is_standing() {
            // Waiting (3.6, 3.7). An agent that is jostled shuffles back without turning.
            (state.speed, state.turning_rate) = (0.0, 0.0);
            view.me().velocity.lerp(view.preferred_velocity(desired_speed), STANDING_BLEND)
        } else {
            let scan = self.scan(view, state.heading, neighbours);
            let direction = direction_to_seek(view, state, floor_cache, desired_speed);
            let Drive { force, torque } = self.drive(view, state.heading, direction, &scan);
            // Equations 3.12 and 3.13, solved exactly over the tick.
            let share = |time: f64| 1.0 - (-view.tick / time).exp();
            state.speed += (force * desired_speed - state.speed) * share(self.speed_time);
            state.turning_rate += (torque - state.turning_rate) * share(self.turn_time);
            let turn = Vec2::from_angle(state.turning_rate * view.tick);
            state.heading = turn.rotate(state.heading).normalize();
            state.heading * state.speed + view.cohesion
        };
        without_overlap(velocity, neighbours, self.body, view.tick)
    }
}

impl Sensor {
    /// Casts the fan of beams at walls and neighbours.
    fn scan(&self, view: &View, heading: Vec2, neighbours: &[Neighbour]) -> Scan {
        let mut range_sum = 0.0_f64;
        let mut weighted_bearings = 0.0_f64;
        let mut ahead = self.reach;
        let turn = Vec2::from_angle(BEAM_ANGLE);
        let first_bearing = -0.5 * BEAM_ANGLE * (BEAMS - 1) as f64;
        let mut beam = Vec2::from_angle(first_bearing).rotate(heading);
        for i in 0..BEAMS {
            let distance_to_disc = |&Neighbour { offset, .. }: &Neighbour| {
                let (along, beside) = (beam.dot(offset), beam.perp_dot(offset));
                // The chord is the part of the beam's line that lies inside the disc.
                let half_chord_squared = self.radius * self.radius - beside * beside;
                let hits = along > 0.0 && half_chord_squared > 0.0;
                hits.then(|| (along - half_chord_squared.sqrt()).max(0.0))
            };
            let wall_range = view.ray(beam, self.reach);
            let range = neighbours.iter().filter_map(distance_to_disc).fold(wall_range, f64::min);
            let bearing = first_bearing + BEAM_ANGLE * i as f64;
            range_sum += range;
            weighted_bearings += range * bearing;
            if bearing.abs() < AHEAD_ANGLE {
                ahead = ahead.min(range);
            }
            beam = turn.rotate(beam);
        }
        Scan {
            openness: range_sum / (BEAMS as f64 * self.reach),
            opening: weighted_bearings / range_sum.max(1e-9),
            ahead,
        }
    }

    /// Seeks `direction` or, without one, wanders. Either is blended with avoiding what is ahead.
    fn drive(&self, view: &View, heading: Vec2, direction: Option<Vec2>, scan: &Scan) -> Drive {
        let remaining = view.me().remaining;
        // How near the goal is, from 0 to 1. Jitapunkul calls this TC.
        let closeness = (1.0 - remaining / CLOSE_GOAL_DISTANCE).max(0.0);
        let (force, torque) = match direction {
            // Wandering (3.1, 3.2).
            None => (scan.openness, self.steering * scan.opening),
            // Seeking (3.3 to 3.5).
            Some(direction) => {
                let bearing = heading.angle_to(direction);
                let arrival_force = remaining.clamp(LEAST_ARRIVAL_FORCE, 1.0);
                let force = closeness * arrival_force + (1.0 - closeness) * scan.openness;
                (force * bearing.cos().max(0.0), (1.0 + closeness) * self.steering * bearing)
            }
        };
        // Avoiding (3.8 to 3.11). It never takes over completely, because then nobody would enter a
        // door.
        let urgency =
            MOST_URGENCY * (1.0 - scan.ahead / self.too_close).max(0.0) * (1.0 - closeness);
        let opening = if scan.opening.abs() < LEAST_OPENING {
            TIE_OPENING * view.passing_side
        } else {
            scan.opening
        };
        let blend = |usual: f64, avoiding: f64| usual + (avoiding - usual) * urgency;
        Drive {
            force: blend(force, self.avoid_force * scan.openness),
            torque: blend(torque, self.avoid_torque * opening),
        }
    }
}

/// The unit vector towards the next node of the graph. It is `None` while that node is out of
/// sight. This also updates the nodes in `state`: it plans them when needed, and drops nodes that
/// are passed.
fn direction_to_seek(
    view: &View,
    state: &mut SensorState,
    lattice: &OnceLock<Option<Lattice>>,
    desired_speed: f64,
) -> Option<Vec2> {
    let preferred = view.preferred_velocity(desired_speed).normalize_or(state.heading);
    // The graph stands in for shortest routes only. Lanes are the same for every model.
    if !view.surroundings.aim.is_shortest {
        return Some(preferred);
    }
    let here = view.position();
    let goal = view.surroundings.aim.goal;
    let floor = view.surroundings.floor;
    let needs_new_way = state.goal != Some(goal) || state.blind_for > LOST_SECONDS;
    if needs_new_way {
        // Where the graph misses a narrow passage, the shortest route is taken instead.
        let max_length = DETOUR_FACTOR * view.me().remaining + DETOUR_ALLOWANCE;
        let lattice = lattice.get_or_init(|| Lattice::new(floor)).as_ref();
        let nodes = lattice.and_then(|lattice| lattice.way(here, goal, max_length));
        state.nodes = nodes.unwrap_or_default();
        state.goal = Some(goal);
        state.blind_for = 0.0;
    }
    if view.stalled_for > HELD_UP_SECONDS {
        state.nodes.clear();
    }
    // A node is dropped once it is reached or passed, if the line to the one after it is clear.
    while let [.., after_next, next] = state.nodes[..] {
        let is_done = here.distance(next) < NODE_REACHED_DISTANCE
            || here.distance(after_next) < here.distance(next);
        let margin = SKIP_CLEARANCE_SHARE * view.wall_clearance.min(MOST_SKIP_CLEARANCE);
        if !(is_done && floor.is_clear(here, after_next, margin)) {
            break;
        }
        state.nodes.pop();
    }
    // The last node may lie beyond the goal. With fewer than two left, the shortest route is taken.
    let [_, .., next] = state.nodes[..] else {
        return Some(preferred);
    };
    let is_seen = floor.sees(here, next);
    state.blind_for = if is_seen { 0.0 } else { state.blind_for + view.tick };
    is_seen.then(|| (next - here).normalize_or(state.heading))
}

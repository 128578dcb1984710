//! The agent of Jitapunkul (2010), section 3.2.3: a range sensor, three modes, force and torque.
//!
//! Forces and torques are given here as the speeds and turning rates at which damping balances
//! them, and ranges as shares of the sensor's reach.

use std::sync::OnceLock;

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_learn::Rng;
use flaneur_tracks::Arrival;

use super::contact::without_overlap;
use super::lattice::Lattice;
use super::pace_of;
use crate::{Motion, Peer, View};

const BEAMS: usize = 11;
/// Radians between two beams.
const FAN: f64 = 0.17;
/// A node this near, in metres, is reached.
const REACHED: f64 = 0.9;
/// After this many seconds without sight of its next node, an agent plans anew.
const LOST: f64 = 0.5;
/// After this many seconds without progress, it gives up the graph for the shortest route.
const HELD_UP: f64 = 3.0;

/// In metres, seconds and radians.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SensorRules {
    /// How far the beams reach, and how large a disc someone is to them.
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

impl Default for SensorRules {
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

#[derive(Debug)]
pub struct Sensor {
    rules: SensorRules,
    floor: Floor,
    lattice: OnceLock<Option<Lattice>>,
}

#[derive(Debug)]
pub struct Mind {
    pub(super) pace: f64,
    heading: Vec2,
    speed: f64,
    spin: f64,
    /// The nodes ahead, the next one last, and the goal that they lead to.
    nodes: Vec<Vec2>,
    goal: Vec2,
    /// Seconds without sight of the next node.
    blind: f64,
}

impl Mind {
    pub(super) fn new(pace: f64, velocity: Vec2) -> Self {
        let (heading, speed) = (velocity.normalize_or(Vec2::X), velocity.length());
        Self { pace, heading, speed, spin: 0.0, nodes: Vec::new(), goal: Vec2::NAN, blind: 0.0 }
    }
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

impl Motion for Sensor {
    type Mind = Mind;
    type Scratch = Vec<(Vec2, Peer)>;

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> Mind {
        Mind::new(pace_of(arrival, rng), arrival.velocity)
    }

    fn decide(&self, view: &View, mind: &mut Mind, _: &mut Rng, near: &mut Self::Scratch) -> Vec2 {
        near.clear();
        view.others(self.rules.reach + self.rules.radius, |offset, other| {
            near.push((offset, *other))
        });
        let velocity = if view.me().is_standing() {
            // Waiting (3.6, 3.7). Who is jostled shuffles back without turning.
            (mind.speed, mind.spin) = (0.0, 0.0);
            view.me().velocity.lerp(view.preferred(mind.pace), 0.5)
        } else {
            // Who squeezes past no longer shies away from others.
            let scan = self.scan(view, mind.heading, if view.girth() < 1.0 { &[] } else { near });
            let (force, torque) = self.drive(view, mind, &scan);
            // Equations 3.12 and 3.13, solved exactly over the tick.
            let share = |time: f64| 1.0 - (-view.tick / time).exp();
            mind.speed += (force * mind.pace - mind.speed) * share(self.rules.speed_time);
            mind.spin += (torque - mind.spin) * share(self.rules.turn_time);
            mind.heading = Vec2::from_angle(mind.spin * view.tick).rotate(mind.heading).normalize();
            mind.heading * mind.speed + view.pull
        };
        without_overlap(velocity, near, self.rules.body * view.girth(), view.tick)
    }
}

impl Sensor {
    pub fn new(rules: SensorRules, floor: &Floor) -> Self {
        Self { rules, floor: floor.clone(), lattice: OnceLock::new() }
    }

    fn scan(&self, view: &View, heading: Vec2, near: &[(Vec2, Peer)]) -> Scan {
        let (mut sum, mut moment, mut ahead) = (0.0, 0.0, self.rules.reach);
        let (turn, first) = (Vec2::from_angle(FAN), -0.5 * FAN * (BEAMS - 1) as f64);
        let mut beam = Vec2::from_angle(first).rotate(heading);
        for i in 0..BEAMS {
            let meets = |&(offset, _): &(Vec2, Peer)| {
                let (along, beside) = (beam.dot(offset), beam.perp_dot(offset));
                let squared = self.rules.radius * self.rules.radius - beside * beside;
                (along > 0.0 && squared > 0.0).then(|| (along - squared.sqrt()).max(0.0))
            };
            let range =
                near.iter().filter_map(meets).fold(view.ray(beam, self.rules.reach), f64::min);
            let bearing = first + FAN * i as f64;
            (sum, moment) = (sum + range, moment + range * bearing);
            ahead = if bearing.abs() < 2.1 * FAN { ahead.min(range) } else { ahead };
            beam = turn.rotate(beam);
        }
        Scan {
            openness: sum / (BEAMS as f64 * self.rules.reach),
            opening: moment / sum.max(1e-9),
            ahead,
        }
    }

    /// The force as a share of the pace, and the torque.
    fn drive(&self, view: &View, mind: &mut Mind, scan: &Scan) -> (f64, f64) {
        let remaining = view.me().remaining;
        // TC: how near the goal is.
        let closeness = (1.0 - remaining / 1.5).max(0.0);
        let (force, torque) = match self.way_to_go(view, mind) {
            // Wandering (3.1, 3.2).
            None => (scan.openness, self.rules.steering * scan.opening),
            // Seeking (3.3 to 3.5).
            Some(way) => {
                let (bearing, nearing) = (mind.heading.angle_to(way), remaining.clamp(0.4, 1.0));
                let force = closeness * nearing + (1.0 - closeness) * scan.openness;
                (force * bearing.cos().max(0.0), (1.0 + closeness) * self.rules.steering * bearing)
            }
        };
        // Avoiding (3.8 to 3.11). It never takes over altogether, or nobody would enter a door.
        let urgency = 0.6 * (1.0 - scan.ahead / self.rules.too_close).max(0.0) * (1.0 - closeness);
        let opening = if scan.opening.abs() < 0.01 { 0.05 * view.hand } else { scan.opening };
        let blend = |own: f64, avoiding: f64| own + (avoiding - own) * urgency;
        (
            blend(force, self.rules.avoid_force * scan.openness),
            blend(torque, self.rules.avoid_torque * opening),
        )
    }

    /// Towards the next node, or nothing while that is out of sight.
    fn way_to_go(&self, view: &View, mind: &mut Mind) -> Option<Vec2> {
        let (here, goal) = (view.position(), view.surroundings.route.goal());
        if mind.goal != goal || mind.blind > LOST {
            // Where the graph misses a narrow passage, the shortest route is taken instead.
            let longest = 1.3 * view.me().remaining + 2.0;
            let lattice = self.lattice.get_or_init(|| Lattice::new(&self.floor)).as_ref();
            mind.nodes = lattice.and_then(|own| own.way(here, goal, longest)).unwrap_or_default();
            (mind.goal, mind.blind) = (goal, 0.0);
        }
        if view.stalled > HELD_UP {
            mind.nodes.clear();
        }
        while let [.., then, next] = mind.nodes[..] {
            let is_done =
                here.distance(next) < REACHED || here.distance(then) < here.distance(next);
            if !(is_done && self.floor.is_clear(here, then, 0.9 * view.room.min(0.2))) {
                break;
            }
            mind.nodes.pop();
        }
        // The last node may lie beyond the goal.
        let [_, .., next] = mind.nodes[..] else {
            return Some(view.preferred(mind.pace).normalize_or(mind.heading));
        };
        let is_seen = self.floor.sees(here, next);
        mind.blind = if is_seen { 0.0 } else { mind.blind + view.tick };
        is_seen.then(|| (next - here).normalize_or(mind.heading))
    }
}

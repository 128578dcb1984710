//! One agent, and what happens to it in one tick.

use flaneur_base::Vec2;
use flaneur_floor::{Planner, Route};
use flaneur_learn::Rng;
use flaneur_perception::{Body, Crowd, Surroundings};
use flaneur_tracks::Arrival;
use rand::{RngExt, SeedableRng};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::demand::MAX_SPEED;
use crate::{Motion, Peer, View};

/// How near a centre comes to a wall, in metres.
const WALL_MARGIN: f64 = 0.12;
/// Coming this many metres nearer to the goal than ever before is progress.
const PROGRESS: f64 = 0.25;

/// All that is the same for every agent in a tick.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub planner: &'a Planner<'a>,
    pub crowd: &'a Crowd,
    pub peers: &'a [Peer],
    pub tick: f64,
    pub hand: f64,
}

pub(crate) struct Agent<'a, M: Motion> {
    pub arrival: &'a Arrival,
    pub position: Vec2,
    pub mind: M::Mind,
    pub has_arrived: bool,
    /// Ticks since the last progress.
    pub stalled: usize,
    velocity: Vec2,
    wish: Vec2,
    /// The positions of the last step's ticks, in a ring.
    trail: Box<[Vec2]>,
    /// Ticks since entering.
    age: usize,
    route: Route,
    least_remaining: f64,
    rng: Rng,
}

impl<'a, M: Motion> Agent<'a, M> {
    /// Where an arrival has got to, `late` seconds after its time.
    pub fn entry_point(arrival: &Arrival, planner: &Planner, late: f64) -> Vec2 {
        if late <= 0.0 {
            return arrival.position;
        }
        let to = arrival.position + arrival.velocity * late;
        planner.floor().slide(arrival.position, to, WALL_MARGIN)
    }

    pub fn enter(
        arrival: &'a Arrival,
        position: Vec2,
        (planner, motion): (&Planner, &M),
        ticks_per_step: usize,
        seed: u64,
    ) -> Option<Self> {
        let mut rng =
            Rng::seed_from_u64(xxh3_64_with_seed(arrival.id.to_string().as_bytes(), seed));
        let lean = if rng.random() { 1.0 } else { -1.0 };
        let route = planner.route(arrival.position, arrival.goal, lean)?;
        let tick = motion.step() / ticks_per_step as f64;
        let ago = |ticks: usize| position - arrival.velocity * tick * ticks as f64;
        Some(Self {
            arrival,
            position,
            mind: motion.enter(arrival, &mut rng),
            has_arrived: false,
            stalled: 0,
            velocity: arrival.velocity,
            wish: arrival.velocity,
            trail: (1..=ticks_per_step).rev().map(ago).collect(),
            age: 0,
            least_remaining: route.remaining(position),
            route,
            rng,
        })
    }

    pub fn body(&self, step: f64) -> Body {
        let step_ago = self.trail[self.age % self.trail.len()];
        Body { position: self.position, velocity: (self.position - step_ago) / step }
    }

    pub fn peer(&self) -> Peer {
        let aim = (self.route.target() - self.position).normalize_or_zero();
        Peer { velocity: self.velocity, aim, remaining: self.route.remaining(self.position) }
    }

    /// Reads only the frozen `scene`, and writes only this agent.
    pub fn advance(&mut self, me: usize, scene: &Scene, motion: &M, scratch: &mut M::Scratch) {
        let (floor, from) = (scene.planner.floor(), self.position);
        let phase = self.age % self.trail.len();
        if phase == 0 {
            self.route.follow(scene.planner, from);
        }
        let surroundings = Surroundings { floor, crowd: scene.crowd, me, route: &self.route };
        let (Scene { peers, tick, hand, .. }, stalled) = (*scene, self.stalled as f64 * scene.tick);
        let view = View { surroundings, peers, tick, stalled, hand };
        if phase == 0 {
            self.wish = sane(motion.decide(&view, &mut self.mind, &mut self.rng, scratch));
        }
        let velocity = sane(motion.guard(&view, self.wish, scratch));

        self.position = floor.slide(from, from + velocity * scene.tick, WALL_MARGIN);
        self.velocity = (self.position - from) / scene.tick;
        self.trail[phase] = from;
        self.age += 1;

        self.has_arrived = self.route.ends_between(floor, from, self.position);
        let remaining = self.route.remaining(self.position);
        self.stalled += 1;
        if remaining < self.least_remaining - PROGRESS {
            (self.least_remaining, self.stalled) = (remaining, 0);
        }
    }
}

fn sane(velocity: Vec2) -> Vec2 {
    if velocity.length_squared().is_finite() {
        velocity.clamp_length_max(MAX_SPEED)
    } else {
        Vec2::ZERO
    }
}

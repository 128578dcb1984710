//! One agent, and what happens to it in one tick.

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Planner, Route, Wall};
use flaneur_learn::Rng;
use flaneur_perception::{Body, Crowd, Surroundings};
use flaneur_tracks::Id;
use rand::{RngExt, SeedableRng};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::demand::MAX_SPEED;
use crate::motion::SIGHT;
use crate::{Motion, Peer, View};

/// How near a centre comes to a wall, in metres.
pub(crate) const WALL_MARGIN: f64 = 0.12;
/// Coming this many metres nearer to the goal than ever before is progress.
const PROGRESS: f64 = 0.25;
/// Who is pushed back further than this many metres need not regain it all to make progress.
const SETBACK: f64 = 2.0;
/// The list of walls in sight lasts for this many metres.
const STRIDE: f64 = 1.0;
/// This near to a corner, in metres, the route is looked at in every tick.
const AT_CORNER: f64 = 0.8;

/// All that is the same for every agent in a tick.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub planner: &'a Planner,
    pub crowd: &'a Crowd,
    pub peers: &'a [Peer],
    pub tick: f64,
    pub hand: f64,
}

/// Someone about to enter.
pub(crate) struct Entrant {
    pub id: Id,
    pub position: Vec2,
    pub velocity: Vec2,
    pub route: Route,
    pub rng: Rng,
}

/// The random stream of whatever `name` names, and the side that it leans to in a tie of routes.
pub(crate) fn stream(name: &str, seed: u64) -> (Rng, f64) {
    let mut rng = Rng::seed_from_u64(xxh3_64_with_seed(name.as_bytes(), seed));
    let lean = if rng.random() { 1.0 } else { -1.0 };
    (rng, lean)
}

/// `R` is what the director keeps for it.
pub(crate) struct Agent<M: Motion, R> {
    pub id: Id,
    pub position: Vec2,
    pub mind: M::Mind,
    pub role: R,
    pub label: u8,
    pub has_arrived: bool,
    /// Whether it is to stand at its goal.
    pub stops: bool,
    /// What keeps it with its companions, in m/s.
    pub pull: Vec2,
    /// Ticks since the last progress.
    pub stalled: usize,
    pub route: Route,
    pub rng: Rng,
    pub velocity: Vec2,
    wish: Vec2,
    /// The positions of the last step's ticks, in a ring.
    trail: Box<[Vec2]>,
    /// The place in that ring.
    phase: usize,
    least_remaining: f64,
    walls: Vec<Wall>,
    walls_around: Vec2,
}

impl<M: Motion, R> Agent<M, R> {
    pub fn new(entrant: Entrant, mind: M::Mind, role: R, tick: f64, ticks_per_step: usize) -> Self {
        let Entrant { id, position, velocity, route, rng } = entrant;
        let mut agent = Self {
            id,
            position,
            mind,
            role,
            label: 0,
            has_arrived: false,
            stops: false,
            pull: Vec2::ZERO,
            stalled: 0,
            velocity,
            wish: velocity,
            trail: vec![position; ticks_per_step].into(),
            phase: 0,
            least_remaining: route.remaining(position),
            route,
            rng,
            walls: Vec::new(),
            walls_around: Vec2::INFINITY,
        };
        agent.set_off(velocity, tick);
        agent
    }

    /// Whether there is a way to `goal`. If not, nothing changes.
    pub fn send(&mut self, planner: &Planner, goal: Vec2, stops: bool) -> bool {
        let Some(route) = planner.route(self.position, goal, self.route.lean()) else {
            return false;
        };
        // Being sent to much the same place again must not hide a deadlock.
        if self.has_arrived || goal.distance(self.route.goal()) > 1.5 {
            self.stalled = 0;
        }
        self.least_remaining = route.remaining(self.position);
        (self.route, self.stops, self.has_arrived) = (route, stops, false);
        true
    }

    /// As if it had been going at this velocity all along.
    pub fn set_off(&mut self, velocity: Vec2, tick: f64) {
        (self.velocity, self.wish) = (velocity, velocity);
        for (ticks, place) in (1..).zip(self.trail.iter_mut().rev()) {
            *place = self.position - velocity * tick * f64::from(ticks);
        }
    }

    pub fn stand_here(&mut self) {
        self.route = Route::staying(self.position, self.route.lean());
        (self.stops, self.has_arrived, self.stalled) = (true, true, 0);
    }

    pub fn is_standing(&self) -> bool {
        self.stops && self.has_arrived
    }

    pub fn remaining(&self) -> f64 {
        self.route.remaining(self.position)
    }

    pub fn body(&self, step: f64) -> Body {
        let velocity = (self.position - self.trail[self.phase]) / step;
        Body { position: self.position, velocity, goal: self.route.goal() }
    }

    pub fn peer(&self) -> Peer {
        let aim = match self.is_standing() {
            true => Vec2::ZERO,
            false => (self.route.target() - self.position).normalize_or_zero(),
        };
        Peer { velocity: self.velocity, aim, remaining: self.remaining() }
    }

    /// Reads only the frozen `scene`, and writes only this agent.
    pub fn advance(&mut self, me: usize, scene: &Scene, motion: &M, scratch: &mut M::Scratch) {
        let (floor, from) = (scene.planner.floor(), self.position);
        let decides = self.phase == 0 || !motion.decides_by_step(&self.mind);
        if self.phase == 0 || decides && from.distance(self.route.target()) < AT_CORNER {
            self.route.follow(scene.planner, from);
        }
        let room = self.look_round(floor);
        let view = View {
            surroundings: Surroundings { floor, crowd: scene.crowd, me, route: &self.route },
            peers: scene.peers,
            walls: &self.walls,
            room,
            tick: scene.tick,
            stalled: self.stalled as f64 * scene.tick,
            hand: scene.hand,
            stops: self.stops,
            pull: self.pull,
        };
        if decides {
            self.wish = sane(motion.decide(&view, &mut self.mind, &mut self.rng, scratch));
        }
        let shift = sane(motion.guard(&view, &self.mind, self.wish, scratch)) * scene.tick;

        self.position = match room > shift.length() + WALL_MARGIN {
            true => from + shift,
            false => floor.slide(from, from + shift, WALL_MARGIN),
        };
        self.velocity = (self.position - from) / scene.tick;
        self.trail[self.phase] = from;
        self.phase = (self.phase + 1) % self.trail.len();

        self.has_arrived = self.has_arrived || self.route.ends_between(floor, from, self.position);
        let remaining = self.remaining();
        self.stalled += 1;
        self.least_remaining = self.least_remaining.max(remaining - SETBACK);
        if remaining < self.least_remaining - PROGRESS || self.has_arrived {
            (self.least_remaining, self.stalled) = (remaining, 0);
        }
    }

    /// Gives the distance to the nearest wall in sight.
    fn look_round(&mut self, floor: &Floor) -> f64 {
        if self.position.distance_squared(self.walls_around) > STRIDE * STRIDE {
            self.walls_around = self.position;
            self.walls.clear();
            floor.walls_near(self.position, SIGHT + STRIDE, |wall| self.walls.push(*wall));
        }
        let each = self.walls.iter().map(|wall| wall.distance_squared(self.position));
        each.fold(SIGHT * SIGHT, f64::min).sqrt()
    }
}

fn sane(velocity: Vec2) -> Vec2 {
    if velocity.length_squared().is_finite() {
        velocity.clamp_length_max(MAX_SPEED)
    } else {
        Vec2::ZERO
    }
}

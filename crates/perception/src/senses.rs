//! The one way from a walker's surroundings to its percept.

use flaneur_base::{Error, Result, Vec2, in_range};
use flaneur_geometry::{Floor, Route, Wall};
use serde::{Deserialize, Serialize};

use crate::environment::sense_walls;
use crate::neighbours::Neighbours;
use crate::opening::Opening;
use crate::{Crowd, Frame, Memory, Percept, lane};

/// No speed widens the neighbourhood past this many metres.
const MAX_RADIUS: f64 = 30.0;

/// How walkers sense. Samples and libraries carry these, so simulating uses the very same.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Settings {
    step: f64,
    sight: f64,
    radius: f64,
    radius_per_speed: f64,
}

#[derive(Deserialize)]
struct Unchecked {
    step: f64,
    sight: f64,
    radius: f64,
    radius_per_speed: f64,
}

impl TryFrom<Unchecked> for Settings {
    type Error = Error;

    fn try_from(raw: Unchecked) -> Result<Self> {
        Self::new(raw.step, raw.sight, raw.radius, raw.radius_per_speed)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self { step: 0.4, sight: 4.0, radius: 2.0, radius_per_speed: 1.0 }
    }
}

impl Settings {
    pub fn new(step: f64, sight: f64, radius: f64, radius_per_speed: f64) -> Result<Self> {
        Ok(Self {
            step: in_range("--step", step, 0.1..=2.0)?,
            sight: in_range("--sight", sight, 0.5..=MAX_RADIUS)?,
            radius: in_range("--radius", radius, 0.5..=MAX_RADIUS)?,
            radius_per_speed: in_range("--radius-per-speed", radius_per_speed, 0.0..=10.0)?,
        })
    }

    /// Seconds between two samples.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// How far walls are seen, in metres.
    pub fn sight(&self) -> f64 {
        self.sight
    }

    /// How far people are sensed when standing, in metres: the paper's r₀.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// How much further for each m/s, in seconds: the paper's β.
    pub fn radius_per_speed(&self) -> f64 {
        self.radius_per_speed
    }

    /// How far people are sensed at this speed.
    pub fn reach(&self, speed: f64) -> f64 {
        (self.radius + speed * self.radius_per_speed).min(MAX_RADIUS)
    }
}

impl std::fmt::Display for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { step, sight, radius, radius_per_speed: beta } = self;
        write!(f, "--step {step} --sight {sight} --radius {radius} --radius-per-speed {beta}")
    }
}

/// One walker's place in a frozen scene.
#[derive(Debug, Clone, Copy)]
pub struct Surroundings<'a> {
    pub floor: &'a Floor,
    pub crowd: &'a Crowd,
    /// The walker's index in the crowd.
    pub me: usize,
    pub route: &'a Route,
}

/// Working memory for perceiving, to be reused from walker to walker.
#[derive(Debug, Default)]
pub struct Senses {
    /// The walls in range, in the walker's frame.
    walls: Vec<Wall>,
}

impl Senses {
    /// Call once a step for each walker: it also adds the step to the walker's `memory`.
    pub fn perceive(
        &mut self,
        settings: &Settings,
        surroundings: &Surroundings,
        memory: &mut Memory,
    ) -> (Percept, Frame) {
        let Surroundings { floor, crowd, me, route } = *surroundings;
        let body = crowd.bodies()[me];
        let frame = Frame::towards(body.position, lane::target(surroundings));
        let place = |point: Vec2| frame.to_local(point - body.position);
        let (speed, velocity) = (body.velocity.length(), frame.to_local(body.velocity));
        let (mean_speed, mean_heading) = memory.record(body.velocity);
        let mut percept = Percept {
            speed: speed as f32,
            direction: frame.direction(body.velocity),
            mean_speed: mean_speed as f32,
            mean_direction: frame.direction(mean_heading),
            target_distance: body.position.distance(route.target()) as f32,
            goal_distance: route.remaining(body.position) as f32,
            ..Percept::default()
        };

        let radius = settings.reach(speed);
        self.walls.clear();
        floor.walls_near(body.position, radius.max(settings.sight), |wall| {
            let wall = Wall { from: place(wall.from), to: place(wall.to) };
            // A wall's back is always behind the front of another.
            if wall.from.perp_dot(wall.to) >= 0.0 {
                self.walls.push(wall);
            }
        });
        sense_walls(&self.walls, velocity, settings.sight, &mut percept);

        let mut neighbours = Neighbours::new(velocity, radius);
        let mut opening = Opening::default();
        crowd.near(body.position, radius, |index, other| {
            let offset = place(other.position);
            if index != me && !self.walls.iter().any(|wall| wall.blocks(Vec2::ZERO, offset)) {
                let velocity = frame.to_local(other.velocity);
                neighbours.add(offset, velocity, other.goal - body.goal);
                opening.add(offset, velocity);
            }
        });
        neighbours.write(&mut percept);
        percept.opening = opening.side(&self.walls) as f32;

        (percept.entry_speed, percept.entry_density) =
            *memory.entry.get_or_insert((percept.speed, percept.density));
        (percept, frame)
    }
}

//! One agent among others, solved by our ORCA kernel and by the dodgy crate.

use std::borrow::Cow;

use dodgy_2d::{Agent, AvoidanceOptions};
use flaneur_base::Rng;
use flaneur_base::Vec2;
use flaneur_continuous::kernels::{Encounter, HalfPlane, Solver};
use rand::{RngExt, SeedableRng};

const RADIUS: f64 = 0.2;
const TOP_SPEED: f64 = 1.6;
const HORIZON: f64 = 1.0;
const TICK: f64 = 0.1;

pub struct Meeting {
    pub preferred: Vec2,
    /// Positions and velocities. The agent itself is the first, at the origin.
    people: Vec<[Vec2; 2]>,
    agents: Vec<Cow<'static, Agent>>,
}

pub fn random(count: usize) -> Vec<Meeting> {
    let mut rng = Rng::seed_from_u64(1);
    let mut vector = |size: f64| (Vec2::new(rng.random(), rng.random()) * 2.0 - 1.0) * size;
    let meeting = |_| {
        let people = Vec::from_iter(
            (0..11).map(|index| [vector(if index == 0 { 0.0 } else { 2.0 }), vector(1.0)]),
        );
        let agent = |&[position, velocity]: &[Vec2; 2]| {
            let (position, velocity) = (single(position), single(velocity));
            Cow::Owned(Agent {
                position,
                velocity,
                radius: RADIUS as f32,
                avoidance_responsibility: 1.0,
            })
        };
        Meeting { preferred: vector(1.1), agents: people.iter().map(agent).collect(), people }
    };
    (0..count).map(meeting).collect()
}

impl Meeting {
    pub fn ours(&self, solver: &mut Solver) -> Vec2 {
        solver.planes.clear();
        solver.planes.extend(self.people[1..].iter().map(|&[offset, other_velocity]| {
            let [_, velocity] = self.people[0];
            let plane = HalfPlane::avoiding(Encounter {
                offset,
                velocity,
                other_velocity,
                combined_radius: 2.0 * RADIUS,
                horizon: HORIZON,
                tick: TICK,
            });
            // Unlike the paper, dodgy lets an agent use up all of the slack, and not half, unless
            // the two overlap.
            let is_apart = offset.length() > 2.0 * RADIUS;
            let slack = (velocity.dot(plane.normal) - plane.least).max(0.0) * f64::from(is_apart);
            HalfPlane { least: plane.least - slack, ..plane }
        }));
        solver.solve(self.preferred, TOP_SPEED, 0)
    }

    pub fn theirs(&self) -> Vec2 {
        let (horizon, tick) = (HORIZON as f32, TICK as f32);
        let options = AvoidanceOptions {
            obstacle_margin: 0.0,
            time_horizon: horizon,
            obstacle_time_horizon: horizon,
        };
        let (preferred, others) = (single(self.preferred), &self.agents[1..]);
        let found = self.agents[0].compute_avoiding_velocity(
            others,
            &[],
            preferred,
            TOP_SPEED as f32,
            tick,
            &options,
        );
        Vec2::new(found.x.into(), found.y.into())
    }
}

fn single(vector: Vec2) -> dodgy_2d::Vec2 {
    vector.as_vec2().to_array().into()
}

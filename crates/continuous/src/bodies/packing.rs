//! Keeps a crowd from packing more tightly than people can.
//!
//! An agent in a packed crowd does not push on, and is pushed to where there is more room. So the
//! crowd backs up.
//! That alone nearly always keeps it under the limit. Moves that would still pass the limit are
//! taken back.

use std::f64::consts::PI;

use flaneur_base::Vec2;
use flaneur_perception::Crowd;
use flaneur_tracks::RUNNING_SPEED;

use crate::motion::{Neighbour, View, without_overlap};

/// An agent feels the people within this many metres.
const FELT_RADIUS: f64 = 1.2;
/// The density ahead is felt around the point that lies this many metres ahead.
const FEELING_AHEAD: f64 = 0.3;
/// From the first density, in people per m², an agent pushes on less. At the second it stops.
const PACKED: f64 = 4.8;
const FULL: f64 = 5.8;
/// At the density `PACKED`, an agent pushes on at up to this many m/s.
const PUSHING_SPEED: f64 = 0.9;
/// In a full crowd, people who are nearer than this many metres push each other apart, ...
const ELBOW_ROOM: f64 = 0.45;
/// ... and the crowd spreads to where there is more room, at up to this many m/s.
const SPREADING_SPEED: f64 = 0.3;
/// A crowd of fewer people per m² than this does not become packed within a step of walking.
const THIN: f64 = 2.0;
/// In a denser crowd, an agent that does not squeeze keeps this many metres from others.
const SHOULDER_ROOM: f64 = 0.27;
/// There are never more than `MOST_PEOPLE` within `LIMIT_RADIUS` metres of anyone, which is 7
/// per m².
const MOST_PEOPLE: usize = 22;
const LIMIT_RADIUS: f64 = 1.0;
/// Nobody enters where this many people are within `LIMIT_RADIUS` already.
const MOST_PEOPLE_TO_ENTER: usize = 19;

/// How tightly people stand around one agent.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Packing {
    /// People per m², with the agent itself.
    pub density: f64,
    density_ahead: f64,
    /// It points to where there is more room, and is at most 1 long.
    relief: Vec2,
}

impl Packing {
    pub fn around(view: &View) -> Self {
        let ahead = view.me().direction * FEELING_AHEAD;
        let nearness =
            |offset: Vec2| (1.0 - offset.length_squared() / (FELT_RADIUS * FELT_RADIUS)).max(0.0);
        let (mut people, mut people_ahead) = (1.0, nearness(ahead).powi(2));
        let mut relief = Vec2::ZERO;
        view.for_each_neighbour(FELT_RADIUS + FEELING_AHEAD, |Neighbour { offset, .. }| {
            people += nearness(offset).powi(2);
            people_ahead += nearness(offset - ahead).powi(2);
            relief -= offset * nearness(offset);
            if offset.length_squared() < ELBOW_ROOM * ELBOW_ROOM {
                let (towards, distance) = offset.normalize_and_length();
                relief -= towards * (1.0 - distance / ELBOW_ROOM);
            }
        });
        // The integral of the squared nearness over a disc of radius r is πr²/3.
        let per_area = |people: f64| 3.0 * people / (PI * FELT_RADIUS * FELT_RADIUS);
        Self {
            density: per_area(people),
            density_ahead: per_area(people_ahead),
            relief: relief.clamp_length_max(1.0),
        }
    }

    /// Whether an agent at `velocity` must look around in every tick. In a thin crowd, once in a
    /// step is enough.
    pub fn may_change_quickly(&self, velocity: Vec2) -> bool {
        self.density > THIN || velocity.length_squared() > RUNNING_SPEED * RUNNING_SPEED
    }

    /// Slows a velocity that leads into a packed crowd, or right up to someone in a dense one.
    pub fn hold_back(&self, view: &View, mut velocity: Vec2) -> Vec2 {
        if self.density > THIN {
            // A model without bodies would otherwise form clumps that nobody can squeeze through.
            let reach = SHOULDER_ROOM + 2.0 * velocity.length() * view.tick;
            view.for_each_neighbour(reach, |neighbour| {
                velocity = without_overlap(velocity, &[neighbour], SHOULDER_ROOM, view.tick);
            });
        }
        match fullness(self.density_ahead) {
            0.0 => velocity,
            fullness => velocity.clamp_length_max(PUSHING_SPEED * (1.0 - fullness)),
        }
    }

    /// The velocity at which a packed crowd pushes the agent to where there is more room.
    pub fn push(&self) -> Vec2 {
        self.relief * SPREADING_SPEED * fullness(self.density)
    }
}

/// From 0 in a crowd that is not packed, to 1 in a full one.
fn fullness(density: f64) -> f64 {
    ((density - PACKED) / (FULL - PACKED)).clamp(0.0, 1.0)
}

/// Whether one more person at `point` keeps everyone under the limit. `newcomers` are the people
/// near the point who are not in `crowd` yet.
pub(crate) fn has_room_to_enter(crowd: &Crowd, newcomers: &[Vec2], point: Vec2) -> bool {
    let count = |centre: Vec2| {
        let is_near = |other: &&Vec2| other.distance(centre) <= LIMIT_RADIUS;
        people_around(crowd, centre) + newcomers.iter().filter(is_near).count()
    };
    let mut has_room = count(point) < MOST_PEOPLE_TO_ENTER;
    crowd.near(point, LIMIT_RADIUS, |_, other| {
        has_room = has_room && count(other.position) < MOST_PEOPLE;
    });
    let mut near_newcomers = newcomers.iter().filter(|other| other.distance(point) <= LIMIT_RADIUS);
    has_room && near_newcomers.all(|&other| count(other) < MOST_PEOPLE)
}

/// The indices of the agents whose last move has put someone over the limit. `before` has the
/// positions from before that move, in the order of `crowd`. Only the `suspects` are checked.
pub(crate) fn movers_over_limit(
    crowd: &Crowd,
    before: impl Fn(usize) -> Vec2,
    suspects: impl Iterator<Item = usize>,
) -> Vec<usize> {
    let mut movers = Vec::new();
    for suspect in suspects {
        let centre = crowd.bodies()[suspect].position;
        if people_around(crowd, centre) <= MOST_PEOPLE {
            continue;
        }
        crowd.near(centre, LIMIT_RADIUS, |index, other| {
            let is_new_here = before(index).distance(before(suspect)) > LIMIT_RADIUS;
            if other.position != before(index) && (is_new_here || index == suspect) {
                movers.push(index);
            }
        });
    }
    movers
}

fn people_around(crowd: &Crowd, centre: Vec2) -> usize {
    let mut count = 0;
    crowd.near(centre, LIMIT_RADIUS, |_, _| count += 1);
    count
}

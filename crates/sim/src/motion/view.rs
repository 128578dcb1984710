//! What a motion model is told.

use flaneur_base::Vec2;
use flaneur_geometry::Wall;
use flaneur_perception::Surroundings;

/// How far a view reaches, in metres.
pub(crate) const SIGHT: f64 = 3.5;
/// Seconds in which someone would close the gap to the place where they are to stand.
const SETTLING_TIME: f64 = 0.6;
/// After this many seconds without progress, an agent looks this many metres ahead for a knot.
const PATIENCE: f64 = 1.5;
const KNOT_RANGE: f64 = 2.0;

/// What an agent is doing at this very tick.
#[derive(Debug, Clone, Copy)]
pub struct Peer {
    pub velocity: Vec2,
    /// The unit vector towards its target. Zero for someone who stands.
    pub aim: Vec2,
    /// The length of its way to the goal.
    pub remaining: f64,
}

impl Peer {
    pub fn is_standing(&self) -> bool {
        self.aim == Vec2::ZERO
    }
}

/// The frozen crowd, as one agent sees it.
#[derive(Debug, Clone, Copy)]
pub struct View<'a> {
    pub surroundings: Surroundings<'a>,
    /// In the crowd's order.
    pub peers: &'a [Peer],
    /// Every wall in sight, and some more.
    pub walls: &'a [Wall],
    /// The distance to the nearest of them.
    pub room: f64,
    pub tick: f64,
    /// Seconds since the agent last came nearer to its goal.
    pub stalled: f64,
    /// The side that everyone steps to in an exact tie: 1 for left, -1 for right. The seed sets it.
    pub hand: f64,
    /// Whether the agent is to stand at its goal.
    pub stops: bool,
    /// What keeps it with its companions, in m/s.
    pub pull: Vec2,
}

impl View<'_> {
    pub fn position(&self) -> Vec2 {
        self.surroundings.crowd.bodies()[self.surroundings.me].position
    }

    pub fn me(&self) -> Peer {
        self.peers[self.surroundings.me]
    }

    /// Calls `visit` with the offset of everyone within `radius` who is not behind a wall.
    #[inline]
    pub fn others(&self, radius: f64, mut visit: impl FnMut(Vec2, &Peer)) {
        let (Surroundings { crowd, me, .. }, here) = (self.surroundings, self.position());
        crowd.near(here, radius.min(SIGHT), |index, other| {
            let offset = other.position - here;
            let is_seen = offset.length_squared() < self.room * self.room
                || !self.walls.iter().any(|wall| wall.blocks(here, other.position));
            if index != me && is_seen {
                visit(offset, &self.peers[index]);
            }
        });
    }

    /// The offset of the nearest point of each wall within `radius` that faces the agent.
    pub fn walls_within(&self, radius: f64) -> impl Iterator<Item = Vec2> {
        let (here, walls) = (self.position(), if self.room < radius { self.walls } else { &[] });
        let faces = move |wall: &&Wall| (wall.to - wall.from).perp_dot(here - wall.from) >= 0.0;
        let offsets = walls.iter().filter(faces).map(move |wall| wall.nearest(here) - here);
        offsets.filter(move |offset| offset.length_squared() < radius * radius)
    }

    /// The distance to the first wall along a unit `direction`, or `range` if that is less.
    pub fn ray(&self, direction: Vec2, range: f64) -> f64 {
        let (here, walls) = (self.position(), if self.room < range { self.walls } else { &[] });
        walls.iter().filter_map(|wall| wall.hit(here, direction)).fold(range.min(SIGHT), f64::min)
    }

    /// The side to step to, 1 for left, from someone who is `lateral` metres to the left.
    pub fn side_away_from(&self, lateral: f64) -> f64 {
        if lateral.abs() < 1e-3 { self.hand } else { -lateral.signum() }
    }

    /// The velocity that the agent would have on its own, at `pace`.
    pub fn preferred(&self, pace: f64) -> Vec2 {
        let me = self.me();
        if me.is_standing() {
            let back = self.surroundings.route.target() - self.position();
            return (back / (2.0 * SETTLING_TIME)).clamp_length_max(0.5 * pace);
        }
        let speed = if self.stops { pace.min(me.remaining / SETTLING_TIME) } else { pace };
        // If all in a knot go round it on one side, it turns and comes apart.
        let turn = if self.is_in_a_knot(1) { self.hand } else { 0.0 };
        (me.aim + me.aim.perp() * turn).normalize() * speed + self.pull
    }

    /// The share of its width that the agent takes up. Two crowds that meet in a door only get
    /// past each other because people turn sideways and squeeze.
    pub fn girth(&self) -> f64 {
        let share = (1.0 - 0.06 * (self.stalled - 6.0)).max(0.4);
        if share < 1.0 && self.is_in_a_knot(1) { share } else { 1.0 }
    }

    /// Whether the agent is held up, and at least so many people ahead want to go the other way.
    pub fn is_in_a_knot(&self, least: usize) -> bool {
        let (aim, mut oncoming) = (self.me().aim, 0);
        if self.stalled > PATIENCE {
            self.others(KNOT_RANGE, |offset, other| {
                oncoming += usize::from(offset.dot(aim) > 0.0 && aim.dot(other.aim) < -0.7);
            });
        }
        oncoming >= least
    }
}

//! What a motion model is told.

use flaneur_base::Vec2;
use flaneur_geometry::Wall;
use flaneur_perception::Surroundings;

use super::deadlock::DeadlockRules;

/// A view lists the walls within this many metres.
pub(crate) const SIGHT: f64 = 3.5;
/// The engine keeps each centre at least this many metres from every wall.
pub(crate) const WALL_MARGIN: f64 = 0.12;
/// The seconds in which an agent closes the gap to the point where it is to stand.
const SETTLING_TIME: f64 = 0.6;
/// Someone less than this many metres to the side is straight ahead.
const STRAIGHT_AHEAD: f64 = 1e-3;
/// With the strongest habit, an agent still passes on its side of someone who is this many metres
/// to that side.
const HABIT_REACH: f64 = 0.2;
/// Two agents go the same way if the cosine between their directions is above this, and opposite
/// ways if it is below minus this.
pub(super) const ALIGNED: f64 = 0.3;

/// How an agent is moving in this tick.
#[derive(Debug, Clone, Copy)]
pub struct Movement {
    pub velocity: Vec2,
    /// The unit vector towards the agent's target. It is zero for an agent that stands.
    pub direction: Vec2,
    /// The unit vector straight towards the agent's goal, or zero for an agent that stands.
    pub goal_direction: Vec2,
    /// The length of the agent's way to its goal, in metres.
    pub remaining: f64,
}

impl Movement {
    pub fn is_standing(&self) -> bool {
        self.direction == Vec2::ZERO
    }
}

/// Another agent, as the viewer sees it.
#[derive(Debug, Clone, Copy)]
pub struct Neighbour {
    /// From the viewer to the other agent.
    pub offset: Vec2,
    pub movement: Movement,
}

/// The crowd at the start of the tick, as one agent sees it.
#[derive(Debug, Clone, Copy)]
pub struct View<'a> {
    pub surroundings: Surroundings<'a>,
    /// One for each agent, in the order of the crowd.
    pub movements: &'a [Movement],
    /// Every wall in sight, and some more.
    pub walls: &'a [Wall],
    /// The distance to the nearest of those walls.
    pub wall_clearance: f64,
    /// The length of a tick, in seconds.
    pub tick: f64,
    /// The seconds since the agent last came nearer to its goal.
    pub stalled_for: f64,
    /// The side that everyone steps to in an exact tie: 1 for left, -1 for right.
    pub passing_side: f64,
    /// How firmly people keep to one side when they meet, from -1 (right) to 1 (left).
    pub passing_habit: f64,
    /// The sideways velocity with which the agent keeps to that side now, in m/s.
    pub sidestep: Vec2,
    /// Whether the agent is to stand at its goal, and not to leave there.
    pub stops_at_goal: bool,
    /// The velocity that keeps the agent with its companions, in m/s.
    pub cohesion: Vec2,
    pub deadlock: &'a DeadlockRules,
}

impl View<'_> {
    pub fn position(&self) -> Vec2 {
        self.surroundings.crowd.bodies()[self.surroundings.me].position
    }

    /// The viewer's movement.
    pub fn me(&self) -> Movement {
        self.movements[self.surroundings.me]
    }

    /// Calls `visit` for everyone else within `radius` who is not behind a wall.
    #[inline]
    pub fn for_each_neighbour(&self, radius: f64, mut visit: impl FnMut(Neighbour)) {
        let Surroundings { floor, crowd, me, .. } = self.surroundings;
        let here = self.position();
        crowd.near(here, radius, |index, other| {
            let offset = other.position - here;
            // No wall can hide someone who is nearer than the nearest wall.
            let is_seen = match offset.length_squared() {
                squared if squared < self.wall_clearance * self.wall_clearance => true,
                squared if squared > SIGHT * SIGHT => floor.sees(here, other.position),
                _ => !self.walls.iter().any(|wall| wall.blocks(here, other.position)),
            };
            if index != me && is_seen {
                visit(Neighbour { offset, movement: self.movements[index] });
            }
        });
    }

    /// Replaces the content of `neighbours` by everyone who is seen within `radius`.
    #[inline]
    pub fn gather_neighbours(&self, radius: f64, neighbours: &mut Vec<Neighbour>) {
        neighbours.clear();
        self.for_each_neighbour(radius, |neighbour| neighbours.push(neighbour));
    }

    /// The offset of the nearest point of each wall within `radius` that faces the agent.
    pub fn walls_within(&self, radius: f64) -> impl Iterator<Item = Vec2> {
        let here = self.position();
        let walls = self.walls_that_may_be_within(radius);
        let faces = move |wall: &&Wall| (wall.to - wall.from).perp_dot(here - wall.from) >= 0.0;
        let offsets = walls.iter().filter(faces).map(move |wall| wall.nearest(here) - here);
        offsets.filter(move |offset| offset.length_squared() < radius * radius)
    }

    /// The distance to the first wall along a unit `direction`, or `range` if that is less.
    pub fn ray(&self, direction: Vec2, range: f64) -> f64 {
        let here = self.position();
        let walls = self.walls_that_may_be_within(range);
        walls.iter().filter_map(|wall| wall.hit(here, direction)).fold(range.min(SIGHT), f64::min)
    }

    /// The side to step to, away from someone who is `lateral` metres to the left. 1 means left.
    pub fn side_away_from(&self, lateral: f64) -> f64 {
        let lateral = lateral - HABIT_REACH * self.passing_habit;
        if lateral.abs() < STRAIGHT_AHEAD { self.passing_side } else { -lateral.signum() }
    }

    /// The velocity that the agent would have if nobody were in its way.
    pub fn preferred_velocity(&self, desired_speed: f64) -> Vec2 {
        let me = self.me();
        if me.is_standing() {
            // A standing agent that was pushed off its spot returns at half of the usual rate and
            // speed.
            let to_spot = self.surroundings.aim.target - self.position();
            return (to_spot / (2.0 * SETTLING_TIME)).clamp_length_max(0.5 * desired_speed);
        }
        let speed = if self.stops_at_goal {
            desired_speed.min(me.remaining / SETTLING_TIME)
        } else {
            desired_speed
        };
        // A knot is a group of stalled people who want to go opposite ways. If everyone goes round
        // it on the same side, it turns and comes apart.
        let turn = if self.is_in_a_knot(1.0) { self.passing_side } else { 0.0 };
        (me.direction + me.direction.perp() * turn).normalize() * speed
            + self.cohesion
            + self.sidestep
    }

    /// Whether a neighbour is in the same stream as the viewer. People who close in on one door from
    /// both sides face each other, but their goals lie the same way.
    pub fn is_in_same_stream(&self, neighbour: &Neighbour) -> bool {
        self.goes_same_way(neighbour)
            || self.me().goal_direction.dot(neighbour.movement.goal_direction) > ALIGNED
    }

    fn goes_same_way(&self, neighbour: &Neighbour) -> bool {
        self.me().direction.dot(neighbour.movement.direction) > ALIGNED
    }

    /// Whether a neighbour goes the same way, and is further along it. Of two agents who converge,
    /// exactly one leads.
    pub fn is_led_by(&self, neighbour: &Neighbour) -> bool {
        let shared_direction = self.me().direction + neighbour.movement.direction;
        self.goes_same_way(neighbour) && neighbour.offset.dot(shared_direction) > 0.0
    }

    /// Whether the agent is stalled, and at least `least_oncoming` people ahead want to go the
    /// other way.
    pub fn is_in_a_knot(&self, least_oncoming: f64) -> bool {
        let direction = self.me().direction;
        let rules = self.deadlock;
        let mut oncoming = 0;
        if self.stalled_for > rules.patience {
            self.for_each_neighbour(rules.knot_range, |Neighbour { offset, movement }| {
                let is_opposed = direction.dot(movement.direction) < -rules.oncoming_cosine;
                oncoming += u32::from(offset.dot(direction) > 0.0 && is_opposed);
            });
        }
        f64::from(oncoming) >= least_oncoming
    }

    fn walls_that_may_be_within(&self, distance: f64) -> &[Wall] {
        if self.wall_clearance < distance { self.walls } else { &[] }
    }
}

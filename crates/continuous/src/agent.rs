//! One agent, and what happens to it in one tick.

use flaneur_base::{Result, Rng, Vec2};
use flaneur_geometry::{Aim, Floor, Progress, Wall, Way, WayFinder};
use flaneur_perception::{Body, Crowd, CrowdAround, Surroundings};
use flaneur_tracks::Id;

use crate::bodies::{Packing, Spacing, is_squeezing, squeezing_velocity};
use crate::motion::{DeadlockRules, Motion, Movement, SIGHT, View, WALL_MARGIN, sidestep_by_habit};
use crate::overload::Held;
use crate::placement::{MAX_SPEED, about_person, onto_floor, unreachable};

/// An agent makes progress when it comes this many metres nearer to its goal than ever before.
const PROGRESS: f64 = 0.25;
/// An agent that is pushed back further than this many metres need not walk all of that distance
/// again to make progress.
const SETBACK: f64 = 2.0;
/// The list of walls in sight is made again after the agent has moved this many metres.
const WALL_LIST_RANGE: f64 = 1.0;
/// Within this many metres of its target, an agent updates its aim in every tick.
const NEAR_TARGET: f64 = 0.8;
/// A new goal within this many metres of the old one counts as the same goal.
const SAME_GOAL: f64 = 1.5;
/// An agent is held in a jam if it is slower than `JAM_SPEED` m/s among more than `JAM_DENSITY`
/// people per m², or if it has been stalled for `JAM_SECONDS`.
const JAM_SPEED: f64 = 0.35;
const JAM_DENSITY: f64 = 3.0;
pub(crate) const JAM_SECONDS: f64 = 4.0;

/// All that agents read during a tick. None of it changes while they move.
#[derive(Clone, Copy)]
pub(crate) struct Frozen<'a> {
    pub floor: &'a Floor,
    pub crowd: &'a Crowd,
    pub movements: &'a [Movement],
    pub deadlock: &'a DeadlockRules,
    pub tick: f64,
    pub passing_side: f64,
    pub passing_habit: f64,
}

/// Working memory for moving agents, one for each thread.
pub(crate) struct Workspace<M: Motion> {
    model: M::Scratch,
    spacing: Spacing,
}

impl<M: Motion> Default for Workspace<M> {
    fn default() -> Self {
        Self { model: M::Scratch::default(), spacing: Spacing::default() }
    }
}

/// Someone who is about to enter.
pub(crate) struct Entrant {
    pub id: Id,
    pub position: Vec2,
    pub velocity: Vec2,
    pub way: Box<dyn Way>,
    pub preferred_side: f64,
    pub rng: Rng,
}

/// A simulated person on the floor. `A` is what the activities keep for it.
#[derive(Clone)]
pub struct Agent<M: Motion, A> {
    pub(crate) id: Id,
    pub(crate) position: Vec2,
    pub(crate) velocity: Vec2,
    pub(crate) model_state: M::AgentState,
    pub(crate) activity: A,
    /// The index of the label that its rows carry.
    pub(crate) label: u8,
    pub(crate) has_arrived: bool,
    /// Whether it is to stand at its goal, and not to leave there.
    pub(crate) stops_at_goal: bool,
    /// Whether it was added or redirected by an edit. The activities then leave it alone.
    pub(crate) is_directed_by_edits: bool,
    /// The velocity that keeps it with its companions, in m/s.
    pub(crate) cohesion: Vec2,
    /// The ticks since it last made progress.
    pub(crate) stalled_ticks: usize,
    /// How tightly people stood around it when it last looked.
    pub(crate) packing: Packing,
    is_squeezing: bool,
    /// The velocity that keeps it to its side of oncoming people, in m/s.
    sidestep: Vec2,
    way: Box<dyn Way>,
    /// A copy of the way's aim, since it is read many times in a tick.
    aim: Aim,
    preferred_side: f64,
    rng: Rng,
    /// What the motion model last decided on.
    decided_velocity: Vec2,
    /// The positions at the ticks of the last step, in a ring buffer.
    trail: Box<[Vec2]>,
    /// The index of the oldest position in the trail.
    oldest_in_trail: usize,
    /// The least distance to the goal so far.
    least_remaining: f64,
    walls_in_sight: Vec<Wall>,
    /// Where the agent was when those walls were listed.
    walls_listed_at: Vec2,
}

impl<M: Motion, A> Agent<M, A> {
    /// Makes the agent of someone who enters. `tick` is the length of a tick, in seconds.
    pub(crate) fn new(
        entrant: Entrant,
        model_state: M::AgentState,
        activity: A,
        tick: f64,
        ticks_per_step: usize,
    ) -> Self {
        let Entrant { id, position, velocity, way, preferred_side, rng } = entrant;
        let aim = way.aim();
        let mut agent = Self {
            id,
            position,
            velocity,
            model_state,
            activity,
            label: 0,
            has_arrived: false,
            stops_at_goal: false,
            is_directed_by_edits: false,
            cohesion: Vec2::ZERO,
            stalled_ticks: 0,
            packing: Packing::default(),
            is_squeezing: false,
            sidestep: Vec2::ZERO,
            way,
            aim,
            preferred_side,
            rng,
            decided_velocity: velocity,
            trail: vec![position; ticks_per_step].into(),
            oldest_in_trail: 0,
            least_remaining: aim.remaining(position),
            walls_in_sight: Vec::new(),
            walls_listed_at: Vec2::INFINITY,
        };
        agent.set_velocity(velocity, tick);
        agent
    }

    /// Gives the agent a new goal. Returns false, and changes nothing, if there is no way to it.
    pub(crate) fn send(&mut self, way_finder: &dyn WayFinder, goal: Vec2, stops: bool) -> bool {
        let Some(way) = way_finder.plan(self.position, goal, self.preferred_side) else {
            return false;
        };
        // The count of stalled ticks goes on if the new goal is almost the same as the old goal.
        // Resetting it would hide a deadlock.
        if self.has_arrived || goal.distance(self.goal()) > SAME_GOAL {
            self.stalled_ticks = 0;
        }
        self.take_way(way);
        self.least_remaining = self.remaining();
        self.stops_at_goal = stops;
        self.has_arrived = false;
        true
    }

    /// Plans the way to the same goal on a changed floor. An agent that stands goes on standing.
    pub(crate) fn plan_again(&mut self, way_finder: &dyn WayFinder) -> Result<()> {
        if self.is_standing() {
            self.stand_here(way_finder);
            return Ok(());
        }
        let sent = onto_floor("goal", self.goal(), way_finder.floor()).and_then(|goal| {
            let has_way = self.send(way_finder, goal, self.stops_at_goal);
            if has_way { Ok(()) } else { Err(unreachable(self.position, goal)) }
        });
        sent.map_err(|error| about_person(&self.id, error))
    }

    /// Makes the agent's present position its goal.
    pub(crate) fn stand_here(&mut self, way_finder: &dyn WayFinder) {
        self.take_way(way_finder.stay(self.position, self.preferred_side));
        self.stops_at_goal = true;
        self.has_arrived = true;
        self.stalled_ticks = 0;
    }

    /// Sets the velocity, as if the agent had been going at it for a whole step.
    pub(crate) fn set_velocity(&mut self, velocity: Vec2, tick: f64) {
        self.velocity = velocity;
        self.decided_velocity = velocity;
        self.oldest_in_trail = 0;
        for (ticks, earlier) in (1..).zip(self.trail.iter_mut().rev()) {
            *earlier = self.position - velocity * tick * f64::from(ticks);
        }
    }

    /// Makes the agent look for walls again in the next tick, because the floor has changed.
    pub(crate) fn forget_walls(&mut self) {
        self.walls_listed_at = Vec2::INFINITY;
    }

    pub(crate) fn goal(&self) -> Vec2 {
        self.aim.goal
    }

    pub(crate) fn is_standing(&self) -> bool {
        self.stops_at_goal && self.has_arrived
    }

    /// Whether it has reached a goal at which it is to leave.
    pub(crate) fn is_done(&self) -> bool {
        self.has_arrived && !self.stops_at_goal
    }

    /// The length of its way to the goal, in metres.
    pub(crate) fn remaining(&self) -> f64 {
        self.aim.remaining(self.position)
    }

    /// What perception sees of it. The velocity is the mean over the last `step` seconds.
    pub(crate) fn body(&self, step: f64) -> Body {
        let velocity = (self.position - self.trail[self.oldest_in_trail]) / step;
        Body { position: self.position, velocity, goal: self.goal() }
    }

    pub(crate) fn movement(&self) -> Movement {
        let towards = |point: Vec2| match self.is_standing() {
            true => Vec2::ZERO,
            false => (point - self.position).normalize_or_zero(),
        };
        Movement {
            velocity: self.velocity,
            direction: towards(self.aim.target),
            goal_direction: towards(self.aim.goal),
            remaining: self.remaining(),
        }
    }

    /// One tick: update the aim, ask the motion model for a velocity, and move without crossing a
    /// wall or a body. It reads only what is frozen and writes only this agent, whose index is `me`.
    pub(crate) fn advance(
        &mut self,
        me: usize,
        frozen: &Frozen,
        motion: &M,
        Workspace { model: scratch, spacing }: &mut Workspace<M>,
    ) {
        let floor = frozen.floor;
        let from = self.position;
        // A step is several ticks. Some models decide only at its start, and others in every tick.
        let is_step_start = self.oldest_in_trail == 0;
        let decides_now = is_step_start || !motion.decides_by_step(&self.model_state);
        let is_near_target = || from.distance(self.aim.target) < NEAR_TARGET;
        if is_step_start || (decides_now && !self.is_standing() && is_near_target()) {
            let speed = frozen.crowd.bodies()[me].velocity.length();
            let seconds = if is_step_start { frozen.tick * self.trail.len() as f64 } else { 0.0 };
            let traffic = CrowdAround { floor, crowd: frozen.crowd, me };
            self.way.follow(Progress { position: from, speed, seconds }, &traffic);
            self.aim = self.way.aim();
        }
        let wall_clearance = self.look_for_walls(floor);
        let mut view = View {
            surroundings: Surroundings { floor, crowd: frozen.crowd, me, aim: &self.aim },
            movements: frozen.movements,
            walls: &self.walls_in_sight,
            wall_clearance,
            tick: frozen.tick,
            stalled_for: self.stalled_ticks as f64 * frozen.tick,
            passing_side: frozen.passing_side,
            passing_habit: frozen.passing_habit,
            sidestep: self.sidestep,
            stops_at_goal: self.stops_at_goal,
            cohesion: self.cohesion,
            deadlock: frozen.deadlock,
        };
        if is_step_start {
            self.sidestep = sidestep_by_habit(&view);
            view.sidestep = self.sidestep;
        }
        if decides_now {
            let decided = motion.decide(&view, &mut self.model_state, &mut self.rng, scratch);
            self.decided_velocity = within_limits(decided);
        }
        self.is_squeezing = is_squeezing(&view, self.is_squeezing);
        if is_step_start || self.packing.may_change_quickly(self.velocity) {
            self.packing = Packing::around(&view);
        }
        let wanted = if self.is_squeezing {
            let desired_speed = M::desired_speed(&self.model_state).unwrap_or(MAX_SPEED);
            squeezing_velocity(&view, self.packing.density).clamp_length_max(desired_speed)
        } else {
            // The *guard* is the part of the model that adjusts the decided velocity in every tick.
            let guarded = motion.guard(&view, &self.model_state, self.decided_velocity, scratch);
            self.packing.hold_back(&view, within_limits(guarded))
        };
        let shift = (wanted + self.packing.push()) * frozen.tick;
        self.position = from + possible_shift(&view, spacing, shift);
        self.velocity = (self.position - from) / frozen.tick;
        self.trail[self.oldest_in_trail] = from;
        self.oldest_in_trail = (self.oldest_in_trail + 1) % self.trail.len();
        self.has_arrived =
            self.has_arrived || self.aim.is_reached_between(floor, from, self.position);
        self.note_progress();
    }

    /// Where the agent was before the last tick.
    pub(crate) fn previous_position(&self) -> Vec2 {
        self.trail[(self.oldest_in_trail + self.trail.len() - 1) % self.trail.len()]
    }

    pub(crate) fn take_back_move(&mut self) {
        (self.position, self.velocity) = (self.previous_position(), Vec2::ZERO);
    }

    /// Describes the agent if it wants to go on, but is held in a jam.
    pub(crate) fn held(&self, tick: f64) -> Option<Held> {
        let density = self.packing.density;
        let speed = self.body(tick * self.trail.len() as f64).velocity.length();
        let is_held = self.is_squeezing
            || self.stalled_ticks as f64 * tick > JAM_SECONDS
            || density > JAM_DENSITY && speed < JAM_SPEED;
        (is_held && !self.is_standing()).then_some(Held { position: self.position, density })
    }

    fn take_way(&mut self, way: Box<dyn Way>) {
        (self.aim, self.way) = (way.aim(), way);
    }

    /// Counts this tick as stalled, unless the agent has come clearly nearer to its goal.
    fn note_progress(&mut self) {
        let remaining = self.remaining();
        self.stalled_ticks += 1;
        // An agent that was pushed far back has to win back only `SETBACK` metres of the lost
        // distance.
        self.least_remaining = self.least_remaining.max(remaining - SETBACK);
        if remaining < self.least_remaining - PROGRESS || self.has_arrived {
            (self.least_remaining, self.stalled_ticks) = (remaining, 0);
        }
    }

    /// Keeps the list of walls in sight up to date, and returns the distance to the nearest.
    fn look_for_walls(&mut self, floor: &Floor) -> f64 {
        let here = self.position;
        let walls = &mut self.walls_in_sight;
        if here.distance_squared(self.walls_listed_at) > WALL_LIST_RANGE * WALL_LIST_RANGE {
            self.walls_listed_at = here;
            walls.clear();
            floor.walls_near(here, SIGHT + WALL_LIST_RANGE, |wall| walls.push(*wall));
        }
        walls.iter().map(|wall| wall.distance_squared(here)).fold(SIGHT * SIGHT, f64::min).sqrt()
    }
}

/// What is left of a move when it slides along bodies and walls.
fn possible_shift(view: &View, spacing: &mut Spacing, wanted: Vec2) -> Vec2 {
    // A wall can push an agent by up to its margin.
    let is_near_wall = view.wall_clearance <= wanted.length() + WALL_MARGIN;
    spacing.look(view, wanted.length() + if is_near_wall { WALL_MARGIN } else { 0.0 });
    let mut shift = spacing.slide(wanted);
    if is_near_wall {
        let from = view.position();
        shift = view.surroundings.floor.slide(from, from + shift, WALL_MARGIN) - from;
    }
    shift * spacing.allowed_share(shift)
}

/// Caps the speed, and replaces a velocity that is not a number by zero.
fn within_limits(velocity: Vec2) -> Vec2 {
    if velocity.length_squared().is_finite() {
        velocity.clamp_length_max(MAX_SPEED)
    } else {
        Vec2::ZERO
    }
}

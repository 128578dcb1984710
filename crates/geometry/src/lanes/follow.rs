//! Plans a walker's lane, and gives the aim along it.

use flaneur_base::Vec2;

use super::detour::Outlook;
use super::line::{Bend, LanePoint, lane};
use super::offsets::pivots;
use super::settings::LaneSettings;
use crate::corners::MARGIN;
use crate::floor::Floor;
use crate::planner::Planner;
use crate::route::HORIZON;
use crate::traffic::{Delays, Traffic};
use crate::wall::Wall;
use crate::way::{Aim, Progress, Way, WayFinder};

/// Even a walker who stands aims this many metres ahead.
const LEAST_LOOK_AHEAD: f64 = 0.8;
/// If a wall is in the way, the next of these shares of the look-ahead is tried.
const LOOK_AHEAD_SHARES: [f64; 3] = [1.0, 0.65, 0.35];
/// Looking ahead cuts a bend, but keeps this share of the lane's distance from its tip.
const KEPT_OFFSET_SHARE: f64 = 0.8;
/// A walker who is further than this from the lane, in metres, takes a new one.
const DRIFT: f64 = 0.8;
/// People form a stream round a tip that is within this many metres.
const STREAM_RANGE: f64 = 10.0;
/// A walker looks for people who stand in the way once in this many seconds.
const LOOKING_INTERVAL: f64 = 1.6;
/// A crowd that has just been told to go still stands. So for this many seconds, a walker does not
/// take standing people for a jam.
const STARTING_SECONDS: f64 = 3.0;
/// A walker knows of standing people within this many metres.
const CROWD_RANGE: f64 = 12.0;
/// A walker tries to step round a crowd only while walking faster than this, in m/s. Someone who is
/// slower is in the crowd already.
const LEAST_DETOUR_SPEED: f64 = 0.6;
/// Another route must save this many metres for the least patient walker, and twice as many for the
/// most patient. So not everyone in a jam turns round at once.
const LEAST_ROUTE_GAIN: f64 = 4.0;

/// Plans lanes on one floor. Its clones share one graph.
#[derive(Debug, Clone)]
pub struct LaneFinder {
    planner: Planner,
    settings: LaneSettings,
}

/// One walker's lane, and how far along it the walker is.
#[derive(Debug, Clone)]
struct Lane {
    finder: LaneFinder,
    /// From where the lane was planned to the goal, moved clear of walls.
    points: Vec<LanePoint>,
    /// The index of the first point that the walker has not passed. It is at least 1.
    next: usize,
    aim: Aim,
    preferred_side: f64,
    /// The point beside a standing crowd that the walker heads for, in place of the lane.
    detour: Option<Vec2>,
    /// Whether the walker has left the shortest route because of a jam.
    is_diverted: bool,
    /// The seconds since the way was planned, and when the walker next looks for crowds.
    age: f64,
    next_look: f64,
}

impl LaneFinder {
    pub fn new(planner: Planner, settings: LaneSettings) -> Self {
        Self { planner, settings }
    }

    /// A finder with the default settings.
    pub fn on(floor: &Floor) -> Self {
        Self::new(Planner::new(floor), LaneSettings::default())
    }

    /// The points of a lane that ends at `end`. With `delays`, it follows the quickest route.
    fn points(
        &self,
        from: Vec2,
        end: Vec2,
        preferred_side: f64,
        delays: Option<Delays>,
    ) -> Option<Vec<LanePoint>> {
        let Self { planner, settings } = self;
        let start = planner.floor().back_off(from, MARGIN);
        let corners = planner.corners_between(start, end, preferred_side, delays)?;
        let pivots = pivots(planner, settings, [start, end], &corners, preferred_side);
        Some(lane(planner, settings, [start, end], &pivots))
    }

    fn way_along(&self, points: Vec<LanePoint>, goal: Vec2, preferred_side: f64) -> Box<dyn Way> {
        let (start, clear_goal) = (points[0].position, points[points.len() - 1].position);
        let (target, corner) = (goal, goal);
        let mut lane = Lane {
            finder: self.clone(),
            points,
            next: 1,
            aim: Aim { target, corner, distance_beyond: 0.0, goal, clear_goal, is_shortest: false },
            preferred_side,
            detour: None,
            is_diverted: false,
            age: 0.0,
            next_look: 0.0,
        };
        lane.aim_ahead(start, LEAST_LOOK_AHEAD);
        Box::new(lane)
    }
}

impl WayFinder for LaneFinder {
    fn floor(&self) -> &Floor {
        self.planner.floor()
    }

    fn plan(&self, from: Vec2, goal: Vec2, preferred_side: f64) -> Option<Box<dyn Way>> {
        let clear_goal = self.floor().back_off(goal, MARGIN);
        let points = self.points(from, clear_goal, preferred_side, None)?;
        Some(self.way_along(points, goal, preferred_side))
    }

    fn can_reach(&self, from: Vec2, goal: Vec2) -> bool {
        self.planner.can_reach(from, goal)
    }

    fn stay(&self, position: Vec2, preferred_side: f64) -> Box<dyn Way> {
        let here = LanePoint { position, bend: None, distance_beyond: 0.0 };
        self.way_along(vec![here; 2], position, preferred_side)
    }
}

impl Way for Lane {
    fn aim(&self) -> Aim {
        self.aim
    }

    fn follow(&mut self, Progress { position, speed, seconds }: Progress, traffic: &dyn Traffic) {
        let settings = self.finder.settings;
        let delays =
            Delays { traffic, walker: position, range: CROWD_RANGE, weight: settings.detour };
        self.pass_points(position);
        if self.has_lost_lane(position) {
            self.plan_again(position, self.is_diverted.then_some(delays));
        }
        self.age += seconds;
        if self.age >= self.next_look && settings.detour > 0.0 {
            self.next_look = self.age + LOOKING_INTERVAL;
            self.avoid_crowds(delays, speed);
        }
        self.aim_ahead(position, (speed * settings.look_ahead).max(LEAST_LOOK_AHEAD));
        let is_ahead = |via: &Vec2| {
            (*via - position).dot(self.aim.target - position) > 0.0
                && via.distance(position) > LEAST_LOOK_AHEAD
                && self.finder.planner.connects(position, *via)
        };
        self.detour = self.detour.filter(is_ahead);
        if let Some(target) = self.detour.or_else(|| self.place_in_stream(position, traffic)) {
            // The way does not count as longer, so that a step aside is no setback.
            let remaining = self.aim.remaining(position);
            self.aim.distance_beyond = remaining - position.distance(target);
            self.aim.target = target;
        }
    }

    fn boxed_clone(&self) -> Box<dyn Way> {
        Box::new(self.clone())
    }
}

impl Lane {
    fn floor(&self) -> &Floor {
        self.finder.floor()
    }

    /// The piece of the lane that leads to the next point.
    fn piece(&self) -> Wall {
        Wall { from: self.points[self.next - 1].position, to: self.points[self.next].position }
    }

    /// Whether the first metres of the line to `to` keep `margin` from walls, or as much as the
    /// walker does.
    fn is_clear(&self, position: Vec2, to: Vec2, margin: f64) -> bool {
        let floor = self.floor();
        // This is a little less than the walker's distance from walls, so that the nearest wall
        // does not block every line.
        let margin = 0.99 * floor.clearance(position, margin);
        floor.is_clear(position, position + (to - position).clamp_length_max(HORIZON), margin)
    }

    /// Moves on past each point that the walker is level with, or has left behind by cutting a bend.
    fn pass_points(&mut self, position: Vec2) {
        let is_at_target = position.distance(self.aim.target) < 0.5 * LEAST_LOOK_AHEAD;
        while let Some(after) = self.points.get(self.next + 1) {
            let piece @ Wall { from, to } = self.piece();
            let next_piece = Wall { from: to, to: after.position };
            let is_passed = (position - to).dot(to - from) >= 0.0
                || next_piece.distance_squared(position) < piece.distance_squared(position)
                || is_at_target
                    && self.points[self.next].distance_beyond >= self.aim.distance_beyond;
            if !is_passed || !self.is_clear(position, after.position, 0.5 * MARGIN) {
                break;
            }
            self.next += 1;
        }
    }

    fn has_lost_lane(&self, position: Vec2) -> bool {
        let piece = self.piece();
        let is_clear = |margin| self.is_clear(position, piece.to, margin);
        // On the last piece, any line to the goal will do that keeps off the walls.
        let is_last = self.next + 1 == self.points.len();
        let has_drifted = piece.distance_squared(position) > DRIFT * DRIFT;
        !is_clear(0.5 * MARGIN)
            || has_drifted && !(is_last && is_clear(self.finder.settings.comfort))
    }

    /// Takes a new lane from `position`. If none leads out of a tight spot, the old one is still
    /// the best guess.
    fn plan_again(&mut self, position: Vec2, delays: Option<Delays>) {
        let plan =
            |delays| self.finder.points(position, self.aim.clear_goal, self.preferred_side, delays);
        if let Some(points) = plan(delays).or_else(|| delays.and_then(|_| plan(None))) {
            (self.points, self.next) = (points, 1);
        }
    }

    /// Takes another route if a jam makes that clearly quicker. Otherwise looks for a way round the
    /// people who stand on the next piece of the lane.
    fn avoid_crowds(&mut self, delays: Delays, speed: f64) {
        let position = delays.walker;
        let (length, delay) = length_and_delay(delays, &self.points[self.next..]);
        let least_gain = LEAST_ROUTE_GAIN * (1.0 + self.preferred_side.abs());
        if delay > least_gain
            && self.age > STARTING_SECONDS
            && let Some(points) =
                self.finder.points(position, self.aim.clear_goal, self.preferred_side, Some(delays))
        {
            let (other_length, other_delay) = length_and_delay(delays, &points[1..]);
            if other_length + other_delay < length + delay - least_gain {
                (self.points, self.next, self.is_diverted) = (points, 1, true);
            }
        }
        // A walker who is on a detour stays on its side.
        let end = position + (self.piece().to - position).clamp_length_max(CROWD_RANGE);
        let side = self
            .detour
            .map_or(self.preferred_side, |via| (end - position).perp_dot(via - position));
        let LaneFinder { planner, settings } = &self.finder;
        // If nobody stands on the lane, only those who move are left to mind.
        let delays = if delay > 0.0 { delays } else { Delays { range: 0.0, ..delays } };
        let outlook = Outlook { delays, speed, dodging_cost: settings.dodging_cost };
        self.detour =
            (speed > LEAST_DETOUR_SPEED).then(|| outlook.way_round(planner, end, side)).flatten();
    }

    /// Aims at the point of the lane that is `look_ahead` metres on, or at a nearer one if that
    /// would cut a bend too much. On a long straight piece, it aims at the end of the piece.
    fn aim_ahead(&mut self, position: Vec2, look_ahead: f64) {
        let piece = self.piece();
        let to_next = (piece.to - position).dot((piece.to - piece.from).normalize_or_zero());
        let ahead = &self.points[self.next..];
        let margin = ahead[0].bend.map_or(MARGIN, |bend| KEPT_OFFSET_SHARE * bend.least_offset);
        let keeps_lane = |point: Vec2| {
            ahead[0].bend.is_none_or(|Bend { tip, .. }| {
                let offset = tip.distance(ahead[0].position).min(tip.distance(position));
                Wall { from: position, to: point }.distance_squared(tip).sqrt()
                    >= KEPT_OFFSET_SHARE * offset
            })
        };
        let (target, distance_beyond) = LOOK_AHEAD_SHARES
            .into_iter()
            .map(|share| share * look_ahead - to_next.max(0.0))
            .take_while(|&metres| metres > 0.0 && ahead.len() > 1)
            .map(|metres| point_along(ahead, metres))
            .find(|&(point, _)| {
                keeps_lane(point) && self.is_clear(position, point, margin.max(MARGIN))
            })
            .unwrap_or((ahead[0].position, ahead[0].distance_beyond));
        let goal = self.aim.goal;
        let corner = ahead.iter().find_map(|point| point.bend?.corner).unwrap_or(goal);
        let target = if distance_beyond > 0.0 { target } else { goal };
        self.aim = Aim { target, corner, distance_beyond, ..self.aim };
    }

    /// Moves the target sideways, so that the people who round the next tip together do so side by
    /// side. If all aimed at their own lane, a crowd would use only a part of a wide door.
    fn place_in_stream(&self, position: Vec2, traffic: &dyn Traffic) -> Option<Vec2> {
        let point = self.points[self.next];
        let Bend { tip, least_offset, most_offset, .. } = point.bend?;
        let (direction, distance) = (self.aim.target - position).normalize_and_length();
        if distance > STREAM_RANGE || most_offset <= least_offset {
            return None;
        }
        let outward = direction.perp() * direction.perp_dot(point.position - tip).signum();
        let stream = traffic.stream(outward);
        let width =
            (self.finder.settings.stream_width * stream.people).min(most_offset - least_offset);
        // The stream spreads to both sides of the walker's lane, as far as there is room.
        let lane_offset = point.position.distance(tip);
        let inner_edge = (lane_offset - 0.5 * width).min(most_offset - width).max(least_offset);
        let offset = inner_edge + width * stream.inside / stream.people.max(1e-9);
        let target = self.aim.target + outward * (offset - lane_offset).clamp(-distance, distance);
        (width > 0.0 && self.is_clear(position, target, MARGIN)).then_some(target)
    }
}

/// The point that lies `metres` along a line from its first point, and the length of the line
/// beyond that point.
fn point_along(line: &[LanePoint], metres: f64) -> (Vec2, f64) {
    let distance_beyond = line[0].distance_beyond - metres;
    match line.windows(2).find(|pair| pair[1].distance_beyond < distance_beyond) {
        Some([from, to]) => {
            let back = distance_beyond - to.distance_beyond;
            (to.position.move_towards(from.position, back), distance_beyond)
        }
        _ => (line[line.len() - 1].position, 0.0),
    }
}

/// The length of the way from the walker over `points`, and the known delay on it.
fn length_and_delay(delays: Delays, points: &[LanePoint]) -> (f64, f64) {
    let first = points[0];
    let later = points.windows(2).map(|pair| delays.between(pair[0].position, pair[1].position));
    let delay = delays.between(delays.walker, first.position) + later.sum::<f64>();
    (delays.walker.distance(first.position) + first.distance_beyond, delay)
}

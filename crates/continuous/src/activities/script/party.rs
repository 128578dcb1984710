//! Keeps a party together. Its first member is the *leader*. The other members are *companions*,
//! who copy the leader's goal and walk *abreast*, which means side by side.

use flaneur_base::Vec2;

use super::activity::{Activity, Person};
use super::context::Context;
use super::visit::check_arrival;

/// The metres between two people who walk or stand side by side.
const ABREAST: f64 = 0.65;
/// At most this many walk side by side.
const WIDEST_ROW: usize = 3;
/// A person is pulled towards their place in the formation. The pull closes this share of the gap
/// in a second.
const COHESION_RATE: f64 = 0.8;
/// The most that this pull adds to a velocity, in m/s.
const MOST_COHESION: f64 = 0.45;
/// Where companions stand at a goal, in degrees from the direction in which the leader comes.
const STANDING_ANGLES: [f64; 6] = [90.0, -90.0, 150.0, -150.0, 30.0, -30.0];
/// A companion who is held up within this many metres of their goal stands where they are.
const COMPANION_NEAR_ENOUGH: f64 = 4.0 * ABREAST;
/// The line from the leader's goal to a companion's must stay this many metres from walls.
const STANDING_WALL_MARGIN: f64 = 0.14;
/// Without room to walk abreast, only this share of the gap along the way counts.
const NARROW_GAP_SHARE: f64 = 0.3;
/// Within this many metres of their goal, a person is no longer pulled towards the formation.
const FORMATION_END_DISTANCE: f64 = 2.0;
/// Cohesion adds at most this share of the desired speed.
const MOST_COHESION_SHARE: f64 = 0.4;

/// Makes a party's companions follow their leader for one tick. The leader is the first of the
/// party.
pub(super) fn keep_together(context: &mut Context, party: &mut [Person]) {
    let [leader, companions @ ..] = party else { return };
    if companions.is_empty() {
        leader.cohesion = Vec2::ZERO;
        return;
    }
    for (rank, companion) in companions.iter_mut().enumerate() {
        // The leader's revision changes with each new goal or state.
        if companion.activity.revision != leader.activity.revision {
            follow(context, leader, companion, rank);
        }
        check_arrival(context, companion, COMPANION_NEAR_ENOUGH);
    }
    set_cohesion(context, party);
}

/// Gives a companion the leader's state and goal. `rank` is its number among the companions.
fn follow(context: &mut Context, leader: &Person, companion: &mut Person, rank: usize) {
    let activity = &mut companion.activity;
    context.occupancy.set_target(activity, leader.activity.target);
    // A desired speed of zero means that the companion has just entered and has none yet.
    let needs_speed = activity.state != leader.activity.state || activity.desired_speed == 0.0;
    *activity =
        Activity { is_leader: false, may_move_on: false, spot: None, ..leader.activity.clone() };
    if needs_speed {
        context.set_desired_speed(companion);
    }
    // A companion stands beside the leader where there is room, and else behind.
    let floor = context.way_finder.floor();
    let goal = leader.goal();
    let facing = (goal - leader.position).normalize_or(Vec2::X);
    let around_goal =
        |degrees: f64| goal + Vec2::from_angle(degrees.to_radians()).rotate(facing) * ABREAST;
    let points = STANDING_ANGLES.map(around_goal).into_iter();
    let point = points.filter(|&point| floor.is_clear(goal, point, STANDING_WALL_MARGIN)).nth(rank);
    let goal = point.filter(|_| leader.stops_at_goal).unwrap_or(goal);
    if leader.is_standing() || !companion.send(context.way_finder, goal, leader.stops_at_goal) {
        companion.stand_here(context.way_finder);
    }
}

/// Sets each member's *cohesion*. This is a velocity that pulls the member towards their place in a
/// formation of rows around the party's centre.
fn set_cohesion(context: &Context, party: &mut [Person]) {
    let size = party.len();
    let floor = context.way_finder.floor();
    let centre = party.iter().map(|member| member.position).sum::<Vec2>() / size as f64;
    let directions = party.iter().map(|member| member.movement().direction);
    let forward = directions.sum::<Vec2>().normalize_or_zero();
    let row_width = size.min(WIDEST_ROW);
    // Where walls leave no room to walk abreast, only the speeds are matched.
    let has_room =
        floor.clearance(centre, ABREAST * row_width as f64) > 0.5 * ABREAST * row_width as f64;
    for index in 0..size {
        // Members are ranked from right to left as they walk now, and fill the columns in that
        // order.
        let order = |other: usize| (forward.perp_dot(party[other].position - centre), other);
        let rank = (0..size).filter(|&other| order(other) < order(index)).count();
        let rows = size.div_ceil(WIDEST_ROW);
        let (column, row) = ((rank / rows) as f64, (rank % rows) as f64);
        let columns = size.div_ceil(rows);
        // These are the metres from the centre of the formation to the member's place in it.
        let side = (column - 0.5 * (columns - 1) as f64) * ABREAST;
        let back = (row - 0.5 * (rows - 1) as f64) * ABREAST;
        let member = &mut party[index];
        let gap = centre + forward.perp() * side - forward * back - member.position;
        let gap = if has_room { gap } else { NARROW_GAP_SHARE * forward * gap.dot(forward) };
        let is_pulled =
            member.remaining() > FORMATION_END_DISTANCE && floor.sees(member.position, centre);
        // Waiting for the others must never become standing still.
        let most = MOST_COHESION.min(MOST_COHESION_SHARE * member.activity.desired_speed);
        member.cohesion =
            if is_pulled { (gap * COHESION_RATE).clamp_length_max(most) } else { Vec2::ZERO };
    }
}

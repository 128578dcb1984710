//! An agent that is stuck turns sideways and squeezes past the people in its way.
//!
//! No motion model gets two packed crowds through each other, but people do get through. While an
//! agent squeezes, the engine moves it, and its model does not.

use flaneur_base::Vec2;

use crate::motion::{Neighbour, View, without_overlap};

/// People within this many metres can be in the way.
const RANGE: f64 = 0.8;
/// Someone ahead is in the way if they are less than this many metres to the side.
const WIDTH: f64 = 0.45;
/// A squeezing agent passes people at this distance between centres, in metres.
const PASSING_DISTANCE: f64 = 0.22;
/// It keeps this many metres from the people of its own stream, as long as it is patient.
const STREAM_DISTANCE: f64 = 0.28;
/// Two crowds that pass through each other must each be thin. So a squeezing agent waits while
/// someone who goes its way is less than `FOLLOWING_DISTANCE` metres ahead. Above `THIN` people per
/// m², that distance grows by `DISTANCE_PER_DENSITY` for each person more.
const FOLLOWING_DISTANCE: f64 = 0.5;
const THIN: f64 = 4.0;
const DISTANCE_PER_DENSITY: f64 = 0.25;
/// It closes the gap to that distance in this many seconds.
const FOLLOWING_TIME: f64 = 0.5;
/// After being stalled for this many times as long as it takes to begin squeezing, an agent no
/// longer waits for anyone. People may follow each other in a circle.
const IMPATIENCE_FACTOR: f64 = 6.0;

/// Whether the agent squeezes in this tick. It begins when it has been stalled for a while among
/// people or at a wall, unless it is only waiting its turn behind someone.
/// It goes on until nobody is in the way.
pub(crate) fn is_squeezing(view: &View, was_squeezing: bool) -> bool {
    let is_stuck = view.stalled_for > view.deadlock.squeeze_after;
    if view.me().is_standing() || !(is_stuck || was_squeezing) {
        return false;
    }
    let (mut is_blocked, mut is_behind_someone) = (false, false);
    let mut is_hemmed_in = view.wall_clearance < PASSING_DISTANCE;
    view.for_each_neighbour(RANGE, |neighbour| {
        is_hemmed_in = true;
        if is_ahead(view, &neighbour, WIDTH) {
            is_blocked |= !view.is_in_same_stream(&neighbour);
            is_behind_someone |= view.is_led_by(&neighbour);
        }
    });
    is_blocked || is_stuck && is_hemmed_in && (!is_behind_someone || is_impatient(view))
}

/// The velocity of an agent that squeezes: slowly towards its target, and round each person in the
/// way. The engine's spacing then makes it slide along whoever it touches.
pub(crate) fn squeezing_velocity(view: &View, density: f64) -> Vec2 {
    let direction = view.me().direction;
    let top_speed = view.deadlock.squeeze_speed;
    let following_distance = FOLLOWING_DISTANCE + DISTANCE_PER_DENSITY * (density - THIN).max(0.0);
    let waits = !is_impatient(view) || density > THIN;
    let (mut speed, mut sidestep) = (top_speed, 0.0);
    view.for_each_neighbour(following_distance + top_speed * FOLLOWING_TIME, |neighbour| {
        let distance = neighbour.offset.length();
        if waits && view.is_led_by(&neighbour) && is_ahead(view, &neighbour, WIDTH) {
            speed = speed.min((distance - following_distance).max(0.0) / FOLLOWING_TIME);
        } else if is_ahead(view, &neighbour, PASSING_DISTANCE) {
            // Two people who meet along a wall could both take the side of the wall. With the same
            // passing side, one of them always steps out.
            let lateral = direction.perp_dot(neighbour.offset);
            let is_head_on =
                view.wall_clearance < PASSING_DISTANCE && lateral.abs() < 0.5 * PASSING_DISTANCE;
            let side = if is_head_on { view.passing_side } else { view.side_away_from(lateral) };
            sidestep += side * (1.0 - distance / RANGE).max(0.0);
        }
    });
    let aside = direction.perp() * f64::clamp(sidestep, -1.0, 1.0);
    let mut velocity = (direction * speed + aside * top_speed).clamp_length_max(top_speed);
    if !is_impatient(view) {
        view.for_each_neighbour(STREAM_DISTANCE + top_speed * view.tick, |neighbour| {
            if view.is_in_same_stream(&neighbour) {
                velocity = without_overlap(velocity, &[neighbour], STREAM_DISTANCE, view.tick);
            }
        });
    }
    velocity
}

fn is_ahead(view: &View, neighbour: &Neighbour, width: f64) -> bool {
    let direction = view.me().direction;
    direction.dot(neighbour.offset) > 0.0 && direction.perp_dot(neighbour.offset).abs() < width
}

fn is_impatient(view: &View) -> bool {
    view.stalled_for > IMPATIENCE_FACTOR * view.deadlock.squeeze_after
}

//! Takes one person to a place: a zone, a door or some spots.

use rand::RngExt;

use super::activity::Person;
use super::context::Context;
use crate::scenario::Target;

/// In an area, this many spots are drawn at random before all are tried in order.
const DRAWS: usize = 8;

/// Sends a person to a spot of a place, and reserves it if they are to stand there. In an area, the
/// spot is drawn at random. A place without an area gives its nearest free spot. If it has none,
/// the person waits where they are.
pub(super) fn go_to_place(context: &mut Context, person: &mut Person, place_index: usize) {
    let scenario = context.scenario;
    let is_reserved = &mut context.occupancy.is_reserved[place_index];
    let place = &scenario.places[place_index];
    let stops = scenario.stops_at_target(person.activity.state);
    let is_free = |&spot: &usize| !(stops && is_reserved[spot]);
    let spot_count = place.spots.len();
    let rng = &mut person.activity.rng;
    let spot = if place.area.is_some() {
        let draws: [usize; DRAWS] = std::array::from_fn(|_| rng.random_range(0..spot_count));
        // In a full area, people stand as near to a spot as they can get.
        draws.into_iter().chain(0..spot_count).find(is_free).or(Some(draws[0]))
    } else {
        let distance = |&spot: &usize| place.spots[spot].distance(person.position).to_bits();
        (0..spot_count).filter(is_free).min_by_key(distance)
    };
    person.activity.was_inside = place.holds(person.position);
    let was_waiting = person.activity.lacks_spot;
    person.activity.lacks_spot = spot.is_none();
    match spot {
        Some(spot) => {
            if stops && !is_reserved[spot] {
                is_reserved[spot] = true;
                person.activity.spot = Some(spot);
            }
            context.send(person, place.spots[spot], stops);
        }
        None if was_waiting => {}
        None => person.stand_here(context.way_finder),
    }
}

/// Records when a person has reached their place, and marks them as having left if they are to
/// leave there. A person who only passes through an area, or leaves there, has arrived as soon as
/// they enter it. A person who is held up within `near_enough` metres of their spot stands where
/// they are.
pub(super) fn check_arrival(context: &Context, person: &mut Person, near_enough: f64) {
    let activity = &person.activity;
    let stops = person.stops_at_goal;
    let is_inside = || match activity.target {
        Some(Target::Place(place)) => context.scenario.places[place].holds(person.position),
        _ => false,
    };
    let is_near_enough = || person.remaining() < near_enough || is_inside();
    let has_entered_area = || !stops && !activity.was_inside && is_inside();
    let is_on_the_way = activity.arrived_at.is_none();
    if stops && context.is_held_up(person) && is_near_enough() {
        person.stand_here(context.way_finder);
    } else if is_on_the_way && (person.has_arrived || has_entered_area()) {
        let leaves_here = !stops && !context.scenario.states[activity.state].waits;
        person.activity.has_left |= leaves_here;
        person.activity.arrived_at = Some(context.now);
    }
}

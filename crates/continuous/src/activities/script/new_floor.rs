//! Carries the people of a scenario over to a changed floor.

use flaneur_base::{Error, Result};

use super::activity::Person;
use super::context::Context;
use super::visit::go_to_place;
use crate::scenario::{CheckedScenario, ServiceStage, Target};

/// Refuses a scenario in which the indices of places and services mean something else.
pub(super) fn check_same_targets(old: &CheckedScenario, new: &CheckedScenario) -> Result<()> {
    fn names(scenario: &CheckedScenario) -> impl Iterator<Item = &String> {
        let places = scenario.places.iter().map(|place| &place.name);
        places.chain(scenario.services.iter().map(|service| &service.name))
    }
    if names(old).eq(names(new)) {
        return Ok(());
    }
    Err(Error::new(
        "the new site has other zones, doors or spots than the scenario uses",
        "make the new site from the old one, and change only its floor",
    ))
}

/// Gives a person a way on the new floor, which `context` has. The caller has cleared all
/// reservations, so this reserves the person's spot again. A person whose goal is gone stands, and
/// gets a new goal later.
pub(super) fn carry_over(context: &mut Context, old: &CheckedScenario, person: &mut Person) {
    let activity = &mut person.activity;
    // The extra places of a queue are laid out again. Clearing `queue_slot` makes the next tick
    // send a customer to their new place.
    activity.queue_slot = None;
    let mut has_lost_spot = false;
    if let (Some(Target::Place(place)), Some(spot)) = (activity.target, activity.spot) {
        let position = old.places[place].spots[spot];
        activity.spot =
            context.scenario.places[place].spots.iter().position(|&new| new == position);
        match activity.spot {
            Some(spot) => context.occupancy.is_reserved[place][spot] = true,
            None => has_lost_spot = true,
        }
    }
    if person.plan_again(context.way_finder).is_ok() && !has_lost_spot {
        return;
    }
    // The old goal is gone. The person stands, and is marked so that they get a new one.
    person.stand_here(context.way_finder);
    let activity = &mut person.activity;
    match activity.target {
        // A companion whose revision differs from the leader's gets a new goal from the leader in
        // the next tick.
        _ if !activity.is_leader => activity.revision = activity.revision.wrapping_sub(1),
        Some(Target::Place(place)) => {
            context.occupancy.set_target(activity, Some(Target::Place(place)));
            activity.lacks_spot = true;
        }
        // The next tick sends the customer to the queue or to their server again.
        Some(Target::Service(_)) if activity.stage <= ServiceStage::Called => {}
        _ => context.statistics.without_way += 1,
    }
}

/// Sends a leader who has lost their spot to another one. Call it after all have been carried
/// over, so that nobody takes a spot that someone else has reserved.
pub(super) fn replace_spot(context: &mut Context, person: &mut Person) {
    let activity = &person.activity;
    if let Some(Target::Place(place)) = activity.target
        && activity.is_leader
        && activity.lacks_spot
    {
        go_to_place(context, person, place);
    }
}

//! Takes one person through a service: to the queue, along it, and to a server.

use flaneur_base::Vec2;

use super::activity::Person;
use super::context::{Context, NEAR_ENOUGH};
use super::walk_up::{answer_call, walk_up};
use crate::scenario::ServiceStage;

/// A person joins a queue within this many metres of its end.
const JOINING_DISTANCE: f64 = 1.5;
/// A person who is *held up*, which means making no progress, joins the queue within this many
/// metres of any part of it.
const JOINING_DISTANCE_WHEN_HELD_UP: f64 = 6.0;

/// Takes a person through one tick of a service. The stages are: approach the queue, walk to a
/// place in it, wait, walk to a server when called, and be served.
pub(super) fn use_service(context: &mut Context, person: &mut Person, service_index: usize) {
    if person.activity.stage == ServiceStage::Approaching {
        approach(context, person, service_index);
    }
    if matches!(person.activity.stage, ServiceStage::Joining | ServiceStage::Queuing) {
        if answer_call(context, person, service_index) {
            return;
        }
        move_up(context, person, service_index);
    }
    if person.activity.stage == ServiceStage::Called {
        walk_up(context, person, service_index);
        return;
    }
    let is_near_enough =
        person.remaining() < NEAR_ENOUGH || person.activity.stage >= ServiceStage::Serving;
    if context.is_held_up(person) && is_near_enough {
        person.stand_here(context.way_finder);
    }
    let now = context.now;
    let activity = &mut person.activity;
    match activity.stage {
        ServiceStage::Joining if person.has_arrived => activity.stage = ServiceStage::Queuing,
        // Adding half a tick ends the service at the tick that is nearest to its time.
        ServiceStage::Serving if now + 0.5 * context.tick >= activity.served_until => {
            let queue = &mut context.occupancy.queues[service_index];
            queue.release(activity.party);
            queue.figures.service.add(activity.begin_stage(ServiceStage::Done, now));
            activity.arrived_at = Some(now);
        }
        _ => {}
    }
    if activity.stage == ServiceStage::Done && !context.scenario.states[activity.state].waits {
        activity.leave();
    }
}

/// Sends the person to the end of the queue, and lets them join it once they are near. A *slot* is
/// one of the points where people stand in the queue.
fn approach(context: &mut Context, person: &mut Person, service_index: usize) {
    let end_slot = context.occupancy.queues[service_index].line_length();
    let end = position_of(context, service_index, end_slot);
    if person.activity.queue_slot != Some(end_slot) {
        person.activity.queue_slot = Some(end_slot);
        match end {
            Some(end) => context.send(person, end, true),
            // A person who finds the whole floor full takes a turn, and waits where they are.
            None => person.stand_here(context.way_finder),
        }
    }
    // In a narrow passage, the queue itself can keep a person from its end.
    let is_beside_queue = || {
        let slots = context.occupancy.overflow.places(context.scenario, service_index);
        let is_near = |slot: Vec2| {
            slot.distance(person.position) < JOINING_DISTANCE_WHEN_HELD_UP
                && context.way_finder.floor().sees(person.position, slot)
        };
        person.remaining() < JOINING_DISTANCE_WHEN_HELD_UP || slots.take(end_slot).any(is_near)
    };
    if person.remaining() < JOINING_DISTANCE || (context.is_held_up(person) && is_beside_queue()) {
        context.occupancy.queues[service_index].join(person.activity.party);
        person.activity.begin_stage(ServiceStage::Joining, context.now);
    }
}

/// Sends the person to the slot that matches their turn.
fn move_up(context: &mut Context, person: &mut Person, service_index: usize) {
    let slot = context.occupancy.queues[service_index].ahead_of(person.activity.party);
    if person.activity.queue_slot == Some(slot) {
        return;
    }
    person.activity.queue_slot = Some(slot);
    match position_of(context, service_index, slot) {
        Some(position) => context.send(person, position, true),
        None if !person.is_standing() => person.stand_here(context.way_finder),
        None => {}
    }
}

fn position_of(context: &mut Context, service_index: usize, slot: usize) -> Option<Vec2> {
    let floor = context.way_finder.floor();
    context.occupancy.overflow.place(context.scenario, floor, service_index, slot)
}

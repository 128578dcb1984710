//! Takes one person through a service: to the queue, along it, and to a server.

use super::activity::Person;
use super::context::{Context, NEAR_ENOUGH};
use crate::scenario::ServiceStage;

/// A person joins a queue within this many metres of its end.
const JOINING_DISTANCE: f64 = 1.5;
/// A person who is *held up*, which means making no progress, joins the queue within this many
/// metres of its end.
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
    if context.is_held_up(person) && person.remaining() < NEAR_ENOUGH {
        person.stand_here(context.way_finder);
    }
    let now = context.now;
    let queue = &mut context.occupancy.queues[service_index];
    match person.activity.stage {
        ServiceStage::Joining if person.has_arrived => {
            person.activity.stage = ServiceStage::Queuing
        }
        ServiceStage::Called if person.has_arrived => {
            let walk_up_seconds = begin_stage(person, ServiceStage::Serving, now);
            queue.figures.walk_up.add(walk_up_seconds);
            let seconds =
                context.scenario.services[service_index].time.draw(&mut person.activity.rng);
            person.activity.served_until = now + seconds;
        }
        // Adding half a tick ends the service at the tick that is nearest to its time.
        ServiceStage::Serving if now + 0.5 * context.tick >= person.activity.served_until => {
            queue.release(person.activity.party);
            let service_seconds = begin_stage(person, ServiceStage::Done, now);
            queue.figures.service.add(service_seconds);
            person.activity.arrived_at = Some(now);
        }
        _ => {}
    }
    let activity = &mut person.activity;
    if activity.stage == ServiceStage::Done && !context.scenario.states[activity.state].waits {
        activity.leave();
    }
}

/// Sends the person to the end of the queue, and lets them join it once they are near. A *slot* is
/// one of the points where people stand in the queue.
fn approach(context: &mut Context, person: &mut Person, service_index: usize) {
    let slots = &context.scenario.services[service_index].queue;
    let end_slot = context.occupancy.queues[service_index].waiting().min(slots.len() - 1);
    if person.activity.queue_slot != Some(end_slot) {
        person.activity.queue_slot = Some(end_slot);
        context.send(person, slots[end_slot], true);
    }
    let joining_distance =
        if context.is_held_up(person) { JOINING_DISTANCE_WHEN_HELD_UP } else { JOINING_DISTANCE };
    if person.remaining() < joining_distance {
        context.occupancy.queues[service_index].join(person.activity.party);
        begin_stage(person, ServiceStage::Joining, context.now);
    }
}

/// If it is the person's turn and a server is free, sends the person there and records the waiting
/// time. Returns whether the person was sent.
fn answer_call(context: &mut Context, person: &mut Person, service_index: usize) -> bool {
    let servers = &context.scenario.services[service_index].servers;
    let queue = &mut context.occupancy.queues[service_index];
    let distance = |server: usize| servers[server].distance(person.position);
    let Some(server) = queue.call(person.activity.party, distance) else { return false };
    let wait_seconds = begin_stage(person, ServiceStage::Called, context.now);
    queue.figures.wait.add(wait_seconds);
    context.send(person, servers[server], true);
    true
}

/// Sends the person to the slot that matches their turn.
fn move_up(context: &mut Context, person: &mut Person, service_index: usize) {
    let slot = context.occupancy.queues[service_index].ahead_of(person.activity.party);
    let is_new = person.activity.queue_slot != Some(slot);
    person.activity.queue_slot = Some(slot);
    match context.scenario.services[service_index].queue.get(slot) {
        Some(&position) if is_new => context.send(person, position, true),
        // A person who finds the queue full keeps their turn, and waits where they are.
        None if !person.is_standing() => person.stand_here(context.way_finder),
        _ => {}
    }
}

/// Begins a stage, and returns how many seconds the previous stage took.
fn begin_stage(person: &mut Person, stage: ServiceStage, now: f64) -> f64 {
    person.activity.stage = stage;
    let elapsed = now - person.activity.stage_since;
    person.activity.stage_since = now;
    elapsed
}

//! Takes a customer from the head of the line to a server. They are called ahead of time, so that
//! the server does not stand idle while they walk.

use flaneur_base::Vec2;

use super::activity::Person;
use super::context::Context;
use super::server::{Call, Progress};
use crate::scenario::ServiceStage;

/// A customer is called so as to get to the server at least this many seconds before it is free.
/// The margin covers starting to walk.
const LEAST_MARGIN: f64 = 0.6;
/// The margin grows by this many seconds for each customer that the service can take in a second,
/// because people in a dense flow delay each other.
const MARGIN_PER_FLOW: f64 = 3.2;
/// A longer margin, in seconds, would only move the queue up to the servers.
const MOST_MARGIN: f64 = 8.0;
/// A service can start when the customer is within this many metres of the server.
const REACH: f64 = 1.0;
/// The reach for a customer who is held up in front of an idle server.
const REACH_WHEN_HELD_UP: f64 = 2.5;
/// That longer reach holds once the server has been idle for this many seconds.
const LONG_IDLE: f64 = 2.0;
/// The next customer waits this many metres short of a busy server, which is within its reach.
const FIRST_STOP: f64 = 0.8;
/// Each further customer waits this many metres further back.
const STOP_SPACING: f64 = 0.6;
/// A customer who stands walks on only to gain more than this many metres.
const LEAST_STEP: f64 = REACH - FIRST_STOP;

/// Calls the first person of the line, if a server will be free by about the time they can get
/// there. Of several such servers, they take the one that can start soonest. Returns whether the
/// person was called.
pub(super) fn answer_call(
    context: &mut Context,
    person: &mut Person,
    service_index: usize,
) -> bool {
    let party = person.activity.party;
    if !context.occupancy.queues[service_index].is_first(party) {
        return false;
    }
    measure_detours(context, service_index);
    let positions = &context.scenario.services[service_index].servers;
    let queue = &mut context.occupancy.queues[service_index];
    let speed = person.activity.desired_speed;
    let flow = positions.len() as f64 / queue.mean_time;
    let margin = (LEAST_MARGIN + MARGIN_PER_FLOW * flow).min(MOST_MARGIN);
    let distance_to =
        |server: usize| positions[server].distance(person.position) + queue.detours[server];
    let offers = queue.servers.iter().enumerate().filter_map(|(index, server)| {
        let walk_seconds = (distance_to(index) - REACH).max(0.0) / speed;
        let free_in = server.free_in(context.now, walk_seconds, queue.mean_time);
        (free_in <= walk_seconds + margin).then_some((index, free_in.max(walk_seconds)))
    });
    let Some((server_index, _)) = offers.min_by(|(_, a), (_, b)| a.total_cmp(b)) else {
        return false;
    };
    let distance = distance_to(server_index);
    let waited = person.activity.begin_stage(ServiceStage::Called, context.now);
    queue.release(party);
    let server = &mut queue.servers[server_index];
    server.idle_for = 0.0;
    context.send(person, positions[server_index], true);
    let progress = progress_after_sending(person);
    let calls = &mut context.occupancy.queues[service_index].servers[server_index].calls;
    calls.push(Call { party, distance, speed, progress, waited, walked: 0.0 });
    true
}

/// Takes a called customer through one tick. They walk up, stop short of the server while it is
/// not their turn, and start their service once it is.
pub(super) fn walk_up(context: &mut Context, person: &mut Person, service_index: usize) {
    let queue = &context.occupancy.queues[service_index];
    let Some((server_index, call_index)) = queue.call_of(person.activity.party) else { return };
    let position = context.scenario.services[service_index].servers[server_index];
    let mut call = queue.servers[server_index].calls[call_index].clone();
    observe(context, person, position, &mut call);

    let server = &mut context.occupancy.queues[service_index].servers[server_index];
    server.calls[call_index] = call.clone();
    let rank = server.rank_of(call_index);
    let is_blocked = call.progress == Progress::HeldUp && server.idle_for >= LONG_IDLE;
    let reach = if is_blocked { REACH_WHEN_HELD_UP } else { REACH };
    if server.is_free() && rank == 0 && call.distance <= reach {
        server.calls.remove(call_index);
        start_service(context, person, service_index, server_index, &call);
        return;
    }
    let stop = FIRST_STOP + STOP_SPACING * rank as f64;
    if !person.is_standing() && call.distance <= stop {
        person.stand_here(context.way_finder);
        // The companions have to stop too, or they would walk on into the server's place.
        person.activity.revise();
    } else if person.is_standing() && call.distance > stop + LEAST_STEP {
        context.send(person, position, true);
        let server = &mut context.occupancy.queues[service_index].servers[server_index];
        server.calls[call_index].progress = progress_after_sending(person);
    }
}

/// Updates how far a called customer is from their server, and whether they get nearer.
fn observe(context: &Context, person: &Person, server: Vec2, call: &mut Call) {
    if call.progress == Progress::CutOff {
        // The run counts this person as having no way. They are served where they stand, so that
        // it can end.
        call.distance = 0.0;
        return;
    }
    if context.way_finder.floor().sees(person.position, server) {
        call.distance = person.position.distance(server);
    } else if !person.is_standing() {
        call.distance = person.remaining();
    }
    call.progress = if person.is_standing() {
        Progress::Standing
    } else if context.is_held_up(person) {
        Progress::HeldUp
    } else {
        Progress::Walking
    };
}

/// A person who still stands after being sent has found no way.
fn progress_after_sending(person: &Person) -> Progress {
    if person.is_standing() { Progress::CutOff } else { Progress::Walking }
}

/// Starts a service. The customer takes the last step to the server while it runs.
fn start_service(
    context: &mut Context,
    person: &mut Person,
    service_index: usize,
    server_index: usize,
    call: &Call,
) {
    let service = &context.scenario.services[service_index];
    let activity = &mut person.activity;
    activity.begin_stage(ServiceStage::Serving, context.now);
    activity.served_until = context.now + service.time.draw(&mut activity.rng);
    let queue = &mut context.occupancy.queues[service_index];
    queue.figures.wait.add(call.waited);
    queue.figures.walk_up.add(call.walked);
    let server = &mut queue.servers[server_index];
    server.serving = Some(call.party);
    server.busy_until = activity.served_until;
    if call.progress == Progress::Standing {
        context.send(person, service.servers[server_index], true);
    }
}

/// Plans the ways from the head of the queue to the servers, once for each floor.
fn measure_detours(context: &mut Context, service_index: usize) {
    let service = &context.scenario.services[service_index];
    let detours = &mut context.occupancy.queues[service_index].detours;
    if detours.is_empty() {
        let head = service.queue[0];
        detours.extend(service.servers.iter().map(|&server| {
            let way = context.way_finder.plan(head, server, 1.0);
            way.map_or(0.0, |way| way.aim().remaining(head) - head.distance(server))
        }));
    }
}

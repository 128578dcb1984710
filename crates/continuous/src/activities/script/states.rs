//! Takes the leader of a party from state to state.

use flaneur_perception::Crowd;
use rand::RngExt;

use super::activity::{Activity, Person};
use super::choice::choose_target;
use super::conditions::{When, first_transition};
use super::context::{Context, NEAR_ENOUGH};
use super::customer::use_service;
use super::visit::{check_arrival, go_to_place};
use crate::scenario::{Goal, ServiceStage, Target};

/// Directs a leader for one tick. They go on towards their target, and take the first transition
/// whose conditions are met.
pub(super) fn lead(context: &mut Context, leader: &mut Person, crowd: &Crowd) {
    match leader.activity.target {
        Some(Target::Service(service)) => use_service(context, leader, service),
        Some(Target::Place(place)) if leader.activity.lacks_spot => {
            go_to_place(context, leader, place);
        }
        _ => check_arrival(context, leader, NEAR_ENOUGH),
    }
    if leader.activity.has_left {
        count_stay(context, &leader.activity);
        return;
    }
    let Some(transition_index) = first_transition(context, leader, crowd, When::Now) else {
        // The run needs to know whether this person could ever move again, so that it can end.
        leader.activity.may_move_on = !leader.is_standing()
            || can_reach_target(context, &leader.activity)
            || first_transition(context, leader, crowd, When::Eventually).is_some();
        return;
    };
    count_stay(context, &leader.activity);
    let transition = &context.scenario.states[leader.activity.state].next[transition_index];
    match transition.to.draw(&mut leader.activity.rng) {
        Some(state) => begin_state(context, leader, state),
        None => leader.activity.leave(),
    }
}

/// Puts a leader into a state, and sends them to its target.
pub(super) fn begin_state(context: &mut Context, leader: &mut Person, state_index: usize) {
    let state = &context.scenario.states[state_index];
    let activity = &mut leader.activity;
    activity.state = state_index;
    activity.state_since = context.now;
    activity.may_move_on = true;
    activity.labels = context.labels.pair(activity.kind, state_index);
    activity.revise();
    activity.quantiles.clear();
    // Two draws are made for each transition: whether it may be taken during this stay in the
    // state, and which quantile is used for the random times in its conditions.
    for transition in &state.next {
        let (luck, quantile): (f64, f64) = (activity.rng.random(), activity.rng.random());
        activity.quantiles.push((luck < transition.chance).then_some(quantile));
    }
    context.set_desired_speed(leader);

    let stops_as_before = leader.stops_at_goal == context.scenario.stops_at_target(state_index);
    let target = match (&state.goal, leader.activity.target) {
        // The person keeps their turn in the queue, or goes on along their present way.
        (Goal::Same, Some(Target::Service(_))) => return,
        (Goal::Same, Some(_)) if stops_as_before => return,
        (Goal::Same, target) => target,
        (Goal::Here, _) => None,
        (Goal::OneOf(targets, rule), _) => {
            // The leader must not count as part of the congestion at the old target.
            context.occupancy.set_target(&mut leader.activity, None);
            Some(choose_target(context, leader, targets, *rule))
        }
    };
    let activity = &mut leader.activity;
    context.occupancy.set_target(activity, target);
    activity.arrived_at = None;
    activity.lacks_spot = false;
    activity.stage = ServiceStage::Approaching;
    activity.queue_slot = None;
    match target {
        Some(Target::Place(place)) => go_to_place(context, leader, place),
        Some(Target::Service(service)) => use_service(context, leader, service),
        None => leader.stand_here(context.way_finder),
    }
}

/// Whether a person who stands has yet to reach their target, and nothing keeps them from it.
fn can_reach_target(Context { occupancy, .. }: &Context, activity: &Activity) -> bool {
    match (activity.target, activity.stage) {
        (Some(Target::Service(_)), ServiceStage::Done) => false,
        (Some(Target::Service(service)), ServiceStage::Queuing) => {
            occupancy.queues[service].has_free_server()
        }
        (Some(Target::Service(_)), _) => true,
        (Some(Target::Place(place)), _) if activity.lacks_spot => {
            occupancy.is_reserved[place].contains(&false)
        }
        _ => activity.arrived_at.is_none(),
    }
}

/// Adds the time that a party has spent in its state to the statistics.
fn count_stay(context: &mut Context, activity: &Activity) {
    if activity.is_leader {
        context.statistics.states[activity.state].stay.add(context.now - activity.state_since);
    }
}

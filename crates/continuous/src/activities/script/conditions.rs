//! Whether the conditions of a transition are met for a person.

use flaneur_perception::Crowd;

use super::activity::Person;
use super::context::Context;
use crate::scenario::{Condition, ServiceStage, Target};

/// Crowding is counted within this many metres.
const CROWDING_RADIUS: f64 = 1.5;

/// The time at which conditions are judged.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum When {
    Now,
    /// At some later time. Every condition that needs only waiting counts as met.
    Eventually,
}

/// The index of the first transition of the person's state whose conditions are all met.
pub(super) fn first_transition(
    context: &Context,
    person: &Person,
    crowd: &Crowd,
    when: When,
) -> Option<usize> {
    let transitions = &context.scenario.states[person.activity.state].next;
    // A transition without a quantile was ruled out by chance when the state began.
    transitions.iter().zip(&person.activity.quantiles).position(|(transition, quantile)| {
        let Some(quantile) = *quantile else { return false };
        let mut conditions = transition.when.iter();
        conditions.all(|&condition| is_met(context, person, crowd, condition, quantile, when))
    })
}

/// Whether one condition is met for a person. If the condition gives a distribution of times,
/// `quantile` picks the person's time from it.
fn is_met(
    context: &Context,
    person: &Person,
    crowd: &Crowd,
    condition: Condition,
    quantile: f64,
    when: When,
) -> bool {
    let activity = &person.activity;
    let here = person.position;
    let is_past = |time: f64| when == When::Eventually || context.now + 1e-6 >= time;
    let density = || {
        let mut count_including_self = 0.0;
        crowd.near(here, CROWDING_RADIUS, |_, other| {
            count_including_self +=
                f64::from(context.way_finder.floor().sees(here, other.position));
        });
        (count_including_self - 1.0) / (std::f64::consts::PI * CROWDING_RADIUS * CROWDING_RADIUS)
    };
    let queue = match activity.target {
        Some(Target::Service(service)) => Some(&context.occupancy.queues[service]),
        _ => None,
    };
    match condition {
        Condition::Arrived => activity.arrived_at.is_some(),
        Condition::After(seconds) => is_past(activity.state_since + seconds.at(quantile)),
        Condition::Stayed(seconds) => {
            activity.arrived_at.is_some_and(|arrived| is_past(arrived + seconds.at(quantile)))
        }
        Condition::Time(time) => is_past(time),
        Condition::Alarm => context.scenario.alarm.is_some_and(is_past),
        Condition::In(place) => context.scenario.places[place].holds(here),
        Condition::Crowded(least) => density() >= least,
        Condition::Uncrowded(most) => density() < most,
        Condition::Stuck(seconds) => {
            let stalled_for = person.stalled_ticks as f64 * context.tick;
            // Only the time in the present state counts.
            stalled_for.min(context.now - activity.state_since) >= seconds
        }
        Condition::Queue(least) => {
            activity.stage <= ServiceStage::Queuing
                && queue.is_some_and(|queue| queue.ahead_of(activity.party) >= least)
        }
        Condition::Service(stage) => {
            let targets_service = queue.is_some();
            targets_service && activity.stage >= stage
        }
    }
}

//! Which of several targets a person takes.

use flaneur_base::Weighted;

use super::activity::Person;
use super::context::Context;
use crate::scenario::{Choose, Target};

/// How many people pass a door per second and per metre of width, according to evacuation
/// standards.
const DOOR_FLOW: f64 = 1.3;
/// A place that is no door counts as a door of this width, in metres.
const DEFAULT_WIDTH: f64 = 2.0;

/// Picks one of the targets by a rule. Where the rule compares times, each is divided by the
/// target's weight, so that a target with more weight attracts people from further away.
pub(super) fn choose_target(
    context: &Context,
    person: &mut Person,
    targets: &Weighted<Target>,
    rule: Choose,
) -> Target {
    if rule == Choose::Weight || targets.0.len() == 1 {
        return targets.draw(&mut person.activity.rng);
    }
    let from = person.position;
    let speed = person.activity.desired_speed;
    let cost = |&&(target, weight): &&(Target, f64)| {
        let to = match target {
            Target::Place(place) => context.scenario.places[place].spot_nearest(from),
            Target::Service(service) => context.scenario.services[service].queue[0],
        };
        let way = context.way_finder.plan(from, to, 1.0);
        let walk_seconds = way.map_or(f64::INFINITY, |way| way.aim().remaining(from) / speed);
        let wait_seconds =
            if rule == Choose::Congestion { expected_wait(context, target) } else { 0.0 };
        // A queue shortens while one walks to it, so the shorter time counts only half.
        let seconds = walk_seconds.max(wait_seconds) + 0.5 * walk_seconds.min(wait_seconds);
        // The bits of a float that is not negative sort as the float does.
        (seconds / weight).to_bits()
    };
    let &(target, _) = targets.0.iter().min_by_key(cost).unwrap_or(&targets.0[0]);
    target
}

/// Estimates the seconds until everyone with this target has passed through it or been served.
fn expected_wait(Context { scenario, occupancy, .. }: &Context, target: Target) -> f64 {
    let seconds_per_person = match target {
        Target::Place(place) => {
            1.0 / (DOOR_FLOW * scenario.places[place].width.unwrap_or(DEFAULT_WIDTH))
        }
        Target::Service(service) => {
            occupancy.queues[service].mean_time / scenario.services[service].servers.len() as f64
        }
    };
    seconds_per_person * occupancy.count_with_target(target) as f64
}

//! What can be wrong with a scenario as a whole.

use std::collections::BTreeSet;

use flaneur_base::{Result, Vec2, quote, quoted_list};
use flaneur_geometry::{MARGIN, Planner};
use flaneur_sim::scenario::{CheckedScenario, Condition, Goal, Target, Timing};
use flaneur_sim::{Learned, MAX_ARRIVALS, Model};

use crate::node::Node;

pub(crate) fn check(
    root: &Node,
    scenario: &CheckedScenario,
    planner: &Planner,
    duration: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let (mut people, mut crowds, mut connected) =
        (0.0, vec![0.0; scenario.places.len()], BTreeSet::new());
    for (source, node) in scenario.sources.iter().zip(root.required("sources", "")?.items()) {
        let expected = source.expected(duration.unwrap_or(f64::INFINITY));
        people += expected;
        if expected.is_infinite() {
            return Err(node.fail(
                "people never stop coming",
                "give the source `until` or `count`, or the run a `duration`",
            ));
        } else if people > MAX_ARRIVALS as f64 {
            return Err(node.fail(
                format!("over {MAX_ARRIVALS} people would come"),
                "lower the rates, or shorten the run",
            ));
        }
        let total: f64 = source.place.0.iter().map(|own| own.1).sum();
        for &(index, weight) in
            source.place.0.iter().filter(|_| matches!(source.timing, Timing::Crowd { time: 0.0 }))
        {
            let place = &scenario.places[index];
            crowds[index] += expected * weight / total;
            if place.width.is_none() && crowds[index].round() > place.spots.len() as f64 {
                let cause = format!(
                    "{} has room for {} people, and {:.0} are placed there",
                    quote(&place.name),
                    place.spots.len(),
                    crowds[index]
                );
                return Err(node
                    .fail(cause, "place fewer, make it larger, or let them in with `per-minute`"));
            }
        }
        if let Some(first) =
            source.state.options().find(|&own| matches!(scenario.states[own].goal, Goal::Same))
        {
            let cause = format!(
                "people begin in {}, whose target is that of the state before",
                quote(&scenario.states[first].name)
            );
            return Err(node.fail(cause, "begin in a state with a target of its own"));
        }

        let reachable = scenario.reachable(source.state.options());
        for (index, state) in scenario.states.iter().enumerate().filter(|own| reachable[own.0]) {
            let trips = source
                .place
                .options()
                .flat_map(|from| state.targets().map(move |to| (Target::Place(from), to)));
            for ((from, starts), (to, goals)) in
                trips.map(|own| (points(scenario, own.0), points(scenario, own.1)))
            {
                let pairs = starts
                    .iter()
                    .map(|&own| (own, goals[0]))
                    .chain(goals.iter().map(|&own| (starts[0], own)));
                let mut unchecked =
                    pairs.take(if connected.insert((from, to)) { usize::MAX } else { 0 });
                if unchecked.any(|(start, goal)| planner.route(start, goal, 1.0).is_none()) {
                    let own = state_node(root, scenario, index)
                        .and_then(|own| own.get("target"))
                        .or(node.get("to"));
                    let cause = format!("there is no way from {} to {}", quote(from), quote(to));
                    return Err(own.unwrap_or(node).fail(
                        cause,
                        format!("open a door, or a passage wider than {} m", 2.0 * MARGIN),
                    ));
                }
            }
        }
    }
    if people == 0.0 {
        return Err(root
            .required("sources", "")?
            .fail("nobody comes", "raise a count or a rate, or let the run last longer"));
    }
    check_states(root, scenario, duration, notes)
}

/// A target's name, and a point of each part of it that may lie apart from the rest.
fn points(scenario: &CheckedScenario, target: Target) -> (&str, &[Vec2]) {
    match target {
        Target::Place(own) => {
            let place = &scenario.places[own];
            (&place.name, &place.spots[..if place.area.is_some() { 1 } else { place.spots.len() }])
        }
        Target::Service(own) => (&scenario.services[own].name, &scenario.services[own].queue[..1]),
    }
}

fn check_states(
    root: &Node,
    scenario: &CheckedScenario,
    duration: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let used = scenario.reachable(scenario.sources.iter().flat_map(|own| own.state.options()));
    let unused: Vec<_> =
        scenario.states.iter().zip(&used).filter(|own| !own.1).map(|own| &own.0.name).collect();
    notes.extend(
        (!unused.is_empty())
            .then(|| format!("nobody ever is in the states {}", quoted_list(unused))),
    );

    for (index, state) in scenario.states.iter().enumerate().filter(|own| used[own.0]) {
        let Some(node) = state_node(root, scenario, index) else { continue };
        let is_end = |own: usize| {
            let state = &scenario.states[own];
            !state.waits || state.next.is_empty() || state.successors().any(|own| own.is_none())
        };
        let onward = scenario.reachable([index]);
        if duration.is_none() && !(0..onward.len()).any(|own| onward[own] && is_end(own)) {
            let cause = format!(
                "from the state {} on, nobody ever leaves or comes to rest",
                quote(&state.name)
            );
            return Err(
                node.fail(cause, "add a transition to \"leave\", or give the run a `duration`")
            );
        }
        let may_queue = matches!(state.goal, Goal::Same)
            || state.targets().any(|own| matches!(own, Target::Service(_)));
        for (transition, own) in
            state.next.iter().zip(node.get("next").map_or(&[][..], Node::items))
        {
            if !may_queue
                && transition
                    .when
                    .iter()
                    .any(|own| matches!(own, Condition::Queue(_) | Condition::Service(_)))
            {
                return Err(own.fail(
                    "this asks about a queue, and the state's target is no service",
                    "give it one, or target = \"same\"",
                ));
            }
        }
    }
    Ok(())
}

pub(crate) fn check_gaits(
    root: &Node,
    scenario: &CheckedScenario,
    usual: Model,
    learned: &Learned,
) -> Result<()> {
    for (kind, state) in scenario
        .roles()
        .filter(|own| scenario.kinds[own.0].model.unwrap_or(usual) == Model::Learned)
    {
        if !matches!(scenario.states[state].goal, Goal::Here) {
            let tables = [
                state_node(root, scenario, state),
                root.get("kinds").and_then(|own| own.get(&scenario.kinds[kind].name)),
            ];
            let node = tables.into_iter().find_map(|own| own?.get("gait")).unwrap_or(root);
            learned.check_gait(scenario.manner(kind, state).0).map_err(|e| node.blame(e))?;
        }
    }
    Ok(())
}

/// The states that sources make for themselves come last, and have none.
fn state_node<'a>(root: &'a Node, scenario: &CheckedScenario, index: usize) -> Option<&'a Node> {
    root.named("states").ok()?.get(index).filter(|own| own.key == scenario.states[index].name)
}

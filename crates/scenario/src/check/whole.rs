//! The faults that show only when the tables of a scenario are taken together.

use std::collections::BTreeSet;

use flaneur_base::{Result, Vec2, quote, quoted_list};
use flaneur_continuous::scenario::{CheckedScenario, Condition, Goal, Source, Target, Timing};
use flaneur_continuous::{Learned, MAX_ARRIVALS, Model};
use flaneur_geometry::{MARGIN, Planner};

use crate::node::Node;

/// Checks that some people come, but not too many. They must also have room where they appear, and
/// a way to their targets.
pub(super) fn check_sources(
    scenario: &CheckedScenario,
    root: &Node,
    planner: &Planner,
    duration: Option<f64>,
) -> Result<()> {
    let mut people = 0.0;
    let mut crowd_sizes = vec![0.0; scenario.places.len()];
    let mut checked_trips = BTreeSet::new();
    for (source, node) in scenario.sources.iter().zip(root.at("sources").items()) {
        let expected = source.expected(duration.unwrap_or(f64::INFINITY));
        people += expected;
        if expected.is_infinite() {
            let remedy = "give the source `until` or `count`, or the run a `duration`";
            return Err(node.fail("people never stop coming", remedy));
        } else if people > MAX_ARRIVALS as f64 {
            let cause = format!("over {MAX_ARRIVALS} people would come");
            return Err(node.fail(cause, "lower the rates, or shorten the run"));
        }
        let is_there_at_start = matches!(source.timing, Timing::Crowd { time: 0.0 });
        if is_there_at_start {
            check_room(scenario, source, node, expected, &mut crowd_sizes)?;
        }
        let mut first_states = source.state.options().map(|index| &scenario.states[index]);
        if let Some(state) = first_states.find(|state| matches!(state.goal, Goal::Same)) {
            let name = quote(&state.name);
            let cause = format!("people begin in {name}, whose target is that of the state before");
            return Err(node.fail(cause, "begin in a state with a target of its own"));
        }
        check_ways(scenario, source, node, root, planner, &mut checked_trips)?;
    }
    if people == 0.0 {
        let remedy = "raise a count or a rate, or let the run last longer";
        return Err(root.at("sources").fail("nobody comes", remedy));
    }
    Ok(())
}

/// Adds the `people` of a source to `crowd_sizes`, which has a total for each place. It fails if a
/// place gets more people than it has spots. A door has no such limit.
fn check_room(
    scenario: &CheckedScenario,
    source: &Source,
    node: &Node,
    people: f64,
    crowd_sizes: &mut [f64],
) -> Result<()> {
    let total_weight: f64 = source.place.0.iter().map(|&(_, weight)| weight).sum();
    for &(place_index, weight) in &source.place.0 {
        crowd_sizes[place_index] += people * weight / total_weight;
        let placed = crowd_sizes[place_index];
        let place = &scenario.places[place_index];
        let is_door = place.width.is_some();
        let room = place.spots.len();
        if !is_door && placed.round() > room as f64 {
            let name = quote(&place.name);
            return Err(node.fail(
                format!("{name} has room for {room} people, and {placed:.0} are placed there"),
                "place fewer, make it larger, or let them in with `per-minute`",
            ));
        }
    }
    Ok(())
}

/// Checks that there is a way from each place of a source to each target that its people may have.
/// `checked_trips` has the pairs of an origin and a target that are already checked, by name. This
/// function adds its own pairs to it.
fn check_ways<'a>(
    scenario: &'a CheckedScenario,
    source: &Source,
    source_node: &Node,
    root: &Node,
    planner: &Planner,
    checked_trips: &mut BTreeSet<(&'a str, &'a str)>,
) -> Result<()> {
    let is_reachable = scenario.reachable(source.state.options());
    for (state_index, state) in scenario.states.iter().enumerate().filter(|&(i, _)| is_reachable[i])
    {
        let origins = source.place.options().map(Target::Place);
        for (origin, target) in origins.flat_map(|from| state.targets().map(move |to| (from, to))) {
            let (from, to) = (scenario.name_of(origin), scenario.name_of(target));
            let is_new_trip = checked_trips.insert((from, to));
            if is_new_trip && !are_connected(scenario, origin, target, planner) {
                let node =
                    state_node(root, scenario, state_index).and_then(|state| state.get("target"));
                return Err(node.unwrap_or(source_node.at("to")).fail(
                    format!("there is no way from {} to {}", quote(from), quote(to)),
                    format!("open a door, or a passage wider than {} m", 2.0 * MARGIN),
                ));
            }
        }
    }
    Ok(())
}

/// Whether there is a way from each part of one target to each part of another.
fn are_connected(scenario: &CheckedScenario, from: Target, to: Target, planner: &Planner) -> bool {
    let (starts, goals) = (sample_points(scenario, from), sample_points(scenario, to));
    let has_way = |start: Vec2, goal: Vec2| planner.can_reach(start, goal);
    // A way can be walked in both directions, so not every pair needs a search.
    starts.iter().all(|&start| has_way(start, goals[0]))
        && goals.iter().all(|&goal| has_way(starts[0], goal))
}

/// Returns the points of a target that must be tested for a way. One point is enough for an area or
/// a queue, whose points are connected. Spots that were listed one by one may be cut off from each
/// other.
fn sample_points(scenario: &CheckedScenario, target: Target) -> &[Vec2] {
    match target {
        Target::Place(index) => {
            let place = &scenario.places[index];
            if place.area.is_some() { &place.spots[..1] } else { &place.spots }
        }
        Target::Service(index) => &scenario.services[index].queue[..1],
    }
}

/// Checks that a run can end, and that only states whose target may be a service have conditions
/// about a queue. It also adds a note about the states that nobody reaches.
pub(super) fn check_states(
    scenario: &CheckedScenario,
    root: &Node,
    duration: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let is_used =
        scenario.reachable(scenario.sources.iter().flat_map(|source| source.state.options()));
    let (used, unused): (Vec<_>, Vec<_>) = (0..scenario.states.len()).partition(|&i| is_used[i]);
    if !unused.is_empty() {
        let names =
            quoted_list(unused.iter().map(|&state_index| &scenario.states[state_index].name));
        notes.push(format!("nobody ever is in the states {names}"));
    }
    for state_index in used {
        let state = &scenario.states[state_index];
        let Some(node) = state_node(root, scenario, state_index) else { continue };
        if duration.is_none() && !can_end_from(scenario, state_index) {
            let name = quote(&state.name);
            return Err(node.fail(
                format!("from the state {name} on, nobody ever leaves or comes to rest"),
                "add a transition to \"leave\", or give the run a `duration`",
            ));
        }
        let may_queue = matches!(state.goal, Goal::Same)
            || state.targets().any(|target| matches!(target, Target::Service(_)));
        let is_about_queue = |condition: &Condition| {
            matches!(condition, Condition::Queue(_) | Condition::Service(_))
        };
        for (transition, transition_node) in state.next.iter().zip(node.at("next").items()) {
            if !may_queue && transition.when.iter().any(is_about_queue) {
                return Err(transition_node.fail(
                    "this asks about a queue, and the state's target is no service",
                    "give it one, or target = \"same\"",
                ));
            }
        }
    }
    Ok(())
}

/// Whether someone in this state can ever leave or come to rest.
fn can_end_from(scenario: &CheckedScenario, first_state: usize) -> bool {
    scenario.states.iter().zip(scenario.reachable([first_state])).any(|(state, is_reachable)| {
        let may_leave = !state.waits || state.successors().any(|next| next.is_none());
        let is_final = state.next.is_empty();
        is_reachable && (may_leave || is_final)
    })
}

/// Refuses a gait that agents with the learned model need and that the library lacks. A kind that
/// names no model uses the model `usual`.
pub(crate) fn check_gaits(
    scenario: &CheckedScenario,
    root: &Node,
    usual: Model,
    learned: &Learned,
) -> Result<()> {
    for (kind, state) in scenario.roles() {
        let is_learned = scenario.kinds[kind].model.unwrap_or(usual) == Model::Learned;
        let stands_still = matches!(scenario.states[state].goal, Goal::Here);
        if is_learned && !stands_still {
            let kind_node = root.get("kinds").and_then(|all| all.get(&scenario.kinds[kind].name));
            // The error points at the state's `gait`, or else at the kind's.
            let tables = [state_node(root, scenario, state), kind_node];
            let node = tables.into_iter().find_map(|table| table?.get("gait")).unwrap_or(root);
            let (gait, _) = scenario.manner(kind, state);
            learned.check_gait(gait).map_err(|e| node.blame(e))?;
        }
    }
    Ok(())
}

/// The table of a state. The states that sources add come last, and have no table.
fn state_node<'a>(
    root: &'a Node,
    scenario: &CheckedScenario,
    state_index: usize,
) -> Option<&'a Node> {
    root.get("states")?
        .as_table()?
        .get(state_index)
        .filter(|node| node.key == scenario.states[state_index].name)
}

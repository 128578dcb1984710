//! The states of a scenario, and their transitions.

use flaneur_base::Result;
use flaneur_continuous::scenario::{
    CheckedScenario, Condition, Goal, Manner, State, Target, Transition,
};

use super::choices::{places_among, resolve, resolve_goal};
use crate::limits::{PACES, SECONDS};
use crate::node::{Names, Node};
use crate::spec::{ChoiceSpec, Scenario, StateSpec, TransitionSpec};

/// What the states of a scenario can refer to.
struct StateScope<'a> {
    targets: &'a Names<Target>,
    places: Names<usize>,
    /// Where a transition can lead: the index of a state, or `None` for leaving.
    successors: Names<Option<usize>>,
    has_alarm: bool,
}

/// Adds the states to `checked`, and returns their names with their indices.
pub(super) fn add_states(
    spec: &Scenario,
    root: &Node,
    targets: &Names<Target>,
    checked: &mut CheckedScenario,
) -> Result<Names<usize>> {
    let table = root.at("states");
    if spec.states.get(ChoiceSpec::LEAVE).is_some() {
        let cause = "`leave` means the end, and cannot name a state";
        return Err(table.at(ChoiceSpec::LEAVE).fail(cause, "call it `leaving`"));
    }
    let names = Names::numbered("state", spec.states.names());
    // A transition leads to `Some` state, or to `None` if people leave.
    let mut successors = names.filter_map("state", |index| Some(Some(index)));
    successors.all.push((ChoiceSpec::LEAVE.into(), None));
    let places = places_among(targets);
    let has_alarm = spec.alarm.is_some();
    let scope = StateScope { targets, places, successors, has_alarm };
    for (name, state) in spec.states.iter() {
        checked.states.push(check_state(name, state, table.at(name), &scope)?);
    }
    Ok(names)
}

/// Builds a state, with its target and its transitions looked up by name.
fn check_state(name: &str, spec: &StateSpec, table: &Node, scope: &StateScope) -> Result<State> {
    let next: Vec<_> = (spec.next.iter().zip(table.at("next").items()))
        .map(|(transition, node)| check_transition(transition, node, scope))
        .collect::<Result<_>>()?;
    let keeps_target = spec.target == Some(ChoiceSpec::SAME.into());
    // The word "same" keeps the previous state's target, so it is not looked up as a name.
    // `resolve_goal` still runs, so that it refuses a `choose` in such a state.
    let choice = spec.target.as_ref().filter(|_| !keeps_target);
    let goal = resolve_goal(choice, spec.choose, table, "target", scope.targets)?;
    let goal = if keeps_target { Goal::Same } else { goal };

    let is_standing = spec.target.is_none();
    if spec.gait.as_deref() == Some(flaneur_tracks::STAND) && !is_standing {
        let remedy = "leave out the target or the gait; people stand at a target by themselves";
        return Err(table.at("gait").fail("nobody gets to a target by standing", remedy));
    }
    let needs_arrival =
        |condition: &Condition| matches!(condition, Condition::Arrived | Condition::Stayed(_));
    let awaits_arrival = next.iter().flat_map(|transition| &transition.when).any(needs_arrival);
    let pace = spec.pace.map(|pace| pace.to_spread(PACES));
    Ok(State {
        name: name.into(),
        goal,
        manner: Manner { gait: spec.gait.clone(), pace },
        // People who do not wait at their target leave the simulation there.
        waits: spec.wait || awaits_arrival || is_standing,
        next,
    })
}

/// Builds a transition, with one condition for each key that it gives.
fn check_transition(spec: &TransitionSpec, table: &Node, scope: &StateScope) -> Result<Transition> {
    if spec.alarm && !scope.has_alarm {
        let remedy = "give its time at the top of the file, as in alarm = 60";
        return Err(table.at("alarm").fail("the alarm never sounds", remedy));
    }
    let place = spec.inside.as_ref().map(|name| scope.places.find(name, table.at("in")));
    let conditions = [
        (spec.arrived || spec.served).then_some(Condition::Arrived),
        spec.alarm.then_some(Condition::Alarm),
        spec.after.map(|seconds| Condition::After(seconds.to_spread(SECONDS))),
        spec.stayed.map(|seconds| Condition::Stayed(seconds.to_spread(SECONDS))),
        spec.time.map(Condition::Time),
        spec.stuck.map(Condition::Stuck),
        spec.queue.map(Condition::Queue),
        spec.service.map(Condition::Service),
        // The slow tests come last, since they are skipped once a condition fails.
        place.transpose()?.map(Condition::In),
        spec.crowded.map(Condition::Crowded),
        spec.uncrowded.map(Condition::Uncrowded),
    ];
    Ok(Transition {
        when: conditions.into_iter().flatten().collect(),
        chance: spec.chance.unwrap_or(1.0),
        to: resolve(&spec.to, table.at("to"), &scope.successors)?,
    })
}

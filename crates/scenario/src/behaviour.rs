//! The `[states]` table.

use flaneur_base::{Result, quote};
use flaneur_sim::scenario::{
    CheckedScenario, Choose, Condition, Goal, Stage, State, Target, Transition,
};

use crate::Names;
use crate::node::Node;
use crate::places::SAME;
use crate::values::{SECONDS, manner, spread, weighted};

/// In place of a state: the end.
const LEAVE: &str = "leave";
const TRANSITION_KEYS: [&str; 14] = [
    "to",
    "chance",
    "arrived",
    "served",
    "after",
    "stayed",
    "time",
    "alarm",
    "in",
    "crowded",
    "uncrowded",
    "stuck",
    "queue",
    "service",
];
const STAGES: [(&str, Stage); 4] = [
    ("joining", Stage::Joining),
    ("queuing", Stage::Queuing),
    ("called", Stage::Called),
    ("serving", Stage::Serving),
];

pub(crate) fn read(
    root: &Node,
    targets: &Names<Target>,
    scenario: &mut CheckedScenario,
) -> Result<Names<usize>> {
    let nodes = root.named("states")?;
    if let Some(own) = nodes.iter().find(|own| own.key == LEAVE) {
        return Err(own.fail("`leave` means the end, and cannot name a state", "call it `leaving`"));
    }
    let states =
        Names { what: "state", all: nodes.iter().map(|own| own.key.clone()).zip(0..).collect() };
    let mut successors = states.only("state", |own| Some(Some(own)));
    successors.all.push((LEAVE.into(), None));
    let places = targets.only("zone, door or spot", place);
    for node in nodes {
        node.allow(&["target", "choose", "gait", "pace", "wait", "next"])?;
        let next = Node::at_most(node.get("next").map_or(&[], Node::items), "transitions")?.iter();
        let next = next
            .map(|own| transition(own, &successors, &places, scenario))
            .collect::<Result<Vec<_>>>()?;
        let needs_arrival =
            |own: &Condition| matches!(own, Condition::Arrived | Condition::Stayed(_));
        let awaits = next.iter().flat_map(|own| &own.when).any(needs_arrival);
        let goal = goal(node, "target", targets)?;
        let waits = node.optional("wait", Node::flag)?.unwrap_or(false)
            || awaits
            || matches!(goal, Goal::Here);
        let manner = manner(node)?;
        if manner.gait.as_deref() == Some(flaneur_tracks::STAND) && !matches!(goal, Goal::Here) {
            let remedy = "leave out the target or the gait; people stand at a target by themselves";
            return Err(node
                .required("gait", "")?
                .fail("nobody gets to a target by standing", remedy));
        }
        scenario.states.push(State { name: node.key.clone(), goal, manner, waits, next });
    }
    Ok(states)
}

pub(crate) fn place(target: Target) -> Option<usize> {
    if let Target::Place(place) = target { Some(place) } else { None }
}

/// From `key` and `choose`.
pub(crate) fn goal(table: &Node, key: &str, targets: &Names<Target>) -> Result<Goal> {
    let rules = [
        ("weight", Choose::Weight),
        ("distance", Choose::Distance),
        ("congestion", Choose::Congestion),
    ];
    let rule = table.optional("choose", |own| own.one_of(&rules))?;
    match table.get(key) {
        Some(own) if key != "target" || own.text() != Ok(SAME) => {
            Ok(Goal::OneOf(weighted(own, targets)?, rule.unwrap_or(Choose::Weight)))
        }
        _ if rule.is_some() => Err(table
            .required("choose", "")?
            .fail("there is nothing to choose from", format!("list some places in `{key}`"))),
        Some(_) => Ok(Goal::Same),
        None => Ok(Goal::Here),
    }
}

fn transition(
    node: &Node,
    states: &Names<Option<usize>>,
    places: &Names<usize>,
    scenario: &CheckedScenario,
) -> Result<Transition> {
    node.entries()
        .map_err(|_| node.is_not("a list of transitions", "[{ arrived = true, to = \"name\" }]"))?;
    node.allow(&TRANSITION_KEYS)?;
    let mut when = Vec::new();
    for own in node.entries()? {
        let when_true = |condition| match own.flag()? {
            true => Ok(condition),
            false => Err(own.fail(format!("{} can only be true", quote(&own.key)), "leave it out")),
        };
        when.push(match own.key.as_str() {
            "arrived" | "served" => when_true(Condition::Arrived)?,
            "alarm" if scenario.alarm.is_none() => {
                return Err(own.fail(
                    "the alarm never sounds",
                    "give its time at the top of the file, as in alarm = 60",
                ));
            }
            "alarm" => when_true(Condition::Alarm)?,
            "after" => Condition::After(spread(own, SECONDS)?),
            "stayed" => Condition::Stayed(spread(own, SECONDS)?),
            "time" => Condition::Time(own.number(SECONDS)?),
            "in" => Condition::In(places.find(own.text()?, own)?),
            "crowded" => Condition::Crowded(own.number(0.1..=10.0)?),
            "uncrowded" => Condition::Uncrowded(own.number(0.1..=10.0)?),
            "stuck" => Condition::Stuck(own.number(1.0..=59.0)?),
            "queue" => Condition::Queue(own.count(1.0..=1e6)?),
            "service" => Condition::Service(own.one_of(&STAGES)?),
            _ => continue,
        });
    }
    let chance = node.optional("chance", |own| own.number(0.0..=1.0))?.unwrap_or(1.0);
    Ok(Transition {
        when,
        chance,
        to: weighted(node.required("to", "to = \"name\", or to = \"leave\"")?, states)?,
    })
}

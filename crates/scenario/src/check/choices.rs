//! Turns choices by name into choices by index.

use flaneur_base::{Result, quote};
use flaneur_continuous::scenario::{Choose, Goal, Target, Weighted};

use crate::node::{Names, Node};
use crate::spec::ChoiceSpec;

/// Looks up each name of a choice, and leaves out the names with a weight of 0.
pub(super) fn resolve<T: Copy>(
    choice: &ChoiceSpec,
    node: &Node,
    names: &Names<T>,
) -> Result<Weighted<T>> {
    let mut options: Vec<_> = match choice {
        ChoiceSpec::One(name) => vec![(names.find(name, node)?, 1.0)],
        ChoiceSpec::AnyOf(listed) => (listed.iter().zip(node.items()))
            .map(|(name, item)| Ok((names.find(name, item)?, 1.0)))
            .collect::<Result<_>>()?,
        ChoiceSpec::Weighted(weights) => (weights.iter())
            .map(|(name, &weight)| Ok((names.find(name, node.at(name))?, weight)))
            .collect::<Result<_>>()?,
    };
    options.retain(|&(_, weight)| weight > 0.0);
    if options.is_empty() {
        let cause = format!("{} leaves nothing to choose", quote(&node.key));
        return Err(node.fail(cause, "name something, with a weight above 0"));
    }
    Ok(Weighted(options))
}

/// Builds the goal of a state or a source, from its `choice` of targets and the `rule` for choosing
/// one. `table` has the choice under `key`. Without a choice, people stay where they are.
pub(super) fn resolve_goal(
    choice: Option<&ChoiceSpec>,
    rule: Option<Choose>,
    table: &Node,
    key: &str,
    targets: &Names<Target>,
) -> Result<Goal> {
    match (choice, rule) {
        (Some(choice), rule) => Ok(Goal::OneOf(
            resolve(choice, table.at(key), targets)?,
            rule.unwrap_or(Choose::Weight),
        )),
        (None, Some(_)) => {
            let remedy = format!("list some places in `{key}`");
            Err(table.at("choose").fail("there is nothing to choose from", remedy))
        }
        (None, None) => Ok(Goal::Here),
    }
}

/// The targets that are places, and not services.
pub(super) fn places_among(targets: &Names<Target>) -> Names<usize> {
    targets.filter_map("zone, door or spot", |target| match target {
        Target::Place(place) => Some(place),
        Target::Service(_) => None,
    })
}

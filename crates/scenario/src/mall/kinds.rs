//! The kinds of visitor on the grid.

use std::collections::BTreeSet;
use std::path::Path;

use flaneur_base::{Result, Spread, SpreadShape, in_range};
use flaneur_grid::{AttractorForm, MOST_KINDS, Map, VisitorKind};

use super::agent_file::read_agent;
use crate::ground::NamedFiles;
use crate::limits::{GRID_PACES, SECONDS, TOUR_LENGTHS};
use crate::node::Node;
use crate::spec::{KindSpec, Scenario};

/// The index of "average" among the grid's built-in kinds.
const AVERAGE_ARCHETYPE: usize = 1;

/// Builds the kinds of visitor. Without `[kinds]`, it returns the grid's built-in kinds, which are
/// called *archetypes*.
pub(super) fn check_kinds(
    spec: &Scenario,
    root: &Node,
    folder: &Path,
    map: &Map,
) -> Result<Vec<VisitorKind>> {
    let Some(table) = root.get("kinds") else { return Ok(VisitorKind::archetypes()) };
    let kinds: Vec<_> = (spec.kinds.iter())
        .map(|(name, kind)| check_kind(name, kind, table.at(name), folder, map))
        .collect::<Result<_>>()?;
    in_range("the number of kinds", kinds.len(), 1..=MOST_KINDS).map_err(|e| table.blame(e))?;
    if kinds.iter().all(|kind| kind.share == 0.0) {
        return Err(table.fail("nobody comes", "give some kind a `share` above 0"));
    }
    Ok(kinds)
}

/// Builds one kind of visitor. Its `appeal` says how much it likes each type of attractor. Each
/// name in it must be a form, such as "shop", or a type that the map has.
fn check_kind(
    name: &str,
    spec: &KindSpec,
    table: &Node,
    folder: &Path,
    map: &Map,
) -> Result<VisitorKind> {
    // The defaults come from the kind's file. Without a file, they come from the archetype with the
    // same name, or else from the average archetype.
    let usual = match &spec.file {
        Some(path) => {
            read_agent(&NamedFiles::in_folder(folder).find(path, table.at("file"))?, map.cell)?
        }
        None => {
            let mut archetypes = VisitorKind::archetypes();
            let namesake = archetypes.iter().position(|archetype| archetype.name == name);
            archetypes.swap_remove(namesake.unwrap_or(AVERAGE_ARCHETYPE))
        }
    };
    let type_names = map.attractors.iter().map(|attractor| &attractor.type_name[..]);
    let type_names =
        BTreeSet::from_iter(type_names.chain(AttractorForm::ALL.map(AttractorForm::name)));
    if let Some(unknown) = spec.appeal.names().find(|type_name| !type_names.contains(type_name)) {
        let known = Vec::from_iter(type_names);
        return Err(table.at("appeal").at(unknown).unknown("type", unknown, &known));
    }
    Ok(VisitorKind {
        name: name.into(),
        share: spec.share.unwrap_or(1.0),
        pace: spec.pace.map_or(usual.pace, |pace| pace.to_spread(GRID_PACES)),
        agility: spec.agility.unwrap_or(usual.agility),
        targets: spec.targets.map(|count| widened_for_rounding(count.to_spread(TOUR_LENGTHS))),
        wander: spec.wander.map_or(usual.wander, |seconds| seconds.to_spread(SECONDS)),
        appeal: spec.appeal.iter().map(|(type_name, &factor)| (type_name.into(), factor)).collect(),
    })
}

/// Widens a uniform distribution, so that each whole number in it is equally likely after rounding.
fn widened_for_rounding(count: Spread) -> Spread {
    match count.shape {
        // The margin is just under a half, so that neither end rounds to a number outside the
        // range.
        SpreadShape::Uniform => Spread::between(count.least - 0.499, count.most + 0.499),
        _ => count,
    }
}

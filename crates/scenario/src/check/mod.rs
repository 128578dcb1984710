//! Checks a scenario against its site, and turns it into what the continuous engine runs.
//!
//! Each function takes a spec and the node that it was read from. The node only locates errors.

mod choices;
mod people;
mod states;
mod targets;
mod whole;

use flaneur_base::Result;
use flaneur_continuous::scenario::CheckedScenario;
use flaneur_geometry::Planner;
use flaneur_site::Site;

use crate::node::Node;
use crate::spec::Scenario;

pub(crate) use whole::check_gaits;

/// Checks `spec` against the site. Its keys and ranges were already checked when it was read from
/// `root`.
pub(crate) fn check_scenario(
    spec: &Scenario,
    root: &Node,
    site: &Site,
    planner: &Planner,
    notes: &mut Vec<String>,
) -> Result<CheckedScenario> {
    let mut checked = CheckedScenario { alarm: spec.alarm, ..CheckedScenario::default() };
    let targets = targets::add_targets(spec, root, site, planner, &mut checked, notes)?;
    let states = states::add_states(spec, root, &targets, &mut checked)?;
    people::add_people(spec, root, &targets, &states, &mut checked)?;
    whole::check_sources(&checked, root, planner, spec.duration)?;
    whole::check_states(&checked, root, spec.duration, notes)?;
    Ok(checked)
}

//! The escalators and the stairs of the grid.

use flaneur_base::Result;
use flaneur_grid::LinkDraft;

use crate::ground::area;
use crate::node::{Names, Node};
use crate::spec::{LinkForm, LinkSpec, Scenario};

pub(super) fn check_links(spec: &Scenario, root: &Node) -> Result<Vec<LinkDraft>> {
    let storeys = Names::numbered("storey", spec.storeys.names());
    let table = root.at("links");
    spec.links.iter().map(|(name, link)| check_link(name, link, table.at(name), &storeys)).collect()
}

/// Builds an escalator or stairs. Its ride time and its capacity have defaults for each form.
fn check_link(
    name: &str,
    spec: &LinkSpec,
    table: &Node,
    storeys: &Names<usize>,
) -> Result<LinkDraft> {
    let from = storeys.find(&spec.from, table.at("from"))?;
    let to = storeys.find(&spec.to, table.at("to"))?;
    let start = area(&spec.start, table.at("start"))?;
    let end = match &spec.end {
        Some(shape) => area(shape, table.at("end"))?,
        None => start.clone(),
    };
    let (usual_seconds, usual_per_minute) = match spec.form {
        LinkForm::Escalator => (20.0, 75.0),
        LinkForm::Stairs => (15.0, 50.0),
    };
    Ok(LinkDraft {
        name: name.into(),
        ends: [(from, start), (to, end)],
        is_two_way: spec.form == LinkForm::Stairs,
        seconds: spec.seconds.unwrap_or(usual_seconds),
        per_minute: spec.per_minute.unwrap_or(usual_per_minute),
    })
}

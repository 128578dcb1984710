//! Reads the entrances of a drawing, and puts them into its layout. A *bare* boundary has no paths
//! or inner walls yet.

use flaneur_base::{Error, Result, Vec2, in_range, quote};
use flaneur_site::GeometryType;

use super::drawing::{DRAWING_TOLERANCE, Drawing};
use super::feature::{LayoutRole, is_locked, name_of};
use crate::brief::Brief;
use crate::geometry::{nearest_on_ring, sides};
use crate::graph::{Layout, LayoutEntrance};

/// A drawing with more entrances is refused.
const MOST_ENTRANCES: usize = 100;
/// An entrance within this many metres of a node of a bare boundary is put on that node.
const NODE_REACH: f64 = 0.3;

impl Drawing {
    /// Returns the entrances that are drawn, each with its position and a unique name.
    pub(super) fn entrances(&self, origin: Vec2) -> Result<Vec<(Vec2, LayoutEntrance)>> {
        let mut entrances = Vec::<(Vec2, LayoutEntrance)>::new();
        for feature in self.with_role(LayoutRole::Entrance) {
            // Each point is an entrance. A line or a polygon is one entrance, at its middle.
            let points = feature.parts.concat();
            let middle = vec![points.iter().sum::<Vec2>() / points.len() as f64];
            let positions = if feature.form == GeometryType::Points { points } else { middle };
            for position in positions {
                let mut name = name_of(feature);
                let mut number = entrances.len();
                while name.is_empty() || entrances.iter().any(|(_, other)| other.name == name) {
                    number += 1;
                    name = format!("entrance {number}");
                }
                entrances.push((
                    position - origin,
                    LayoutEntrance { name, is_locked: is_locked(feature)?.unwrap_or(true) },
                ));
            }
        }
        in_range("the number of entrances", entrances.len(), 0..=MOST_ENTRANCES).map(|_| entrances)
    }
}

/// Puts an entrance on the nearest point of a bare boundary, and adds a node there if needed.
pub(super) fn add_entrance_to_boundary(
    layout: &mut Layout,
    position: Vec2,
    entrance: LayoutEntrance,
) -> Result<()> {
    let (side, on_boundary) = nearest_on_ring(&layout.face(0), position);
    if on_boundary.distance(position) > DRAWING_TOLERANCE {
        let cause = format!(
            "the entrance {} at {} is not on the boundary",
            quote(&entrance.name),
            layout.describe_point(position)
        );
        return Err(Error::new(cause, format!("put it within {DRAWING_TOLERANCE} m of it")));
    }
    let existing_node =
        layout.open_entrance(on_boundary, NODE_REACH, entrance.clone(), |_, _| true);
    if existing_node.is_none() {
        let ends = sides(&layout.plots[0].ring).nth(side).unwrap_or_default();
        let node = layout.insert_node(ends, on_boundary);
        layout.nodes[node].entrance = Some(entrance);
    }
    Ok(())
}

/// Puts each given entrance where a path meets the boundary. If no entrance is given, one is added
/// wherever a wide enough path meets the boundary, and a note says so.
pub(super) fn add_entrances(
    layout: &mut Layout,
    given: Vec<(Vec2, LayoutEntrance)>,
    brief: &Brief,
    notes: &mut Vec<String>,
) -> Result<()> {
    if given.is_empty() {
        let is_wide = |node: usize| {
            layout.edges_at(node).any(|edge| edge.kind.width() >= Some(brief.widths.least))
        };
        let mut nodes = Vec::<usize>::new();
        for node in
            (0..layout.nodes.len()).filter(|&node| layout.nodes[node].is_outer && is_wide(node))
        {
            let is_apart_from_others =
                nodes.iter().all(|&other| layout.length([other, node]) > 2.0 * DRAWING_TOLERANCE);
            if is_apart_from_others {
                nodes.push(node);
            }
        }
        for (number, &node) in (1..).zip(&nodes) {
            layout.nodes[node].entrance =
                Some(LayoutEntrance { name: format!("entrance {number}"), is_locked: true });
        }
        notes.push(format!(
            "none is given, so there is an entrance wherever a path of {} m meets the boundary: {}",
            brief.widths.least,
            nodes.len()
        ));
    }
    // The middle of a corridor is found only roughly in an imported plan.
    let is_imported = !layout.blocks.is_empty();
    let reach = if is_imported { 5.0 * DRAWING_TOLERANCE } else { DRAWING_TOLERANCE };
    for (position, entrance) in given {
        let cause = format!(
            "no path meets the boundary at the entrance {} at {}",
            quote(&entrance.name),
            layout.describe_point(position)
        );
        layout
            .open_entrance(position, reach, entrance, Layout::is_on_path)
            .ok_or_else(|| Error::new(cause, "draw one, or move the entrance"))?;
    }
    Ok(())
}

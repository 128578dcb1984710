//! The tables that make the plan: `[floor]`, `[doors]`, `[zones]`, `[lines]` and `[spots]`.

use std::path::{Path, PathBuf};

use flaneur_base::{Result, quote};
use flaneur_geometry::{Floor, Patch};
use flaneur_site::{Site, from_ascii, read_site};

use crate::node::{Node, Value};
use crate::values::{ends, patches, points};

/// Also gives the floor's own file.
pub(crate) fn read(
    root: &Node,
    home: &Path,
    notes: &mut Vec<String>,
) -> Result<(Site, Option<PathBuf>)> {
    let table = root.required("floor", "[floor] with outline = [0, 0, 20, 10]")?;
    table.allow(&["file", "outline", "ascii", "scale", "from-corner", "obstacles", "openings"])?;
    let file = table.optional("file", |own| crate::values::file(own, home))?;
    let mut plan = outline(table, file.as_deref(), notes)?;
    if table.optional("from-corner", Node::flag)? == Some(true) {
        let (corner, _) = plan.floor.bounds().unwrap_or_default();
        plan = plan.mapped(|point| point - corner)?;
    }
    let [obstacles, openings] =
        ["obstacles", "openings"].map(|key| table.optional(key, all_patches));
    let (obstacles, openings) = (obstacles?.unwrap_or_default(), openings?.unwrap_or_default());
    plan.reshape(&obstacles, openings).map_err(|e| table.blame(e))?;

    for door in root.named("doors")? {
        plan.add_door(&door.key, ends(door)?).map_err(|e| door.blame(e))?;
    }
    add_places(root, &mut plan)?;
    Ok((plan, file))
}

pub(crate) fn add_places(root: &Node, plan: &mut Site) -> Result<()> {
    for line in root.named("lines")? {
        let [from, to] = ends(line)?;
        plan.places.add_line(&line.key, from, to).map_err(|e| line.blame(e))?;
    }
    for zone in root.named("zones")? {
        let small = |_| {
            zone.fail(
                format!("the zone {} is under 0.1 m²", quote(&zone.key)),
                "make it larger, or one of the [spots]",
            )
        };
        let shape = Floor::combined(&patches(zone)?, &[]).map_err(small)?;
        plan.places.add_zone(&zone.key, shape).map_err(|e| zone.blame(e))?;
    }
    for spots in root.named("spots")? {
        plan.spots.push((spots.key.clone(), points(spots)?));
    }
    Ok(())
}

fn outline(table: &Node, file: Option<&Path>, notes: &mut Vec<String>) -> Result<Site> {
    let scale = table.optional("scale", |own| own.number(1e-6..=1e3))?;
    match (file, table.get("outline"), table.get("ascii")) {
        (Some(file), None, None) => read_site(file, scale, notes),
        (None, Some(outline), None) if scale.is_none() => {
            Ok(Site::new(Floor::combined(&patches(outline)?, &[]).map_err(|e| outline.blame(e))?))
        }
        (None, Some(_), None) => Err(table
            .required("scale", "")?
            .fail("an outline is in metres, and has no `scale`", "leave it out")),
        (None, None, Some(art)) => {
            let scale = scale.ok_or_else(|| {
                art.fail(
                    "the drawing has no `scale`",
                    "add the metres for one letter, as in scale = 0.5",
                )
            })?;
            from_ascii(art.text()?, scale).map_err(|e| {
                let line = art.line + e.line().unwrap_or(0);
                e.without_line().at_line(line)
            })
        }
        _ => {
            Err(table
                .fail("the floor needs one of `file`, `outline` and `ascii`", "give exactly one"))
        }
    }
}

fn all_patches(node: &Node) -> Result<Vec<Patch>> {
    Ok(shapes(node)?.iter().map(patches).collect::<Result<Vec<_>>>()?.concat())
}

pub(crate) fn shapes(node: &Node) -> Result<&[Node]> {
    if node.items().iter().any(|own| matches!(own.value, Value::Number(_))) {
        return Err(node.is_not("a list of shapes", "[[1, 1, 2, 3], [5, 1, 6, 3]]"));
    }
    Ok(node.items())
}

//! The `[kinds]` of a mall, and the authors' `.agent` files.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Spread, in_range, quote, read_text};
use flaneur_grid::{Form, MOST_KINDS, Map, VisitorKind};

use crate::node::Node;
use crate::values::{SECONDS, file, spread};

const PACES: std::ops::RangeInclusive<f64> = 0.1..=4.0;
const MOST_TARGETS: f64 = 50.0;
const AGENT: &str = "write two lines, as in speed=3 and agility=0.5";

pub(super) fn files(root: &Node, home: &Path) -> Vec<PathBuf> {
    let kinds = root.named("kinds").unwrap_or_default();
    kinds.iter().filter_map(|own| Some(home.join(own.get("file")?.text().ok()?))).collect()
}

pub(super) fn kinds(root: &Node, home: &Path, map: &Map) -> Result<Vec<VisitorKind>> {
    let Some(table) = root.get("kinds") else { return Ok(VisitorKind::archetypes()) };
    let kinds: Vec<_> =
        root.named("kinds")?.iter().map(|own| kind(own, home, map)).collect::<Result<_>>()?;
    in_range("the number of kinds", kinds.len(), 1..=MOST_KINDS).map_err(|e| table.blame(e))?;
    if kinds.iter().all(|own| own.share == 0.0) {
        return Err(table.fail("nobody comes", "give some kind a `share` above 0"));
    }
    Ok(kinds)
}

fn kind(node: &Node, home: &Path, map: &Map) -> Result<VisitorKind> {
    node.allow(&["share", "file", "pace", "agility", "targets", "wander", "appeal"])?;
    let archetype = |name: &str| VisitorKind::archetypes().into_iter().find(|own| own.name == name);
    let filed = node.optional("file", |own| agent(&file(own, home)?, map.cell))?;
    let usual = filed
        .or_else(|| archetype(&node.key))
        .unwrap_or_else(|| VisitorKind::archetypes().swap_remove(1));
    let sorts = map.attractors.iter().map(|own| &own.sort[..]).chain(Form::ALL.map(Form::name));
    let sorts = Vec::from_iter(std::collections::BTreeSet::from_iter(sorts));
    let appeal = |own: &Node| match sorts.contains(&&own.key[..]) {
        true => Ok((own.key.clone(), own.number(0.0..=1000.0)?)),
        false => Err(own.unknown("type", &own.key, &sorts)),
    };
    // Draws are rounded, so each whole number from the least to the most is equally likely.
    let widened = |own: Spread| match own.shape {
        flaneur_base::Shape::Uniform => Spread::between(own.least - 0.499, own.most + 0.499),
        _ => own,
    };
    Ok(VisitorKind {
        name: node.key.clone(),
        share: node.optional("share", |own| own.number(0.0..=1e9))?.unwrap_or(1.0),
        pace: node.optional("pace", |own| spread(own, PACES))?.unwrap_or(usual.pace),
        agility: node.optional("agility", |own| own.number(0.0..=1.0))?.unwrap_or(usual.agility),
        targets: node.optional("targets", |own| spread(own, 0.0..=MOST_TARGETS))?.map(widened),
        wander: node.optional("wander", |own| spread(own, SECONDS))?.unwrap_or(usual.wander),
        appeal: node.named("appeal")?.iter().map(appeal).collect::<Result<_>>()?,
    })
}

/// One kind from each file, in equal shares. `cell` is in metres.
pub fn read_agents(paths: &[PathBuf], cell: f64) -> Result<Vec<VisitorKind>> {
    in_range("the number of --agent files", paths.len(), 1..=MOST_KINDS)?;
    paths.iter().map(|path| agent(path, cell)).collect()
}

/// Its `speed` is in cells a second, and it is named after the file.
fn agent(path: &Path, cell: f64) -> Result<VisitorKind> {
    let text = read_text(path, "a kind of visitor", 1 << 16)?.content;
    let mut values =
        [("speed", PACES.start() / cell..=PACES.end() / cell, None), ("agility", 0.0..=1.0, None)];
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if line.is_empty() || line.starts_with(['#', '!']) {
            continue;
        }
        let mut read = || {
            let (key, text) = line.split_once(['=', ':']).unwrap_or((line, ""));
            let known = values.iter_mut().find(|own| own.0.eq_ignore_ascii_case(key.trim()));
            let (key, range, value) = known.ok_or_else(|| {
                Error::new(format!("there is no key {}", quote(key.trim())), AGENT)
            })?;
            let number = text
                .trim()
                .parse()
                .map_err(|_| Error::new(format!("{} is no number", quote(text.trim())), AGENT))?;
            match value.replace(in_range(key, number, range.clone())?) {
                Some(_) => Err(Error::new(format!("`{key}` is given twice"), "remove one")),
                None => Ok(()),
            }
        };
        read().map_err(|e: Error| e.in_file(path).at_line(number))?;
    }
    let [speed, agility] = values.map(|(key, _, value)| {
        value.ok_or_else(|| Error::new(format!("`{key}` is missing"), AGENT).in_file(path))
    });
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(VisitorKind::new(&name, speed? * cell, agility?))
}

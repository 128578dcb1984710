//! Briefs for layouts, and the venues that they start from. `docs/layouts.md` has every key.

use std::path::Path;

use flaneur_base::{Error, Result, quote};
use flaneur_design::{Brief, Costs, MOST_SITES, NEEDS, Shopper, Sort, Weights};
use flaneur_formats::Toml;

use crate::node::{Names, Node};

const VERSION: u32 = 1;
const LAYOUT: &str =
    "write `version = 1`, and then keys such as venue = \"mall\" and a table of [wishes]";
const VENUES: [(&str, &str); 4] = [
    ("mall", include_str!("venues/mall.toml")),
    ("station", include_str!("venues/station.toml")),
    ("theme-park", include_str!("venues/theme-park.toml")),
    ("campus", include_str!("venues/campus.toml")),
];
const KEYS: [&str; 15] = [
    "version",
    "venue",
    "shoppers",
    "crowd",
    "duration",
    "site-ratio",
    "site-area",
    "widths",
    "entrances",
    "atrium",
    "types",
    "kinds",
    "mix",
    "wishes",
    "weights",
];
/// Of types, and of kinds.
const MOST: usize = 50;
pub const BRIEF_DURATIONS: std::ops::RangeInclusive<f64> = 600.0..=86_400.0;

/// The file's keys on top of a venue: the one named here, or else in the file, or else the mall.
pub fn read_brief(
    path: Option<&Path>,
    venue: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Brief> {
    let file = path.map(|own| Toml::read(own, "brief", VERSION, LAYOUT)).transpose()?;
    notes.extend(file.as_ref().and_then(|own| own.note.clone()));
    let read = || {
        let root = Node::parse(file.as_ref().map_or("", Toml::text), LAYOUT)?;
        let named = VENUES.iter().find(|own| Some(own.0) == venue).map(|own| own.1);
        let text =
            named.or(root.optional("venue", |own| own.one_of(&VENUES))?).unwrap_or(VENUES[0].1);
        let mut brief =
            Brief { weights: Weights([1.0, 1.0, 1.0, 0.5, 0.5, 0.5]), ..Brief::default() };
        apply(&Node::parse(text, LAYOUT)?, &mut brief)?;
        apply(&root, &mut brief).map(|()| brief)
    };
    read().map_err(|e: Error| path.into_iter().fold(e, Error::in_file))
}

/// Sets a brief's `mix`, `wishes` or `weights` from pairs such as `grazer=3`.
pub fn set_in_brief(brief: &mut Brief, table: &str, pairs: &[String]) -> Result<()> {
    let mut entries = Vec::new();
    for pair in pairs {
        let own = pair
            .rsplit_once('=')
            .and_then(|(name, value)| Some((name.trim(), value.trim().parse::<f64>().ok()?)));
        let (name, value) = own.ok_or_else(|| {
            Error::new(format!("{} is no name with a number", quote(pair)), "write it as in NAME=2")
        })?;
        entries.push(Node { key: name.into(), line: 0, value: crate::node::Value::Number(value) });
    }
    let wrap = |key: &str, entries| Node {
        key: key.into(),
        line: 0,
        value: crate::node::Value::Table(entries),
    };
    if entries.is_empty() {
        Ok(())
    } else {
        apply(&wrap("", vec![wrap(table, entries)]), brief).map_err(Error::without_line)
    }
}

fn set(
    table: &Node,
    key: &str,
    range: std::ops::RangeInclusive<f64>,
    value: &mut f64,
) -> Result<()> {
    table.optional(key, |own| own.number(range)).map(|own| *value = own.unwrap_or(*value))
}

fn apply(root: &Node, brief: &mut Brief) -> Result<()> {
    root.allow(&KEYS)?;
    set(root, "crowd", 0.001..=2.0, &mut brief.crowd)?;
    set(root, "duration", BRIEF_DURATIONS, &mut brief.duration)?;
    set(root, "site-ratio", 0.1..=1.0, &mut brief.site_ratio)?;
    set(root, "site-area", 20.0..=1e5, &mut brief.site_area)?;
    set(root, "atrium", 0.0..=1e5, &mut brief.atrium)?;
    brief.shoppers = root
        .optional("shoppers", |own| own.count(1.0..=Brief::MOST_SHOPPERS as f64))?
        .unwrap_or(brief.shoppers);
    brief.entrances =
        root.optional("entrances", |own| own.count(1.0..=20.0))?.unwrap_or(brief.entrances);
    if let Some(own) = root.get("widths") {
        let widths =
            own.items().iter().map(|own| own.number(1.0..=60.0)).collect::<Result<Vec<_>>>()?;
        let widths = <[f64; 3]>::try_from(widths).ok().filter(|own| own.is_sorted());
        brief.widths = widths
            .ok_or_else(|| own.is_not("the least, the usual and the most width", "[3, 4, 10]"))?;
    }
    root.named("types")?.iter().try_for_each(|own| sort(own, &mut brief.sorts))?;
    root.named("kinds")?.iter().try_for_each(|own| kind(own, &mut brief.kinds))?;

    let places = |what, names: Vec<&str>| Names {
        what,
        all: names.into_iter().map(String::from).zip(0..).collect(),
    };
    if let Some(mix) = root.get("mix") {
        let kinds = places("kind", brief.kinds.iter().map(|own| &own.name[..]).collect());
        brief.kinds.iter_mut().for_each(|own| own.share = 0.0);
        for own in mix.entries()? {
            brief.kinds[kinds.find(&own.key, own)?].share = own.number(0.0..=1e9)?;
        }
        if brief.kinds.iter().all(|own| own.share == 0.0) {
            return Err(mix.fail("nobody comes", "give some kind a share above 0"));
        }
    }
    if let Some(wishes) = root.get("wishes") {
        let sorts = places("type", brief.sorts.iter().map(|own| &own.name[..]).collect());
        brief.wishes = vec![0; brief.sorts.len()];
        for own in wishes.entries()? {
            brief.wishes[sorts.find(&own.key, own)?] = own.count(0.0..=MOST_SITES as f64)?;
        }
    }
    let costs = places("cost", Costs::NAMES.into());
    for own in root.named("weights")? {
        brief.weights.0[costs.find(&own.key, own)?] = own.number(0.0..=100.0)?;
    }
    Ok(())
}

/// The entry of the table's name. A new one must have every key that is `required`.
fn entry<'a, T>(
    node: &Node,
    all: &'a mut Vec<T>,
    known: Option<usize>,
    required: &[(&str, &str)],
    new: T,
) -> Result<&'a mut T> {
    if known.is_none() {
        for (key, example) in required {
            node.required(key, &format!("{key} = {example}"))
                .map_err(|e| e.about(format!("{} is new", quote(&node.key))))?;
        }
        if all.len() >= MOST || node.key.contains([',', '=']) {
            return Err(node.fail(
                format!("{} cannot be added", quote(&node.key)),
                format!("have at most {MOST}, with no , or = in a name"),
            ));
        }
        all.push(new);
    }
    let place = known.unwrap_or(all.len() - 1);
    Ok(&mut all[place])
}

fn sort(node: &Node, all: &mut Vec<Sort>) -> Result<()> {
    node.allow(&[
        "need",
        "draw",
        "stay",
        "ideal-density",
        "reach",
        "least-area",
        "share",
        "words",
    ])?;
    let new = Sort {
        name: node.key.clone(),
        draw: 1.0,
        stay: 300.0,
        ideal_density: 0.2,
        reach: 30.0,
        least_area: 20.0,
        ..Sort::default()
    };
    let known = all.iter().position(|own| own.name == node.key);
    let own = entry(node, all, known, &[("need", "\"buy\"")], new)?;
    let needs = Vec::from_iter(NEEDS.into_iter().zip((0..).map(Some)).chain([("none", None)]));
    own.need = node.optional("need", |own| own.one_of(&needs))?.unwrap_or(own.need);
    set(node, "draw", 0.001..=1000.0, &mut own.draw)?;
    set(node, "stay", 5.0..=36_000.0, &mut own.stay)?;
    set(node, "ideal-density", 0.001..=5.0, &mut own.ideal_density)?;
    set(node, "reach", 1.0..=1e4, &mut own.reach)?;
    set(node, "least-area", 9.0..=1e5, &mut own.least_area)?;
    set(node, "share", 0.0..=1000.0, &mut own.share)?;
    for word in node.get("words").into_iter().flat_map(Node::items) {
        own.words.push(
            Some(word.text()?)
                .filter(|own| !own.is_empty())
                .ok_or_else(|| word.is_not("a list of words", "[\"wc\"]"))?
                .into(),
        );
    }
    Ok(())
}

fn kind(node: &Node, all: &mut Vec<Shopper>) -> Result<()> {
    node.allow(&[&["pace", "visit"], &NEEDS[..]].concat())?;
    let new = Shopper { name: node.key.clone(), share: 1.0, pace: 1.2, ..Shopper::default() };
    let known = all.iter().position(|own| own.name == node.key);
    let own = entry(node, all, known, &[("visit", "2400")], new)?;
    set(node, "pace", 0.3..=3.0, &mut own.pace)?;
    set(node, "visit", 60.0..=86_400.0, &mut own.visit)?;
    NEEDS
        .iter()
        .zip(&mut own.rates)
        .try_for_each(|(need, rate)| set(node, need, 0.0..=1000.0, rate))?;
    if own.rates == [0.0; 4] {
        return Err(
            node.fail(format!("{} has no need", quote(&node.key)), "add one, as in buy = 6")
        );
    }
    Ok(())
}

//! Briefs for layouts, and the venues that they start from. `docs/layouts.md` has every key.
//!
//! A *brief* says what a layout must offer, and to whom. A *venue* is a built-in brief, such as the
//! brief for a mall.

use std::path::Path;

use flaneur_base::{Error, Result, quote};
use flaneur_design::{
    Brief, CostWeights, Costs, MOST_PLOTS, NEEDS, PathWidths, PlotType, ShopperKind,
};
use flaneur_formats::Toml;

use crate::node::{Names, Node, Value};

const VERSION: u32 = 1;
const EXPECTED_FORM: &str =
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
/// A brief has at most this many types of plot, and at most this many kinds of shopper.
const MOST_ENTRIES: usize = 50;
pub const BRIEF_DURATIONS: std::ops::RangeInclusive<f64> = 600.0..=86_400.0;

/// Reads a brief. It starts as a venue's brief, and the file's keys overwrite those values. The
/// venue is `venue`, or else the one that the file names, or else the mall.
pub fn read_brief(
    path: Option<&Path>,
    venue: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Brief> {
    let file = path.map(|path| Toml::read(path, "brief", VERSION, EXPECTED_FORM)).transpose()?;
    notes.extend(file.as_ref().and_then(|file| file.note.clone()));
    let read = || {
        let root = Node::parse(file.as_ref().map_or("", Toml::text), EXPECTED_FORM)?;
        let requested_venue =
            VENUES.iter().find(|&&(name, _)| Some(name) == venue).map(|&(_, text)| text);
        let (_, mall) = VENUES[0];
        let venue_text = requested_venue
            .or(root.optional("venue", |node| node.one_of(&VENUES))?)
            .unwrap_or(mall);
        let weights = CostWeights { values: [1.0, 1.0, 1.0, 0.5, 0.5, 0.5] };
        let mut brief = Brief { weights, ..Brief::default() };
        apply(&Node::parse(venue_text, EXPECTED_FORM)?, &mut brief)?;
        apply(&root, &mut brief).map(|()| brief)
    };
    read().map_err(|error: Error| match path {
        Some(path) => error.in_file(path),
        None => error,
    })
}

/// Sets a brief's `mix`, `wishes` or `weights` from pairs such as `grazer=3`.
pub fn set_in_brief(brief: &mut Brief, table: &str, pairs: &[String]) -> Result<()> {
    let mut entries = Vec::new();
    for pair in pairs {
        let parsed = pair
            .rsplit_once('=')
            .and_then(|(name, value)| Some((name.trim(), value.trim().parse::<f64>().ok()?)));
        let (name, value) = parsed.ok_or_else(|| {
            Error::new(format!("{} is no name with a number", quote(pair)), "write it as in NAME=2")
        })?;
        entries.push(Node::new(name, Value::Number(value)));
    }
    if entries.is_empty() {
        return Ok(());
    }
    let root = Node::new("", Value::Table(vec![Node::new(table, Value::Table(entries))]));
    apply(&root, brief)
}

/// Overwrites `value` if the table has the key.
fn set_number(
    table: &Node,
    key: &str,
    range: std::ops::RangeInclusive<f64>,
    value: &mut f64,
) -> Result<()> {
    if let Some(number) = table.optional(key, |node| node.number(range))? {
        *value = number;
    }
    Ok(())
}

/// Overwrites the parts of a brief that a file's keys give.
fn apply(root: &Node, brief: &mut Brief) -> Result<()> {
    root.allow(&KEYS)?;
    set_number(root, "crowd", 0.001..=2.0, &mut brief.crowd)?;
    set_number(root, "duration", BRIEF_DURATIONS, &mut brief.duration)?;
    set_number(root, "site-ratio", 0.1..=1.0, &mut brief.plot_share)?;
    set_number(root, "site-area", 20.0..=1e5, &mut brief.plot_area)?;
    set_number(root, "atrium", 0.0..=1e5, &mut brief.atrium)?;
    brief.shoppers = root
        .optional("shoppers", |node| node.count(1.0..=Brief::MOST_SHOPPERS as f64))?
        .unwrap_or(brief.shoppers);
    brief.entrances =
        root.optional("entrances", |node| node.count(1.0..=20.0))?.unwrap_or(brief.entrances);
    if let Some(node) = root.get("widths") {
        let widths = node
            .items()
            .iter()
            .map(|width| width.number(1.0..=60.0))
            .collect::<Result<Vec<_>>>()?;
        brief.widths = match widths[..] {
            [least, usual, most] if widths.is_sorted() => PathWidths { least, usual, most },
            _ => return Err(node.is_not("the least, the usual and the most width", "[3, 4, 10]")),
        };
    }
    root.named("types")?
        .iter()
        .try_for_each(|node| apply_plot_type(node, &mut brief.plot_types))?;
    root.named("kinds")?.iter().try_for_each(|node| read_kind(node, &mut brief.kinds))?;

    // The `mix` gives each kind's share of the shoppers. A kind that is not listed gets 0.
    if let Some(mix) = root.get("mix") {
        let kinds = Names::numbered("kind", brief.kinds.iter().map(|kind| kind.name.as_str()));
        brief.kinds.iter_mut().for_each(|kind| kind.share = 0.0);
        for node in mix.entries()? {
            brief.kinds[kinds.find(&node.key, node)?].share = node.number(0.0..=1e9)?;
        }
        if brief.kinds.iter().all(|kind| kind.share == 0.0) {
            return Err(mix.fail("nobody comes", "give some kind a share above 0"));
        }
    }
    // The `wishes` give a number of plots for each type.
    if let Some(wishes) = root.get("wishes") {
        let type_names = brief.plot_types.iter().map(|plot_type| plot_type.name.as_str());
        let plot_types = Names::numbered("type", type_names);
        brief.wishes = vec![0; brief.plot_types.len()];
        for node in wishes.entries()? {
            brief.wishes[plot_types.find(&node.key, node)?] =
                node.count(0.0..=MOST_PLOTS as f64)?;
        }
    }
    let costs = Names::numbered("cost", Costs::NAMES.into_iter());
    for node in root.named("weights")? {
        brief.weights.values[costs.find(&node.key, node)?] = node.number(0.0..=100.0)?;
    }
    Ok(())
}

/// Finds or adds the type of plot or the kind of shopper that a table describes.
///
/// `known_index` is its index if it exists. Otherwise `new` is added, and the table must have the
/// `required` keys. Each key comes with an example value for the error message.
fn find_or_add<'a, T>(
    node: &Node,
    entries: &'a mut Vec<T>,
    known_index: Option<usize>,
    required: &[(&str, &str)],
    new: T,
) -> Result<&'a mut T> {
    let is_new = known_index.is_none();
    if is_new {
        for (key, example) in required {
            node.required(key, &format!("{key} = {example}"))
                .map_err(|e| e.about(format!("{} is new", quote(&node.key))))?;
        }
        if entries.len() >= MOST_ENTRIES || node.key.contains([',', '=']) {
            return Err(node.fail(
                format!("{} cannot be added", quote(&node.key)),
                format!("have at most {MOST_ENTRIES}, with no , or = in a name"),
            ));
        }
        entries.push(new);
    }
    let index = known_index.unwrap_or(entries.len() - 1);
    Ok(&mut entries[index])
}

/// Reads one `[types.NAME]` table. It updates the plot type with that name, or adds a new one.
fn apply_plot_type(node: &Node, entries: &mut Vec<PlotType>) -> Result<()> {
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
    // These are the defaults of a new type. `draw` is its attraction compared with other types,
    // `stay` is in seconds, and `reach` is the distance in metres over which the attraction fades.
    let new = PlotType {
        name: node.key.clone(),
        draw: 1.0,
        stay: 300.0,
        ideal_density: 0.2,
        reach: 30.0,
        least_area: 20.0,
        ..PlotType::default()
    };
    let known_index = entries.iter().position(|other| other.name == node.key);
    let required_keys_with_examples = [("need", "\"buy\"")];
    let plot_type = find_or_add(node, entries, known_index, &required_keys_with_examples, new)?;
    // The name of a need stands for its index in `NEEDS`, and "none" stands for no need.
    let mut needs =
        Vec::from_iter(NEEDS.into_iter().enumerate().map(|(index, name)| (name, Some(index))));
    needs.push(("none", None));
    plot_type.need = node.optional("need", |node| node.one_of(&needs))?.unwrap_or(plot_type.need);
    set_number(node, "draw", 0.001..=1000.0, &mut plot_type.draw)?;
    set_number(node, "stay", 5.0..=36_000.0, &mut plot_type.stay)?;
    set_number(node, "ideal-density", 0.001..=5.0, &mut plot_type.ideal_density)?;
    set_number(node, "reach", 1.0..=1e4, &mut plot_type.reach)?;
    set_number(node, "least-area", 9.0..=1e5, &mut plot_type.least_area)?;
    set_number(node, "share", 0.0..=1000.0, &mut plot_type.share)?;
    for word in node.get("words").into_iter().flat_map(Node::items) {
        let text = word.text()?;
        if text.is_empty() {
            return Err(word.is_not("a list of words", "[\"wc\"]"));
        }
        plot_type.words.push(text.into());
    }
    Ok(())
}

/// Reads one `[kinds.NAME]` table. It updates the kind of shopper with that name, or adds a new one.
fn read_kind(node: &Node, entries: &mut Vec<ShopperKind>) -> Result<()> {
    node.allow(&[&["pace", "visit"], &NEEDS[..]].concat())?;
    let new =
        ShopperKind { name: node.key.clone(), share: 1.0, pace: 1.2, ..ShopperKind::default() };
    let known_index = entries.iter().position(|other| other.name == node.key);
    let kind = find_or_add(node, entries, known_index, &[("visit", "2400")], new)?;
    set_number(node, "pace", 0.3..=3.0, &mut kind.pace)?;
    set_number(node, "visit", 60.0..=86_400.0, &mut kind.visit)?;
    // Each need, such as "buy", is a key whose value is the kind's rate for that need.
    for (need, rate) in NEEDS.iter().zip(&mut kind.rates) {
        set_number(node, need, 0.0..=1000.0, rate)?;
    }
    let has_no_need = kind.rates == [0.0; 4];
    if has_no_need {
        return Err(
            node.fail(format!("{} has no need", quote(&node.key)), "add one, as in buy = 6")
        );
    }
    Ok(())
}

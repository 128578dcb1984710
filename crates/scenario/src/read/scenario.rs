//! Reads the top-level keys of a scenario.

use flaneur_base::Result;
use flaneur_grid::{CELL_SIZES, MOST_VISITORS};

use super::reader::{EngineChoice, SpecReader, motion_model, path, string};
use crate::limits::{MAX_DURATION, MULTIPLES, SECONDS};
use crate::node::{Names, Node};
use crate::spec::words::{GRID, PASSING_SIDES, WAY_FINDINGS};
use crate::spec::{ModelSpec, Scenario};

const CONTINUOUS_KEYS: [&str; 18] = [
    "version",
    "title",
    "model",
    "library",
    "duration",
    "alarm",
    "multiply",
    "floor",
    "zones",
    "doors",
    "lines",
    "spots",
    "services",
    "kinds",
    "sources",
    "states",
    "way-finding",
    "passing-side",
];
const GRID_KEYS: [&str; 11] = [
    "version", "title", "model", "duration", "multiply", "visitors", "entering", "cell", "kinds",
    "links", "storeys",
];
const GRID_STOREY_KEYS: [&str; 11] = [
    "floor",
    "map",
    "features",
    "doors",
    "zones",
    "lines",
    "spots",
    "services",
    "attractors",
    "entrances",
    "corridors",
];
/// A scenario with any of these keys is for the grid.
const GRID_SIGNS: [&str; 4] = ["visitors", "map", "storeys", "attractors"];
const MOST_STOREYS: usize = 20;

/// The engine that a file is for. It is the grid if the file names that model, or has one of
/// `GRID_SIGNS`.
pub(crate) fn engine_of(root: &Node) -> EngineChoice {
    let names_grid = root.get("model").is_some_and(|model| model.text() == Ok(GRID));
    if names_grid || GRID_SIGNS.iter().any(|key| root.get(key).is_some()) {
        EngineChoice::Grid
    } else {
        EngineChoice::Continuous
    }
}

/// Reads a whole scenario, both its site and its activities, and refuses every fault.
pub(crate) fn read_all(root: &Node) -> Result<Scenario> {
    let mut scenario = read_site_part(root)?;
    read_activities(root, SpecReader::strict(engine_of(root)), &mut scenario)?;
    Ok(scenario)
}

/// Reads the settings of the run, and all that the site is built from. It refuses every fault in them.
pub(crate) fn read_site_part(root: &Node) -> Result<Scenario> {
    if let Some(stage) = root.get("stage") {
        return Err(stage.fail("this is a pipeline, and no scenario", "run it with `flaneur run`"));
    }
    let reader = SpecReader::strict(engine_of(root));
    let model = match reader.engine {
        EngineChoice::Continuous => {
            root.allow(&CONTINUOUS_KEYS)?;
            root.optional("model", motion_model)?.map(ModelSpec::Continuous)
        }
        EngineChoice::Grid => {
            check_grid_keys(root)?;
            root.get("model").map(|_| ModelSpec::Grid)
        }
    };
    let storey = |table: &Node| {
        table.allow(&GRID_STOREY_KEYS)?;
        reader.storey_site(table)
    };
    Ok(Scenario {
        model,
        cell: reader.optional_number(root, "cell", CELL_SIZES)?,
        ground: reader.storey_site(root)?,
        storeys: reader.named(root, "storeys", storey)?,
        title: root.optional("title", string)?,
        library: root.optional("library", path)?,
        duration: reader.optional_number(root, "duration", 0.1..=MAX_DURATION)?,
        ..Scenario::default()
    })
}

/// Refuses top-level keys that the grid does not take, and too few or too many storeys. The keys of
/// a storey may be at the top only if there is no `[storeys]`.
fn check_grid_keys(root: &Node) -> Result<()> {
    if let Some(stray) = root.get("sources").or(root.get("states")) {
        let remedy = "remove [[sources]] and [states], and say how many come with `visitors`";
        return Err(stray.fail("in the grid model, people plan their own tours", remedy));
    }
    // This refuses any model but the grid.
    root.optional("model", |word| word.one_of(&[(GRID, ())]))?;
    let Some(storeys) = root.get("storeys") else {
        return root.allow(&[GRID_KEYS, GRID_STOREY_KEYS].concat());
    };
    root.allow(&GRID_KEYS)?;
    let count = root.named("storeys")?.len();
    if !(1..=MOST_STOREYS).contains(&count) {
        let remedy = format!("give 1 to {MOST_STOREYS} tables such as [storeys.ground]");
        return Err(storeys.fail(format!("there are {count} storeys"), remedy));
    }
    Ok(())
}

/// Reads who comes and what they do, which is everything that is not needed to build the site. It
/// adds this to a `scenario` from [`read_site_part`].
pub(crate) fn read_activities(
    root: &Node,
    reader: SpecReader,
    scenario: &mut Scenario,
) -> Result<()> {
    let number = |key, range| reader.tolerate(reader.optional_number(root, key, range));
    scenario.alarm = number("alarm", SECONDS)?;
    scenario.way_finding =
        reader.tolerate(root.optional("way-finding", |word| word.one_of(&WAY_FINDINGS)))?;
    scenario.passing_side =
        reader.tolerate(root.optional("passing-side", |word| word.one_of(&PASSING_SIDES)))?;
    reader.storey_activities(root, &mut scenario.ground)?;
    for (name, storey) in scenario.storeys.iter_mut() {
        reader.storey_activities(root.at("storeys").at(name), storey)?;
    }
    let storeys = Names::numbered("storey", scenario.storeys.names());
    scenario.links = reader.named(root, "links", |node| reader.link(node, &storeys))?;
    scenario.states = reader.named(root, "states", |node| reader.state(node))?;
    scenario.multiply = number("multiply", MULTIPLES)?;
    scenario.kinds = reader.named(root, "kinds", |node| reader.kind(node))?;
    let sources = root.optional("sources", |list| reader.sources(list));
    scenario.sources = reader.tolerate(sources)?.unwrap_or_default();
    let visitors = reader.optional_count(root, "visitors", 1.0..=MOST_VISITORS as f64);
    scenario.visitors = reader.tolerate(visitors)?;
    scenario.entering = number("entering", SECONDS)?;
    Ok(())
}

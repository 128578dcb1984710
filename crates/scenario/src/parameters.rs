//! Files of parameters, and the numbers of a run that they can set.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, in_range, quote};
use flaneur_formats::Toml;
use flaneur_grid::Rules;
use flaneur_sim::{Knob, Tuning};

use crate::ScenarioFile;
use crate::node::{Node, Value};

const VERSION: u32 = 1;
const LAYOUT: &str =
    "write `version = 1`, and then a line for each value, as in orca.radius = 0.22";
/// The parts of a scenario whose numbers are parameters, each with its keys that are places.
const TABLES: [(&str, &[&str]); 10] = [
    ("alarm", &[]),
    ("multiply", &[]),
    ("services", &["servers", "queue"]),
    ("kinds", &[]),
    ("sources", &[]),
    ("states", &[]),
    ("visitors", &[]),
    ("entering", &[]),
    ("attractors", &["area"]),
    ("links", &["start", "end"]),
];
const WHOLE: [&str; 4] = ["count", "queue", "party", "visitors"];

/// All that a run takes numbers from.
#[derive(Debug, Clone)]
pub struct Setup {
    pub tuning: Tuning,
    pub grid: Rules,
    pub scenario: Option<ScenarioFile>,
    /// Whether the library is yet to be built, so that its weights can be set too.
    pub builds_library: bool,
}

impl Setup {
    pub fn new(tuning: Tuning, scenario: Option<ScenarioFile>) -> Self {
        Self { tuning, grid: Rules::default(), scenario, builds_library: false }
    }

    pub fn knobs(&self) -> Vec<Knob> {
        let mut all = Vec::new();
        self.clone().each(|knob| all.push(knob.clone()));
        all
    }

    /// The knob of this name, or else those whose names go on from it.
    pub fn find(&self, name: &str) -> Result<Vec<Knob>> {
        let (all, group) = (self.knobs(), format!("{name}."));
        let mut found: Vec<_> = all
            .iter()
            .filter(|own| own.name == name || own.name.starts_with(&group))
            .cloned()
            .collect();
        if found.is_empty() {
            let nowhere = Node { key: String::new(), line: 0, value: Value::Date };
            let error = nowhere.unknown(
                "parameter",
                name,
                &Vec::from_iter(all.iter().map(|own| &own.name)),
            );
            return Err(error.without_line().or_else("write the number into the scenario first"));
        }
        found.retain(|own| self.builds_library || !own.is_built_in);
        if found.is_empty() {
            return Err(Error::new(
                format!("{} is built into a library", quote(name)),
                "fit it with `flaneur learn tune`",
            ));
        }
        Ok(found)
    }

    /// Sets the knobs that `value_of` has a value for.
    pub fn set(&mut self, value_of: impl Fn(&str) -> Option<f64>) {
        self.each(|knob| {
            let whole = |value: f64| if knob.is_whole { value.round() } else { value };
            knob.value = value_of(&knob.name).map_or(knob.value, whole);
        });
    }

    fn each(&mut self, mut visit: impl FnMut(&mut Knob)) {
        self.tuning.each(&mut visit);
        for (name, value, limits) in self.grid.each() {
            let knob = Knob { limits: Some(limits), ..plain(format!("grid.{name}"), *value) };
            *value = visited(knob, &mut visit);
        }
        self.scenario.iter_mut().for_each(|file| tables(&mut file.root, "", &mut visit));
    }
}

fn plain(name: String, value: f64) -> Knob {
    Knob { name, value, limits: None, is_whole: false, is_built_in: false }
}

fn visited(mut knob: Knob, visit: &mut dyn FnMut(&mut Knob)) -> f64 {
    visit(&mut knob);
    knob.value
}

/// Visits the parameters of a scenario, or of one of its storeys.
fn tables(node: &mut Node, prefix: &str, visit: &mut dyn FnMut(&mut Knob)) {
    let Value::Table(entries) = &mut node.value else { return };
    for table in entries {
        if let ("storeys", Value::Table(storeys)) = (&table.key[..], &mut table.value) {
            storeys.iter_mut().for_each(|own| tables(own, &format!("storeys.{}.", own.key), visit));
        } else if let Some((key, places)) = TABLES.iter().find(|own| own.0 == table.key) {
            numbers(table, format!("{prefix}{key}"), (places, 0), visit);
        }
    }
}

/// Visits each number under its dotted name. The items of a list count from 1.
fn numbers(
    node: &mut Node,
    name: String,
    (places, depth): (&[&str], usize),
    visit: &mut dyn FnMut(&mut Knob),
) {
    let below = (places, depth + 1);
    match &mut node.value {
        // The depth tells a key from a name of the user's.
        _ if depth == 2 && places.contains(&&node.key[..]) => {}
        Value::Number(value) => {
            *value = visited(
                Knob { is_whole: WHOLE.contains(&&node.key[..]), ..plain(name, *value) },
                visit,
            );
        }
        Value::List(items) => {
            (1..).zip(items).for_each(|(i, own)| numbers(own, format!("{name}.{i}"), below, visit))
        }
        Value::Table(entries) => entries
            .iter_mut()
            .for_each(|own| numbers(own, format!("{name}.{}", own.key), below, visit)),
        _ => {}
    }
}

/// A file of values by name.
#[derive(Debug)]
pub struct Parameters {
    /// None for values from flags.
    path: Option<PathBuf>,
    /// Each with its whole name as its key.
    values: Vec<Node>,
}

impl Parameters {
    pub fn read(path: &Path) -> Result<Self> {
        fn flatten(node: &Node, name: String, values: &mut Vec<Node>) {
            match node.entries() {
                Ok(entries) => entries
                    .iter()
                    .for_each(|own| flatten(own, format!("{name}.{}", own.key), values)),
                Err(_) => values.push(Node { key: name, ..node.clone() }),
            }
        }
        let root =
            Node::parse(Toml::read(path, "file of parameters", VERSION, LAYOUT)?.text(), LAYOUT)?;
        let mut values = Vec::new();
        root.entries()?
            .iter()
            .filter(|own| own.key != "version")
            .for_each(|own| flatten(own, own.key.clone(), &mut values));
        Node::at_most(&values, "parameters").map_err(|e| e.in_file(path))?;
        Ok(Self { path: Some(path.into()), values })
    }

    /// From texts such as `orca.radius=0.22`.
    pub fn from_flags(pairs: &[String]) -> Result<Self> {
        let node = |pair: &String| {
            let parts = pair
                .rsplit_once('=')
                .and_then(|(name, own)| Some((name, own.trim().parse().ok()?)));
            let (name, value) = parts.ok_or_else(|| {
                Error::new(
                    format!("--set cannot take {}", quote(pair)),
                    "write NAME=NUMBER, as in orca.radius=0.22",
                )
            })?;
            Ok(Node { key: name.trim().into(), line: 0, value: Value::Number(value) })
        };
        Ok(Self { path: None, values: pairs.iter().map(node).collect::<Result<_>>()? })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.values.iter().map(|own| own.key.as_str())
    }

    pub fn apply(&self, setup: &mut Setup) -> Result<()> {
        let mut apply = |node: &Node| {
            let knob = setup.find(&node.key)?.swap_remove(0);
            if knob.name != node.key {
                return Err(Error::new(
                    format!("{} is a group", quote(&node.key)),
                    format!("name one value, such as {}", quote(&knob.name)),
                ));
            }
            let [low, high] = knob.limits.unwrap_or([0.0, 1e9]);
            let value = in_range(&quote(&node.key), node.number(f64::MIN..=f64::MAX)?, low..=high)?;
            if knob.is_whole {
                node.count(low..=high)?;
            }
            setup.set(|name| (name == node.key).then_some(value));
            Ok(())
        };
        self.values.iter().try_for_each(|node| {
            apply(node).map_err(|e| match &self.path {
                Some(path) => node.blame(e).in_file(path),
                None => e.without_line().about("--set"),
            })
        })
    }

    /// The text of a file with these values.
    pub fn text<'a>(values: impl IntoIterator<Item = (&'a str, f64)>) -> String {
        let line = |(name, value): (&str, f64)| {
            let is_bare = |part: &str| {
                !part.is_empty()
                    && part.chars().all(|own| own.is_ascii_alphanumeric() || "-_".contains(own))
            };
            let key = if name.split('.').all(is_bare) { name.into() } else { format!("{name:?}") };
            format!("{key} = {value}\n")
        };
        format!("version = {VERSION}\n{}", String::from_iter(values.into_iter().map(line)))
    }
}

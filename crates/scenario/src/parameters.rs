//! Values for the numbers of a run, by name: from a file of parameters, or from `NAME=NUMBER` texts.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, in_range, quote};
use flaneur_formats::Toml;
use toml_edit::{DocumentMut, Item, Table};

use crate::node::{Node, Value};
use crate::parameter_set::ParameterSet;
use crate::write::toml_number;

const VERSION: u32 = 1;
const SYNTAX_REMEDY: &str =
    "write `version = 1`, and then a line for each value, as in orca.radius = 0.22";
/// The limits of a scenario's number. The checks of the scenario narrow them.
const WIDEST_LIMITS: [f64; 2] = [0.0, 1e9];

/// Values by name, to be applied to a [`ParameterSet`].
#[derive(Debug)]
pub struct ParameterValues {
    /// The file that the values were read from, if any.
    path: Option<PathBuf>,
    /// The key of each node is the whole dotted name.
    values: Vec<Node>,
}

impl ParameterValues {
    pub fn read(path: &Path) -> Result<Self> {
        let file = Toml::read(path, "file of parameters", VERSION, SYNTAX_REMEDY)?;
        let root = Node::parse(file.text(), SYNTAX_REMEDY)?;
        let mut values = Vec::new();
        for entry in root.entries()?.iter().filter(|entry| entry.key != "version") {
            flatten(entry, entry.key.clone(), &mut values);
        }
        Node::limit_count(&values, "parameters").map_err(|e| e.in_file(path))?;
        Ok(Self { path: Some(path.into()), values })
    }

    /// Reads texts such as `orca.radius=0.22`.
    pub fn from_assignments(assignments: &[String]) -> Result<Self> {
        let parse = |assignment: &String| {
            let (name, digits) = assignment.rsplit_once('=').unwrap_or_default();
            let number = digits.trim().parse().map_err(|_| {
                let cause = format!("<<set>> cannot take {}", quote(assignment));
                Error::new(cause, "write NAME=NUMBER, as in orca.radius=0.22")
            })?;
            Ok(Node::new(name.trim(), Value::Number(number)))
        };
        Ok(Self { path: None, values: assignments.iter().map(parse).collect::<Result<_>>()? })
    }

    pub fn from_values(values: impl IntoIterator<Item = (String, f64)>) -> Self {
        let node = |(name, number): (String, f64)| Node::new(&name, Value::Number(number));
        Self { path: None, values: values.into_iter().map(node).collect() }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.values.iter().map(|node| node.key.as_str())
    }

    /// Sets each value in turn. An error names the file and the line, or else the option that gave
    /// the value.
    pub fn apply(&self, parameter_set: &mut ParameterSet) -> Result<()> {
        self.values.iter().try_for_each(|node| {
            apply_one(node, parameter_set).map_err(|error| match &self.path {
                Some(path) => node.blame(error).in_file(path),
                None if error.file().is_some() => error,
                None => error.about("<<set>>"),
            })
        })
    }

    /// The text of a file with these values, one on each line and in this order.
    pub fn to_toml<'a>(values: impl IntoIterator<Item = (&'a str, f64)>) -> String {
        // Each line is a document by itself, since one document would sort dotted keys into groups.
        let lines = [("version", f64::from(VERSION))].into_iter().chain(values);
        lines.map(|(name, number)| assignment(name, number).to_string()).collect()
    }
}

/// Adds each value under `node` to `values`, with its whole dotted name as its key.
fn flatten(node: &Node, name: String, values: &mut Vec<Node>) {
    let Some(entries) = node.as_table() else {
        return values.push(Node { key: name, ..node.clone() });
    };
    for entry in entries {
        flatten(entry, format!("{name}.{}", entry.key), values);
    }
}

/// Sets the parameter that the node's key names, after checking the value against its limits.
fn apply_one(node: &Node, parameter_set: &mut ParameterSet) -> Result<()> {
    // The key may also name a group of parameters. The first one found then has another name.
    let parameter = parameter_set.find(&node.key)?.swap_remove(0);
    let is_group = parameter.name != node.key;
    if is_group {
        let remedy = format!("name one value, such as {}", quote(&parameter.name));
        return Err(Error::new(format!("{} is a group", quote(&node.key)), remedy));
    }
    let [low, high] = parameter.limits.unwrap_or(WIDEST_LIMITS);
    let finite_number = node.number(f64::MIN..=f64::MAX)?;
    let value = in_range(&quote(&node.key), finite_number, low..=high)?;
    if parameter.is_whole {
        // This refuses a number with a fraction.
        node.count(low..=high)?;
    }
    parameter_set.set(|name| (name == node.key).then_some(value));
    Ok(())
}

/// A document of one line. The name is a dotted key, or one quoted key if any part of it needs quotes.
fn assignment(name: &str, number: f64) -> DocumentMut {
    let is_bare = |part: &str| {
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
        !part.is_empty() && part.chars().all(is_allowed)
    };
    let keys: Vec<_> =
        if name.split('.').all(is_bare) { name.split('.').collect() } else { vec![name] };
    let mut table = Table::new();
    let mut item = Item::Value(toml_number(number));
    // The tables are nested from the inside out. Each inner table is written as part of a dotted
    // key. The outermost table is the document.
    for key in keys.into_iter().rev() {
        table = Table::from_iter([(key, item)]);
        let mut dotted = table.clone();
        dotted.set_dotted(true);
        item = Item::Table(dotted);
    }
    table.into()
}

//! How new values are laid out in a file, and how an edited array keeps its comments.

use toml_edit::{Array, ArrayOfTables, InlineTable, Item, RawString, Table, Value as TomlValue};

use crate::node::{Node, Value};

/// Numbers of this size or more are written as floats. Below it, an `f64` stores every whole number
/// exactly.
const INTEGER_LIMIT: f64 = 1e15;

/// How many levels of tables get a `[header]`, starting with the table of this top-level key.
pub(super) fn top_header_depth(key: &str) -> usize {
    match key {
        "storeys" => 3,
        "services" | "kinds" | "states" => 2,
        _ => 1,
    }
}

/// A new value. Its first `header_depth` levels of tables get headers, and deeper ones are inline.
pub(super) fn new_item(node: &Node, header_depth: usize) -> Item {
    match node.as_table() {
        Some(_) if header_depth > 0 => Item::Table(new_table(node, header_depth)),
        None if header_depth > 0 && node.key == "sources" && is_list_of_tables(node) => {
            let tables = node.items().iter().map(|source| new_table(source, 1));
            Item::ArrayOfTables(ArrayOfTables::from_iter(tables))
        }
        _ => Item::Value(new_value(node)),
    }
}

pub(super) fn is_list_of_tables(node: &Node) -> bool {
    let items = node.items();
    node.is_list() && !items.is_empty() && items.iter().all(|item| item.as_table().is_some())
}

/// A new table with a header. `header_depth` counts this table as the first level.
pub(super) fn new_table(node: &Node, header_depth: usize) -> Table {
    let mut table = Table::new();
    for entry in node.as_table().unwrap_or_default() {
        table.insert(&entry.key, new_item(entry, header_depth.saturating_sub(1)));
    }
    // A header with nothing under it but other headers is left out.
    table.set_implicit(!table.is_empty());
    table
}

/// A node as an inline value, without any header.
pub(super) fn new_value(node: &Node) -> TomlValue {
    match &node.value {
        Value::Text(text) => text.into(),
        Value::Number(number) => toml_number(*number),
        Value::Flag(flag) => (*flag).into(),
        Value::List(items) => Array::from_iter(items.iter().map(new_value)).into(),
        Value::Table(entries) | Value::OrderedTable(entries) => {
            let pairs = entries.iter().map(|entry| (entry.key.as_str(), new_value(entry)));
            InlineTable::from_iter(pairs).into()
        }
        // No key takes a date, and a site is saved as a file before the scenario is written.
        Value::Date | Value::Site(_) => "".into(),
    }
}

/// A whole number is written without a decimal point.
pub(crate) fn toml_number(number: f64) -> TomlValue {
    let integer = number as i64;
    // Comparing the bits keeps -0 from being written as 0.
    let is_exact = number.abs() < INTEGER_LIMIT && (integer as f64).to_bits() == number.to_bits();
    if is_exact { integer.into() } else { number.into() }
}

/// The white space and the comments between two items of an array, or next to a bracket.
struct Gap {
    /// The text from the previous item to the end of its line. It moves with that item.
    remark: String,
    /// All that follows the remark. It moves with the next item.
    lead: String,
}

impl Gap {
    fn new(text: &str) -> Self {
        let (remark, lead) = text.split_at(text.find('\n').unwrap_or(0));
        Self { remark: remark.into(), lead: lead.into() }
    }
}

/// The gap before each item, and then the gap before the closing bracket.
fn gaps_of(array: &Array) -> Vec<Gap> {
    let text = |raw: Option<&RawString>| raw.and_then(RawString::as_str).unwrap_or("").to_owned();
    let mut gaps = Vec::new();
    // A gap is the text after one item (its suffix), joined with the text before the next item.
    let mut suffix = String::new();
    for value in array {
        gaps.push(Gap::new(&(suffix + text(value.decor().prefix()).as_str())));
        suffix = text(value.decor().suffix());
    }
    gaps.push(Gap::new(&(suffix + text(Some(array.trailing())).as_str())));
    gaps
}

/// Replaces the items of an array. Each value comes with the index that it had in the array, if
/// any, so that it keeps its comments.
pub(super) fn refill(array: &mut Array, values: Vec<(TomlValue, Option<usize>)>) {
    let gaps = gaps_of(array);
    let old_count = array.len();
    // In an array of several lines, new items are indented like the last item that starts a line.
    let line_break = gaps[..old_count].iter().rev().find_map(|gap| {
        let (_, indent) = gap.lead.rsplit_once('\n')?;
        Some(format!("\n{indent}"))
    });
    // A comment runs to the end of its line, so what follows it must start a new line.
    let joined = |remark: &str, lead: &str| {
        if lead.starts_with('\n') {
            format!("{remark}{lead}")
        } else if remark.contains('#') {
            format!("{remark}{}", line_break.as_deref().unwrap_or("\n"))
        } else {
            lead.to_owned()
        }
    };
    array.clear();
    let mut remark = gaps[0].remark.as_str();
    for (position, (mut value, origin)) in values.into_iter().enumerate() {
        let usual_lead = match position {
            0 if !gaps[0].lead.contains('\n') => gaps[0].lead.as_str(),
            _ => line_break.as_deref().unwrap_or(" "),
        };
        let old_lead = origin.map(|index| gaps[index].lead.as_str());
        // An item keeps its old lead if that has a line break, since it may contain comments. Plain
        // spaces are kept too, except at the start of the array.
        let keeps_lead = |lead: &&str| lead.contains('\n') || (position > 0 && !lead.is_empty());
        let lead = old_lead.filter(keeps_lead).unwrap_or(usual_lead);
        value.decor_mut().set_prefix(joined(remark, lead));
        value.decor_mut().set_suffix("");
        array.push_formatted(value);
        remark = origin.map_or("", |index| gaps[index + 1].remark.as_str());
    }
    array.set_trailing(joined(remark, &gaps[old_count].lead));
}

//! Edits a TOML document until it matches a tree. What matches already is not touched.

use flaneur_base::{Error, Result};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, TableLike, Value as TomlValue};

use super::align::align;
use super::style::{header_levels, is_list_of_tables, new_item, new_table, new_value, refill};
use crate::node::{Node, Value};

/// The document of a scenario that is from no file.
pub(crate) fn new_document(tree: &Node) -> DocumentMut {
    let mut document = DocumentMut::new();
    for entry in tree.as_table().unwrap_or_default() {
        document.insert(&entry.key, new_item(entry, header_levels(&entry.key)));
    }
    document
}

/// Edits `text`, whose tree is `old`, so that its tree is `new`.
pub(crate) fn edited_text(text: &str, old: &Node, new: &Node) -> Result<String> {
    if old.has_value_of(new) {
        return Ok(text.into());
    }
    let mut document: DocumentMut =
        text.replace("\r\n", "\n").parse().map_err(|error: toml_edit::TomlError| {
            Error::new(error.message().trim(), "correct the file, and read it again")
        })?;
    update_entries(document.as_table_mut(), old, new, &header_levels);
    let mut edited = document.to_string();
    if !text.ends_with('\n') && edited.ends_with('\n') {
        edited.pop();
    }
    Ok(if text.contains("\r\n") { edited.replace('\n', "\r\n") } else { edited })
}

/// `levels` is how many levels of new tables get headers, starting with this item.
fn update_item(item: &mut Item, old: &Node, new: &Node, levels: usize) {
    if old.has_value_of(new) {
        return;
    }
    match item {
        Item::Value(value) => update_value(value, old, new),
        Item::Table(table) if new.as_table().is_some() => {
            let inner_levels = if table.is_dotted() { 0 } else { levels.saturating_sub(1) };
            update_entries(table, old, new, &|_| inner_levels);
            // A table that exists only through its entries would vanish with the last of them.
            if table.is_empty() && table.is_dotted() {
                *item = Item::Value(new_value(new));
            } else if table.is_empty() {
                table.set_implicit(false);
            }
        }
        Item::ArrayOfTables(tables) if is_list_of_tables(new) => update_tables(tables, old, new),
        _ => *item = new_item(new, levels),
    }
}

fn update_value(value: &mut TomlValue, old: &Node, new: &Node) {
    if old.has_value_of(new) {
        return;
    }
    let mut replacement = match (&mut *value, &new.value) {
        (TomlValue::Array(array), Value::List(items)) => {
            return update_array(array, old.items(), items);
        }
        (TomlValue::InlineTable(table), Value::Table(entries) | Value::OrderedTable(entries))
            if !entries.is_empty() =>
        {
            update_entries(table, old, new, &|_| 0);
            let old_keys = old.as_table().unwrap_or_default().iter().map(|entry| &entry.key);
            let has_other_keys = !old_keys.eq(entries.iter().map(|entry| &entry.key));
            let mut bare = table.clone();
            bare.decor_mut().clear();
            if has_other_keys && !bare.to_string().contains('\n') {
                table.fmt();
                table.set_trailing("");
            }
            return;
        }
        (TomlValue::Float(_), Value::Number(number)) => TomlValue::from(*number),
        _ => new_value(new),
    };
    *replacement.decor_mut() = value.decor().clone();
    *value = replacement;
}

/// `levels_of` gives the levels of headers for the value of a key.
fn update_entries(
    table: &mut dyn TableLike,
    old: &Node,
    new: &Node,
    levels_of: &dyn Fn(&str) -> usize,
) {
    let entries = new.as_table().unwrap_or_default();
    let is_ordered = matches!(new.value, Value::OrderedTable(_));
    for entry in old.as_table().unwrap_or_default() {
        if new.get(&entry.key).is_none() {
            table.remove(&entry.key);
        }
    }
    for entry in entries {
        let levels = levels_of(&entry.key);
        if let Some(old_entry) = old.get(&entry.key)
            && let Some((mut key, item)) = table.get_key_value_mut(&entry.key)
        {
            let had_header = has_header(item);
            update_item(item, old_entry, entry, levels);
            if has_header(item) != had_header {
                key.leaf_decor_mut().clear();
            }
            continue;
        }
        // A new zone or state is written in the style of the one before it.
        let levels = match table.iter().last() {
            Some((_, previous)) if is_ordered => levels.max(1) * usize::from(has_header(previous)),
            _ => levels,
        };
        table.insert(&entry.key, new_item(entry, levels));
    }
    if is_ordered {
        put_in_order(table, entries);
    }
}

fn has_header(item: &Item) -> bool {
    item.is_array_of_tables() || item.as_table().is_some_and(|table| !table.is_dotted())
}

/// Makes the entries of a table appear in the file in the order of `entries`.
fn put_in_order(table: &mut dyn TableLike, entries: &[Node]) {
    // TOML puts a table's values before its headers, so an entry before a value can have no header.
    let is_headerless = |entry: &Node| table.get(&entry.key).is_some_and(|item| !has_header(item));
    let last_headerless = entries.iter().rposition(is_headerless);
    for (position, entry) in entries.iter().enumerate() {
        let key = table.key(&entry.key).cloned();
        let Some((mut key, mut item)) = key.zip(table.remove(&entry.key)) else { continue };
        if Some(position) < last_headerless && has_header(&item) {
            let comments = item.as_table().and_then(|table| table.decor().prefix()).cloned();
            key.leaf_decor_mut().clear();
            key.leaf_decor_mut().set_prefix(comments.unwrap_or_default());
            item = Item::Value(new_value(entry));
        }
        table.entry_format(&key).or_insert(item);
    }
    let tables = table.iter_mut().filter_map(|(_, item)| item.as_table_mut());
    order_headers(tables.filter(|table| !table.is_dotted()).collect());
}

fn update_tables(tables: &mut ArrayOfTables, old: &Node, new: &Node) {
    let (old, new) = (old.items(), new.items());
    let updated = |(node, origin): (&Node, Option<usize>)| match origin
        .and_then(|index| Some((tables.get(index)?.clone(), &old[index])))
    {
        Some((mut table, old_node)) => {
            update_entries(&mut table, old_node, node, &|_| 0);
            table
        }
        None => new_table(node, 1),
    };
    *tables = new.iter().zip(align(old, new)).map(updated).collect();
    order_headers(tables.iter_mut().collect());
}

fn update_array(array: &mut Array, old: &[Node], new: &[Node]) {
    let origins = align(old, new);
    if origins.iter().copied().eq((0..old.len()).map(Some)) {
        for (value, (old, new)) in array.iter_mut().zip(old.iter().zip(new)) {
            update_value(value, old, new);
        }
        return;
    }
    let updated = |(node, origin): (&Node, Option<usize>)| match origin
        .and_then(|index| Some((array.get(index)?.clone(), &old[index])))
    {
        Some((mut value, old_node)) => {
            update_value(&mut value, old_node, node);
            (value, origin)
        }
        None => (new_value(node), None),
    };
    let values = new.iter().zip(origins).map(updated).collect();
    refill(array, values);
}

/// Moves headers up in the file where that is needed for these tables to appear in this order.
fn order_headers(tables: Vec<&mut Table>) {
    let mut next_position = None;
    for table in tables.into_iter().rev() {
        match (first_position(table), next_position) {
            (Some(position), Some(next)) if position <= next => next_position = Some(position),
            (position, None) => next_position = position,
            (_, Some(next)) => move_to(table, next),
        }
    }
}

/// The place among the file's headers where a table first appears. A new table has none.
fn first_position(table: &Table) -> Option<isize> {
    let subtables = table.iter().flat_map(|(_, item)| {
        item.as_table().into_iter().chain(item.as_array_of_tables().into_iter().flatten())
    });
    subtables.filter_map(first_position).chain(table.position()).min()
}

fn move_to(table: &mut Table, position: isize) {
    table.set_position(Some(position));
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(subtable) => move_to(subtable, position),
            Item::ArrayOfTables(list) => list.iter_mut().for_each(|inner| move_to(inner, position)),
            _ => {}
        }
    }
}

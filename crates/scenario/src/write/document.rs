//! Edits a TOML document until it matches a tree. What matches already is not touched.
//!
//! In each `update_` function, `old` is the tree of what the document has now, and `new` is the
//! tree that it must have. A *header depth* is how many levels of nested tables get a `[header]`;
//! deeper tables are written inline. *Decor* is `toml_edit`'s word for the white space and the
//! comments round a key or a value. A *dotted* table is written as `table.key = value`.

use flaneur_base::{Error, Result};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, TableLike, Value as TomlValue};

use super::align::align;
use super::style::{is_list_of_tables, new_item, new_table, new_value, refill, top_header_depth};
use crate::node::{Node, Value};

/// The document of a scenario that is from no file.
pub(crate) fn new_document(tree: &Node) -> DocumentMut {
    let mut document = DocumentMut::new();
    for entry in tree.as_table().unwrap_or_default() {
        document.insert(&entry.key, new_item(entry, top_header_depth(&entry.key)));
    }
    document
}

/// Edits `text`, whose tree is `old`, so that its tree is `new`.
pub(crate) fn edited_text(text: &str, old: &Node, new: &Node) -> Result<String> {
    if old.has_value_of(new) {
        return Ok(text.into());
    }
    // The text is edited with `\n` as its line end. Its own line ends are restored afterwards.
    let mut document: DocumentMut =
        text.replace("\r\n", "\n").parse().map_err(|error: toml_edit::TomlError| {
            Error::new(error.message().trim(), "correct the file, and read it again")
        })?;
    update_entries(document.as_table_mut(), old, new, &top_header_depth);
    let mut edited = document.to_string();
    if !text.ends_with('\n') && edited.ends_with('\n') {
        edited.pop();
    }
    Ok(if text.contains("\r\n") { edited.replace('\n', "\r\n") } else { edited })
}

/// Edits an item so that it matches `new`. It is edited in place if its form allows that, so that
/// its comments stay. Otherwise it is replaced.
///
/// `header_depth` applies to tables that are newly written, and counts from this item.
fn update_item(item: &mut Item, old: &Node, new: &Node, header_depth: usize) {
    if old.has_value_of(new) {
        return;
    }
    match item {
        Item::Value(value) => update_value(value, old, new),
        Item::Table(table) if new.as_table().is_some() => {
            let inner_depth = if table.is_dotted() { 0 } else { header_depth.saturating_sub(1) };
            update_entries(table, old, new, &|_| inner_depth);
            // A dotted or implicit table has no header of its own. Once it is empty it would vanish
            // from the file, so it is written as `{}` or gets a header.
            if table.is_empty() && table.is_dotted() {
                *item = Item::Value(new_value(new));
            } else if table.is_empty() {
                table.set_implicit(false);
            }
        }
        Item::ArrayOfTables(tables) if is_list_of_tables(new) => update_tables(tables, old, new),
        _ => *item = new_item(new, header_depth),
    }
}

/// Edits an inline value so that it matches `new`, and keeps the comments round it.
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
            // A table on one line is spaced afresh if its keys have changed.
            let old_keys = old.as_table().unwrap_or_default().iter().map(|entry| &entry.key);
            let has_other_keys = !old_keys.eq(entries.iter().map(|entry| &entry.key));
            let mut without_decor = table.clone();
            without_decor.decor_mut().clear();
            let is_on_one_line = || !without_decor.to_string().contains('\n');
            if has_other_keys && is_on_one_line() {
                table.fmt();
                table.set_trailing("");
            }
            return;
        }
        // If the file had a decimal point here, the new number gets one too.
        (TomlValue::Float(_), Value::Number(number)) => TomlValue::from(*number),
        _ => new_value(new),
    };
    *replacement.decor_mut() = value.decor().clone();
    *value = replacement;
}

/// Removes, edits and adds entries of a table so that it matches `new`. `header_depth_of` gives the
/// header depth for the value of a key.
fn update_entries(
    table: &mut dyn TableLike,
    old: &Node,
    new: &Node,
    header_depth_of: &dyn Fn(&str) -> usize,
) {
    let entries = new.as_table().unwrap_or_default();
    let is_ordered = matches!(new.value, Value::OrderedTable(_));
    for entry in old.as_table().unwrap_or_default() {
        if new.get(&entry.key).is_none() {
            table.remove(&entry.key);
        }
    }
    for entry in entries {
        let header_depth = header_depth_of(&entry.key);
        if let Some(old_entry) = old.get(&entry.key)
            && let Some((mut key, item)) = table.get_key_value_mut(&entry.key)
        {
            let had_header = has_header(item);
            update_item(item, old_entry, entry, header_depth);
            // A key before `=` has other spaces round it than a key in a `[header]`. So the spaces
            // are reset when the form changes.
            if has_header(item) != had_header {
                key.leaf_decor_mut().clear();
            }
            continue;
        }
        // A new zone or state is written in the style of the one before it.
        let header_depth = match table.iter().last() {
            Some((_, previous)) if is_ordered && has_header(previous) => header_depth.max(1),
            Some(_) if is_ordered => 0,
            _ => header_depth,
        };
        table.insert(&entry.key, new_item(entry, header_depth));
    }
    if is_ordered {
        put_in_order(table, entries);
    }
}

fn has_header(item: &Item) -> bool {
    item.is_array_of_tables() || item.as_table().is_some_and(|table| !table.is_dotted())
}

/// Makes the entries of a table appear in the file in the order of `entries`.
///
/// TOML puts all plain values of a table before its `[header]` tables. So a header table that must
/// come before a plain value is rewritten as an inline table.
fn put_in_order(table: &mut dyn TableLike, entries: &[Node]) {
    let is_plain_value = |entry: &Node| table.get(&entry.key).is_some_and(|item| !has_header(item));
    let last_plain_value = entries.iter().rposition(is_plain_value);
    // Each entry is taken out and put back at the end, which leaves them all in order.
    for (position, entry) in entries.iter().enumerate() {
        let key = table.key(&entry.key).cloned();
        let Some((mut key, mut item)) = key.zip(table.remove(&entry.key)) else { continue };
        let is_before_value = last_plain_value.is_some_and(|last| position < last);
        if is_before_value && has_header(&item) {
            // The comments above the header move to the key.
            let comments = item.as_table().and_then(|table| table.decor().prefix()).cloned();
            key.leaf_decor_mut().clear();
            key.leaf_decor_mut().set_prefix(comments.unwrap_or_default());
            item = Item::Value(new_value(entry));
        }
        table.entry_format(&key).or_insert(item);
    }
    // Each header also stores its position in the file, and that decides where it is written.
    let tables = table.iter_mut().filter_map(|(_, item)| item.as_table_mut());
    order_headers(tables.filter(|table| !table.is_dotted()).collect());
}

/// Edits a list such as `[[sources]]` so that it matches `new`. A table that was there before keeps
/// its comments, even if it moves.
fn update_tables(tables: &mut ArrayOfTables, old: &Node, new: &Node) {
    let (old, new) = (old.items(), new.items());
    // `origin` is the index that a table had in the old list, if it was there.
    let updated = |(node, origin): (&Node, Option<usize>)| {
        if let Some(index) = origin
            && let Some(old_table) = tables.get(index)
        {
            let mut table = old_table.clone();
            update_entries(&mut table, &old[index], node, &|_| 0);
            table
        } else {
            new_table(node, 1)
        }
    };
    *tables = new.iter().zip(align(old, new)).map(updated).collect();
    order_headers(tables.iter_mut().collect());
}

/// Edits an inline array so that it matches `new`. An item that was there before keeps its
/// comments, even if it moves.
fn update_array(array: &mut Array, old: &[Node], new: &[Node]) {
    let origins = align(old, new);
    // If no item was added, removed or moved, the layout of the array is not touched.
    let are_all_in_place = origins.iter().copied().eq((0..old.len()).map(Some));
    if are_all_in_place {
        for (value, (old, new)) in array.iter_mut().zip(old.iter().zip(new)) {
            update_value(value, old, new);
        }
        return;
    }
    // `origin` is the index that an item had in the old array, if it was there.
    let updated = |(node, origin): (&Node, Option<usize>)| {
        if let Some(index) = origin
            && let Some(old_value) = array.get(index)
        {
            let mut value = old_value.clone();
            update_value(&mut value, &old[index], node);
            (value, origin)
        } else {
            (new_value(node), None)
        }
    };
    let values = new.iter().zip(origins).map(updated).collect();
    refill(array, values);
}

/// Moves headers up in the file where that is needed for these tables to appear in this order.
///
/// A table that must move gets the same position as the table after it. That is enough, because
/// `toml_edit` writes tables with equal positions in the order in which their parent has them, and
/// that is the order of `tables`.
fn order_headers(tables: Vec<&mut Table>) {
    // The loop goes backwards. This is the earliest position of any table that follows the current
    // one.
    let mut following_position: Option<isize> = None;
    for table in tables.into_iter().rev() {
        let own_position = first_position(table);
        let Some(latest_allowed) = following_position else {
            // No later table has a position, so this one can stay where it is.
            following_position = own_position;
            continue;
        };
        if own_position.is_some_and(|position| position <= latest_allowed) {
            following_position = own_position;
        } else {
            // The table is new, or the file has it after a table that must follow it.
            move_to(table, latest_allowed);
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

/// Gives a table and all tables inside it the same position among the headers of the file.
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

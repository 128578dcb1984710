//! Applies the edits of a typed scenario to the tree of its file.

use super::align::align;
use crate::node::{Node, Value};

/// Returns `file` with the changes that lead from `before` to `after`.
///
/// `before` and `after` are encoded from the typed fields. A value that is in `file` but not in
/// `before`, such as an unknown key, is kept. A number that is changed keeps its line; other new
/// values have no line.
pub(crate) fn merge(file: &Node, before: &Node, after: &Node) -> Node {
    if before.has_value_of(after) {
        return file.clone();
    }
    let are_all_tables = [file, before, after].iter().all(|node| node.as_table().is_some());
    let value = if are_all_tables {
        merge_tables(file, before, after)
    } else if before.is_list() && after.is_list() {
        let (before, after) = (spelled_like(file, before), spelled_like(file, after));
        // With different lengths, the items cannot be paired, so the list is replaced.
        if file.items().len() != before.items().len() {
            return after;
        }
        // A single table may stand for a list of one, as in `next = { to = "leave" }`.
        if file.as_table().is_some()
            && let ([before], [after]) = (before.items(), after.items())
            && after.as_table().is_some()
        {
            return merge(file, before, after);
        }
        merge_lists(file.items(), before.items(), after.items())
    } else if file.is_number() && after.is_number() {
        after.value.clone()
    } else {
        return after.clone();
    };
    Node { key: file.key.clone(), line: file.line, value }
}

/// Merges three tables key by key. An ordered table takes the order of `after`. Any other table
/// keeps the order of the file, with new keys at its end.
///
/// An entry of the file is *unread* if the typed fields never had it. It stays in its place.
fn merge_tables(file: &Node, before: &Node, after: &Node) -> Value {
    let file_entries = file.as_table().unwrap_or_default();
    let new_entries = after.as_table().unwrap_or_default();
    let merged = |new: &Node| match (file.get(&new.key), before.get(&new.key)) {
        (Some(in_file), Some(old)) => merge(in_file, old, new),
        (Some(in_file), None) => add_to_unread(in_file, new),
        (None, _) => new.clone(),
    };
    let is_unread =
        |entry: &Node| before.get(&entry.key).is_none() && after.get(&entry.key).is_none();

    if matches!(after.value, Value::OrderedTable(_)) {
        let mut entries: Vec<_> = new_entries.iter().map(merged).collect();
        for (position, entry) in file_entries.iter().enumerate().filter(|(_, e)| is_unread(e)) {
            entries.insert(position.min(entries.len()), entry.clone());
        }
        return Value::OrderedTable(entries);
    }
    let kept = file_entries.iter().filter_map(|entry| match after.get(&entry.key) {
        Some(new) => Some(merged(new)),
        None => is_unread(entry).then(|| entry.clone()),
    });
    let added = new_entries.iter().filter(|new| file.get(&new.key).is_none()).cloned();
    Value::Table(kept.chain(added).collect())
}

/// Merges `new` with a value of the file that was not read into the typed fields, because it was
/// empty or faulty. Lists and tables of names are extended. Any other value is replaced.
fn add_to_unread(in_file: &Node, new: &Node) -> Node {
    let value = match (&in_file.value, &new.value) {
        (Value::List(old), Value::List(added)) => Value::List([&old[..], &added[..]].concat()),
        (Value::Table(_), Value::OrderedTable(_)) => {
            merge_tables(in_file, &Node::new("", Value::Table(Vec::new())), new)
        }
        _ => return new.clone(),
    };
    Node { key: in_file.key.clone(), line: in_file.line, value }
}

/// Merges each item of `after` with the item that it came from. `file` and `before` have the same
/// length.
fn merge_lists(file: &[Node], before: &[Node], after: &[Node]) -> Value {
    let merged = |(new, origin): (&Node, Option<usize>)| match origin {
        Some(index) => merge(&file[index], &before[index], new),
        None => new.clone(),
    };
    Value::List(after.iter().zip(align(before, after)).map(merged).collect())
}

/// Spells a list of points as the file does: as `[x0, y0, x1, y1]`, or as `[[x0, y0], [x1, y1]]`.
fn spelled_like(file: &Node, list: &Node) -> Node {
    let is_flat =
        |node: &Node| !node.items().is_empty() && node.items().iter().all(Node::is_number);
    let is_pair = |node: &Node| is_flat(node) && node.items().len() == 2;
    let is_in_pairs = |node: &Node| !node.items().is_empty() && node.items().iter().all(is_pair);
    let items = if is_flat(file) && is_in_pairs(list) {
        list.items().iter().flat_map(Node::items).cloned().collect()
    } else if is_in_pairs(file) && is_flat(list) {
        list.items().chunks(2).map(|pair| Node::new(&list.key, Value::List(pair.into()))).collect()
    } else {
        return list.clone();
    };
    Node::new(&list.key, Value::List(items))
}

//! Finds out which items of an edited list were in the list before.

use std::cmp::Reverse;

use crate::node::Node;

/// For each item of `new`, returns its *origin*: the index that it had in `old`, before any edit.
/// An item that was added has `None`.
pub(super) fn align(old: &[Node], new: &[Node]) -> Vec<Option<usize>> {
    let has_same_length = old.len() == new.len();
    let by_position = || (0..new.len()).map(Some).collect();
    // Numbers, such as coordinates, are paired by their position and not by their value.
    if has_same_length && old.iter().all(Node::is_number) {
        return by_position();
    }
    let mut origins = vec![None; new.len()];
    let mut is_taken = vec![false; old.len()];
    // Equal items are paired first, and then the items that have the most in common.
    let equality: fn(&Node, &Node) -> usize = |a, b| a.has_value_of(b).into();
    for score_of in [equality, shared_parts] {
        for (new_index, item) in new.iter().enumerate() {
            if origins[new_index].is_some() {
                continue;
            }
            let candidates = (0..old.len()).filter(|&candidate| !is_taken[candidate]);
            // The highest score wins. In a tie, the candidate nearest to the item's own position
            // wins.
            let best = candidates
                .map(|candidate| (score_of(&old[candidate], item), candidate))
                .filter(|&(score, _)| score > 0)
                .max_by_key(|&(score, candidate)| (score, Reverse(candidate.abs_diff(new_index))));
            if let Some((_, origin)) = best {
                origins[new_index] = Some(origin);
                is_taken[origin] = true;
            }
        }
        // If the length is the same and nothing has moved, the unpaired items were edited in place.
        let has_moved = |(new_index, origin): (usize, &Option<usize>)| {
            origin.is_some_and(|origin| origin != new_index)
        };
        if has_same_length && !origins.iter().enumerate().any(has_moved) {
            return by_position();
        }
    }
    origins
}

/// Counts the entries or items that are equal in the two nodes. Returns 0 if `new` shares less than
/// half of its entries or items.
fn shared_parts(old: &Node, new: &Node) -> usize {
    let (shared, parts) = match new.as_table() {
        Some(entries) => {
            let is_kept =
                |entry: &&Node| old.get(&entry.key).is_some_and(|e| e.has_value_of(entry));
            (entries.iter().filter(is_kept).count(), entries.len())
        }
        None => {
            let pairs = old.items().iter().zip(new.items());
            (pairs.filter(|(a, b)| a.has_value_of(b)).count(), new.items().len())
        }
    };
    if 2 * shared >= parts { shared } else { 0 }
}

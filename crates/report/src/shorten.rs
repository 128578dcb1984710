//! Makes names that a user gave fit into a label.

/// Cuts `text` to at most `length` characters, and ends it with `..` if it was cut. Control
/// characters become `?`.
pub(crate) fn shortened(text: &str, length: usize) -> String {
    let shown = text.chars().map(|character| if character.is_control() { '?' } else { character });
    if text.chars().count() <= length {
        shown.collect()
    } else {
        shown.take(length.saturating_sub(2)).chain("..".chars()).collect()
    }
}

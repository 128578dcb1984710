//! Turns a typed scenario back into TOML, changing only what was edited.
//!
//! 1. `encode` makes a tree from the typed fields.
//! 2. `merge` compares that tree with the one from just after reading, and applies the differences to
//!    the tree of the file. The result keeps the lines of the file, so the checks use it too.
//! 3. `document` edits the text of the file until it matches the merged tree.

mod align;
mod document;
mod encode;
mod merge;
mod paths;
mod style;

pub(crate) use document::{edited_text, new_document};
pub(crate) use encode::encode;
pub(crate) use merge::merge;
pub(crate) use paths::path_from;
pub(crate) use style::toml_number;

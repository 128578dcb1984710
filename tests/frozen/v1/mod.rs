//! The interface of release 1, version 0.1.0. These files are never edited.

mod arguments;
mod figures;
mod folder;
mod rust_items;
mod stored_files;

//! Where rows come from: files, folders, standard input and tables in memory.

mod bytes;
mod folder;
mod source;
mod text;

pub(crate) use bytes::ByteStream;
pub use bytes::is_standard_input;
pub(crate) use folder::expand_and_name;
pub use folder::files_of;
pub use source::Input;
pub(crate) use text::{TextBlock, TextStream};

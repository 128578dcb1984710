//! A library holds samples and the trees that find them. Its bytes are the same in memory and in a
//! file, and are searched in place. `docs/formats.md` gives the layout.

mod build;
mod contents;
mod header;
mod mapped;
mod read;

pub use header::MAX_SAMPLES;
pub(crate) use header::TreeSection;
pub use mapped::Library;

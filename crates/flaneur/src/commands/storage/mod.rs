//! Where commands get their tracks, sites, samples, libraries and arrivals, and where they put them.
//!
//! Usually a path means a file. A caller such as Python may attach a [`Memory`] to the job, in which
//! some paths stand for values in memory. A command that reads and writes through this module works
//! with both, and gives the same results.

mod access;
mod memory;
mod rows;
mod value;

pub(crate) use access::{
    TrackOutput, create_folder, create_library, holds_samples, load_tracks, open_library,
    read_arrivals, read_floor_plan, read_recording, read_samples, read_site, write_samples,
    write_tracks,
};
pub use memory::Memory;
pub use value::InMemory;

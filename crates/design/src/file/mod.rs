//! Layouts from files and to files. `docs/layouts.md` describes them.

mod export;
mod import;
mod read;
mod territories;
mod write;

pub use export::{Target, scenario};
pub use read::Drawing;
pub use write::to_geojson;

const VERSION: u32 = 1;

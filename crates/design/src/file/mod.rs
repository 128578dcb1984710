//! Layouts from files and to files. `docs/layouts.md` describes them.

mod drawing;
mod entrances;
mod feature;
mod import;
mod read;
mod territories;
mod write;

pub use drawing::Drawing;
pub use write::to_geojson;

//! The cells of all storeys, with their entrances, attractors and links.

mod attractors;
mod build;
mod cell_map;
mod distances;
mod limits;
mod pixels;
mod places;
mod raster;
mod regions;
mod storey;
mod tile;

pub use build::Draft;
pub use cell_map::Map;
pub use limits::{CELL_SIZES, MOST_CELLS, USUAL_CELL};
pub use pixels::{Picture, is_wall_picture};
pub use places::{Attractor, AttractorForm, Entrance, Level, Link};
pub(crate) use regions::Ride;
pub use storey::{AttractorDraft, LinkDraft, Storey};
pub(crate) use tile::NONE;
pub use tile::{Rule, Tile};

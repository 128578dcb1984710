//! Reads sites from floor plans. `docs/floors.md` describes each format.
//!
//! Glossary:
//! - *site*: a floor with its named zones, lines, doors and spots.
//! - *floor plan*: a file or a text that describes a site.
//! - *feature*: one shape of a drawing or a map, with its name and its role if it has them.
//! - *role*: what a feature is: floor, obstacle, zone, door or line.
//! - *porch*: the bit of floor that a door in an outer wall adds outside.
//!
//! ```
//! let text = "POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0))";
//! let site = flaneur_site::site_from_text("floor", text, None, &mut Vec::new())?;
//! assert_eq!(site.floor.area(), 12.0);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod ascii;
mod assemble;
mod bitmap;
mod drawing;
mod feature;
mod file;
mod geojson;
mod outline;
mod raster;
mod read;
mod shapes;
mod site;

pub use ascii::from_ascii;
pub use bitmap::{encode_image, is_image, read_image};
pub use feature::{Feature, GeometryType, Layer};
pub use geojson::to_geojson;
pub use raster::floor_of_cells;
pub use read::{read_layer, read_site, site_from_text};
pub use site::{Door, Site, WALL};

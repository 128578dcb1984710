//! Reads floor plans. `docs/floors.md` describes each format.
//!
//! Glossary:
//! - *plan*: a floor with its named zones, lines, doors and spots.
//! - *feature*: one shape of a drawing or a map, with its name and its role if it has them.
//! - *role*: what a feature is: floor, obstacle, zone, door or line.
//! - *porch*: the bit of floor that a door in an outer wall adds outside.

mod ascii;
mod bitmap;
mod drawing;
mod features;
mod geojson;
mod raster;
mod shapes;
mod site;

use std::path::Path;

use flaneur_base::{Error, Result, Text, read_head, read_text};
use flaneur_geometry::Floor;

pub use ascii::from_ascii;
pub use bitmap::{encode_image, is_image, read_image};
use features::assemble;
pub use features::{Feature, Form, Layer};
pub use geojson::to_geojson;
pub use raster::floor_of_cells;
pub use site::{Door, Site, WALL};

const MAX_BYTES: u64 = 64 << 20;
const WANTED: &str = "a floor as WKT, GeoJSON, a shapefile, DXF, an image or ASCII art";

/// The format is told from the content. `scale` is the metres for one pixel, letter or unit.
pub fn read_site(path: &Path, scale: Option<f64>, notes: &mut Vec<String>) -> Result<Site> {
    let head = read_head(path)?;
    let mut read = || {
        if bitmap::is_one(&head) {
            return bitmap::read(path, needed(scale, "pixel")?, notes);
        } else if shapes::is_one(&head) {
            return assemble(shapes::read(path, scale, notes)?.features, notes);
        } else if head.starts_with(b"AutoCAD Binary DXF") {
            return drawing::read(&read_bytes(path)?, scale, notes);
        } else if head.starts_with(b"AC10") {
            return Err(Error::new("this is a DWG drawing", "save it as DXF"));
        }
        let Text { content: text, note } = read_text(path, WANTED, MAX_BYTES)?;
        notes.extend(note);
        if text.trim_start().starts_with('{') {
            assemble(geojson::read(&text, scale, notes)?.features, notes)
        } else if drawing::is_one(&text) {
            let trimmed = String::from_iter(text.lines().flat_map(|line| [line.trim_end(), "\n"]));
            drawing::read(trimmed.as_bytes(), scale, notes)
        } else if ascii::is_one(&text) {
            from_ascii(&text, needed(scale, "letter")?)
        } else {
            Site::new(Floor::from_wkt(&text)?).mapped(|point| point * scale.unwrap_or(1.0))
        }
    };
    read().map_err(|e| e.in_file(path))
}

/// The features of GeoJSON or of a shapefile as they are, or None for a plan in another format.
pub fn read_layer(path: &Path, notes: &mut Vec<String>) -> Result<Option<Layer>> {
    let head = read_head(path)?;
    let layer = if shapes::is_one(&head) {
        shapes::read(path, None, notes)
    } else if let Ok(text) = read_text(path, WANTED, MAX_BYTES)
        && text.content.trim_start().starts_with('{')
    {
        notes.extend(text.note);
        geojson::read(&text.content, None, notes)
    } else {
        return Ok(None);
    };
    layer.map(Some).map_err(|e| e.in_file(path))
}

fn needed(scale: Option<f64>, unit: &str) -> Result<f64> {
    scale.ok_or_else(|| {
        let remedy = "give `scale` in a scenario's [floor], or convert it with \
                      `flaneur sim check FILE --scale METRES -o floor.geojson`";
        Error::new(format!("the plan does not say how many metres a {unit} is"), remedy)
    })
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if flaneur_base::open_input(path)?.1 > MAX_BYTES {
        let cause = format!("it has over {} MB", MAX_BYTES >> 20);
        return Err(Error::new(cause, "export one storey, without its details").in_file(path));
    }
    std::fs::read(path).map_err(|e| Error::reading(path, e))
}

//! Tells the format of a floor plan from its content, and hands it to that format's reader.

use std::path::Path;

use flaneur_base::{Error, Result, Text, empty_file, read_head, read_text};
use flaneur_geometry::Floor;

use crate::ascii::{self, from_ascii};
use crate::assemble::assemble;
use crate::feature::Layer;
use crate::file::{MAX_BYTES, read_bytes, required_scale};
use crate::site::Site;
use crate::{bitmap, drawing, geojson, shapes};

const WANTED: &str = "a floor as WKT, GeoJSON, a shapefile, DXF, an image or ASCII art";

/// Reads a floor plan in any format. `scale` is the metres for one pixel, letter or unit.
pub fn read_site(path: &Path, scale: Option<f64>, notes: &mut Vec<String>) -> Result<Site> {
    let head = read_head(path)?;
    let mut read = || {
        if bitmap::fits(&head) {
            return bitmap::read(path, required_scale(scale, "pixel")?, notes);
        } else if shapes::fits(&head) {
            return assemble(shapes::read(path, scale, notes)?.features, notes);
        } else if head.starts_with(b"AutoCAD Binary DXF") {
            return drawing::read(&read_bytes(path)?, scale, notes);
        } else if head.starts_with(b"AC10") {
            return Err(Error::new("this is a DWG drawing", "save it as DXF"));
        }
        let Text { content: text, note } = read_text(path, WANTED, MAX_BYTES)?;
        notes.extend(note);
        parse_text(&text, scale, notes)
    };
    read().map_err(|e| e.in_file(path))
}

/// Reads a floor plan from text in memory, such as WKT or GeoJSON, as [`read_site`] reads it from a
/// file. Errors give `name` in place of a file name.
pub fn site_from_text(
    name: &str,
    text: &str,
    scale: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<Site> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let site =
        if text.trim().is_empty() { Err(empty_file()) } else { parse_text(text, scale, notes) };
    site.map_err(|e| e.in_file(name.as_ref()))
}

/// Reads a floor plan that is GeoJSON, DXF or ASCII art. Any other text is taken for WKT.
fn parse_text(text: &str, scale: Option<f64>, notes: &mut Vec<String>) -> Result<Site> {
    if text.trim_start().starts_with('{') {
        assemble(geojson::read(text, scale, notes)?.features, notes)
    } else if drawing::fits(text) {
        let trimmed = String::from_iter(text.lines().flat_map(|line| [line.trim_end(), "\n"]));
        drawing::read(trimmed.as_bytes(), scale, notes)
    } else if ascii::fits(text) {
        from_ascii(text, required_scale(scale, "letter")?)
    } else {
        Site::new(Floor::from_wkt(text)?).mapped(|point| point * scale.unwrap_or(1.0))
    }
}

/// Reads the features of GeoJSON or of a shapefile. Returns `None` for any other format.
pub fn read_layer(path: &Path, notes: &mut Vec<String>) -> Result<Option<Layer>> {
    let head = read_head(path)?;
    let layer = if shapes::fits(&head) {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geojson::to_geojson;

    #[test]
    fn text_gives_the_site_the_notes_and_the_errors_of_a_file() {
        let degrees =
            r#"{"type": "Polygon", "coordinates": [[[6.4, 50.9], [6.401, 50.9], [6.4, 50.901]]]}"#;
        let file = tempfile::NamedTempFile::new().unwrap();
        let name = file.path().to_str().unwrap();
        for (text, is_valid, note_count) in [
            ("\u{feff}POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0))", true, 0),
            (degrees, true, 1),
            ("POLYGON ((0 0,\n4 0, 4", false, 0),
            (" ", false, 0),
        ] {
            std::fs::write(&file, text).unwrap();
            let (mut file_notes, mut text_notes) = (Vec::new(), Vec::new());
            let from_file =
                read_site(file.path(), None, &mut file_notes).map(|site| to_geojson(&site));
            let from_text =
                site_from_text(name, text, None, &mut text_notes).map(|site| to_geojson(&site));
            assert_eq!((from_text.is_ok(), text_notes.len()), (is_valid, note_count), "{text}");
            assert_eq!((from_text, text_notes), (from_file, file_notes));
        }
    }
}

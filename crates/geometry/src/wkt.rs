//! Reads a floor from well-known text (OGC Simple Features).

use flaneur_base::{Error, MAX_COORDINATE, Result, quote};
use geo::{Geometry, MultiPolygon, Polygon};
use wkt::{ToWkt, TryFromWkt};

use crate::Floor;

const MAX_NESTING: i32 = 8;
const EXAMPLE: &str = "write the area in metres, as in POLYGON ((0 0, 9 0, 9 4, 0 4, 0 0))";

impl Floor {
    /// Reads a floor from a polygon, a multipolygon or a collection of them. Holes are obstacles.
    pub fn from_wkt(text: &str) -> Result<Self> {
        check_syntax(text)?;
        let geometry = Geometry::try_from_wkt_str(text.trim())
            .map_err(|e| Error::new(format!("this is not valid WKT: {e}"), EXAMPLE))?;
        let mut polygons = Vec::new();
        collect_polygons(geometry, &mut polygons)?;
        Self::from_unchecked(MultiPolygon(polygons))
    }

    pub fn to_wkt(&self) -> String {
        let area = self.to_polygons();
        match &area.0[..] {
            [only] => only.wkt_string(),
            _ => area.wkt_string(),
        }
    }
}

/// Checks the words and the brackets of the text. The WKT parser reports these faults without a
/// line number, or not at all.
fn check_syntax(text: &str) -> Result<()> {
    let (mut bracket_depth, mut has_shape_ended, mut last_line_number) = (0, false, 1);
    for (line_number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let fail =
            |cause: String, remedy: &str| Err(Error::new(cause, remedy).at_line(line_number));
        last_line_number = line_number;
        // A piece is a word, which may be empty, with the separator that ends it.
        for piece in line.split_inclusive(['(', ')', ',', ' ', '\t']) {
            let word = piece.trim_end_matches(['(', ')', ',', ' ', '\t']);
            if has_shape_ended && !piece.trim().is_empty() {
                let remedy = "give one shape: obstacles are holes of a POLYGON, and separate areas \
                              are parts of a MULTIPOLYGON";
                return fail("more text follows the first shape".into(), remedy);
            }
            let is_keyword = ["POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION", "EMPTY", "Z", ""]
                .iter()
                .any(|keyword| word.eq_ignore_ascii_case(keyword));
            let is_number = word.parse().is_ok_and(|value: f64| value.abs() <= MAX_COORDINATE);
            if !(is_keyword || (is_number && bracket_depth > 0)) {
                let wanted =
                    if bracket_depth > 0 { "a coordinate" } else { "POLYGON or MULTIPOLYGON" };
                return fail(format!("found {} in place of {wanted}", quote(word)), EXAMPLE);
            }
            if piece.ends_with('(') {
                bracket_depth += 1;
            } else if piece.ends_with(')') {
                bracket_depth -= 1;
                has_shape_ended |= bracket_depth <= 0;
            }
            if bracket_depth > MAX_NESTING {
                return fail("the brackets are nested too deeply".into(), EXAMPLE);
            }
        }
    }
    if bracket_depth > 0 {
        let cause = "the text ends inside a bracket, so the file seems cut off";
        return Err(Error::new(cause, "export or copy it again").at_line(last_line_number));
    }
    Ok(())
}

/// Adds each polygon of `geometry` to `polygons`, and refuses any other kind of shape.
fn collect_polygons(geometry: Geometry, polygons: &mut Vec<Polygon>) -> Result<()> {
    match geometry {
        Geometry::Polygon(polygon) => polygons.push(polygon),
        Geometry::MultiPolygon(many) => polygons.extend(many),
        Geometry::GeometryCollection(parts) => {
            parts.into_iter().try_for_each(|part| collect_polygons(part, polygons))?;
        }
        _ => return Err(Error::new("a floor must be made of polygons", EXAMPLE)),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_way_a_ring_is_listed_changes_nothing() {
        let plain = Floor::from_wkt("POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0))").unwrap();
        for text in [
            "POLYGON ((0 0, 0 3, 4 3, 4 0, 0 0))",
            "polygon((4 0,4 0,\r\n 4 3, 0 3, 0 0, 4 0))\r\n",
            "POLYGON Z ((0 0 1, 4 0 1, 4 3 1, 0 3 1, 0 0 1))",
            "GEOMETRYCOLLECTION (MULTIPOLYGON (((0 0, 4 0, 4 3, 0 3, 0 0))))",
        ] {
            assert_eq!(Floor::from_wkt(text).unwrap().rings(), plain.rings(), "{text}");
        }
    }

    #[test]
    fn what_is_written_reads_back() {
        let text = "MULTIPOLYGON (((0 0, 4 0, 4 3, 0 3, 0 0), (1 1, 2 1, 2 2, 1 1)), ((9 0, 10 0, 10 1, 9 0)))";
        let floor = Floor::from_wkt(text).unwrap();
        assert_eq!(Floor::from_wkt(&floor.to_wkt()).unwrap().rings(), floor.rings());
    }

    #[test]
    fn bad_floors_are_refused() {
        let square = "POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0))";
        for (text, cause, line) in [
            ("POLYGON ((0 0,\n4 0, 4", "cut off", Some(2)),
            ("POLYGON ((0 0, 4 0,\n\nNaN 3, 0 0))", "`NaN`", Some(3)),
            ("LINESTRING (0 0, 1 1)", "`LINESTRING`", Some(1)),
            ("id,t,x,y", "`id`", Some(1)),
            (&format!("{square}\n{square}"), "more text", Some(2)),
            (&"GEOMETRYCOLLECTION (".repeat(9999), "nested", Some(1)),
            ("POLYGON ((0 0, 4 3, 4 0, 0 3, 0 0))", "self-intersection", None),
            ("POLYGON ((0 0, 4 0, 4 3, 0 0), (9 9, 9 8, 8 8, 9 9))", "not contained", None),
            ("POLYGON ((6.4 50.9, 6.401 50.9, 6.4 50.901, 6.4 50.9))", "covers only", None),
            ("POLYGON EMPTY", "covers only", None),
        ] {
            let error = Floor::from_wkt(text).unwrap_err();
            assert!(error.cause().contains(cause), "{error}");
            assert_eq!(error.line(), line, "{error}");
        }
    }
}

//! Floor plans as ESRI shapefiles, with the table and the projection that lie beside them.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Vec2, read_text};
use flaneur_base::{damaged, guarded};
use shapefile::dbase::{self, FieldValue, Record};
use shapefile::{Shape, ShapeReader};

use crate::feature::{Feature, GeometryType, Layer, to_metres};
use crate::file::read_bytes;

const FORMAT_NAME: &str = "shape";
const FILE_HEADER_BYTES: usize = 100;
/// The offset of a record's first count. It counts points in a multipoint, and parts otherwise.
const FIRST_COUNT_AT: usize = 36;
/// The offset of the count of points, in a record that has parts.
const SECOND_COUNT_AT: usize = 40;
/// The offset, in such a record, of the list that gives the first point of each part.
const PART_STARTS_AT: usize = 44;

/// Whether a file starts with the shapefile's magic number.
pub(crate) fn fits(head: &[u8]) -> bool {
    head.starts_with(&9994_i32.to_be_bytes())
}

/// Reads the shapes as features in metres. The `.dbf` file beside them gives their properties, and
/// the `.prj` file gives their unit unless there is a `scale`.
pub(crate) fn read(path: &Path, scale: Option<f64>, notes: &mut Vec<String>) -> Result<Layer> {
    let bytes = read_bytes(path)?;
    check_counts(&bytes).ok_or_else(|| damaged(FORMAT_NAME, "a record is longer than the file"))?;
    let shapes = guarded(FORMAT_NAME, || ShapeReader::new(Cursor::new(&bytes))?.read())?;
    let records = match find_file_beside(path, "dbf") {
        Some(table) => read_table(&table, shapes.len()).map_err(|e| e.in_file(&table))?,
        None => {
            notes.push(
                "there is no .dbf file beside the shapefile, so nothing has a name or a role"
                    .into(),
            );
            Vec::new()
        }
    };
    let mut features = Vec::new();
    for (index, shape) in shapes.iter().enumerate() {
        let as_property = |(key, value): (&String, &FieldValue)| {
            let text = match value {
                FieldValue::Character(text) => text.clone(),
                FieldValue::Numeric(number) => number.map(|number| number.to_string()),
                FieldValue::Float(number) => number.map(|number| number.to_string()),
                FieldValue::Logical(truth) => truth.map(|truth| truth.to_string()),
                _ => None,
            };
            Some((key.clone(), text?))
        };
        let fields = records.get(index).into_iter().flat_map(|record| record.as_ref().iter());
        let Some((form, parts)) = geometry(shape)? else { continue };
        features.push(Feature { form, parts, ..Feature::with(fields.filter_map(as_property)) });
    }
    let projection = find_file_beside(path, "prj")
        .map(|file| read_text(&file, "a projection", 1 << 20))
        .transpose()?;
    to_metres(features, scale.or(projection.and_then(|text| metres_per_unit(&text.content))), notes)
}

/// Finds the file that has the same stem and this extension, in lower or upper case.
fn find_file_beside(path: &Path, extension: &str) -> Option<PathBuf> {
    [extension, &extension.to_uppercase()]
        .map(|extension| path.with_extension(extension))
        .into_iter()
        .inspect(|file| flaneur_base::job::note_input(file))
        .find(|file| file.is_file())
}

/// Reads the `.dbf` table, which must have one row of properties for each shape.
fn read_table(path: &Path, shape_count: usize) -> Result<Vec<Record>> {
    let bytes = read_bytes(path)?;
    // The decoder allocates memory for the count in the header, so that count is checked first.
    if bytes.get(4..8) != Some(&(shape_count as u32).to_le_bytes()) {
        return Err(Error::new(
            "the table has not one row for each shape",
            "export the layer again",
        ));
    }
    guarded("dBASE", || {
        dbase::ReaderBuilder::new()
            .with_encoding(dbase::UnicodeLossy)
            .build(Cursor::new(&bytes))?
            .read()
    })
}

/// Checks each record's counts of parts and of points, because the decoder allocates memory for
/// them. Returns `None` if a count cannot be true.
fn check_counts(bytes: &[u8]) -> Option<()> {
    let mut rest = bytes.get(FILE_HEADER_BYTES..)?;
    while !rest.is_empty() {
        // Each record follows a header of 8 bytes, which gives its length in 16-bit words.
        let length = 2 * u32::from_be_bytes(rest.get(4..8)?.try_into().ok()?) as usize;
        let record = rest.get(8..8 + length)?;
        let number_at =
            |at: usize| Some(u32::from_le_bytes(record.get(at..at + 4)?.try_into().ok()?) as usize);
        // A record starts with its type. Null shapes and points have no count, multipoints have one
        // count, and lines and polygons have two counts.
        let count_offsets: &[usize] = match number_at(0)? {
            0 | 1 | 11 | 21 => &[],
            8 | 18 | 28 => &[FIRST_COUNT_AT],
            _ => &[FIRST_COUNT_AT, SECOND_COUNT_AT],
        };
        for &at in count_offsets {
            // Each part or point takes at least four bytes.
            if number_at(at)? > length / 4 {
                return None;
            }
        }
        if count_offsets.len() == 2 {
            // The parts must start in order, and none may start beyond the number of points.
            let starts = (0..number_at(FIRST_COUNT_AT)?)
                .map(|part| number_at(PART_STARTS_AT + 4 * part))
                .chain([number_at(SECOND_COUNT_AT)]);
            if !starts.collect::<Option<Vec<_>>>()?.is_sorted() {
                return None;
            }
        }
        rest = &rest[8 + length..];
    }
    Some(())
}

/// A shape's type and parts, without heights and measures. A null shape gives `None`.
fn geometry(shape: &Shape) -> Result<Option<(GeometryType, Vec<Vec<Vec2>>)>> {
    macro_rules! flat {
        ($form:ident, $parts:expr) => {
            (
                GeometryType::$form,
                $parts.map(|part| part.iter().map(|p| Vec2::new(p.x, p.y)).collect()).collect(),
            )
        };
    }
    Ok(Some(match shape {
        Shape::NullShape => return Ok(None),
        Shape::Point(point) => flat!(Points, [[point]].iter()),
        Shape::PointM(point) => flat!(Points, [[point]].iter()),
        Shape::PointZ(point) => flat!(Points, [[point]].iter()),
        Shape::Multipoint(group) => flat!(Points, [group.points()].iter()),
        Shape::MultipointM(group) => flat!(Points, [group.points()].iter()),
        Shape::MultipointZ(group) => flat!(Points, [group.points()].iter()),
        Shape::Polyline(line) => flat!(Lines, line.parts().iter()),
        Shape::PolylineM(line) => flat!(Lines, line.parts().iter()),
        Shape::PolylineZ(line) => flat!(Lines, line.parts().iter()),
        Shape::Polygon(polygon) => flat!(Area, polygon.rings().iter().map(|ring| ring.points())),
        Shape::PolygonM(polygon) => flat!(Area, polygon.rings().iter().map(|ring| ring.points())),
        Shape::PolygonZ(polygon) => flat!(Area, polygon.rings().iter().map(|ring| ring.points())),
        Shape::Multipatch(_) => {
            return Err(Error::new(
                "the shapes are 3-D multipatches",
                "export their footprints as polygons",
            ));
        }
    }))
}

/// The metres per unit of a projected coordinate system, or `None` for any other system. It is the
/// number in the last entry such as `UNIT["Foot",0.3048]`.
fn metres_per_unit(projection: &str) -> Option<f64> {
    if !projection.contains("PROJC") {
        return None;
    }
    let unit = projection.rsplit("UNIT[").next()?;
    let metres: f64 = unit.split([',', ']']).nth(1)?.trim().parse().ok()?;
    (1e-4..1e4).contains(&metres).then_some(metres)
}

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
const HEADER: usize = 100;

pub(crate) fn fits(head: &[u8]) -> bool {
    head.starts_with(&9994_i32.to_be_bytes())
}

pub(crate) fn read(path: &Path, scale: Option<f64>, notes: &mut Vec<String>) -> Result<Layer> {
    let bytes = read_bytes(path)?;
    check_counts(&bytes).ok_or_else(|| damaged(FORMAT_NAME, "a record is longer than the file"))?;
    let shapes = guarded(FORMAT_NAME, || ShapeReader::new(Cursor::new(&bytes))?.read())?;
    let records = match beside(path, "dbf") {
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
        let text = |(key, value): (&String, &FieldValue)| {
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
        features.push(Feature { form, parts, ..Feature::with(fields.filter_map(text)) });
    }
    let projection =
        beside(path, "prj").map(|file| read_text(&file, "a projection", 1 << 20)).transpose()?;
    to_metres(features, scale.or(projection.and_then(|text| unit_of(&text.content))), notes)
}

/// Finds the file that has the same stem and this extension, in lower or upper case.
fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    [extension, &extension.to_uppercase()]
        .map(|extension| path.with_extension(extension))
        .into_iter()
        .inspect(|file| flaneur_base::job::note_input(file))
        .find(|file| file.is_file())
}

fn read_table(path: &Path, shapes: usize) -> Result<Vec<Record>> {
    let bytes = read_bytes(path)?;
    // The decoder allocates memory for the count in the header, so that count is checked first.
    if bytes.get(4..8) != Some(&(shapes as u32).to_le_bytes()) {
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
    let mut rest = bytes.get(HEADER..)?;
    while !rest.is_empty() {
        let length = 2 * u32::from_be_bytes(rest.get(4..8)?.try_into().ok()?) as usize;
        let record = rest.get(8..8 + length)?;
        let number =
            |at: usize| Some(u32::from_le_bytes(record.get(at..at + 4)?.try_into().ok()?) as usize);
        let counts: &[usize] = match number(0)? {
            0 | 1 | 11 | 21 => &[],
            8 | 18 | 28 => &[36],
            _ => &[36, 40],
        };
        counts.iter().try_for_each(|&at| (number(at)? <= length / 4).then_some(()))?;
        if counts.len() == 2 {
            let starts = (0..number(36)?).map(|part| number(44 + 4 * part)).chain([number(40)]);
            starts.collect::<Option<Vec<_>>>()?.is_sorted().then_some(())?;
        }
        rest = &rest[8 + length..];
    }
    Some(())
}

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

/// The metres in the unit of a projected system, which is the last that its text names.
fn unit_of(projection: &str) -> Option<f64> {
    let unit = projection.contains("PROJC").then(|| projection.rsplit("UNIT[").next())??;
    unit.split([',', ']'])
        .nth(1)?
        .trim()
        .parse()
        .ok()
        .filter(|metres: &f64| (1e-4..1e4).contains(metres))
}

//! Zones and lines, from GeoJSON or from a few numbers.

use std::path::Path;

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2, quote, read_text};
use flaneur_geometry::{Floor, Places};
use serde::Deserialize;
use serde_json::{Map, Value};

const MAX_BYTES: u64 = 16 << 20;
const REMEDY: &str = "give a GeoJSON FeatureCollection in metres, of polygons and two-point \
                      lines that each have a `name` property";

#[derive(Deserialize)]
struct PlaceCollection {
    features: Vec<PlaceFeature>,
}

#[derive(Deserialize)]
struct PlaceFeature {
    geometry: PlaceGeometry,
    properties: Option<Map<String, Value>>,
}

type Points = Vec<Vec<f64>>;

#[derive(Deserialize)]
#[serde(tag = "type", content = "coordinates")]
enum PlaceGeometry {
    LineString(Points),
    MultiLineString(Vec<Points>),
    Polygon(Vec<Points>),
    MultiPolygon(Vec<Vec<Points>>),
}

/// Adds each polygon of a file as a zone, and each line string as a line.
pub fn read_places(path: &Path, places: &mut Places) -> Result<()> {
    let text = read_text(path, "a GeoJSON file", MAX_BYTES)?.content;
    let collection: PlaceCollection = serde_json::from_str(&text).map_err(|e| {
        let cause = format!("this is not GeoJSON with zones and lines: {e}");
        Error::new(cause, REMEDY).in_file(path).at_line(e.line() as u64)
    })?;
    if collection.features.is_empty() {
        return Err(Error::new("there is no zone or line in it", REMEDY).in_file(path));
    }
    (1..).zip(collection.features).try_for_each(|(number, feature)| {
        add(feature, places).map_err(|e| e.about(format!("feature {number}")).in_file(path))
    })
}

/// Adds one named feature: a polygon as a zone, or a line string of two points as a line.
fn add(feature: PlaceFeature, places: &mut Places) -> Result<()> {
    let mut properties = feature.properties.iter().flatten();
    let name = match properties.find(|(key, _)| key.eq_ignore_ascii_case("name")) {
        Some((_, Value::String(name))) => name.clone(),
        Some((_, Value::Number(number))) => number.to_string(),
        _ => return Err(Error::new("it has no name", REMEDY)),
    };
    let to_points = |points: &Points| {
        points.iter().map(|coordinates| point(coordinates)).collect::<Result<Vec<_>>>()
    };
    let to_zone = |polygons: &[Vec<Points>]| {
        let rings = polygons.iter().map(|rings| rings.iter().map(to_points).collect());
        Floor::from_polygons(rings.collect::<Result<_>>()?)
    };
    let ends = match feature.geometry {
        PlaceGeometry::Polygon(rings) => return places.add_zone(&name, to_zone(&[rings])?),
        PlaceGeometry::MultiPolygon(polygons) => {
            return places.add_zone(&name, to_zone(&polygons)?);
        }
        PlaceGeometry::LineString(points) => to_points(&points)?,
        PlaceGeometry::MultiLineString(parts) => to_points(&parts.concat())?,
    };
    let [from, to] = ends[..] else {
        let cause = format!("the line {} has {} points", quote(&name), ends.len());
        return Err(Error::new(cause, "draw it as one straight piece"));
    };
    places.add_line(&name, from, to)
}

fn point(coordinates: &[f64]) -> Result<Vec2> {
    match *coordinates {
        [x, y, ..] if x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE => Ok(Vec2::new(x, y)),
        _ => Err(Error::new(format!("{coordinates:?} is no point in metres"), REMEDY)),
    }
}

/// Adds `NAME=X0,Y0,X1,Y1`, a rectangle by two corners, or `NAME=POLYGON ((…))`.
pub fn parse_zone(text: &str, places: &mut Places) -> Result<()> {
    const FORM: &str = "write NAME=X0,Y0,X1,Y1 for a rectangle, or NAME=POLYGON ((…)), in metres";
    let mut add = || {
        let (name, shape) = split_name(text, FORM)?;
        places.add_zone(name, parse_area(shape, FORM)?)
    };
    add().map_err(|e| e.without_line().about(format!("<<zone>> {}", quote(text))))
}

/// Reads `X0,Y0,X1,Y1`, a rectangle by two corners, or `POLYGON ((…))`. `form` is the remedy for
/// other text.
pub fn parse_area(text: &str, form: &str) -> Result<Floor> {
    if text.contains('(') {
        return Floor::from_wkt(text);
    }
    let [a, b] = two_points(text, form)?;
    let shortest_side = (a - b).abs().min_element();
    if shortest_side == 0.0 {
        return Err(Error::new("the rectangle has no area", "give two opposite corners"));
    }
    Floor::from_polygons(vec![vec![vec![a, Vec2::new(b.x, a.y), b, Vec2::new(a.x, b.y)]]])
}

/// Adds `NAME=X0,Y0,X1,Y1`.
pub fn parse_line(text: &str, places: &mut Places) -> Result<()> {
    const FORM: &str = "write NAME=X0,Y0,X1,Y1, with the two ends in metres";
    let mut add = || {
        let (name, ends) = split_name(text, FORM)?;
        let [from, to] = two_points(ends, FORM)?;
        places.add_line(name, from, to)
    };
    add().map_err(|e| e.about(format!("<<line>> {}", quote(text))))
}

/// Splits `NAME=SHAPE`. `form` is the remedy for text of another form.
fn split_name<'a>(text: &'a str, form: &str) -> Result<(&'a str, &'a str)> {
    let (name, shape) = text.rsplit_once('=').ok_or_else(|| Error::new("it has no name", form))?;
    Ok((name.trim(), shape))
}

fn two_points(text: &str, form: &str) -> Result<[Vec2; 2]> {
    let number = |word: &str| word.trim().parse().ok().filter(|n: &f64| n.abs() <= MAX_COORDINATE);
    match text.split(',').map(number).collect::<Option<Vec<_>>>().as_deref() {
        Some(&[x0, y0, x1, y1]) => Ok([Vec2::new(x0, y0), Vec2::new(x1, y1)]),
        _ => Err(Error::new("these are not four coordinates", form)),
    }
}

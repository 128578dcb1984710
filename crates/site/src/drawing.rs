//! Floor plans as DXF drawings. A layer's name, such as `door-north`, gives the role (`door`) and
//! the name (`north`) of the shapes on it.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use dxf::Drawing;
use dxf::entities::{Entity, EntityType, Insert};
use dxf::enums::Units;
use flaneur_base::{Result, Vec2, counted, quoted_list};
use flaneur_base::{damaged, guarded};

use crate::assemble::assemble;
use crate::feature::{Feature, FeatureRole, GeometryType, MOST_POINTS, too_detailed};
use crate::file::required_scale;
use crate::site::Site;

/// A whole circle is drawn with this many pieces.
const PIECES_PER_CIRCLE: f64 = 24.0;
const MOST_NESTING: usize = 8;
/// An entity on this layer takes the layer of the block that it is in.
const DEFAULT_LAYER: &str = "0";

/// Whether a text starts like DXF: with a section, or with a comment (group code 999).
pub(crate) fn fits(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    matches!((lines.next(), lines.next()), (Some("0"), Some("SECTION")) | (Some("999"), Some(_)))
}

/// Reads a drawing as a site. `scale` is the metres per unit, and overrides the unit in the file.
pub(crate) fn read(bytes: &[u8], scale: Option<f64>, notes: &mut Vec<String>) -> Result<Site> {
    // The decoder accepts a file that is cut off, so check for the end mark here.
    let last_bytes = &bytes[bytes.len().saturating_sub(64)..];
    if !last_bytes.windows(3).any(|word| word == b"EOF") {
        return Err(damaged("DXF", "it does not end in EOF"));
    }
    let drawing = guarded("DXF", || Drawing::load_with_encoding(&mut &*bytes, encoding_rs::UTF_8))?;
    let metres_per_unit = match drawing.header.default_drawing_units {
        Units::Millimeters => Some(0.001),
        Units::Centimeters => Some(0.01),
        Units::Decimeters => Some(0.1),
        Units::Meters => Some(1.0),
        Units::Inches => Some(0.0254),
        Units::Feet => Some(0.3048),
        _ => None,
    };
    let scale = required_scale(scale.or(metres_per_unit), "unit")?;
    let mut tracer = Tracer {
        drawing: &drawing,
        features: vec![],
        work: 0,
        skipped: 0,
        hidden: BTreeSet::new(),
    };
    for entity in drawing.entities().filter(|entity| !entity.common.is_in_paper_space) {
        tracer.trace(entity, DEFAULT_LAYER, &|point| point * scale, 0)?;
    }
    if tracer.skipped > 0 {
        notes.push(format!(
            "left out {}, such as text, hatches and dimensions",
            counted(tracer.skipped, "other element")
        ));
    }
    if !tracer.hidden.is_empty() {
        notes.push(format!("left out the hidden layers {}", quoted_list(&tracer.hidden)));
    }
    assemble(tracer.features, notes)
}

/// Turns the entities of a drawing into features.
struct Tracer<'a> {
    drawing: &'a Drawing,
    features: Vec<Feature>,
    /// The number of points, entities and block copies so far. It is limited, because nested blocks
    /// can expand a small file to any size.
    work: usize,
    skipped: usize,
    hidden: BTreeSet<String>,
}

impl Tracer<'_> {
    /// Adds one entity. `outer_layer` is the layer of the block that it is in, `transform` takes
    /// its points to metres, and `depth` counts the blocks around it.
    fn trace(
        &mut self,
        entity: &Entity,
        outer_layer: &str,
        transform: &dyn Fn(Vec2) -> Vec2,
        depth: usize,
    ) -> Result<()> {
        let layer =
            if entity.common.layer == DEFAULT_LAYER { outer_layer } else { &entity.common.layer };
        if self.drawing.layers().any(|known| known.name == layer && !known.is_layer_on) {
            self.hidden.insert(layer.into());
            return Ok(());
        }
        let (role, name) = match layer.split_once(['-', '_', ' ']) {
            Some((word, name)) if FeatureRole::named(word).is_some() => {
                (FeatureRole::named(word), Some(as_utf8(name)))
            }
            _ => (FeatureRole::named(layer), None),
        };
        if let EntityType::Insert(insert) = &entity.specific {
            self.insert(insert, layer, transform, depth)?;
        } else if let Some((form, points)) = outline(&entity.specific) {
            self.work += points.len();
            self.features.push(Feature {
                name,
                role,
                properties: Default::default(),
                form,
                parts: vec![points.into_iter().map(transform).collect()],
            });
        } else {
            self.skipped += 1;
        }
        self.work += 1;
        if self.work > MOST_POINTS { Err(too_detailed()) } else { Ok(()) }
    }

    /// Adds each copy of the block that an `INSERT` entity places. A block is a reusable group of
    /// entities, and its copies stand in a grid.
    fn insert(
        &mut self,
        insert: &Insert,
        layer: &str,
        transform: &dyn Fn(Vec2) -> Vec2,
        depth: usize,
    ) -> Result<()> {
        let Some(block) = self.drawing.blocks().find(|block| block.name == insert.name) else {
            return Ok(());
        };
        if depth == MOST_NESTING {
            return Err(damaged("DXF", format!("its blocks are nested over {MOST_NESTING} deep")));
        }
        let (columns, rows) =
            (i32::from(insert.column_count.max(1)), i32::from(insert.row_count.max(1)));
        let rotation = Vec2::from_angle(insert.rotation.to_radians());
        let scale_factors = Vec2::new(insert.x_scale_factor, insert.y_scale_factor);
        let copy_count = if block.entities.is_empty() { 0 } else { columns * rows };
        for copy in 0..copy_count {
            let (column, row) = (copy % columns, copy / columns);
            let shift = Vec2::new(
                f64::from(column) * insert.column_spacing,
                f64::from(row) * insert.row_spacing,
            );
            let to_metres = |point: Vec2| {
                let scaled = (point - without_height(&block.base_point)) * scale_factors;
                let placed = without_height(&insert.location) + rotation.rotate(scaled + shift);
                transform(placed * mirroring(&insert.extrusion_direction))
            };
            self.work += 1;
            block
                .entities
                .iter()
                .try_for_each(|entity| self.trace(entity, layer, &to_metres, depth + 1))?;
            if self.work > MOST_POINTS {
                return Err(too_detailed());
            }
        }
        Ok(())
    }
}

/// The points along an entity, or `None` for an entity that has no outline, such as text.
fn outline(entity: &EntityType) -> Option<(GeometryType, Vec<Vec2>)> {
    let form_of =
        |is_closed: bool| if is_closed { GeometryType::Area } else { GeometryType::Lines };
    // This is the anticlockwise angle between two directions. Equal directions give a whole circle.
    let sweep = |from: f64, to: f64| TAU - (from - to).rem_euclid(TAU);
    let (form, points, mirror) = match entity {
        EntityType::Line(line) => (
            GeometryType::Lines,
            vec![without_height(&line.p1), without_height(&line.p2)],
            Vec2::ONE,
        ),
        EntityType::LwPolyline(polyline) => {
            let corners = polyline
                .vertices
                .iter()
                .map(|vertex| (Vec2::new(vertex.x, vertex.y), vertex.bulge))
                .collect();
            (
                form_of(polyline.is_closed()),
                polyline_points(corners, polyline.is_closed()),
                mirroring(&polyline.extrusion_direction),
            )
        }
        EntityType::Polyline(polyline) => {
            let corners = polyline
                .vertices()
                .map(|vertex| (without_height(&vertex.location), vertex.bulge))
                .collect();
            (
                form_of(polyline.is_closed()),
                polyline_points(corners, polyline.is_closed()),
                mirroring(&polyline.normal),
            )
        }
        EntityType::Circle(circle) => {
            // The first point of a whole circle is also its last, so it is skipped.
            let rim = arc(0.0, TAU)
                .skip(1)
                .map(|direction| without_height(&circle.center) + direction * circle.radius);
            (GeometryType::Area, rim.collect(), mirroring(&circle.normal))
        }
        EntityType::Arc(curve) => {
            let (from, to) = (curve.start_angle.to_radians(), curve.end_angle.to_radians());
            let rim = arc(from, sweep(from, to))
                .map(|direction| without_height(&curve.center) + direction * curve.radius);
            (GeometryType::Lines, rim.collect(), mirroring(&curve.normal))
        }
        EntityType::Ellipse(ellipse) => {
            let major = Vec2::new(ellipse.major_axis.x, ellipse.major_axis.y);
            let minor = major.perp() * ellipse.minor_axis_ratio * mirroring(&ellipse.normal).x;
            let rim =
                arc(ellipse.start_parameter, sweep(ellipse.start_parameter, ellipse.end_parameter));
            (
                GeometryType::Lines,
                rim.map(|direction| {
                    without_height(&ellipse.center) + major * direction.x + minor * direction.y
                })
                .collect(),
                Vec2::ONE,
            )
        }
        _ => return None,
    };
    Some((form, points.into_iter().map(|point| point * mirror).collect()))
}

/// The points of a polyline whose sides may be arcs. Each corner has a bulge, which describes the
/// arc to the next corner. The bulge is tan(angle / 4), where the angle is how far the arc turns.
fn polyline_points(corners: Vec<(Vec2, f64)>, is_closed: bool) -> Vec<Vec2> {
    let mut points = Vec::new();
    for (i, &(from, bulge)) in corners.iter().enumerate() {
        points.push(from);
        let next = corners.get(i + 1).or(corners.first().filter(|_| is_closed));
        if let Some(&(to, _)) = next.filter(|_| bulge.abs() > 1e-6) {
            // The centre of the arc lies on the perpendicular through the middle of the side.
            let to_centre = (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
            let centre = from.midpoint(to) + to_centre;
            let sweep = 4.0 * bulge.atan();
            let directions = arc(0.0, sweep).skip(1);
            points.extend(directions.map(|direction| centre + direction.rotate(from - centre)));
            // The arc ends at the next corner, which is added as a corner of its own.
            points.pop();
        }
    }
    points
}

/// Unit vectors along an arc that starts at the angle `from`, with both ends included.
fn arc(from: f64, sweep: f64) -> impl Iterator<Item = Vec2> {
    // The small subtraction keeps a rounding error from adding a piece.
    let pieces = (sweep.abs() / TAU * PIECES_PER_CIRCLE - 1e-9).ceil().max(1.0);
    (0..=pieces as u32).map(move |i| Vec2::from_angle(from + sweep * f64::from(i) / pieces))
}

/// Decodes a name again as UTF-8, because the decoder of binary DXF takes each byte for a letter.
fn as_utf8(name: &str) -> String {
    let bytes: Option<Vec<u8>> = name.chars().map(|letter| letter.try_into().ok()).collect();
    bytes.and_then(|bytes| String::from_utf8(bytes).ok()).unwrap_or_else(|| name.into())
}

fn without_height(point: &dxf::Point) -> Vec2 {
    Vec2::new(point.x, point.y)
}

/// The factor that undoes mirroring. DXF stores a mirrored entity as seen from below.
fn mirroring(normal: &dxf::Vector) -> Vec2 {
    Vec2::new(if normal.z < 0.0 { -1.0 } else { 1.0 }, 1.0)
}

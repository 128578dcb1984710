//! Plans as DXF drawings. A layer's name gives the role and the name: `door-north`.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use dxf::Drawing;
use dxf::entities::{Entity, EntityType, Insert};
use dxf::enums::Units;
use flaneur_base::{Result, Vec2, counted, quoted_list};
use flaneur_base::{damaged, guarded};

use crate::features::{Feature, Form, MOST_POINTS, Role, assemble, too_detailed};
use crate::{Site, needed};

/// A whole circle is drawn with this many pieces.
const PIECES: f64 = 24.0;
const MOST_NESTING: usize = 8;

pub(crate) fn is_one(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    matches!((lines.next(), lines.next()), (Some("0"), Some("SECTION")) | (Some("999"), Some(_)))
}

pub(crate) fn read(bytes: &[u8], scale: Option<f64>, notes: &mut Vec<String>) -> Result<Site> {
    // The reader takes the end of the file for the end of the drawing.
    if !bytes[bytes.len().saturating_sub(64)..].windows(3).any(|own| own == b"EOF") {
        return Err(damaged("DXF", "it does not end in EOF"));
    }
    let drawing = guarded("DXF", || Drawing::load_with_encoding(&mut &*bytes, encoding_rs::UTF_8))?;
    let unit = match drawing.header.default_drawing_units {
        Units::Millimeters => Some(0.001),
        Units::Centimeters => Some(0.01),
        Units::Decimeters => Some(0.1),
        Units::Meters => Some(1.0),
        Units::Inches => Some(0.0254),
        Units::Feet => Some(0.3048),
        _ => None,
    };
    let scale = needed(scale.or(unit), "unit")?;
    let mut tracer = Tracer {
        drawing: &drawing,
        features: vec![],
        work: 0,
        skipped: 0,
        hidden: BTreeSet::new(),
    };
    for entity in drawing.entities().filter(|own| !own.common.is_in_paper_space) {
        tracer.trace(entity, "0", &|point| point * scale, 0)?;
    }
    if tracer.skipped > 0 {
        notes.push(format!(
            "left out {}, such as text, hatches and dimensions",
            counted(tracer.skipped, "other element")
        ));
    }
    notes.extend(
        (!tracer.hidden.is_empty())
            .then(|| format!("left out the hidden layers {}", quoted_list(&tracer.hidden))),
    );
    assemble(tracer.features, notes)
}

struct Tracer<'a> {
    drawing: &'a Drawing,
    features: Vec<Feature>,
    /// Blocks within blocks can multiply a small file without bound.
    work: usize,
    skipped: usize,
    hidden: BTreeSet<String>,
}

impl Tracer<'_> {
    fn trace(
        &mut self,
        entity: &Entity,
        outer: &str,
        place: &dyn Fn(Vec2) -> Vec2,
        depth: usize,
    ) -> Result<()> {
        let layer = if entity.common.layer == "0" { outer } else { &entity.common.layer };
        if self.drawing.layers().any(|own| own.name == layer && !own.is_layer_on) {
            self.hidden.insert(layer.into());
            return Ok(());
        }
        let (role, name) = match layer.split_once(['-', '_', ' ']) {
            Some((word, name)) if Role::named(word).is_some() => {
                (Role::named(word), Some(as_utf8(name)))
            }
            _ => (Role::named(layer), None),
        };
        if let EntityType::Insert(insert) = &entity.specific {
            self.insert(insert, layer, place, depth)?;
        } else if let Some((form, points)) = outline(&entity.specific) {
            self.work += points.len();
            self.features.push(Feature {
                name,
                role,
                properties: Default::default(),
                form,
                parts: vec![points.into_iter().map(place).collect()],
            });
        } else {
            self.skipped += 1;
        }
        self.work += 1;
        if self.work > MOST_POINTS { Err(too_detailed()) } else { Ok(()) }
    }

    fn insert(
        &mut self,
        insert: &Insert,
        layer: &str,
        place: &dyn Fn(Vec2) -> Vec2,
        depth: usize,
    ) -> Result<()> {
        let Some(block) = self.drawing.blocks().find(|own| own.name == insert.name) else {
            return Ok(());
        };
        if depth == MOST_NESTING {
            return Err(damaged("DXF", format!("its blocks are nested over {MOST_NESTING} deep")));
        }
        let (columns, rows) =
            (i32::from(insert.column_count.max(1)), i32::from(insert.row_count.max(1)));
        let (turn, size) = (
            Vec2::from_angle(insert.rotation.to_radians()),
            Vec2::new(insert.x_scale_factor, insert.y_scale_factor),
        );
        for copy in 0..if block.entities.is_empty() { 0 } else { columns * rows } {
            let shift = Vec2::new(
                f64::from(copy % columns) * insert.column_spacing,
                f64::from(copy / columns) * insert.row_spacing,
            );
            let moved = |point: Vec2| {
                let own = flat(&insert.location)
                    + turn.rotate((point - flat(&block.base_point)) * size + shift);
                place(own * facing(&insert.extrusion_direction))
            };
            self.work += 1;
            block.entities.iter().try_for_each(|own| self.trace(own, layer, &moved, depth + 1))?;
            if self.work > MOST_POINTS {
                return Err(too_detailed());
            }
        }
        Ok(())
    }
}

fn outline(entity: &EntityType) -> Option<(Form, Vec<Vec2>)> {
    let form = |is_closed: bool| if is_closed { Form::Area } else { Form::Lines };
    let sweep = |from: f64, to: f64| TAU - (from - to).rem_euclid(TAU);
    let (form, points, mirror) = match entity {
        EntityType::Line(own) => (Form::Lines, vec![flat(&own.p1), flat(&own.p2)], Vec2::ONE),
        EntityType::LwPolyline(own) => {
            let corners =
                own.vertices.iter().map(|own| (Vec2::new(own.x, own.y), own.bulge)).collect();
            (
                form(own.is_closed()),
                bulged(corners, own.is_closed()),
                facing(&own.extrusion_direction),
            )
        }
        EntityType::Polyline(own) => {
            let corners = own.vertices().map(|own| (flat(&own.location), own.bulge)).collect();
            (form(own.is_closed()), bulged(corners, own.is_closed()), facing(&own.normal))
        }
        EntityType::Circle(own) => {
            let rim = arc(0.0, TAU).skip(1).map(|way| flat(&own.center) + way * own.radius);
            (Form::Area, rim.collect(), facing(&own.normal))
        }
        EntityType::Arc(own) => {
            let (from, to) = (own.start_angle.to_radians(), own.end_angle.to_radians());
            let rim = arc(from, sweep(from, to)).map(|way| flat(&own.center) + way * own.radius);
            (Form::Lines, rim.collect(), facing(&own.normal))
        }
        EntityType::Ellipse(own) => {
            let major = Vec2::new(own.major_axis.x, own.major_axis.y);
            let minor = major.perp() * own.minor_axis_ratio * facing(&own.normal).x;
            let rim = arc(own.start_parameter, sweep(own.start_parameter, own.end_parameter));
            (
                Form::Lines,
                rim.map(|way| flat(&own.center) + major * way.x + minor * way.y).collect(),
                Vec2::ONE,
            )
        }
        _ => return None,
    };
    Some((form, points.into_iter().map(|point| point * mirror).collect()))
}

/// A bulge is the tangent of a quarter of the angle of the arc to the next corner.
fn bulged(corners: Vec<(Vec2, f64)>, is_closed: bool) -> Vec<Vec2> {
    let mut points = Vec::new();
    for (i, &(from, bulge)) in corners.iter().enumerate() {
        points.push(from);
        let next = corners.get(i + 1).or(corners.first().filter(|_| is_closed));
        if let Some(&(to, _)) = next.filter(|_| bulge.abs() > 1e-6) {
            let centre =
                from.midpoint(to) + (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
            points.extend(
                arc(0.0, 4.0 * bulge.atan()).skip(1).map(|way| centre + way.rotate(from - centre)),
            );
            points.pop();
        }
    }
    points
}

/// Unit vectors from one angle on, both ends included.
fn arc(from: f64, sweep: f64) -> impl Iterator<Item = Vec2> {
    let pieces = (sweep.abs() / TAU * PIECES - 1e-9).ceil().max(1.0);
    (0..=pieces as u32).map(move |i| Vec2::from_angle(from + sweep * f64::from(i) / pieces))
}

/// The binary reader takes each byte for a letter.
fn as_utf8(name: &str) -> String {
    let bytes: Option<Vec<u8>> = name.chars().map(|own| own.try_into().ok()).collect();
    bytes.and_then(|own| String::from_utf8(own).ok()).unwrap_or_else(|| name.into())
}

fn flat(point: &dxf::Point) -> Vec2 {
    Vec2::new(point.x, point.y)
}

/// What has been mirrored in a drawing program is stored as seen from below.
fn facing(normal: &dxf::Vector) -> Vec2 {
    Vec2::new(if normal.z < 0.0 { -1.0 } else { 1.0 }, 1.0)
}

//! Joins areas, and cuts them out of each other.

use flaneur_base::{Error, Result, Vec2};
use geo::buffer::{BufferStyle, LineJoin};
use geo::{
    Area, BooleanOps, Buffer, MapCoords, MultiPolygon, Polygon, RemoveRepeatedPoints, Simplify,
    unary_union,
};

use crate::Floor;
use crate::shape::{LEAST_AREA, check_size, line_string};

/// Combined coordinates are rounded to this many steps in a metre.
const STEPS_PER_METRE: f64 = 1e5;
/// A corner that lies within this many metres of a straight line is dropped.
const SIMPLIFY_TOLERANCE: f64 = 2e-4;
/// A hole of at most this many m² is filled.
const LEAST_HOLE_AREA: f64 = 1e-8;
/// If the cracks of a floor cover at most this many m², it is left as it is.
const LEAST_CRACK_AREA: f64 = 1e-3;

impl Floor {
    /// The intersection with `other`. Returns `None` if it is smaller than any floor can be.
    pub fn within(&self, other: &Self) -> Option<Self> {
        let is_other_open_ground = other.rings().is_empty();
        if is_other_open_ground {
            return Some(self.clone());
        }
        let both = self.to_polygons().intersection(&other.to_polygons());
        (both.unsigned_area() >= LEAST_AREA).then(|| Self::from_valid(both))
    }

    /// The union of `areas`, less the union of `cuts`.
    pub fn combined(areas: &[Patch], cuts: &[Patch]) -> Result<Self> {
        let [areas, cuts] =
            [areas, cuts].map(|patches| unary_union(patches.iter().map(|patch| &patch.0)));
        // The overlay snaps points to an internal grid. Rounding keeps that noise out of files.
        // Adding zero turns -0 into 0.
        let rounded = |value: f64| (value * STEPS_PER_METRE).round() / STEPS_PER_METRE + 0.0;
        let remainder = areas.difference(&cuts).map_coords(|c| (rounded(c.x), rounded(c.y)).into());
        let simplified = remainder.simplify(SIMPLIFY_TOLERANCE).remove_repeated_points();
        let pieces = simplified.into_iter().filter_map(|polygon| {
            let (outline, mut holes) = polygon.into_inner();
            holes.retain(|hole| {
                Polygon::new(hole.clone(), vec![]).unsigned_area() > LEAST_HOLE_AREA
            });
            Some(Polygon::new(outline, holes)).filter(|piece| piece.unsigned_area() >= LEAST_AREA)
        });
        let walkable = MultiPolygon(pieces.collect());
        if walkable.0.is_empty() {
            let remedy = "check the unit, and that the obstacles do not cover everything";
            return Err(Error::new("no floor is left to walk on", remedy));
        }
        check_size(&walkable)?;
        Ok(Self::from_valid(walkable))
    }

    /// Closes the thin cracks that are left between obstacles which were meant to touch.
    pub fn without_cracks(&self) -> Result<Self> {
        const HALF_WIDTH: f64 = 0.04;
        let grown = |area: MultiPolygon, by: f64| {
            area.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Miter(0.1)))
        };
        let whole = self.to_polygons();
        // Shrinking removes every part that is thinner than twice `HALF_WIDTH`. Growing restores
        // the rest.
        let without_thin_parts = grown(grown(whole.clone(), -HALF_WIDTH), HALF_WIDTH);
        if whole.unsigned_area() - without_thin_parts.unsigned_area() > LEAST_CRACK_AREA {
            Self::combined(&[Patch(without_thin_parts)], &[])
        } else {
            Ok(self.clone())
        }
    }

    pub fn to_patch(&self) -> Patch {
        Patch(self.to_polygons())
    }
}

/// An area of any size, as a part for a floor.
#[derive(Debug, Clone)]
pub struct Patch(MultiPolygon);

impl Patch {
    /// The area that lies inside an odd number of the rings. They may cross themselves and each other.
    pub fn inside<'a>(rings: impl IntoIterator<Item = &'a Vec<Vec2>>) -> Self {
        let rings = rings.into_iter().filter(|ring| ring.len() >= 3);
        let all = MultiPolygon(rings.map(|ring| Polygon::new(line_string(ring), vec![])).collect());
        // The union with nothing resolves the crossings.
        Self(all.union(&MultiPolygon::empty()))
    }

    /// A rectangle along a line. It reaches `beside` metres to each side, and `beyond` past each end.
    pub fn band([from, to]: [Vec2; 2], beside: f64, beyond: f64) -> Self {
        let along = (to - from).normalize_or(Vec2::X);
        let (from, to, side) = (from - along * beyond, to + along * beyond, along.perp() * beside);
        Self::inside([&vec![from - side, to - side, to + side, from + side]])
    }

    /// The rectangles of a wall that follows a line through `points`.
    pub fn wall(points: &[Vec2], thickness: f64) -> impl Iterator<Item = Self> {
        points
            .windows(2)
            .map(move |ends| Self::band([ends[0], ends[1]], 0.5 * thickness, 0.5 * thickness))
    }

    pub fn area(&self) -> f64 {
        self.0.unsigned_area()
    }

    /// The area that this shares with `other`.
    pub fn overlap(&self, other: &Self) -> f64 {
        self.0.intersection(&other.0).unsigned_area()
    }
}

//! Makes a floor from polygons, once they are checked, and polygons from a floor.

use flaneur_base::{Error, Result, Vec2};
use geo::orient::{Direction, Orient};
use geo::{Area, CoordsIter, LineString, MultiPolygon, Polygon};
use geo::{MapCoords, RemoveRepeatedPoints, Validation, Winding};

use crate::Floor;

const MAX_POINTS: usize = 50_000;
/// Below this many square metres, the coordinates are surely degrees.
pub(crate) const LEAST_AREA: f64 = 0.1;

impl Floor {
    /// Checks polygons, and makes a floor of them. A polygon is a list of rings: its outline, and
    /// then its holes. A ring may be closed or not, and may run in either direction.
    pub fn from_polygons(polygons: Vec<Vec<Vec<Vec2>>>) -> Result<Self> {
        let polygon = |rings: &Vec<Vec<Vec2>>| {
            let mut rings = rings.iter().map(|ring| line_string(ring));
            Some(Polygon::new(rings.next()?, rings.collect()))
        };
        Self::from_unchecked(polygons.iter().filter_map(polygon).collect())
    }

    /// The same floor, moved or scaled.
    pub fn mapped(&self, map: impl Fn(Vec2) -> Vec2) -> Self {
        let ring = |ring: &Vec<Vec2>| ring.iter().copied().map(&map).collect();
        Self::from_rings(self.rings().iter().map(ring).collect())
    }

    /// Checks the polygons, and makes a floor of them.
    pub(crate) fn from_unchecked(area: MultiPolygon) -> Result<Self> {
        // Adding zero turns -0 into 0. The check of validity panics if a ring has both.
        let area = area.map_coords(|point| point + geo::Coord::zero()).remove_repeated_points();
        check_area(&area)?;
        Ok(Self::from_valid(area))
    }

    /// Makes a floor of polygons that are known to be valid.
    pub(crate) fn from_valid(area: MultiPolygon) -> Self {
        let area = area.orient(Direction::Default);
        let rings = area.iter().flat_map(|p| std::iter::once(p.exterior()).chain(p.interiors()));
        let rings = rings.filter(|ring| !ring.0.is_empty()).map(|ring| {
            // A closed ring repeats its first point at its end, so the first is left out.
            let mut points: Vec<Vec2> = ring.0[1..].iter().map(|c| Vec2::new(c.x, c.y)).collect();
            // Each ring starts at its leftmost point, so that the way it was listed changes nothing.
            let order = |&a: &usize, &b: &usize| {
                points[a].x.total_cmp(&points[b].x).then(points[a].y.total_cmp(&points[b].y))
            };
            let first = (0..points.len()).min_by(order).unwrap_or(0);
            points.rotate_left(first);
            points
        });
        Self::from_rings(rings.collect())
    }

    /// Groups the rings into polygons. A clockwise ring is a hole of the last outline before it.
    pub(crate) fn to_polygons(&self) -> MultiPolygon {
        let mut polygons = Vec::<Polygon>::new();
        for ring in self.rings().iter().map(|ring| line_string(ring)) {
            match polygons.last_mut() {
                Some(outline) if ring.is_cw() => outline.interiors_push(ring),
                _ => polygons.push(Polygon::new(ring, Vec::new())),
            }
        }
        MultiPolygon(polygons)
    }
}

pub(crate) fn line_string(ring: &[Vec2]) -> LineString {
    let mut ring: LineString = ring.iter().map(|point| (point.x, point.y)).collect();
    ring.close();
    ring
}

pub(crate) fn check_size(area: &MultiPolygon) -> Result<()> {
    let points = area.coords_count();
    if points > MAX_POINTS {
        let cause = format!("the area has {points} points, and the limit is {MAX_POINTS}");
        return Err(Error::new(cause, "simplify its curves"));
    }
    Ok(())
}

/// Refuses an area that has too many points, is not a valid polygon, or is too small.
fn check_area(area: &MultiPolygon) -> Result<()> {
    check_size(area)?;
    area.check_validation().map_err(|fault| {
        let remedy = "repair it, with `make_valid` in shapely or \"Fix geometries\" in QGIS";
        Error::new(format!("the area is not a valid polygon: {fault}"), remedy)
    })?;
    let size = area.unsigned_area();
    if size < LEAST_AREA {
        let remedy = "give coordinates in metres; project longitude and latitude first";
        return Err(Error::new(format!("the area covers only {size:.1e} m²"), remedy));
    }
    Ok(())
}

//! A floor with its named parts.

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2, quote};
use flaneur_geometry::{Floor, Patch, Places};

use crate::feature::{Feature, GeometryType, Layer, beyond_reach};

/// The thickness of a wall that is drawn as a line, in metres.
pub const WALL: f64 = 0.1;
/// A door adds floor up to this many metres in front of it and behind it. The bit of floor that
/// this adds outside an outer wall is the porch.
const PORCH_DEPTH: f64 = 0.6;
/// How far out in the porch people appear and leave, as a share of its depth.
const THRESHOLD_SHARE: f64 = 0.7;
const NARROWEST_DOOR: f64 = 0.5;

/// A floor with its named places.
#[derive(Debug, Clone, Default)]
pub struct Site {
    pub floor: Floor,
    /// Each door is one of the lines too.
    pub places: Places,
    pub doors: Vec<Door>,
    /// Named groups of points, such as seats.
    pub spots: Vec<(String, Vec<Vec2>)>,
}

/// An opening in a wall. In an outer wall, the outside is on the right, as seen from the first end.
#[derive(Debug, Clone, PartialEq)]
pub struct Door {
    pub name: String,
    pub ends: [Vec2; 2],
    pub is_outer: bool,
}

impl Door {
    /// The line on which people appear and leave. For an outer door, it lies in the porch. For an
    /// inner door, it is the door itself.
    pub fn threshold(&self) -> [Vec2; 2] {
        let outwards = -(self.ends[1] - self.ends[0]).normalize().perp();
        let distance = if self.is_outer { THRESHOLD_SHARE * PORCH_DEPTH } else { 0.0 };
        self.ends.map(|end| end + outwards * distance)
    }

    pub fn width(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

impl Site {
    pub fn new(floor: Floor) -> Self {
        Self { floor, ..Self::default() }
    }

    /// Takes `obstacles` out of the floor, and then adds `openings` to it.
    pub fn reshape(&mut self, obstacles: &[Patch], mut openings: Vec<Patch>) -> Result<()> {
        if !obstacles.is_empty() {
            self.floor = Floor::combined(&[self.floor.to_patch()], obstacles)?;
        }
        if !openings.is_empty() {
            openings.push(self.floor.to_patch());
            self.floor = Floor::combined(&openings, &[])?;
        }
        Ok(())
    }

    /// Adds a door, and a line of the same name. Also changes the floor, to open the wall that the
    /// door lies on.
    pub fn add_door(&mut self, name: &str, mut ends: [Vec2; 2]) -> Result<()> {
        let fail = |cause: &str, remedy: &str| {
            Err(Error::new(format!("the door {} {cause}", quote(name)), remedy))
        };
        if ends[0].distance(ends[1]) < NARROWEST_DOOR {
            return fail("is too narrow", &format!("give it at least {NARROWEST_DOOR} m"));
        }
        let middle = ends[0].midpoint(ends[1]);
        let left = (ends[1] - ends[0]).normalize().perp();
        // This looks a little beyond the porch, because a saved site has the porch in its floor
        // already. An outer door must still count as outer when that site is read again.
        let is_inside = |side: f64| self.floor.contains(middle + left * side * 1.02 * PORCH_DEPTH);
        let (has_floor_left, has_floor_right) = (is_inside(1.0), is_inside(-1.0));
        if !has_floor_left && !has_floor_right {
            return fail("is not at the floor", "put its two ends on a wall");
        }
        if !has_floor_left {
            // The outside must be on the right, as seen from the first end.
            ends.reverse();
        }
        let is_outer = has_floor_left != has_floor_right;
        self.places.add_line(name, ends[0], ends[1])?;
        self.doors.push(Door { name: name.into(), ends, is_outer });
        self.reshape(&[], vec![Patch::band(ends, PORCH_DEPTH, 0.0)])
    }

    /// The site's outline and its outer doors, as features.
    pub fn to_layer(&self) -> Layer {
        let feature = |role: &str, name: &str, form, parts| {
            let properties =
                [("role", role), ("name", name)].map(|(key, value)| (key.into(), value.into()));
            Feature { form, parts, ..Feature::with(properties.into_iter()) }
        };
        let doors =
            self.doors.iter().filter(|door| door.is_outer).map(|door| {
                feature("door", &door.name, GeometryType::Lines, vec![door.ends.into()])
            });
        let floor = feature("floor", "", GeometryType::Area, self.floor.rings().to_vec());
        Layer { features: doors.chain([floor]).collect(), epsg: None }
    }

    /// The same site with `map` applied to every point, for example to move or scale it. Fails if a
    /// coordinate of the floor becomes too large.
    pub fn mapped(mut self, map: impl Fn(Vec2) -> Vec2) -> Result<Self> {
        let is_too_far = |&point: &Vec2| map(point).abs().max_element() > MAX_COORDINATE;
        if self.floor.rings().iter().flatten().any(is_too_far) {
            return Err(beyond_reach());
        }
        self.floor = self.floor.mapped(&map);
        self.places.zones.iter_mut().for_each(|zone| zone.shape = zone.shape.mapped(&map));
        let lines = self.places.lines.iter_mut().flat_map(|line| [&mut line.from, &mut line.to]);
        let doors = self.doors.iter_mut().flat_map(|door| &mut door.ends);
        let spots = self.spots.iter_mut().flat_map(|(_, points)| points);
        lines.chain(doors).chain(spots).for_each(|point| *point = map(*point));
        Ok(self)
    }
}

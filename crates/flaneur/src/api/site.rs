//! A floor with its named places.

use std::path::Path;

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2};
use flaneur_geometry::Patch;

use super::notes::spelled;

/// Where people can walk, with its named zones, lines and doors. It never changes: an edit gives a
/// new site.
///
/// ```
/// let hall = flaneur::Site::from_text("POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))")?;
/// let with_kiosk = hall.with_obstacle(&[[8.0, 4.0], [10.0, 4.0], [10.0, 6.0], [8.0, 6.0]])?;
/// assert_eq!((hall.area(), with_kiosk.area()), (200.0, 196.0));
/// assert!(!with_kiosk.contains([9.0, 5.0]));
/// # Ok::<(), flaneur::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Site {
    pub(crate) inner: flaneur_site::Site,
    notes: Vec<String>,
}

impl Site {
    pub(crate) fn new(inner: flaneur_site::Site, notes: Vec<String>) -> Self {
        Self { inner, notes: spelled(notes) }
    }

    /// Ground without end and without walls.
    pub fn open_ground() -> Self {
        Self::new(flaneur_site::Site::default(), Vec::new())
    }

    /// Reads a floor plan in any format, or the site of a scenario file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let mut notes = Vec::new();
        Ok(Self::new(flaneur_scenario::read_any_site(path.as_ref(), &mut notes)?, notes))
    }

    /// Reads a floor plan from WKT or GeoJSON text.
    pub fn from_text(text: &str) -> Result<Self> {
        let mut notes = Vec::new();
        Ok(Self::new(flaneur_site::site_from_text("floor", text, None, &mut notes)?, notes))
    }

    /// The site with the polygon of these corners taken out of its floor.
    pub fn with_obstacle(&self, corners: &[[f64; 2]]) -> Result<Self> {
        self.reshaped(vec![polygon(corners)?], Vec::new())
    }

    /// The site with the polygon of these corners added to its floor.
    pub fn with_opening(&self, corners: &[[f64; 2]]) -> Result<Self> {
        self.reshaped(Vec::new(), vec![polygon(corners)?])
    }

    /// The walkable area in m². It is 0 for open ground.
    pub fn area(&self) -> f64 {
        self.inner.floor.area()
    }

    /// Whether a point lies on the floor.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        self.inner.floor.contains(point.into())
    }

    /// What was skipped or assumed in reading it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Returns a copy of the site, with `obstacles` taken out of its floor and `openings` added.
    fn reshaped(&self, obstacles: Vec<Patch>, openings: Vec<Patch>) -> Result<Self> {
        let is_open_ground = self.inner.floor.bounds().is_none();
        if is_open_ground {
            let remedy = "start from a site with an outline";
            return Err(Error::new("open ground has no floor to change", remedy));
        }
        let mut site = self.clone();
        site.inner.reshape(&obstacles, openings)?;
        Ok(site)
    }
}

/// Converts the corners of a polygon to points. Fails if a corner is out of range, or if the
/// corners enclose no area.
pub(super) fn corners_of_polygon(corners: &[[f64; 2]]) -> Result<Vec<Vec2>> {
    if !corners.as_flattened().iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE) {
        let cause = format!("a corner is no number within {MAX_COORDINATE} m of the origin");
        return Err(Error::new(cause, "give the corners in metres"));
    }
    let corners = Vec::from_iter(corners.iter().copied().map(Vec2::from));
    if Patch::inside([&corners]).area() == 0.0 {
        let remedy = "give three or more corners that do not lie on one line";
        return Err(Error::new("the polygon has no area", remedy));
    }
    Ok(corners)
}

fn polygon(corners: &[[f64; 2]]) -> Result<Patch> {
    Ok(Patch::inside([&corners_of_polygon(corners)?]))
}

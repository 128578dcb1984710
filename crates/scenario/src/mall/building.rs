//! The storeys of a scenario for the grid, each from pictures or from a floor.
//!
//! One picture, the `map`, shows the walls. A second one, the `features`, shows the entrances and
//! the places to visit.

use std::path::Path;

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::{Floor, Patch};
use flaneur_grid::{Storey, USUAL_CELL};
use flaneur_site::Site;

use super::pictures::{read_picture, site_of_cells};
use crate::ground::{NamedFiles, add_places, area, build_site};
use crate::node::Node;
use crate::spec::{Scenario, StoreySpec};

/// The entrance at a door reaches this many cells to each side of its threshold. It is more than
/// half a cell, so that the entrance covers the centres of the nearest cells.
const ENTRANCE_HALF_DEPTH: f64 = 0.6;

#[derive(Debug)]
pub(crate) struct Building {
    pub(super) storeys: Vec<BuiltStorey>,
}

#[derive(Debug)]
pub(super) struct BuiltStorey {
    pub cells: Storey,
    /// In the coordinates of this storey.
    pub site: Site,
    /// The error to give if no storey has an entrance. Only a storey with a `features` picture has
    /// such an error.
    no_entrance_error: Option<Error>,
}

impl Building {
    pub fn new(
        spec: &Scenario,
        root: &Node,
        files: &mut NamedFiles,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let cell = spec.cell.unwrap_or(USUAL_CELL);
        let storeys = storeys_of(spec, root)
            .into_iter()
            .map(|(storey, table)| BuiltStorey::new(storey, table, cell, files, notes));
        Ok(Self { storeys: storeys.collect::<Result<_>>()? })
    }

    pub fn of_pictures(
        walls: &Path,
        features: &Path,
        cell: f64,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        Ok(Self { storeys: vec![BuiltStorey::of_pictures(walls, Some(features), cell, notes)?] })
    }

    pub fn of_site(site: &Site, cell: f64) -> Result<Self> {
        Ok(Self { storeys: vec![BuiltStorey::of_site(site.clone(), cell)?] })
    }

    /// Refuses a building in which no storey has an entrance.
    pub fn check_entrances(&self) -> Result<()> {
        if self.storeys.iter().any(|storey| storey.cells.has_entrance()) {
            return Ok(());
        }
        Err(self.storeys[0].no_entrance_error.clone().unwrap_or_else(|| {
            Error::new(
                "there is no entrance",
                "give the floor a door in an outer wall, or give a scenario entrances.west = [0, 0, 0.3, 4]",
            )
        }))
    }

    /// All storeys as one site. Each lies further along y than the one before.
    pub fn whole_site(&self) -> Result<Site> {
        if let [only] = &self.storeys[..] {
            return Ok(only.site.clone());
        }
        let all_cells = Vec::from_iter(self.storeys.iter().map(|storey| storey.cells.clone()));
        let mut whole = Site::default();
        let mut floors = Vec::<Patch>::new();
        for (storey, shift) in self.storeys.iter().zip(Storey::shifts(&all_cells)) {
            let Site { floor, places, doors, spots } =
                storey.site.clone().mapped(|point| point + Vec2::Y * shift)?;
            floors.push(floor.to_patch());
            for zone in places.zones {
                whole.places.add_zone(&zone.name, zone.shape)?;
            }
            for line in places.lines {
                whole.places.add_line(&line.name, line.from, line.to)?;
            }
            whole.doors.extend(doors);
            whole.spots.extend(spots);
        }
        Ok(Site { floor: Floor::combined(&floors, &[])?, ..whole })
    }
}

/// Each storey with its table. Without `[storeys]`, the top of the file is the only storey.
pub(super) fn storeys_of<'a>(
    spec: &'a Scenario,
    root: &'a Node,
) -> Vec<(&'a StoreySpec, &'a Node)> {
    if spec.storeys.is_empty() {
        return vec![(&spec.ground, root)];
    }
    spec.storeys.iter().map(|(name, storey)| (storey, root.at("storeys").at(name))).collect()
}

impl BuiltStorey {
    /// Builds a storey from its pictures or its floor, and adds its entrances and corridors. The
    /// area of each attractor becomes a zone. `cell` is the side of a cell in metres.
    fn new(
        spec: &StoreySpec,
        table: &Node,
        cell: f64,
        files: &mut NamedFiles,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut storey = if let Some(map) = &spec.map {
            let walls = files.find(map, table.at("map"))?;
            let features =
                spec.features.as_ref().map(|path| files.find(path, table.at("features")));
            let mut storey =
                Self::of_pictures(&walls, features.transpose()?.as_deref(), cell, notes)?;
            add_places(spec, table, &mut storey.site)?;
            storey
        } else {
            Self::of_site(build_site(spec, table, files, notes)?, cell)
                .map_err(|e| table.blame(e))?
        };
        storey.cells.name.clone_from(&table.key);
        for (name, shape) in spec.entrances.iter() {
            let entrance = area(shape, table.at("entrances").at(name))?;
            storey.cells.entrances.push((name.into(), entrance));
        }
        storey.cells.corridors = match &spec.corridors {
            Some(shapes) => {
                let with_nodes = shapes.iter().zip(table.at("corridors").items());
                Some(with_nodes.map(|(shape, node)| area(shape, node)).collect::<Result<_>>()?)
            }
            None => None,
        };
        for (name, attractor) in spec.attractors.iter() {
            if let Some(shape) = &attractor.area {
                let node = table.at("attractors").at(name);
                let zone = area(shape, node.at("area"))?;
                storey.site.places.add_zone(name, zone).map_err(|e| node.blame(e))?;
            }
        }
        Ok(storey)
    }

    /// Reads the cells from pictures, and makes a site from the floor cells.
    fn of_pictures(
        walls_path: &Path,
        features_path: Option<&Path>,
        cell: f64,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let walls = read_picture(walls_path)?;
        let features = features_path.map(read_picture).transpose()?;
        let features = features.as_ref().zip(features_path);
        let cells = Storey::from_pictures((&walls, walls_path), features, cell, notes)?;
        let no_entrance_error =
            features.map(|(picture, path)| Storey::no_entrance_error(picture).in_file(path));
        let site = site_of_cells(&cells, cell).map_err(|e| e.in_file(walls_path))?;
        Ok(Self { cells, site, no_entrance_error })
    }

    /// Cuts a site into cells. Each door in an outer wall becomes an entrance.
    fn of_site(site: Site, cell: f64) -> Result<Self> {
        let mut cells = Storey::from_floor(&site.floor, cell)?;
        for door in site.doors.iter().filter(|door| door.is_outer) {
            let band = Patch::band(door.threshold(), ENTRANCE_HALF_DEPTH * cell, 0.0);
            let strip = Floor::combined(&[band], &[])?;
            cells.entrances.push((door.name.clone(), strip));
        }
        Ok(Self { cells, site, no_entrance_error: None })
    }
}

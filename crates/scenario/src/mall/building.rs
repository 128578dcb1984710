//! The storeys of a mall, each from two pictures or from a floor.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::{Floor, Patch};
use flaneur_grid::{Cell, MOST_CELLS, Picture, Storey, USUAL_CELL, is_layout};
use flaneur_site::{Site, floor_of_cells, is_image, read_image};

use crate::ground;
use crate::node::Node;
use crate::values::{area, file};

pub(super) const KEYS: [&str; 11] = [
    "floor",
    "map",
    "features",
    "doors",
    "zones",
    "lines",
    "spots",
    "services",
    "attractors",
    "entrances",
    "corridors",
];
const MOST_STOREYS: usize = 20;

#[derive(Debug, Default)]
pub(crate) struct Building {
    /// Each with its plan, in its own metres.
    pub(super) storeys: Vec<(Storey, Site)>,
    pub(super) files: Vec<PathBuf>,
    /// What to say of the first storey, if none has an entrance.
    closed: Option<Error>,
}

impl Building {
    /// Also gives all storeys as one plan, each above the one before.
    pub(super) fn read(
        root: &Node,
        home: &Path,
        cell: f64,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Site)> {
        let mut building = Self::default();
        let nodes = tables(root)?;
        if !(1..=MOST_STOREYS).contains(&nodes.len()) {
            let remedy = format!("give 1 to {MOST_STOREYS} tables such as [storeys.ground]");
            return Err(root
                .required("storeys", "")?
                .fail(format!("there are {} storeys", nodes.len()), remedy));
        }
        for node in nodes {
            root.get("storeys").map(|_| node.allow(&KEYS)).transpose()?;
            building.add(node, home, cell, notes)?;
        }
        let plan = building.stacked()?;
        Ok((building, plan))
    }

    pub(super) fn of_pictures(
        [layout, features]: [&Path; 2],
        cell: f64,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Site)> {
        let mut building = Self::default();
        let own = building.paint(layout, Some(features), cell, notes)?;
        building.storeys.push(own.clone());
        Ok((building, own.1))
    }

    pub(super) fn of_plan(plan: &Site, cell: f64) -> Result<Self> {
        Ok(Self { storeys: vec![(rasterised(plan, cell)?, plan.clone())], ..Self::default() })
    }

    pub(super) fn check_entrances(&self) -> Result<()> {
        if self.storeys.iter().any(|own| own.0.has_entrance()) {
            return Ok(());
        }
        Err(self.closed.clone().unwrap_or_else(|| {
            Error::new(
                "there is no entrance",
                "give the floor a door in an outer wall, or give a scenario entrances.west = [0, 0, 0.3, 4]",
            )
        }))
    }

    fn add(&mut self, node: &Node, home: &Path, cell: f64, notes: &mut Vec<String>) -> Result<()> {
        let (mut storey, mut plan) =
            match (node.optional("map", |own| file(own, home))?, node.get("features")) {
                (Some(layout), _) => {
                    if let Some(own) = node.get("floor").or(node.get("doors")) {
                        return Err(own.fail(
                            "a storey with a `map` has its walls from there",
                            "leave one of the two out",
                        ));
                    }
                    let features = node.optional("features", |own| file(own, home))?;
                    let (storey, mut plan) =
                        self.paint(&layout, features.as_deref(), cell, notes)?;
                    ground::add_places(node, &mut plan)?;
                    (storey, plan)
                }
                (None, Some(own)) => {
                    return Err(
                        own.fail("there are `features` but no `map`", "add map = \"layout.png\"")
                    );
                }
                (None, None) => {
                    let (plan, own_file) = ground::read(node, home, notes)?;
                    self.files.extend(own_file);
                    (rasterised(&plan, cell).map_err(|e| node.blame(e))?, plan)
                }
            };
        storey.name.clone_from(&node.key);
        for own in node.named("entrances")? {
            storey.entrances.push((own.key.clone(), area(own)?));
        }
        storey.corridors =
            node.optional("corridors", |own| ground::shapes(own)?.iter().map(area).collect())?;
        for own in node.named("attractors")? {
            if let Some(shape) = own.optional("area", area)? {
                plan.places.add_zone(&own.key, shape).map_err(|e| own.blame(e))?;
            }
        }
        self.storeys.push((storey, plan));
        Ok(())
    }

    fn paint(
        &mut self,
        layout: &Path,
        features: Option<&Path>,
        cell: f64,
        notes: &mut Vec<String>,
    ) -> Result<(Storey, Site)> {
        self.files.extend([layout].into_iter().chain(features).map(PathBuf::from));
        let (walls, painted) = (picture(layout)?, features.map(picture).transpose()?);
        let painted = painted.as_ref().zip(features);
        let storey = Storey::from_pictures((&walls, layout), painted, cell, notes)?;
        if self.storeys.is_empty() {
            self.closed = painted.map(|(own, path)| Storey::without_entrance(own).in_file(path));
        }
        let plan = plan_of(&storey, cell).map_err(|e| e.in_file(layout))?;
        Ok((storey, plan))
    }

    fn stacked(&self) -> Result<Site> {
        let (storeys, plans): (Vec<_>, Vec<_>) = self.storeys.iter().cloned().unzip();
        if let [only] = &plans[..] {
            return Ok(only.clone());
        }
        let (mut whole, mut floors) = (Site::default(), Vec::<Patch>::new());
        for (plan, shift) in plans.into_iter().zip(Storey::shifts(&storeys)) {
            let Site { floor, places, doors, spots } =
                plan.mapped(|point| point + Vec2::Y * shift)?;
            floors.push(floor.to_patch());
            places
                .zones
                .into_iter()
                .try_for_each(|own| whole.places.add_zone(&own.name, own.shape))?;
            places
                .lines
                .iter()
                .try_for_each(|own| whole.places.add_line(&own.name, own.from, own.to))?;
            whole.doors.extend(doors);
            whole.spots.extend(spots);
        }
        Ok(Site { floor: Floor::combined(&floors, &[])?, ..whole })
    }
}

/// The table of each storey. Without `[storeys]`, the whole file is one.
pub(super) fn tables(root: &Node) -> Result<&[Node]> {
    if root.get("storeys").is_some() {
        root.named("storeys")
    } else {
        Ok(std::slice::from_ref(root))
    }
}

/// The floor of a layout with the usual cells, if the file is a picture that can only be one.
pub fn read_layout(path: &Path, notes: &mut Vec<String>) -> Result<Option<Site>> {
    let Some(own) = is_image(path)?.then(|| picture(path).ok()).flatten().filter(is_layout) else {
        return Ok(None);
    };
    notes.push(format!(
        "read the floor as a layout of the grid model, with {USUAL_CELL} m for a pixel"
    ));
    let storey = Storey::from_pictures((&own, path), None, USUAL_CELL, notes)?;
    plan_of(&storey, USUAL_CELL).map(Some).map_err(|e| e.in_file(path))
}

fn picture(path: &Path) -> Result<Picture> {
    let image = read_image(path, MOST_CELLS as u64).map_err(|e| e.in_file(path))?.into_rgba8();
    let size = Cell::new(image.width() as i32, image.height() as i32);
    Ok(Picture::from_fn(size, |cell| {
        match image[(cell.x as u32, (size.y - 1 - cell.y) as u32)].0 {
            [red, green, blue, 128..=255] => [red, green, blue],
            _ => [0; 3],
        }
    }))
}

fn plan_of(storey: &Storey, cell: f64) -> Result<Site> {
    let is_floor = storey.floor_cells();
    let size = (is_floor.size().x as usize, is_floor.size().y as usize);
    floor_of_cells(size, cell, |x, y| is_floor[Cell::new(x as i32, y as i32)]).map(Site::new)
}

/// Each door in an outer wall is an entrance.
fn rasterised(plan: &Site, cell: f64) -> Result<Storey> {
    let mut storey = Storey::from_floor(&plan.floor, cell)?;
    for door in plan.doors.iter().filter(|own| own.is_outer) {
        let strip = Floor::combined(&[Patch::band(door.threshold(), 0.6 * cell, 0.0)], &[])?;
        storey.entrances.push((door.name.clone(), strip));
    }
    Ok(storey)
}

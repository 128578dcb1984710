//! Joins storeys into one map, and reports the parts that cannot be reached.
//!
//! A *region* is floor that is connected without a link (an escalator or stairs). A *wing* is a set
//! of regions that links connect in both directions.

use flaneur_base::{Error, Result, Vec2, counted, quote};

use super::cell_map::Map;
use super::distances::{Distances, distance_field};
use super::limits::checked_size;
use super::places::{Entrance, Level, Link};
use super::raster::find_corridors;
use super::regions::Regions;
use super::storey::{LinkDraft, Storey};
use super::tile::{NONE, Rule, Tile};
use crate::cells::{Cell, Cells, Direction, within};

/// The map has a rim of this many wall cells, so that nobody looks past its edge.
const RIM: i32 = 4;
/// The most regions, the most entrances and the most attractors that a map may have.
const MOST_PARTS: usize = 60_000;
/// The notes name at most this many places that are sealed off.
const MOST_NAMED: usize = 10;

/// The parts of a map. There must be at least one storey, and all must have the same cell size.
#[derive(Debug, Clone)]
pub struct Draft {
    pub storeys: Vec<Storey>,
    pub links: Vec<LinkDraft>,
}

impl Map {
    /// Builds the map, and adds a note for each part that cannot be reached. Without any entrance,
    /// all floor counts as reachable, since people then have start positions of their own.
    pub fn new(draft: &Draft, notes: &mut Vec<String>) -> Result<Self> {
        let mut map = Self::stacked(&draft.storeys)?;
        map.set_directions_and_clearance();
        map.add_entrances(&draft.storeys)?;
        map.add_links(&draft.links)?;
        map.add_attractors(&draft.storeys)?;
        map.find_regions(notes)?;
        map.mark_attractors();
        map.set_corridors(&draft.storeys);
        map.distances = Distances::new(&map.tiles, &map.regions.cells);
        Ok(map)
    }

    /// A map with only the tiles of the storeys, each placed above the one before.
    fn stacked(storeys: &[Storey]) -> Result<Self> {
        let cell = storeys[0].cell;
        let shifts = Storey::shifts(storeys);
        // This gives each storey with its lower left corner after the shift, in cells from the
        // origin.
        let corners = || {
            let corner =
                |(storey, shift): (&Storey, &f64)| storey.first + Vec2::Y * (shift / cell).round();
            storeys.iter().zip(&shifts).map(corner).zip(storeys)
        };
        let lowest = corners().fold(Vec2::MAX, |low, (corner, _)| low.min(corner));
        let highest = corners().fold(Vec2::MIN, |high, (corner, storey)| {
            high.max(corner + storey.tiles.size().as_dvec2())
        });
        let first = lowest - f64::from(RIM);
        let size = checked_size(highest - first + f64::from(RIM))?;
        let mut tiles = Cells::from_fn(size, |_| Tile::WALL);
        let mut levels = Vec::new();
        for ((corner, storey), &shift) in corners().zip(&shifts) {
            let low = (corner - first).as_ivec2();
            storey.tiles.cells().for_each(|cell| tiles[low + cell] = storey.tiles[cell]);
            levels.push(Level { name: storey.name.clone(), shift, low, size: storey.tiles.size() });
        }
        let (entrances, attractors, links, regions, distances) = Default::default();
        Ok(Self { cell, first, tiles, levels, entrances, attractors, links, regions, distances })
    }

    /// Sets each tile's open directions, and its clearance: the number of steps to the nearest
    /// wall.
    fn set_directions_and_clearance(&mut self) {
        let tiles = &mut self.tiles;
        let floor = Vec::from_iter(tiles.cells().filter(|&cell| tiles[cell].is_floor()));
        for &cell in &floor {
            let is_floor = |direction: Direction| tiles[cell + direction.offset()].is_floor();
            // A diagonal step needs floor on both sides, so that it cuts no corner.
            let is_open = |&direction: &Direction| {
                is_floor(direction)
                    && (!direction.is_diagonal()
                        || is_floor(direction.turned(1)) && is_floor(direction.turned(-1)))
            };
            tiles[cell].directions =
                Direction::ALL.into_iter().filter(is_open).map(|direction| 1 << direction.0).sum();
            tiles[cell].clearance = u8::MAX;
        }
        // Each cell is visited twice. The first pass spreads the distances from the walls below and
        // to the left. The reversed pass spreads them from the walls above and to the right.
        for &cell in floor.iter().chain(floor.iter().rev()) {
            let least = Direction::ALL
                .map(|direction| tiles[cell + direction.offset()].clearance)
                .into_iter()
                .min();
            tiles[cell].clearance = least.unwrap_or(0).saturating_add(1);
        }
    }

    /// Adds the entrances that are painted in a picture, and then those that are given as areas.
    fn add_entrances(&mut self, storeys: &[Storey]) -> Result<()> {
        // Until `mark_entrances` numbers them, all painted entrances have the index 0.
        let painted = self.tiles.groups(&Direction::ALL, |tile| tile.entrance == 0);
        let entrance = |(number, cells)| Entrance { name: format!("entrance {number}"), cells };
        self.entrances = (1..).zip(painted).map(entrance).collect();
        for (storey, level) in storeys.iter().zip(&self.levels) {
            for (name, area) in &storey.entrances {
                let cells = self.cells_in(area, Vec2::Y * level.shift);
                if cells.is_empty() {
                    return Err(off_the_floor("entrance", name));
                }
                self.entrances.push(Entrance { name: name.clone(), cells });
            }
        }
        check_count(self.entrances.len(), "entrances")
    }

    /// Adds each escalator and staircase, with the floor cells of its two landings.
    fn add_links(&mut self, links: &[LinkDraft]) -> Result<()> {
        for LinkDraft { name, ends, is_two_way, seconds, per_minute } in links {
            let landings = ends
                .each_ref()
                .map(|(storey, area)| self.cells_in(area, Vec2::Y * self.levels[*storey].shift));
            if landings.iter().any(Vec::is_empty) {
                return Err(off_the_floor("link", name));
            }
            let (name, is_two_way, seconds, per_minute) =
                (name.clone(), *is_two_way, *seconds, *per_minute);
            self.links.push(Link { name, landings, is_two_way, seconds, per_minute });
        }
        Ok(())
    }

    /// Adds the attractors that are painted in a picture, and then those that are given as shapes.
    fn add_attractors(&mut self, storeys: &[Storey]) -> Result<()> {
        let doors = self.entrances.iter().flat_map(|entrance| &entrance.cells);
        let landings = self.links.iter().flat_map(|link| link.landings.iter().flatten());
        let exit_distance = distance_field(&self.tiles, doors.chain(landings).copied());
        self.attractors = self.painted_attractors(&exit_distance);
        for (storey, level) in storeys.iter().zip(&self.levels) {
            for draft in &storey.attractors {
                let attractor = self.shaped_attractor(draft, Vec2::Y * level.shift);
                self.attractors
                    .push(attractor.ok_or_else(|| off_the_floor(draft.form.name(), &draft.name))?);
            }
        }
        check_count(self.attractors.len(), "attractors")
    }

    /// Writes each region's index on its tiles, and finds the rides between the regions.
    fn number_regions(&mut self, regions: Vec<Vec<Cell>>) {
        for (region, cells) in (0..).zip(&regions) {
            cells.iter().for_each(|&cell| self.tiles[cell].region = region);
        }
        self.regions = Regions::new(&self.tiles, &self.links, regions);
    }

    /// Splits the floor into regions, and keeps the regions that a visitor can reach from an
    /// entrance and leave again. The others are *sealed off*: their attractors and entrances are
    /// removed, and notes report this.
    fn find_regions(&mut self, notes: &mut Vec<String>) -> Result<()> {
        let regions = self.tiles.groups(&Direction::ORTHOGONAL, Tile::is_floor);
        check_count(regions.len(), "separate pieces of floor")?;
        self.number_regions(regions);
        // A landing or an entrance must lie in one region. So its cells in other regions are
        // dropped. That may change what the links connect, so the rides are found again.
        let landings = self.links.iter_mut().flat_map(|link| &mut link.landings);
        let entrances = self.entrances.iter_mut().map(|entrance| &mut entrance.cells);
        for cells in landings.chain(entrances) {
            keep_main_region(cells, &self.tiles);
        }
        self.regions = Regions::new(&self.tiles, &self.links, self.regions.cells.clone());
        if self.entrances.is_empty() {
            return Ok(());
        }
        self.mark_entrances();

        // An entrance does not count if its region consists only of entrance cells.
        let has_floor_behind = |entrance: &&Entrance| {
            let region = &self.regions.cells[usize::from(self.tiles[entrance.cells[0]].region)];
            region.iter().any(|&cell| self.tiles[cell].entrance == NONE)
        };
        let open_wings = self
            .entrances
            .iter()
            .filter(has_floor_behind)
            .filter_map(|entrance| self.wing_of(entrance.cells[0]));
        let open_wings = std::collections::BTreeSet::from_iter(open_wings);
        if open_wings.is_empty() {
            let cause = format!(
                "the entrance at {} is walled in",
                self.describe(self.entrances[0].cells[0])
            );
            return Err(Error::new(
                cause,
                "join it to the floor; a step never goes past a wall's corner",
            ));
        }
        let regions = std::mem::take(&mut self.regions.cells).into_iter().zip(&self.regions.wing);
        let (kept, sealed): (Vec<_>, Vec<_>) =
            regions.partition(|(_, wing)| open_wings.contains(*wing));
        let [kept, sealed] = [kept, sealed]
            .map(|regions| Vec::from_iter(regions.into_iter().map(|(cells, _)| cells)));
        sealed.iter().flatten().for_each(|&cell| self.tiles[cell].region = NONE);
        self.number_regions(kept);
        if let Some(largest) = sealed.iter().max_by_key(|cells| cells.len()) {
            notes.push(format!(
                "sealed off, with no way there and back: {} in {}, the largest at {}",
                counted(sealed.iter().map(Vec::len).sum(), "cell"),
                counted(sealed.len(), "piece"),
                self.describe(largest[0])
            ));
        }
        if open_wings.len() > 1 {
            notes
                .push(format!("the floor has {} parts with no way between them", open_wings.len()));
        }
        self.drop_sealed(notes);
        Ok(())
    }

    fn mark_entrances(&mut self) {
        self.tiles.cells().for_each(|cell| self.tiles[cell].entrance = NONE);
        for (index, entrance) in (0..).zip(&self.entrances) {
            entrance.cells.iter().for_each(|&cell| self.tiles[cell].entrance = index);
        }
    }

    /// Removes the attractors and entrances that cannot be reached, and names them in notes. It
    /// also writes the new indices of the remaining entrances on their tiles.
    fn drop_sealed(&mut self, notes: &mut Vec<String>) {
        let tiles = &self.tiles;
        let mut lost = Vec::new();
        self.attractors.retain_mut(|attractor| {
            let first = attractor.cells[0];
            // A queue must be whole. Any other attractor may lose some of its cells.
            let is_queue = !attractor.servers.is_empty();
            if !is_queue {
                attractor.cells.retain(|&cell| tiles[cell].is_reachable());
                keep_main_region(&mut attractor.cells, tiles);
            }
            let region = attractor.cells.first().map_or(NONE, |&cell| tiles[cell].region);
            let stray = attractor.all_cells().find(|&cell| tiles[cell].region != region);
            let is_whole = region != NONE && stray.is_none();
            if !is_whole {
                lost.push((attractor.name.clone(), stray.unwrap_or(first)));
            }
            is_whole
        });
        self.entrances.retain(|entrance| {
            let is_open = tiles[entrance.cells[0]].is_reachable();
            if !is_open {
                lost.push((entrance.name.clone(), entrance.cells[0]));
            }
            is_open
        });
        self.mark_entrances();
        notes.extend(lost.iter().take(MOST_NAMED).map(|(name, cell)| {
            format!("{} is sealed off, and was left out: {}", quote(name), self.describe(*cell))
        }));
        if lost.len() > MOST_NAMED {
            notes.push(format!("{} more are sealed off", lost.len() - MOST_NAMED));
        }
    }

    /// Sets each floor tile's movement rule: Ped-4 in corridors, and social force elsewhere. If a
    /// storey lists no corridors, they are found from the floor's shape. A picture without given
    /// corridors keeps the rules that it was painted with.
    fn set_corridors(&mut self, storeys: &[Storey]) {
        let is_long_and_narrow = find_corridors(&self.tiles, self.cell);
        for (storey, Level { shift, low, size, .. }) in storeys.iter().zip(self.levels.clone()) {
            let mut is_corridor = is_long_and_narrow.clone();
            if let Some(areas) = &storey.corridors {
                is_corridor = is_long_and_narrow.map(|_| false);
                let cells = areas.iter().flat_map(|area| self.cells_in(area, Vec2::Y * shift));
                cells.for_each(|cell| is_corridor[cell] = true);
            } else if storey.is_picture {
                continue;
            }
            for cell in within(low, low + size) {
                if self.tiles[cell].is_floor() {
                    self.tiles[cell].rule =
                        if is_corridor[cell] { Rule::Ped4 } else { Rule::SocialForce };
                }
            }
        }
    }
}

/// Finds the region that contains most of `cells`, and removes the cells of all other regions.
fn keep_main_region(cells: &mut Vec<Cell>, tiles: &Cells<Tile>) {
    let mut regions = Vec::from_iter(cells.iter().map(|&cell| tiles[cell].region));
    regions.sort_unstable();
    let largest = regions
        .chunk_by(|a, b| a == b)
        .max_by_key(|same_region| same_region.len())
        .map(|same_region| same_region[0]);
    cells.retain(|&cell| Some(tiles[cell].region) == largest);
}

fn off_the_floor(what: &str, name: &str) -> Error {
    Error::new(
        format!("the {what} {} is not on the floor", quote(name)),
        "move it to where people can stand",
    )
}

fn check_count(count: usize, what: &str) -> Result<()> {
    if count <= MOST_PARTS {
        return Ok(());
    }
    let cause = format!("the map has {count} {what}, and the limit is {MOST_PARTS}");
    Err(Error::new(cause, "give a plain drawing, without noise or hatching"))
}

//! Joins storeys into one map, and says what in it cannot be reached.

use flaneur_base::{Error, Result, Vec2, counted, quote};

use super::distances::walked;
use super::raster::{checked_size, corridors};
use super::regions::Regions;
use super::{Distances, Entrance, Level, Link, LinkDraft, Map, NONE, RIM, Rule, Storey, Tile};
use crate::cells::{Cell, Cells, Way, within};

/// Of regions, of entrances and of attractors.
const MOST_PARTS: usize = 60_000;
/// So many sealed attractors are named.
const NAMED: usize = 10;

/// At least one storey. All have cells of one size.
#[derive(Debug, Clone)]
pub struct Draft {
    pub storeys: Vec<Storey>,
    pub links: Vec<LinkDraft>,
}

impl Map {
    /// Without any entrance, all floor counts as reachable: people are then placed one by one.
    pub fn new(draft: &Draft, notes: &mut Vec<String>) -> Result<Self> {
        let mut map = Self::stacked(&draft.storeys)?;
        map.find_ways();
        map.add_entrances(&draft.storeys)?;
        map.add_links(&draft.links)?;
        map.add_attractors(&draft.storeys)?;
        map.find_regions(notes)?;
        map.mark_attractors();
        map.set_corridors(&draft.storeys);
        map.distances = Distances::new(&map.tiles, &map.regions.cells);
        Ok(map)
    }

    fn stacked(storeys: &[Storey]) -> Result<Self> {
        let (cell, shifts) = (storeys[0].cell, Storey::shifts(storeys));
        let corners = || {
            let corner =
                |(own, shift): (&Storey, &f64)| own.first + Vec2::Y * (shift / cell).round();
            storeys.iter().zip(&shifts).map(corner).zip(storeys)
        };
        let first = corners().fold(Vec2::MAX, |low, own| low.min(own.0)) - f64::from(RIM);
        let last =
            corners().fold(Vec2::MIN, |high, own| high.max(own.0 + own.1.tiles.size().as_dvec2()));
        let mut tiles =
            Cells::from_fn(checked_size(last - first + f64::from(RIM))?, |_| Tile::WALL);
        let mut levels = Vec::new();
        for ((corner, storey), &shift) in corners().zip(&shifts) {
            let low = (corner - first).as_ivec2();
            storey.tiles.cells().for_each(|own| tiles[low + own] = storey.tiles[own]);
            levels.push(Level { name: storey.name.clone(), shift, low, size: storey.tiles.size() });
        }
        let (entrances, attractors, links, regions, distances) = Default::default();
        Ok(Self { cell, first, tiles, levels, entrances, attractors, links, regions, distances })
    }

    /// Sets each tile's ways and its clearance.
    fn find_ways(&mut self) {
        let tiles = &mut self.tiles;
        let floor = Vec::from_iter(tiles.cells().filter(|&own| tiles[own].is_floor()));
        for &cell in &floor {
            let is_floor = |way: Way| tiles[cell + way.step()].is_floor();
            let is_open = |&way: &Way| {
                is_floor(way)
                    && (!way.is_diagonal() || is_floor(way.turned(1)) && is_floor(way.turned(-1)))
            };
            tiles[cell].ways = Way::ALL.into_iter().filter(is_open).map(|way| 1 << way.0).sum();
            tiles[cell].clearance = u8::MAX;
        }
        for &cell in floor.iter().chain(floor.iter().rev()) {
            let least = Way::ALL.map(|way| tiles[cell + way.step()].clearance).into_iter().min();
            tiles[cell].clearance = least.unwrap_or(0).saturating_add(1);
        }
    }

    fn add_entrances(&mut self, storeys: &[Storey]) -> Result<()> {
        let painted = self.tiles.groups(&Way::ALL, |own| own.entrance == 0);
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
        at_most(self.entrances.len(), "entrances")
    }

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

    fn add_attractors(&mut self, storeys: &[Storey]) -> Result<()> {
        let doors = self.entrances.iter().flat_map(|own| &own.cells);
        let landings = self.links.iter().flat_map(|own| own.landings.iter().flatten());
        self.attractors =
            self.painted_attractors(&walked(&self.tiles, doors.chain(landings).copied()));
        for (storey, level) in storeys.iter().zip(&self.levels) {
            for site in &storey.sites {
                let attractor = self.shaped_attractor(site, Vec2::Y * level.shift);
                self.attractors
                    .push(attractor.ok_or_else(|| off_the_floor(site.form.name(), &site.name))?);
            }
        }
        at_most(self.attractors.len(), "attractors")
    }

    fn number_regions(&mut self, regions: Vec<Vec<Cell>>) {
        for (region, cells) in (0..).zip(&regions) {
            cells.iter().for_each(|&cell| self.tiles[cell].region = region);
        }
        self.regions = Regions::new(self, regions);
    }

    /// Keeps only what one can walk to from an entrance, and back.
    fn find_regions(&mut self, notes: &mut Vec<String>) -> Result<()> {
        let all = self.tiles.groups(&Way::SQUARE, Tile::is_floor);
        at_most(all.len(), "separate pieces of floor")?;
        self.number_regions(all);
        let parts = self.links.iter_mut().flat_map(|own| &mut own.landings);
        parts
            .chain(self.entrances.iter_mut().map(|own| &mut own.cells))
            .for_each(|own| keep_largest(own, &self.tiles));
        self.regions = Regions::new(self, self.regions.cells.clone());
        if self.entrances.is_empty() {
            return Ok(());
        }
        self.mark_entrances();

        // An entrance with no floor behind it opens nothing.
        let leads_on = |own: &&Entrance| {
            let region = &self.regions.cells[usize::from(self.tiles[own.cells[0]].region)];
            region.iter().any(|&cell| self.tiles[cell].entrance == NONE)
        };
        let open =
            self.entrances.iter().filter(leads_on).filter_map(|own| self.wing_of(own.cells[0]));
        let open = std::collections::BTreeSet::from_iter(open);
        if open.is_empty() {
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
        let (kept, sealed): (Vec<_>, Vec<_>) = regions.partition(|own| open.contains(own.1));
        let [kept, sealed] =
            [kept, sealed].map(|all| Vec::from_iter(all.into_iter().map(|own| own.0)));
        sealed.iter().flatten().for_each(|&cell| self.tiles[cell].region = NONE);
        self.number_regions(kept);
        notes.extend(sealed.iter().max_by_key(|own| own.len()).map(|largest| {
            format!(
                "sealed off, with no way there and back: {} in {}, the largest at {}",
                counted(sealed.iter().map(Vec::len).sum(), "cell"),
                counted(sealed.len(), "piece"),
                self.describe(largest[0])
            )
        }));
        if open.len() > 1 {
            notes.push(format!("the floor has {} parts with no way between them", open.len()));
        }
        self.drop_sealed(notes);
        Ok(())
    }

    fn mark_entrances(&mut self) {
        self.tiles.cells().for_each(|cell| self.tiles[cell].entrance = NONE);
        for (index, own) in (0..).zip(&self.entrances) {
            own.cells.iter().for_each(|&cell| self.tiles[cell].entrance = index);
        }
    }

    fn drop_sealed(&mut self, notes: &mut Vec<String>) {
        let (mut lost, tiles) = (Vec::new(), &self.tiles);
        self.attractors.retain_mut(|own| {
            let first = own.cells[0];
            if own.servers.is_empty() {
                own.cells.retain(|&cell| tiles[cell].is_reachable());
                keep_largest(&mut own.cells, tiles);
            }
            let region = own.cells.first().map_or(NONE, |&cell| tiles[cell].region);
            let stray = own.all_cells().find(|&cell| tiles[cell].region != region);
            let is_whole = region != NONE && stray.is_none();
            lost.extend((!is_whole).then(|| (own.name.clone(), stray.unwrap_or(first))));
            is_whole
        });
        self.entrances.retain(|own| {
            let is_open = tiles[own.cells[0]].is_reachable();
            lost.extend((!is_open).then(|| (own.name.clone(), own.cells[0])));
            is_open
        });
        self.mark_entrances();
        let named = lost.iter().take(NAMED);
        notes.extend(named.map(|(name, cell)| {
            format!("{} is sealed off, and was left out: {}", quote(name), self.describe(*cell))
        }));
        notes.extend(
            (lost.len() > NAMED).then(|| format!("{} more are sealed off", lost.len() - NAMED)),
        );
    }

    fn set_corridors(&mut self, storeys: &[Storey]) {
        let found = corridors(&self.tiles, self.cell);
        for (storey, Level { shift, low, size, .. }) in storeys.iter().zip(self.levels.clone()) {
            let mut is_corridor = found.clone();
            if let Some(areas) = &storey.corridors {
                is_corridor = found.map(|_| false);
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

/// Keeps the cells of the region that has the most of them.
fn keep_largest(cells: &mut Vec<Cell>, tiles: &Cells<Tile>) {
    let mut regions = Vec::from_iter(cells.iter().map(|&own| tiles[own].region));
    regions.sort_unstable();
    let largest = regions.chunk_by(|a, b| a == b).max_by_key(|own| own.len()).map(|own| own[0]);
    cells.retain(|&own| Some(tiles[own].region) == largest);
}

fn off_the_floor(what: &str, name: &str) -> Error {
    Error::new(
        format!("the {what} {} is not on the floor", quote(name)),
        "move it to where people can stand",
    )
}

fn at_most(count: usize, what: &str) -> Result<()> {
    if count <= MOST_PARTS {
        return Ok(());
    }
    let cause = format!("the map has {count} {what}, and the limit is {MOST_PARTS}");
    Err(Error::new(cause, "give a plain drawing, without noise or hatching"))
}

//! The finished map, and the questions that a run asks of it.
//!
//! A *link* is an escalator or stairs, and its two ends are its *landings*. A *ride* is a trip on a
//! link in one direction. A *region* is floor that is connected without a link. A *wing* is a set
//! of regions that can all reach each other.

use flaneur_base::Vec2;

use super::distances::Distances;
use super::places::{Attractor, AttractorForm, Entrance, Level, Link};
use super::regions::{Regions, Ride};
use super::tile::Tile;
use crate::cells::{Cell, Cells, Direction, distance, within};

/// When distances are compared, a ride on a link counts as a walk of this many metres.
const RIDE_METRES: f32 = 20.0;
/// A point counts as at most this many cells off the map, so that sums of cells cannot overflow.
const FARTHEST_OFF_MAP: i32 = 1000;

/// The cells of all storeys, side by side in one plane.
#[derive(Debug, Clone)]
pub struct Map {
    /// The side of a cell, in metres.
    pub cell: f64,
    /// The offset of the first cell from the origin, in cells.
    pub(super) first: Vec2,
    pub tiles: Cells<Tile>,
    pub levels: Vec<Level>,
    pub entrances: Vec<Entrance>,
    pub attractors: Vec<Attractor>,
    pub links: Vec<Link>,
    pub(crate) regions: Regions,
    pub(crate) distances: Distances,
}

impl Map {
    /// The centre of a cell. It is rounded to the micrometre, so that files have 0.45 and not 0.44999999999999996.
    pub fn centre(&self, cell: Cell) -> Vec2 {
        ((self.first + cell.as_dvec2() + 0.5) * self.cell * 1e6).round() / 1e6
    }

    pub fn cell_at(&self, point: Vec2) -> Cell {
        ((point / self.cell).floor() - self.first).as_ivec2()
    }

    /// The floor cell that is nearest to a point, if there is one within about `tolerance` metres.
    pub(crate) fn floor_near(&self, point: Vec2, tolerance: f64) -> Option<Cell> {
        let middle = self
            .cell_at(point)
            .clamp(Cell::splat(-FARTHEST_OFF_MAP), self.tiles.size() + FARTHEST_OFF_MAP);
        let reach = (tolerance / self.cell).ceil() as i32;
        let distance_to = |cell: &Cell| self.centre(*cell).distance(point);
        within(middle - reach, middle + reach + 1)
            .filter(|&cell| self.tiles.get(cell).is_some_and(Tile::is_floor))
            .min_by(|a, b| distance_to(a).total_cmp(&distance_to(b)))
    }

    /// The window, bench or queue on a cell, or else the shop.
    pub fn attractor_at(&self, cell: Cell) -> Option<&Attractor> {
        let Tile { attractor, shop, .. } = self.tiles[cell];
        // An index of `NONE` is beyond the end of the list, so it finds nothing.
        [attractor, shop].into_iter().find_map(|index| self.attractors.get(usize::from(index)))
    }

    /// Whether `to` is in sight, which means that always stepping straight towards it gets there.
    ///
    /// So a visitor who sees a cell can always take a step towards it and still see it. They never
    /// end up pushing at a wall.
    pub(crate) fn sees(&self, mut from: Cell, to: Cell) -> bool {
        loop {
            let (tile, offset) = (&self.tiles[from], to - from);
            // The clearance is the number of steps to the nearest wall. If it is greater than the
            // steps to `to`, no wall is in the way. This also ends the loop at `to`, since floor
            // has a clearance of at least 1.
            if i32::from(tile.clearance) > offset.abs().max_element() {
                return true;
            }
            let direction = Direction::towards(offset);
            if !tile.allows(direction) {
                return false;
            }
            from += direction.offset();
        }
    }

    /// Whether `to` is in sight and within `reach` cells.
    pub(crate) fn is_near(&self, from: Cell, to: Cell, reach: f32) -> bool {
        distance(from, to) <= reach && self.sees(from, to)
    }

    /// Describes where a cell lies, for messages: as a pixel, and in metres.
    pub(crate) fn describe(&self, cell: Cell) -> String {
        let level =
            self.levels.iter().rfind(|level| level.low.y <= cell.y).unwrap_or(&self.levels[0]);
        let point = self.centre(cell);
        let in_level = cell - level.low;
        let storey = match self.levels.len() {
            1 => String::new(),
            _ => format!(" of {}", flaneur_base::quote(&level.name)),
        };
        let pixel = pixel(in_level, level.size);
        format!("{pixel}{storey}, at ({:.2}, {:.2}) m", point.x, point.y - level.shift)
    }

    /// The attractors of one form, each with its index.
    pub(crate) fn attractors_of(
        &self,
        form: AttractorForm,
    ) -> impl Iterator<Item = (usize, &Attractor)> {
        self.attractors.iter().enumerate().filter(move |(_, attractor)| attractor.form == form)
    }

    /// Whether the map has several entrances and nothing to visit, so that people only cross it.
    pub fn is_passage(&self) -> bool {
        self.attractors.is_empty() && self.entrances.len() > 1
    }

    pub(crate) fn wing_of(&self, cell: Cell) -> Option<usize> {
        self.regions.wing.get(usize::from(self.tiles[cell].region)).copied()
    }

    /// The rides that a visitor at `from` can take first, to reach `to` with the fewest rides.
    pub(crate) fn rides_towards(&self, from: Cell, to: Cell) -> impl Iterator<Item = Ride> {
        self.regions.rides_towards(self.tiles[from].region, self.tiles[to].region)
    }

    /// The middle cells of the landings where a ride starts and ends.
    pub(crate) fn ends_of(&self, ride: Ride) -> [Cell; 2] {
        [ride.landing, 1 - ride.landing].map(|landing| {
            let cells = &self.links[ride.link].landings[landing];
            cells[cells.len() / 2]
        })
    }

    /// The estimated walking distance in cells. At each change of storey, the walk takes the
    /// nearest link that leads towards `to`.
    pub(crate) fn distance_between(&self, mut from: Cell, to: Cell) -> f32 {
        let mut sum = 0.0;
        // Each ride leaves fewer rides to go, so the loop ends.
        while self.tiles[from].region != self.tiles[to].region {
            let rides = self.rides_towards(from, to).map(|ride| self.ends_of(ride));
            let walks = rides.map(|[boarding_cell, alighting_cell]| {
                (self.distances.estimate(from, boarding_cell), alighting_cell)
            });
            let Some((walk, alighting_cell)) = walks.min_by(|(a, _), (b, _)| a.total_cmp(b)) else {
                return f32::INFINITY;
            };
            sum = sum + walk + RIDE_METRES / self.cell as f32;
            from = alighting_cell;
        }
        sum + self.distances.estimate(from, to)
    }
}

/// Names a cell as a pixel of a picture of some size, counted from the top left.
pub(super) fn pixel(cell: Cell, size: Cell) -> String {
    format!("pixel ({}, {})", cell.x, size.y - 1 - cell.y)
}

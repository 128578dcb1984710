//! The cells of all storeys, with their entrances, attractors and links.

mod attractors;
mod build;
mod distances;
mod pixels;
mod raster;
mod regions;
mod storey;

use flaneur_base::{Spread, Vec2};
use serde::Serialize;

pub use build::Draft;
pub(crate) use distances::Distances;
pub use pixels::{Picture, is_layout};
pub(crate) use regions::Ride;
pub use storey::{AttractorDraft, LinkDraft, Storey};

use crate::cells::{Cell, Cells, Way, distance};

/// In metres.
pub const USUAL_CELL: f64 = 0.3;
pub const CELL_SIZES: std::ops::RangeInclusive<f64> = 0.1..=1.0;
/// Of all storeys together.
pub const MOST_CELLS: usize = 8_000_000;
/// In place of an index.
pub(crate) const NONE: u16 = u16::MAX;
/// Cells of wall round the map, so that nobody looks past its edge.
const RIM: i32 = 4;

/// How people move on a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Wall,
    Ped4,
    SocialForce,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tile {
    pub rule: Rule,
    /// Of a route's cost, in 127ths. Less attracts.
    pub(crate) factor: u8,
    /// In steps of a sixth of a second.
    pub(crate) hold: u8,
    /// The king's moves to the nearest wall.
    pub(crate) clearance: u8,
    /// A bit for each way that can be taken. No step cuts a wall's corner.
    pub(crate) ways: u8,
    /// The window, bench or queue.
    pub(crate) attractor: u16,
    /// The window that draws routes here from nearby, and its cost factor here.
    pub(crate) lure: (u16, u8),
    pub(crate) shop: u16,
    pub(crate) entrance: u16,
    /// None for a wall, and for floor that is sealed off.
    pub(crate) region: u16,
}

impl Tile {
    pub(crate) const NEUTRAL: u8 = 127;
    pub(crate) const WALL: Self = Self {
        rule: Rule::Wall,
        factor: Self::NEUTRAL,
        hold: 0,
        clearance: 0,
        ways: 0,
        attractor: NONE,
        lure: (NONE, 0),
        shop: NONE,
        entrance: NONE,
        region: NONE,
    };

    pub fn is_floor(&self) -> bool {
        self.rule != Rule::Wall
    }

    pub fn is_reachable(&self) -> bool {
        self.region != NONE
    }

    /// Below 1 it attracts routes, and above 1 it repels them.
    pub fn cost_factor(&self) -> f64 {
        f64::from(self.factor) / f64::from(Self::NEUTRAL)
    }

    pub(crate) fn allows(&self, way: Way) -> bool {
        self.ways >> way.0 & 1 == 1
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    Shop,
    Window,
    Bench,
    Queue,
}

impl Form {
    pub const ALL: [Self; 4] = [Self::Shop, Self::Window, Self::Bench, Self::Queue];

    pub fn name(self) -> &'static str {
        ["shop", "window", "bench", "queue"][self as usize]
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Attractor {
    pub name: String,
    pub form: Form,
    /// Its type, which kinds of visitor like or dislike.
    pub sort: String,
    pub attraction: f64,
    /// Of a queue, its line from the head.
    pub cells: Vec<Cell>,
    /// In seconds. Without it, each cell has its own.
    pub(crate) hold: Option<Spread>,
    pub servers: Vec<Cell>,
    /// Of a queue, where each one in it stands.
    pub(crate) places: Vec<Cell>,
    /// Of a shop, the share of its visitors who pay, and the queues where they do.
    pub(crate) buy: f64,
    pub(crate) tills: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Entrance {
    pub name: String,
    pub cells: Vec<Cell>,
}

/// An escalator, or stairs.
#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    pub name: String,
    pub landings: [Vec<Cell>; 2],
    pub(crate) is_two_way: bool,
    pub(crate) seconds: f64,
    pub(crate) per_minute: f64,
}

/// Where a storey lies in the plane of the tracks.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Level {
    pub name: String,
    /// What is added to its own y, in metres.
    pub shift: f64,
    #[serde(skip)]
    pub low: Cell,
    #[serde(skip)]
    pub size: Cell,
}

#[derive(Debug)]
pub struct Map {
    /// The side of a cell, in metres.
    pub cell: f64,
    /// How many cells from the origin the first one lies.
    first: Vec2,
    pub tiles: Cells<Tile>,
    pub levels: Vec<Level>,
    pub entrances: Vec<Entrance>,
    pub attractors: Vec<Attractor>,
    pub links: Vec<Link>,
    pub(crate) regions: regions::Regions,
    pub(crate) distances: Distances,
}

impl Map {
    /// To the micrometre, so that files hold 0.45 and not 0.44999999999999996.
    pub fn centre(&self, cell: Cell) -> Vec2 {
        ((self.first + cell.as_dvec2() + 0.5) * self.cell * 1e6).round() / 1e6
    }

    pub fn cell_at(&self, point: Vec2) -> Cell {
        ((point / self.cell).floor() - self.first).as_ivec2()
    }

    /// The floor's cell that is nearest to a point, if one is within so many metres.
    pub(crate) fn floor_near(&self, point: Vec2, metres: f64) -> Option<Cell> {
        let middle = self.cell_at(point).clamp(Cell::splat(-1000), self.tiles.size() + 1000);
        let reach = (metres / self.cell).ceil() as i32;
        let apart = |cell: &Cell| self.centre(*cell).distance(point);
        crate::cells::within(middle - reach, middle + reach + 1)
            .filter(|&cell| self.tiles.get(cell).is_some_and(Tile::is_floor))
            .min_by(|a, b| apart(a).total_cmp(&apart(b)))
    }

    /// The window, bench or queue on a cell, or else the shop.
    pub fn attractor_at(&self, cell: Cell) -> Option<&Attractor> {
        let Tile { attractor, shop, .. } = self.tiles[cell];
        [attractor, shop].into_iter().find_map(|own| self.attractors.get(usize::from(own)))
    }

    /// Whether always stepping straight towards `to` gets there. Whoever sees a cell thus has a
    /// step after which they still see it, and can never end up pushing at a wall.
    pub(crate) fn sees(&self, mut from: Cell, to: Cell) -> bool {
        loop {
            let (tile, offset) = (&self.tiles[from], to - from);
            if i32::from(tile.clearance) > offset.abs().max_element() {
                return true;
            }
            let way = Way::towards(offset);
            if !tile.allows(way) {
                return false;
            }
            from += way.step();
        }
    }

    pub(crate) fn is_near(&self, from: Cell, to: Cell, reach: f32) -> bool {
        distance(from, to) <= reach && self.sees(from, to)
    }

    /// As a drawing program counts, from the top left, and in metres.
    pub(crate) fn describe(&self, cell: Cell) -> String {
        let level = self.levels.iter().rfind(|own| own.low.y <= cell.y).unwrap_or(&self.levels[0]);
        let (point, own) = (self.centre(cell), cell - level.low);
        let storey = match self.levels.len() {
            1 => String::new(),
            _ => format!(" of {}", flaneur_base::quote(&level.name)),
        };
        let pixel = pixels::pixel(own, level.size);
        format!("{pixel}{storey}, at ({:.2}, {:.2}) m", point.x, point.y - level.shift)
    }
}

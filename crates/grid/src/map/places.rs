//! The named parts of a map: attractors, entrances, links and levels.

use flaneur_base::Spread;
use serde::Serialize;

use super::tile::Tile;
use crate::cells::Cell;

/// A tile's *hold time* is how long a visitor stays on it. This is its unit, in seconds.
pub(crate) const HOLD_STEP: f64 = 1.0 / 6.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum AttractorForm {
    Shop,
    Window,
    Bench,
    Queue,
}

impl AttractorForm {
    pub const ALL: [Self; 4] = [Self::Shop, Self::Window, Self::Bench, Self::Queue];

    pub fn name(self) -> &'static str {
        ["shop", "window", "bench", "queue"][self as usize]
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Attractor {
    pub name: String,
    pub form: AttractorForm,
    /// Its type, which kinds of visitor like or dislike.
    pub type_name: String,
    /// Its weight when visitors choose their targets at random.
    pub attraction: f64,
    /// The cells that it covers. A queue's cells are in order from its head.
    pub cells: Vec<Cell>,
    /// How many seconds a visitor stays. A window or a bench from a picture has `None`, because each
    /// of its tiles has its own time.
    pub(crate) hold: Option<Spread>,
    pub servers: Vec<Cell>,
    /// Where the members of a queue stand, from its head.
    pub(crate) places: Vec<Cell>,
    /// The share of a shop's visitors who pay, and the queues where they do.
    pub(crate) buy: f64,
    pub(crate) tills: Vec<usize>,
}

impl Attractor {
    pub(super) fn new(name: String, form: AttractorForm, cells: Vec<Cell>) -> Self {
        let (hold, servers, places, buy, tills) = Default::default();
        let type_name = form.name().into();
        Self { name, form, type_name, attraction: 1.0, cells, hold, servers, places, buy, tills }
    }

    pub(crate) fn all_cells(&self) -> impl Iterator<Item = Cell> {
        self.servers.iter().chain(&self.cells).copied()
    }

    /// How many seconds a visitor stays if they stand on `tile`.
    pub(crate) fn hold_on(&self, tile: &Tile) -> Spread {
        let seconds = f64::from(tile.hold) * HOLD_STEP;
        self.hold.unwrap_or(Spread::between(seconds, seconds))
    }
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
    /// The metres that are added to the storey's y coordinates.
    pub shift: f64,
    /// The lower left cell of the storey on the map.
    #[serde(skip)]
    pub low: Cell,
    #[serde(skip)]
    pub size: Cell,
}

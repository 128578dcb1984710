//! A storey from a floor's polygons.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::Floor;

use super::{MOST_CELLS, NONE, Rule, Storey, Tile};
use crate::cells::{Cell, Cells, Way};

/// A passage up to this many metres wide, and twice as long, is a corridor.
const WIDEST_CORRIDOR: f64 = 10.0;
/// Routes are cheapest from this many metres off a wall.
const MIDDLE: f64 = 1.5;

pub(super) fn checked_size(cells: Vec2) -> Result<Cell> {
    if cells.x * cells.y <= MOST_CELLS as f64 {
        return Ok(cells.as_ivec2());
    }
    let cause =
        format!("the map has {} × {} cells, and the limit is {MOST_CELLS}", cells.x, cells.y);
    Err(Error::new(cause, "check the floor's scale, or use larger cells"))
}

impl Storey {
    /// A cell is floor if its centre is. A wall that is thinner than a cell still takes one.
    pub fn from_floor(floor: &Floor, cell: f64) -> Result<Self> {
        let (low, high) = floor.bounds().unwrap_or_default();
        let first = (low / cell + 1e-9).floor();
        let size = checked_size((high / cell - first - 1e-9).ceil().max(Vec2::ONE))?;
        let centre = |own: Cell| (first + own.as_dvec2() + 0.5) * cell;
        let mut room = Cells::from_fn(size, |own| match floor.contains(centre(own)) {
            true => floor.clearance(centre(own), MIDDLE),
            false => 0.0,
        });
        let is_floor = |room: f64| room > 1e-6;
        for here in room.cells() {
            for next in [here + Cell::X, here + Cell::Y] {
                let (own, other) = (room[here], room.get(next).copied().unwrap_or(0.0));
                if is_floor(own.min(other)) && own < cell && !floor.sees(centre(here), centre(next))
                {
                    room[if own <= other { here } else { next }] = 0.0;
                }
            }
        }
        let tile = |&room: &f64| {
            let factor = (f64::from(Tile::NEUTRAL) * (1.25 - 0.4 * room / MIDDLE)) as u8;
            let rule = if is_floor(room) { Rule::SocialForce } else { Rule::Wall };
            Tile { rule, factor, ..Tile::WALL }
        };
        Ok(Self::new(cell, first, room.map(tile), false))
    }
}

/// Those of `cells` that lie in a long and narrow passage outside the shops.
pub(super) fn corridors(tiles: &Cells<Tile>, cell: f64) -> Cells<bool> {
    let is_open = tiles.map(|own| own.is_floor() && own.shop == NONE);
    let [across, up] = [Way(0), Way(2)].map(|way| {
        let mut lengths = tiles.map(|_| 0);
        for run in is_open.groups(&[way], |&own| own) {
            run.iter().for_each(|&own| lengths[own] = run.len());
        }
        lengths
    });
    Cells::from_fn(tiles.size(), |own| {
        let (width, length) = (across[own].min(up[own]), across[own].max(up[own]));
        is_open[own] && width as f64 * cell <= WIDEST_CORRIDOR && length >= 2 * width
    })
}

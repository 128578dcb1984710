//! Attractors, from a picture's hold times and from shapes.

use std::collections::HashSet;

use flaneur_base::{Spread, Vec2};

use super::{Attractor, AttractorDraft, Form, Map, NONE, Tile};
use crate::cells::{Cell, Cells, Way, distance, within};

/// The seconds of one step of a picture's hold time.
pub(crate) const HOLD_STEP: f64 = 1.0 / 6.0;
/// Cells that all hold for this many steps or more are a bench.
const BENCH_HOLD: u8 = 100;
/// A window draws routes from a metre for each unit of attraction, up to so many.
const FARTHEST_LURE: f64 = 4.0;
/// The cost factor right beside it.
const LURE_FACTOR: f64 = 0.4;

impl Attractor {
    fn new(name: String, form: Form, cells: Vec<Cell>) -> Self {
        let (hold, servers, places, buy, tills) = Default::default();
        let sort = form.name().into();
        Self { name, form, sort, attraction: 1.0, cells, hold, servers, places, buy, tills }
    }

    pub(crate) fn all_cells(&self) -> impl Iterator<Item = Cell> {
        self.servers.iter().chain(&self.cells).copied()
    }

    /// Of someone who stands on `tile`, in seconds.
    pub(crate) fn hold_on(&self, tile: &Tile) -> Spread {
        let own = f64::from(tile.hold) * HOLD_STEP;
        self.hold.unwrap_or(Spread::between(own, own))
    }
}

impl Map {
    /// Each patch of cells that hold is one: a bench if it holds for long, a queue if it is a
    /// line, and else a window. A queue's head is the end that is nearer to the way out.
    pub(super) fn painted_attractors(&self, way_out: &Cells<u16>) -> Vec<Attractor> {
        let mut counts = [0; Form::ALL.len()];
        let attractor = |cells: Vec<Cell>| {
            let holds = || cells.iter().map(|&own| self.tiles[own].hold);
            let (form, line) = match in_line(&cells) {
                _ if holds().all(|own| own >= BENCH_HOLD) => (Form::Bench, None),
                Some(line) if holds().min() == holds().max() => (Form::Queue, Some(line)),
                _ => (Form::Window, None),
            };
            counts[form as usize] += 1;
            let name = format!("{} {}", form.name(), counts[form as usize]);
            let factor = cells.iter().map(|&own| self.tiles[own].cost_factor()).fold(2.0, f64::min);
            let seconds = holds().map(f64::from).sum::<f64>() * HOLD_STEP;
            let mut own = Attractor::new(name, form, cells);
            own.attraction = (1.0 - factor).max(0.1);
            if let Some(mut line) = line {
                if way_out[line[0]] > way_out[line[line.len() - 1]] {
                    line.reverse();
                }
                own.servers.push(line.remove(0));
                (own.places, own.cells) = (line.clone(), line);
                own.hold = Some(Spread::between(0.5 * seconds, 1.5 * seconds));
            }
            own
        };
        // Only side by side, so that no patch reaches through a slanted wall.
        self.tiles.groups(&Way::SQUARE, |own| own.hold > 0).into_iter().map(attractor).collect()
    }

    /// `shift` takes the site's metres to the map's. None if it has no cell of floor.
    pub(super) fn shaped_attractor(&self, site: &AttractorDraft, shift: Vec2) -> Option<Attractor> {
        let near = |point: &Vec2| self.floor_near(*point + shift, 0.5);
        let mut cells: Vec<_> = match (&site.area, site.form) {
            (Some(area), _) => self.cells_in(area, shift),
            (None, Form::Queue) => site
                .points
                .windows(2)
                .flat_map(|ends| {
                    let steps = (2.0 * ends[0].distance(ends[1]) / self.cell).ceil().max(1.0);
                    (0..=steps as u32).map(move |i| ends[0].lerp(ends[1], f64::from(i) / steps))
                })
                .map(|point| near(&point))
                .collect::<Option<_>>()?,
            (None, _) => site.points.iter().map(near).collect::<Option<_>>()?,
        };
        let servers: Vec<_> = site.servers.iter().map(near).collect::<Option<_>>()?;
        let mut seen: HashSet<_> = servers.iter().copied().collect();
        cells.retain(|&own| seen.insert(own));
        let mut places = Vec::<Cell>::new();
        for &cell in cells.iter().filter(|_| site.form == Form::Queue) {
            let spacing = (site.spacing / self.cell).round() as f32;
            places.extend(
                places.last().is_none_or(|&last| distance(last, cell) >= spacing).then_some(cell),
            );
        }
        (!cells.is_empty()).then(|| Attractor {
            sort: site.sort.clone(),
            attraction: site.attraction,
            hold: Some(site.hold),
            buy: site.buy,
            servers,
            places,
            ..Attractor::new(site.name.clone(), site.form, cells)
        })
    }

    /// The floor's cells whose centres lie in an area, or else the one nearest to its middle.
    pub(super) fn cells_in(&self, area: &flaneur_geometry::Floor, shift: Vec2) -> Vec<Cell> {
        let (low, high) = area.bounds().unwrap_or_default();
        let [from, to] = [low, high]
            .map(|own| self.cell_at(own + shift).clamp(Cell::ZERO, self.tiles.size() - 1));
        let is_in =
            |&own: &Cell| self.tiles[own].is_floor() && area.contains(self.centre(own) - shift);
        match Vec::from_iter(within(from, to + 1).filter(is_in)) {
            none if none.is_empty() => {
                Vec::from_iter(self.floor_near(low.midpoint(high) + shift, 0.3))
            }
            cells => cells,
        }
    }

    /// Marks the tiles of each attractor, and gives each shop the queues inside it as its tills.
    pub(super) fn mark_attractors(&mut self) {
        for (index, own) in (0..).zip(&self.attractors) {
            for cell in own.all_cells() {
                let tile = &mut self.tiles[cell];
                match own.form {
                    Form::Shop => tile.shop = index,
                    _ => tile.attractor = index,
                }
            }
        }
        for index in 0..self.attractors.len() {
            if self.attractors[index].form == Form::Window && self.attractors[index].hold.is_some()
            {
                self.spread_lure(index);
            }
            let own = &self.attractors[index];
            if let Some(shop) = own.servers.first().map(|&cell| self.tiles[cell].shop)
                && shop != NONE
            {
                self.attractors[usize::from(shop)].tills.push(index);
            }
        }
    }

    /// Gives a shaped window the slope of attraction that a painted one is drawn with.
    fn spread_lure(&mut self, index: usize) {
        let Attractor { cells, attraction, .. } = &self.attractors[index];
        let rings = (attraction.min(FARTHEST_LURE) / self.cell).round() as usize;
        let (mut ring, mut seen) =
            (cells.clone(), HashSet::<Cell>::from_iter(cells.iter().copied()));
        for &cell in cells {
            self.tiles[cell].factor = (f64::from(Tile::NEUTRAL) * LURE_FACTOR * 0.9) as u8;
        }
        for out in 0..rings {
            let beside = ring.iter().flat_map(|&cell| Way::SQUARE.map(|way| cell + way.step()));
            ring = beside.filter(|&own| self.tiles[own].is_floor() && seen.insert(own)).collect();
            let factor = LURE_FACTOR + (0.8 - LURE_FACTOR) * out as f64 / rings as f64;
            ring.iter().for_each(|&own| {
                self.tiles[own].lure = (index as u16, (f64::from(Tile::NEUTRAL) * factor) as u8)
            });
        }
    }
}

/// From end to end, if there are three or more cells and they form one thin line.
fn in_line(cells: &[Cell]) -> Option<Vec<Cell>> {
    let all: HashSet<_> = cells.iter().copied().collect();
    let beside = |cell: Cell| {
        Way::SQUARE.into_iter().map(move |way| cell + way.step()).filter(|own| all.contains(own))
    };
    if cells.len() < 3 || cells.iter().any(|&own| beside(own).count() > 2) {
        return None;
    }
    let mut line = vec![*cells.iter().find(|&&own| beside(own).count() == 1)?];
    while line.len() < cells.len() {
        let before = line[line.len().saturating_sub(2)];
        line.push(beside(line[line.len() - 1]).find(|&own| own != before)?);
    }
    Some(line)
}

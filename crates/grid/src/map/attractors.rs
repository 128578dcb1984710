//! Makes attractors from a picture's hold times and from shapes.
//!
//! A *painted* attractor comes from a picture, and a *shaped* one from an area or from points. The
//! *hold* of a tile is how long a visitor stays on it. Its *cost factor* multiplies the cost of a
//! route through it, so a low factor attracts routes. A *patch* is a connected group of cells.

use std::collections::HashSet;

use flaneur_base::{Spread, Vec2};

use super::cell_map::Map;
use super::places::{Attractor, AttractorForm, HOLD_STEP};
use super::storey::AttractorDraft;
use super::tile::{NONE, Tile};
use crate::cells::{Cell, Cells, Direction, distance, within};

/// A patch is a bench if the hold time of each cell is at least this many times `HOLD_STEP`.
const BENCH_HOLD: u8 = 100;
/// A window attracts routes from one metre away for each unit of attraction, up to this many
/// metres.
const FARTHEST_ATTRACTION: f64 = 4.0;
/// The cost factor right beside such a window.
const INNER_RING_FACTOR: f64 = 0.4;
/// The cost factor rises towards this value at the edge of the area where such a window attracts
/// routes.
const OUTER_RING_FACTOR: f64 = 0.8;
/// The cost factor on the window itself, as a share of `INNER_RING_FACTOR`.
const ON_WINDOW_SHARE: f64 = 0.9;
/// No tile has a cost factor much above this.
const HIGHEST_COST_FACTOR: f64 = 2.0;
/// A painted attractor has at least this attraction, so that visitors can choose it as a target.
const LEAST_ATTRACTION: f64 = 0.1;
/// How far to search for a floor cell, in metres: round a point, and round the middle of an area.
const POINT_TOLERANCE: f64 = 0.5;
const AREA_TOLERANCE: f64 = 0.3;

impl Map {
    /// Makes an attractor of each patch of cells with a hold time. It is a bench if all times are
    /// long, a queue if it is a line with equal times, and otherwise a window.
    ///
    /// A queue's server is at the end that is nearer to the way out. The mean service time is the
    /// sum of the queue's hold times.
    pub(super) fn painted_attractors(&self, exit_distance: &Cells<u16>) -> Vec<Attractor> {
        let mut count_by_form = [0; AttractorForm::ALL.len()];
        let to_attractor = |cells: Vec<Cell>| {
            let hold_times = || cells.iter().map(|&cell| self.tiles[cell].hold);
            let (form, line) = match as_line(&cells) {
                _ if hold_times().all(|hold| hold >= BENCH_HOLD) => (AttractorForm::Bench, None),
                Some(line) if hold_times().min() == hold_times().max() => {
                    (AttractorForm::Queue, Some(line))
                }
                _ => (AttractorForm::Window, None),
            };
            count_by_form[form as usize] += 1;
            let name = format!("{} {}", form.name(), count_by_form[form as usize]);
            let lowest_factor = cells
                .iter()
                .map(|&cell| self.tiles[cell].cost_factor())
                .fold(HIGHEST_COST_FACTOR, f64::min);
            let service_seconds = hold_times().map(f64::from).sum::<f64>() * HOLD_STEP;
            let mut attractor = Attractor::new(name, form, cells);
            attractor.attraction = (1.0 - lowest_factor).max(LEAST_ATTRACTION);
            if let Some(mut line) = line {
                if exit_distance[line[0]] > exit_distance[line[line.len() - 1]] {
                    line.reverse();
                }
                attractor.servers.push(line.remove(0));
                attractor.places = line.clone();
                attractor.cells = line;
                attractor.hold =
                    Some(Spread::between(0.5 * service_seconds, 1.5 * service_seconds));
            }
            attractor
        };
        // Diagonal neighbours do not join a patch, so that no patch reaches through a slanted wall.
        self.tiles
            .groups(&Direction::ORTHOGONAL, |tile| tile.hold > 0)
            .into_iter()
            .map(to_attractor)
            .collect()
    }

    /// Makes an attractor from its shape, or returns `None` if that is off the floor. `shift` takes
    /// the storey's coordinates to the map's.
    pub(super) fn shaped_attractor(
        &self,
        draft: &AttractorDraft,
        shift: Vec2,
    ) -> Option<Attractor> {
        let floor_near_point = |point: &Vec2| self.floor_near(*point + shift, POINT_TOLERANCE);
        let mut cells: Vec<_> = match (&draft.area, draft.form) {
            (Some(area), _) => self.cells_in(area, shift),
            (None, AttractorForm::Queue) => draft
                .points
                .windows(2)
                .flat_map(|ends| points_along(ends[0], ends[1], self.cell))
                .map(|point| floor_near_point(&point))
                .collect::<Option<_>>()?,
            (None, _) => draft.points.iter().map(floor_near_point).collect::<Option<_>>()?,
        };
        let servers: Vec<_> = draft.servers.iter().map(floor_near_point).collect::<Option<_>>()?;
        // Each cell is kept once, and the cells of the servers are left out.
        let mut seen: HashSet<_> = servers.iter().copied().collect();
        cells.retain(|&cell| seen.insert(cell));
        // People in a queue stand only on some of its cells, which are `spacing` apart.
        let mut places = Vec::<Cell>::new();
        if draft.form == AttractorForm::Queue {
            let spacing = (draft.spacing / self.cell).round() as f32;
            for &cell in &cells {
                if places.last().is_none_or(|&last| distance(last, cell) >= spacing) {
                    places.push(cell);
                }
            }
        }
        (!cells.is_empty()).then(|| Attractor {
            type_name: draft.type_name.clone(),
            attraction: draft.attraction,
            hold: Some(draft.hold),
            buy: draft.buy,
            servers,
            places,
            ..Attractor::new(draft.name.clone(), draft.form, cells)
        })
    }

    /// The floor's cells whose centres lie in an area, or else the floor cell nearest to the area's
    /// middle.
    pub(super) fn cells_in(&self, area: &flaneur_geometry::Floor, shift: Vec2) -> Vec<Cell> {
        let (low, high) = area.bounds().unwrap_or_default();
        let [from, to] = [low, high]
            .map(|corner| self.cell_at(corner + shift).clamp(Cell::ZERO, self.tiles.size() - 1));
        let is_in =
            |&cell: &Cell| self.tiles[cell].is_floor() && area.contains(self.centre(cell) - shift);
        let cells = Vec::from_iter(within(from, to + 1).filter(is_in));
        if cells.is_empty() {
            return Vec::from_iter(self.floor_near(low.midpoint(high) + shift, AREA_TOLERANCE));
        }
        cells
    }

    /// Writes each attractor's index on its tiles, and lowers the cost factors round shaped
    /// windows. Each queue whose first server is inside a shop becomes a till of that shop.
    pub(super) fn mark_attractors(&mut self) {
        for (index, attractor) in (0..).zip(&self.attractors) {
            for cell in attractor.all_cells() {
                let tile = &mut self.tiles[cell];
                match attractor.form {
                    AttractorForm::Shop => tile.shop = index,
                    _ => tile.attractor = index,
                }
            }
        }
        for index in 0..self.attractors.len() {
            // A painted window has no `hold`, and its picture already gives its cost factors.
            let is_shaped_window = self.attractors[index].form == AttractorForm::Window
                && self.attractors[index].hold.is_some();
            if is_shaped_window {
                self.attract_routes_to(index);
            }
            let attractor = &self.attractors[index];
            if let Some(shop) = attractor.servers.first().map(|&cell| self.tiles[cell].shop)
                && shop != NONE
            {
                self.attractors[usize::from(shop)].tills.push(index);
            }
        }
    }

    /// Lowers the cost factors on and round a shaped window, so that routes bend towards it. The
    /// factor rises with each ring of cells, as it does in the picture of a painted window.
    fn attract_routes_to(&mut self, window_index: usize) {
        let Attractor { cells, attraction, .. } = &self.attractors[window_index];
        let ring_count = (attraction.min(FARTHEST_ATTRACTION) / self.cell).round() as usize;
        let mut ring = cells.clone();
        let mut seen = HashSet::<Cell>::from_iter(cells.iter().copied());
        for &cell in cells {
            self.tiles[cell].factor =
                (f64::from(Tile::NEUTRAL) * INNER_RING_FACTOR * ON_WINDOW_SHARE) as u8;
        }
        for ring_number in 0..ring_count {
            let beside = ring
                .iter()
                .flat_map(|&cell| Direction::ORTHOGONAL.map(|direction| cell + direction.offset()));
            ring =
                beside.filter(|&cell| self.tiles[cell].is_floor() && seen.insert(cell)).collect();
            let factor = INNER_RING_FACTOR
                + (OUTER_RING_FACTOR - INNER_RING_FACTOR) * ring_number as f64 / ring_count as f64;
            ring.iter().for_each(|&cell| {
                self.tiles[cell].nearby_window = window_index as u16;
                self.tiles[cell].tempted_factor = (f64::from(Tile::NEUTRAL) * factor) as u8;
            });
        }
    }
}

/// Returns points along a straight line, with both its ends. They are at most half a cell apart, so
/// that their cells leave no gap.
fn points_along(from: Vec2, to: Vec2, cell_size: f64) -> impl Iterator<Item = Vec2> {
    let intervals = (2.0 * from.distance(to) / cell_size).ceil().max(1.0);
    (0..=intervals as u32).map(move |i| from.lerp(to, f64::from(i) / intervals))
}

/// Returns the cells in order from end to end, if there are three or more and they form one thin line.
fn as_line(cells: &[Cell]) -> Option<Vec<Cell>> {
    let patch: HashSet<_> = cells.iter().copied().collect();
    let beside = |cell: Cell| {
        Direction::ORTHOGONAL
            .into_iter()
            .map(move |direction| cell + direction.offset())
            .filter(|next| patch.contains(next))
    };
    if cells.len() < 3 || cells.iter().any(|&cell| beside(cell).count() > 2) {
        return None;
    }
    let first_end = *cells.iter().find(|&&cell| beside(cell).count() == 1)?;
    let mut line = vec![first_end];
    let (mut previous, mut current) = (first_end, first_end);
    while line.len() < cells.len() {
        let next = beside(current).find(|&neighbour| neighbour != previous)?;
        line.push(next);
        previous = current;
        current = next;
    }
    Some(line)
}

//! Draws a visitor's targets at random, and orders them into a short tour.
//!
//! An *errand* is one thing to do at one cell. A *wing* is a part of the map in which every cell
//! can be reached from every other. A *till* is a queue inside a shop.

use std::collections::BTreeMap;

use flaneur_base::{Rng, Spread, Weighted};
use rand::RngExt;

use crate::cells::Cell;
use crate::kind::VisitorKind;
use crate::map::{AttractorForm, Map, NONE};
use crate::random::random_cell;
use crate::rules::Rules;
use crate::visitor::{Errand, ErrandTask};

/// Among the visitors who have targets, this share leaves where they came in.
const RETURNING_SHARE: f64 = 0.5;
/// How many shelves of a shop a visitor stands at.
const SHELVES: std::ops::RangeInclusive<usize> = 2..=4;
/// How many random draws are tried to find a suitable target.
const TRIES: usize = 50;
/// The range of the default number of targets. After rounding, 2 to 6 are equally likely.
const USUAL_TARGET_COUNTS: (f64, f64) = (1.5, 6.5);
/// A change of order must shorten a tour by more than this many cells, so that the search ends.
const LEAST_GAIN: f32 = 1e-3;

/// Which places of a map one kind of visitor likes to visit, and how many.
#[derive(Debug)]
pub(crate) struct Preferences {
    /// For each attractor, a factor for how much this kind likes it.
    pub appeal: Vec<f64>,
    /// For each wing, the attractors to draw from. Tills are left out, as they come with their shop.
    attractors_by_wing: BTreeMap<usize, Weighted<usize>>,
    target_count: Spread,
}

impl Preferences {
    /// Weighs each attractor by its attraction and by its appeal to this kind.
    pub fn new(kind: &VisitorKind, map: &Map) -> Self {
        let appeal = Vec::from_iter(
            map.attractors.iter().map(|attractor| kind.appeal_of(&attractor.type_name)),
        );
        let mut attractors_by_wing = BTreeMap::new();
        for (index, attractor) in map.attractors.iter().enumerate() {
            let is_till =
                attractor.servers.first().is_some_and(|&cell| map.tiles[cell].shop != NONE);
            let weight = attractor.attraction * appeal[index];
            if weight > 0.0
                && !is_till
                && let Some(wing) = map.wing_of(attractor.cells[0])
            {
                let Weighted(options) =
                    attractors_by_wing.entry(wing).or_insert(Weighted(Vec::new()));
                options.push((index, weight));
            }
        }
        let (fewest, most) = if map.is_passage() { (0.0, 0.0) } else { USUAL_TARGET_COUNTS };
        let target_count = kind.targets.unwrap_or(Spread::between(fewest, most));
        Self { appeal, attractors_by_wing, target_count }
    }

    /// Draws the errands of a visitor who comes in by `entrance`. They are in reverse order, so the
    /// first element is the errand of leaving.
    pub fn draw_tour(
        &self,
        map: &Map,
        rules: &Rules,
        entrance: usize,
        rng: &mut Rng,
    ) -> Vec<Errand> {
        let start = map.entrances[entrance].cells[0];
        let wing = map.wing_of(start).unwrap_or(0);
        let targets = self.draw_targets(map, rules, wing, rng);
        let exit = draw_exit(map, entrance, wing, !targets.is_empty(), rng);
        let end = random_cell(&map.entrances[exit].cells, rng);

        let target_cells = targets.iter().map(|target| target.cell);
        let cells = Vec::from_iter([start].into_iter().chain(target_cells).chain([end]));
        let distances_from =
            |&from: &Cell| Vec::from_iter(cells.iter().map(|&to| map.distance_between(from, to)));
        let distances = Vec::from_iter(cells.iter().map(distances_from));
        let mut tour = vec![Errand { task: ErrandTask::Leave, cell: end }];
        // Place 0 is the start, so the targets count from 1.
        for place in short_order(&distances).into_iter().rev() {
            let errand = targets[place - 1];
            match errand.task {
                ErrandTask::Approach(shop) if map.attractors[shop].form == AttractorForm::Shop => {
                    let attractor = &map.attractors[shop];
                    let pays = !attractor.tills.is_empty() && rng.random_bool(attractor.buy);
                    if pays {
                        tour.push(Errand { task: ErrandTask::Pay(shop), ..errand });
                    }
                    // The errand is repeated for each shelf that the visitor stands at.
                    let shelf_count = rng.random_range(SHELVES);
                    tour.extend(std::iter::repeat_n(errand, shelf_count));
                }
                _ => tour.push(errand),
            }
        }
        tour
    }

    /// Draws targets in a wing. Each is an attractor that was not drawn before, or a plain cell.
    fn draw_targets(&self, map: &Map, rules: &Rules, wing: usize, rng: &mut Rng) -> Vec<Errand> {
        let mut targets = Vec::<Errand>::new();
        let target_count = self.target_count.draw(rng).round() as usize;
        for _ in 0..target_count {
            let is_new = |&attractor: &usize| {
                targets.iter().all(|target| target.task != ErrandTask::Approach(attractor))
            };
            let attractor = match self.attractors_by_wing.get(&wing) {
                // `purpose` is the share of the targets that are attractors.
                Some(attractors) if rng.random_bool(rules.purpose) => {
                    (0..TRIES).map(|_| attractors.draw(rng)).find(is_new)
                }
                _ => None,
            };
            targets.extend(match attractor {
                Some(attractor) => Some(Errand {
                    task: ErrandTask::Approach(attractor),
                    cell: random_cell(&map.attractors[attractor].cells, rng),
                }),
                None => draw_plain_cell(map, wing, rng)
                    .map(|cell| Errand { task: ErrandTask::Pass, cell }),
            });
        }
        targets
    }
}

/// Draws the entrance by which a visitor leaves. Wider ones are likelier. A visitor without
/// targets turns back only if the wing has no other entrance.
fn draw_exit(map: &Map, entrance: usize, wing: usize, has_targets: bool, rng: &mut Rng) -> usize {
    let others: Vec<_> = (map.entrances.iter().enumerate())
        .filter(|&(index, other)| index != entrance && map.wing_of(other.cells[0]) == Some(wing))
        .map(|(index, other)| (index, other.cells.len() as f64))
        .collect();
    let returns = others.is_empty() || (has_targets && rng.random_bool(RETURNING_SHARE));
    if returns { entrance } else { Weighted(others).draw(rng) }
}

/// Draws a cell of the wing's floor that belongs to no shop and no other attractor.
fn draw_plain_cell(map: &Map, wing: usize, rng: &mut Rng) -> Option<Cell> {
    let regions = map.regions.cells.iter().enumerate();
    let in_wing = regions.filter(|&(region, _)| map.regions.wing[region] == wing);
    // A region is drawn by its size, so that all cells are equally likely.
    let regions = Weighted(in_wing.map(|(region, cells)| (region, cells.len() as f64)).collect());
    let mut cells = (0..TRIES).map(|_| random_cell(&map.regions.cells[regions.draw(rng)], rng));
    cells.find(|&cell| map.attractor_at(cell).is_none())
}

/// Finds a short walk from the first place to the last, and returns the places between them in that
/// order. Each place is inserted where it adds the least length, and then stretches are reversed
/// for as long as that helps (2-opt).
fn short_order(distances: &[Vec<f32>]) -> Vec<usize> {
    let last = distances.len() - 1;
    let length =
        |order: &[usize]| order.windows(2).map(|pair| distances[pair[0]][pair[1]]).sum::<f32>();
    let mut order = vec![0, last];
    for new_place in 1..last {
        let added_length = |position: &usize| {
            let (before, after) = (order[position - 1], order[*position]);
            distances[before][new_place] + distances[new_place][after] - distances[before][after]
        };
        let position = (1..order.len())
            .min_by(|a, b| added_length(a).total_cmp(&added_length(b)))
            .unwrap_or(1);
        order.insert(position, new_place);
    }
    let mut best_length = length(&order);
    let mut has_gained = true;
    while has_gained {
        has_gained = false;
        for (from, to) in (1..last).flat_map(|from| (from + 1..last).map(move |to| (from, to))) {
            order[from..=to].reverse();
            let new_length = length(&order);
            if new_length < best_length - LEAST_GAIN {
                best_length = new_length;
                has_gained = true;
            } else {
                order[from..=to].reverse();
            }
        }
    }
    order[1..last].to_vec()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    fn shortest(distances: &[Vec<f32>], here: usize, left: &[usize]) -> f32 {
        let by = |&next: &usize| {
            let rest = Vec::from_iter(left.iter().copied().filter(|&place| place != next));
            distances[here][next] + shortest(distances, next, &rest)
        };
        left.iter().map(by).reduce(f32::min).unwrap_or(distances[here][distances.len() - 1])
    }

    #[test]
    fn a_tour_has_each_target_once_and_is_nearly_the_shortest() {
        let (mut rng, mut excess) = (Rng::seed_from_u64(1), 0.0);
        for _ in 0..200 {
            let points = [(); 8].map(|()| glam::Vec2::new(rng.random(), rng.random()));
            let distances = points.map(|a| points.map(|b| a.distance(b)).to_vec());
            let mut order = short_order(&distances);
            let whole = [&[0], &order[..], &[7]].concat();
            let length: f32 = whole.windows(2).map(|pair| distances[pair[0]][pair[1]]).sum();
            order.sort_unstable();
            assert_eq!(order, [1, 2, 3, 4, 5, 6]);
            excess += (length / shortest(&distances, 0, &order) - 1.0) / 200.0;
        }
        assert!((-1e-6..0.02).contains(&excess), "{excess}");
    }
}

//! Draws a visitor's targets, and orders them into a short tour.

use flaneur_base::{Rng, Spread, Weighted};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::cells::Cell;
use crate::map::NONE;
use crate::visitor::{Errand, Task};
use crate::world::World;
use crate::{Form, Map, VisitorKind};

/// The share of those with a tour who leave where they came in.
const RETURNING: f64 = 0.5;
/// How many shelves of a shop someone stands at.
const SHELVES: std::ops::RangeInclusive<usize> = 2..=4;
const TRIES: usize = 50;

/// What one kind of visitor makes of a map.
#[derive(Debug)]
pub(crate) struct Tastes {
    /// Of each attractor.
    pub appeal: Vec<f64>,
    /// For each wing, the attractors to draw from. A shop's tills come with the shop.
    wanted: std::collections::BTreeMap<usize, Weighted<usize>>,
    targets: Spread,
}

impl Tastes {
    pub fn new(kind: &VisitorKind, map: &Map) -> Self {
        let appeal = Vec::from_iter(map.attractors.iter().map(|own| kind.appeal_of(&own.sort)));
        let mut wanted = std::collections::BTreeMap::new();
        for (index, own) in map.attractors.iter().enumerate() {
            let is_till = own.servers.first().is_some_and(|&cell| map.tiles[cell].shop != NONE);
            let weight = own.attraction * appeal[index];
            if let Some(wing) = map.wing_of(own.cells[0]).filter(|_| weight > 0.0 && !is_till) {
                wanted.entry(wing).or_insert(Weighted(Vec::new())).0.push((index, weight));
            }
        }
        let usual = if map.is_passage() { (0.0, 0.0) } else { (1.5, 6.5) };
        Self { appeal, wanted, targets: kind.targets.unwrap_or(Spread::between(usual.0, usual.1)) }
    }

    /// Last first, so it starts with leaving.
    pub fn tour(&self, world: &World, entrance: usize, rng: &mut Rng) -> Vec<Errand> {
        let map = world.map;
        let start = map.entrances[entrance].cells[0];
        let (wing, mut targets) = (map.wing_of(start).unwrap_or(0), Vec::<Errand>::new());
        for _ in 0..self.targets.draw(rng).round() as usize {
            let wanted = self.wanted.get(&wing).filter(|_| rng.random_bool(world.rules.purpose));
            let is_new = |own: &Task| targets.iter().all(|other| other.task != *own);
            let task = wanted
                .and_then(|all| (0..TRIES).map(|_| Task::Approach(all.draw(rng))).find(is_new));
            targets.extend(match task {
                Some(task @ Task::Approach(own)) => {
                    Some(Errand { task, cell: any_of(&map.attractors[own].cells, rng) })
                }
                _ => anywhere(map, wing, rng).map(|cell| Errand { task: Task::Pass, cell }),
            });
        }
        let others = map
            .entrances
            .iter()
            .enumerate()
            .filter(|own| own.0 != entrance && map.wing_of(own.1.cells[0]) == Some(wing));
        let others = Weighted(others.map(|(index, own)| (index, own.cells.len() as f64)).collect());
        let returns = others.0.is_empty() || !targets.is_empty() && rng.random_bool(RETURNING);
        let exit = if returns { entrance } else { others.draw(rng) };
        let end = any_of(&map.entrances[exit].cells, rng);

        let cells = Vec::from_iter(
            [start].into_iter().chain(targets.iter().map(|own| own.cell)).chain([end]),
        );
        let apart = Vec::from_iter(
            cells
                .iter()
                .map(|&a| Vec::from_iter(cells.iter().map(|&b| map.distance_between(a, b)))),
        );
        let mut tour = vec![Errand { task: Task::Leave, cell: end }];
        for errand in ordered(&apart).into_iter().rev().map(|own| targets[own - 1]) {
            match errand.task {
                Task::Approach(shop) if map.attractors[shop].form == Form::Shop => {
                    let own = &map.attractors[shop];
                    let pays = !own.tills.is_empty() && rng.random_bool(own.buy);
                    tour.extend(pays.then_some(Errand { task: Task::Pay(shop), ..errand }));
                    tour.extend((0..rng.random_range(SHELVES)).map(|_| errand));
                }
                _ => tour.push(errand),
            }
        }
        tour
    }
}

impl Map {
    /// With nothing to visit and several entrances, people only cross from one to another.
    pub fn is_passage(&self) -> bool {
        self.attractors.is_empty() && self.entrances.len() > 1
    }
}

pub(crate) fn any_of(cells: &[Cell], rng: &mut Rng) -> Cell {
    cells.choose(rng).copied().unwrap_or_default()
}

/// A cell of the wing's floor that belongs to no shop and no other attractor.
fn anywhere(map: &Map, wing: usize, rng: &mut Rng) -> Option<Cell> {
    let regions =
        map.regions.cells.iter().enumerate().filter(|own| map.regions.wing[own.0] == wing);
    let regions = Weighted(regions.map(|(index, own)| (index, own.len() as f64)).collect());
    let mut cells = (0..TRIES).map(|_| any_of(&map.regions.cells[regions.draw(rng)], rng));
    cells.find(|&own| map.attractor_at(own).is_none())
}

/// The places between the first and the last, in an order that makes the way short: each is put
/// where it adds least, and then stretches are reversed for as long as that helps.
fn ordered(apart: &[Vec<f32>]) -> Vec<usize> {
    let last = apart.len() - 1;
    let length = |order: &[usize]| order.windows(2).map(|own| apart[own[0]][own[1]]).sum::<f32>();
    let mut order = vec![0, last];
    for new in 1..last {
        let added = |at: &usize| {
            let (before, after) = (order[at - 1], order[*at]);
            apart[before][new] + apart[new][after] - apart[before][after]
        };
        let at = (1..order.len()).min_by(|a, b| added(a).total_cmp(&added(b))).unwrap_or(1);
        order.insert(at, new);
    }
    let (mut best, mut has_gained) = (length(&order), true);
    while std::mem::take(&mut has_gained) {
        for (from, to) in (1..last).flat_map(|from| (from + 1..last).map(move |to| (from, to))) {
            order[from..=to].reverse();
            match length(&order) {
                own if own < best - 1e-3 => (best, has_gained) = (own, true),
                _ => order[from..=to].reverse(),
            }
        }
    }
    order[1..last].to_vec()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    fn shortest(apart: &[Vec<f32>], here: usize, left: &[usize]) -> f32 {
        let by = |&next: &usize| {
            let rest = Vec::from_iter(left.iter().copied().filter(|&own| own != next));
            apart[here][next] + shortest(apart, next, &rest)
        };
        left.iter().map(by).reduce(f32::min).unwrap_or(apart[here][apart.len() - 1])
    }

    #[test]
    fn a_tour_has_each_target_once_and_is_nearly_the_shortest() {
        let (mut rng, mut excess) = (Rng::seed_from_u64(1), 0.0);
        for _ in 0..200 {
            let points = [(); 8].map(|()| glam::Vec2::new(rng.random(), rng.random()));
            let apart = points.map(|a| points.map(|b| a.distance(b)).to_vec());
            let mut order = ordered(&apart);
            let whole = [&[0], &order[..], &[7]].concat();
            let length: f32 = whole.windows(2).map(|own| apart[own[0]][own[1]]).sum();
            order.sort_unstable();
            assert_eq!(order, [1, 2, 3, 4, 5, 6]);
            excess += (length / shortest(&apart, 0, &order) - 1.0) / 200.0;
        }
        assert!((-1e-6..0.02).contains(&excess), "{excess}");
    }
}

//! Gives all free space to the nearest shop, on a raster. The borders between the territories are
//! party walls where two shops touch, and elsewhere the middle lines of the corridors.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use flaneur_base::Vec2;

use crate::geometry::sides;

/// In metres, unless that would make too many.
const PIXEL: f64 = 0.4;
const MOST_PIXELS: f64 = 2e6;
const OUTSIDE: u32 = u32::MAX;
const FREE: u32 = u32::MAX - 1;
const ANNEX: u32 = u32::MAX - 2;

/// Part of a border, from one junction to the next.
#[derive(Debug)]
pub(super) struct Border {
    /// The two junctions' numbers.
    pub ends: [usize; 2],
    pub points: Vec<Vec2>,
    /// For each step, the free metres between the shops on its two sides.
    pub gaps: Vec<f64>,
}

pub(super) struct Territories {
    pub pixel: f64,
    width: usize,
    owners: Vec<u32>,
    /// For each pixel, the nearest that is built on.
    seeds: Vec<usize>,
}

impl Territories {
    /// An annex goes to a shop that it touches, and is otherwise free space. No point is negative.
    pub fn new(boundary: &[Vec2], shops: &[&[Vec2]], annexes: &[&[Vec2]]) -> Self {
        let size = crate::geometry::bounds(boundary)[1];
        let pixel = PIXEL.max((size.x * size.y / MOST_PIXELS).sqrt());
        let [width, height] = (size / pixel).to_array().map(|own| own as usize + 3);
        let mut own = Self {
            pixel,
            width,
            owners: vec![OUTSIDE; width * height],
            seeds: (0..width * height).collect(),
        };
        own.fill(boundary, FREE);
        annexes.iter().for_each(|ring| own.fill(ring, ANNEX));
        (0..).zip(shops).for_each(|(shop, ring)| own.fill(ring, shop));
        own.spread(ANNEX);
        own.seeds = (0..width * height).collect();
        own.owners.iter_mut().filter(|own| **own == ANNEX).for_each(|own| *own = FREE);
        own.spread(FREE);
        own
    }

    pub fn is_built(&self, point: Vec2) -> bool {
        let [x, y] = (point / self.pixel + 1.0).to_array().map(|own| own as usize);
        let index = y * self.width + x.min(self.width - 1);
        self.owners.get(index).is_some_and(|&own| own < ANNEX) && self.seeds[index] == index
    }

    /// The lower left corner of a pixel. The first row and column are outside.
    fn corner(&self, index: usize) -> Vec2 {
        (Vec2::new((index % self.width) as f64, (index / self.width) as f64) - 1.0) * self.pixel
    }

    fn fill(&mut self, ring: &[Vec2], owner: u32) {
        for (row, owners) in self.owners.chunks_exact_mut(self.width).enumerate() {
            let y = (row as f64 - 0.5) * self.pixel;
            let crossed = sides(ring).filter(|[a, b]| (a.y < y) != (b.y < y));
            let mut columns = Vec::from_iter(crossed.map(|[a, b]| {
                ((a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)) / self.pixel + 1.5) as usize
            }));
            columns.sort_unstable();
            for pair in columns.chunks_exact(2) {
                let within = owners.iter_mut().take(pair[1]).skip(pair[0]);
                within.filter(|own| owner == FREE || **own != OUTSIDE).for_each(|own| *own = owner);
            }
        }
    }

    /// Hands the pixels that are `open` to the nearest shop.
    fn spread(&mut self, open: u32) {
        let shops = (0..self.owners.len()).filter(|&own| self.owners[own] < ANNEX);
        let mut front = BinaryHeap::from_iter(shops.map(|own| Reverse((0, own, own))));
        while let Some(Reverse((_, index, seed))) = front.pop() {
            if index != seed && self.owners[index] != open {
                continue;
            }
            (self.owners[index], self.seeds[index]) = (self.owners[seed], seed);
            for next in [index - 1, index + 1, index - self.width, index + self.width] {
                if self.owners[next] == open {
                    front.push(Reverse((
                        (1e3 * self.corner(next).distance(self.corner(seed))) as u64,
                        next,
                        seed,
                    )));
                }
            }
        }
    }

    /// Also gives each junction's point, and whether it is at the boundary.
    pub fn borders(&self) -> (Vec<Border>, Vec<(Vec2, bool)>) {
        // For each corner, the next corners along a border, with the gap there.
        let (mut steps, width) = (BTreeMap::<usize, Vec<(usize, f64)>>::new(), self.width);
        for index in (width..self.owners.len()).filter(|&own| self.owners[own] < ANNEX) {
            for (other, end) in [(index - 1, index + width), (index - width, index + 1)] {
                if self.owners[other] < ANNEX && self.owners[other] != self.owners[index] {
                    let gap =
                        self.corner(self.seeds[index]).distance(self.corner(self.seeds[other]))
                            - self.pixel;
                    steps.entry(index).or_default().push((end, gap));
                    steps.entry(end).or_default().push((index, gap));
                }
            }
        }
        let is_outer = |corner: usize| {
            [0, 1, width, width + 1].iter().any(|back| self.owners[corner - back] == OUTSIDE)
        };
        let junctions = Vec::from_iter(
            steps.iter().filter(|own| own.1.len() != 2 || is_outer(*own.0)).map(|own| *own.0),
        );
        let mut borders = Vec::new();
        for (first, &start) in junctions.iter().enumerate() {
            while steps.get(&start).is_some_and(|own| !own.is_empty()) {
                let (mut here, mut own) = (
                    start,
                    Border { ends: [first; 2], points: vec![self.corner(start)], gaps: Vec::new() },
                );
                while let Some((next, gap)) = steps.get_mut(&here).and_then(Vec::pop) {
                    steps.entry(next).or_default().retain(|own| own.0 != here);
                    own.points.push(self.corner(next));
                    own.gaps.push(gap);
                    here = next;
                    if let Ok(last) = junctions.binary_search(&here) {
                        own.ends[1] = last;
                        break;
                    }
                }
                borders.push(own);
            }
        }
        (borders, junctions.into_iter().map(|own| (self.corner(own), is_outer(own))).collect())
    }
}

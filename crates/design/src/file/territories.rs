//! Gives all free space to the nearest shop, on a raster. The borders between the territories are
//! walls where two shops touch. Elsewhere they are the middle lines of the corridors. A *territory*
//! is all the pixels that one shop gets.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use flaneur_base::Vec2;

use crate::geometry::sides;

/// The side of a pixel in metres, unless that would make too many pixels.
const PIXEL: f64 = 0.4;
const MOST_PIXELS: f64 = 2e6;
// A pixel's owner is the index of a shop, or one of these three values.
const OUTSIDE: u32 = u32::MAX;
const FREE: u32 = u32::MAX - 1;
/// An annex is a unit that is too small to be a shop.
const ANNEX: u32 = u32::MAX - 2;

/// Part of a border, from one junction to the next.
#[derive(Debug)]
pub(super) struct Border {
    /// The indices of the junctions at its ends.
    pub ends: [usize; 2],
    pub points: Vec<Vec2>,
    /// For each step from one point to the next, the free metres between the shops on its two
    /// sides.
    pub gaps: Vec<f64>,
}

/// A point where borders meet or end.
#[derive(Debug)]
pub(super) struct BorderJunction {
    pub position: Vec2,
    /// Whether it lies at the boundary.
    pub is_outer: bool,
}

/// A raster that says for each pixel which shop is nearest.
pub(super) struct Territories {
    pub pixel: f64,
    width: usize,
    owners: Vec<u32>,
    /// For each pixel, the nearest pixel that is built on.
    nearest_built: Vec<usize>,
}

impl Territories {
    /// Draws the shops on a raster, and gives each remaining pixel within the boundary to the
    /// nearest shop. An annex goes to a shop that it touches, and is otherwise free space. No
    /// coordinate may be negative.
    pub fn new(boundary: &[Vec2], shops: &[&[Vec2]], annexes: &[&[Vec2]]) -> Self {
        let [_, size] = crate::geometry::bounds(boundary);
        let pixel = PIXEL.max((size.x * size.y / MOST_PIXELS).sqrt());
        // The extra pixels make a frame of `OUTSIDE`, so each inner pixel has four neighbours.
        let [width, height] = (size / pixel).to_array().map(|pixels| pixels as usize + 3);
        let mut territories = Self {
            pixel,
            width,
            owners: vec![OUTSIDE; width * height],
            nearest_built: (0..width * height).collect(),
        };
        territories.fill(boundary, FREE);
        annexes.iter().for_each(|ring| territories.fill(ring, ANNEX));
        (0..).zip(shops).for_each(|(shop, ring)| territories.fill(ring, shop));
        territories.spread(ANNEX);
        // An annex that a shop has claimed counts as built, so its pixels point to themselves
        // again.
        territories.nearest_built = (0..width * height).collect();
        territories
            .owners
            .iter_mut()
            .filter(|owner| **owner == ANNEX)
            .for_each(|owner| *owner = FREE);
        territories.spread(FREE);
        territories
    }

    /// Returns whether a point lies in a shop, or in an annex of one.
    pub fn is_built(&self, point: Vec2) -> bool {
        let [x, y] = (point / self.pixel + 1.0).to_array().map(|coordinate| coordinate as usize);
        let index = y * self.width + x.min(self.width - 1);
        let belongs_to_shop = self.owners.get(index).is_some_and(|&owner| owner < ANNEX);
        belongs_to_shop && self.nearest_built[index] == index
    }

    /// Returns the lower left corner of a pixel. The first row and column are outside.
    fn corner(&self, index: usize) -> Vec2 {
        let column = index % self.width;
        let row = index / self.width;
        (Vec2::new(column as f64, row as f64) - 1.0) * self.pixel
    }

    /// Gives the pixels within a ring to an owner. A pixel that is `OUTSIDE` changes only if the
    /// new owner is `FREE`.
    fn fill(&mut self, ring: &[Vec2], owner: u32) {
        for (row, owners) in self.owners.chunks_exact_mut(self.width).enumerate() {
            // The ring's sides cross the middle line of this row in pairs, and the pixels between
            // each pair are inside.
            let y = (row as f64 - 0.5) * self.pixel;
            let crossed = sides(ring).filter(|[a, b]| (a.y < y) != (b.y < y));
            let column_of_crossing = |[a, b]: [Vec2; 2]| {
                let x = a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
                // Adding 1 skips the frame, and adding 0.5 rounds to the nearest column.
                (x / self.pixel + 1.5) as usize
            };
            let mut columns = Vec::from_iter(crossed.map(column_of_crossing));
            columns.sort_unstable();
            for pair in columns.chunks_exact(2) {
                let within = owners.iter_mut().take(pair[1]).skip(pair[0]);
                within
                    .filter(|pixel| owner == FREE || **pixel != OUTSIDE)
                    .for_each(|pixel| *pixel = owner);
            }
        }
    }

    /// Gives each pixel whose owner is `claimable` to the nearest shop. It also stores that shop's
    /// nearest pixel in `nearest_built`.
    fn spread(&mut self, claimable: u32) {
        let shops = (0..self.owners.len()).filter(|&index| self.owners[index] < ANNEX);
        // An entry has the millimetres to a shop's pixel, the pixel to claim, and that shop's
        // pixel. The nearest comes first.
        let mut queue = BinaryHeap::from_iter(shops.map(|index| Reverse((0, index, index))));
        while let Some(Reverse((_, index, source))) = queue.pop() {
            // A nearer shop has claimed this pixel already.
            if index != source && self.owners[index] != claimable {
                continue;
            }
            (self.owners[index], self.nearest_built[index]) = (self.owners[source], source);
            for next in [index - 1, index + 1, index - self.width, index + self.width] {
                if self.owners[next] == claimable {
                    let metres = self.corner(next).distance(self.corner(source));
                    let millimetres = (1e3 * metres) as u64;
                    queue.push(Reverse((millimetres, next, source)));
                }
            }
        }
    }

    /// Traces all borders, from junction to junction.
    pub fn borders(&self) -> (Vec<Border>, Vec<BorderJunction>) {
        // For each corner, the next corners along a border, with the gap there.
        let mut steps = BTreeMap::<usize, Vec<(usize, f64)>>::new();
        let width = self.width;
        for index in (width..self.owners.len()).filter(|&index| self.owners[index] < ANNEX) {
            // The pixel's left side and its lower side both start at the corner `index`.
            for (neighbour, end_corner) in [(index - 1, index + width), (index - width, index + 1)]
            {
                let belongs_to_shop = self.owners[neighbour] < ANNEX;
                if belongs_to_shop && self.owners[neighbour] != self.owners[index] {
                    let built_here = self.corner(self.nearest_built[index]);
                    let built_there = self.corner(self.nearest_built[neighbour]);
                    let gap = built_here.distance(built_there) - self.pixel;
                    steps.entry(index).or_default().push((end_corner, gap));
                    steps.entry(end_corner).or_default().push((index, gap));
                }
            }
        }
        // A corner is at the boundary if one of the four pixels around it is outside.
        let is_outer = |corner: usize| {
            [0, 1, width, width + 1].iter().any(|back| self.owners[corner - back] == OUTSIDE)
        };
        let junctions = Vec::from_iter(
            steps
                .iter()
                .filter(|&(&corner, onward)| onward.len() != 2 || is_outer(corner))
                .map(|(&corner, _)| corner),
        );
        // Each step is removed in both directions as it is taken, so no border is traced twice.
        let mut borders = Vec::new();
        for (first_junction, &start) in junctions.iter().enumerate() {
            while steps.get(&start).is_some_and(|onward| !onward.is_empty()) {
                let mut here = start;
                let mut border = Border {
                    ends: [first_junction; 2],
                    points: vec![self.corner(start)],
                    gaps: Vec::new(),
                };
                while let Some((next, gap)) = steps.get_mut(&here).and_then(Vec::pop) {
                    steps.entry(next).or_default().retain(|&(corner, _)| corner != here);
                    border.points.push(self.corner(next));
                    border.gaps.push(gap);
                    here = next;
                    if let Ok(last_junction) = junctions.binary_search(&here) {
                        border.ends[1] = last_junction;
                        break;
                    }
                }
                borders.push(border);
            }
        }
        let junction = |corner: usize| BorderJunction {
            position: self.corner(corner),
            is_outer: is_outer(corner),
        };
        (borders, junctions.into_iter().map(junction).collect())
    }
}

//! Everyone at one moment, in a spatial hash that is rebuilt by one counting sort.

use flaneur_base::Vec2;
use glam::IVec2;

/// The side of a cell, in metres.
const CELL: f64 = 1.25;
/// The hash table has at least this many buckets for each person, and `LEAST_BUCKETS` in all.
const BUCKETS_PER_BODY: usize = 4;
const LEAST_BUCKETS: usize = 64;

/// What others can see of a walker.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Body {
    pub position: Vec2,
    /// The mean over the last step.
    pub velocity: Vec2,
    /// Where the walker is going. It is used to tell companions from strangers.
    pub goal: Vec2,
}

#[derive(Debug, Clone, Copy, Default)]
struct Entry {
    body: Body,
    row: i32,
    index: u32,
}

/// Everyone at one moment. Its size in memory depends on the number of people, not on how far apart
/// they are.
#[derive(Debug, Clone, Default)]
pub struct Crowd {
    bodies: Vec<Body>,
    /// In order of bucket.
    entries: Vec<Entry>,
    /// Where each bucket's entries start, followed by the total number of entries.
    starts: Vec<u32>,
    mask: usize,
}

impl Crowd {
    /// Replaces everyone, reusing the memory.
    pub fn refill(&mut self, bodies: impl IntoIterator<Item = Body>) {
        self.bodies.clear();
        self.bodies.extend(bodies);
        let buckets = (BUCKETS_PER_BODY * self.bodies.len()).next_power_of_two().max(LEAST_BUCKETS);
        self.mask = buckets - 1;
        self.starts.clear();
        self.starts.resize(buckets + 1, 0);
        // The bodies in each bucket are counted. The running sums then give where each bucket ends.
        for body in &self.bodies {
            self.starts[bucket(cell(body.position)) & self.mask] += 1;
        }
        for i in 1..=buckets {
            self.starts[i] += self.starts[i - 1];
        }
        self.entries.resize(self.bodies.len(), Entry::default());
        // Each bucket is filled from its end, so its value in `starts` counts down to the index
        // where the bucket begins.
        for (index, &body) in self.bodies.iter().enumerate().rev() {
            let cell = cell(body.position);
            let start = &mut self.starts[bucket(cell) & self.mask];
            *start -= 1;
            self.entries[*start as usize] = Entry { body, row: cell.y, index: index as u32 };
        }
    }

    /// Everyone, in the order in which they were given.
    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// Calls `visit` once for everyone within `radius` of `point`, with their index.
    #[inline]
    pub fn near(&self, point: Vec2, radius: f64, mut visit: impl FnMut(usize, &Body)) {
        if self.bodies.is_empty() {
            return;
        }
        let (low, high) = (cell(point - radius), cell(point + radius));
        let buckets = self.mask + 1;
        let width = ((high.x - low.x + 1) as usize).min(buckets);
        for row in low.y..=high.y {
            // The cells of a row lie side by side, but may wrap round the table's end.
            let first = bucket(IVec2::new(low.x, row)) & self.mask;
            let end = first + width;
            let before_wrap = (first, end.min(buckets));
            // This range is empty unless the row wraps.
            let after_wrap = (0, end.saturating_sub(buckets));
            for (from, to) in [before_wrap, after_wrap] {
                for entry in &self.entries[self.starts[from] as usize..self.starts[to] as usize] {
                    // Other rows can share these buckets. Testing the row avoids a second visit.
                    let within = entry.body.position.distance_squared(point) <= radius * radius;
                    if within & (entry.row == row) {
                        visit(entry.index as usize, &entry.body);
                    }
                }
            }
        }
    }
}

/// The column and the row of the cell that holds a point.
#[inline]
fn cell(point: Vec2) -> IVec2 {
    // Casting rounds towards zero, so every accepted coordinate is first shifted to a positive
    // value.
    const SHIFT: f64 = (1 << 28) as f64;
    let scaled = point * (1.0 / CELL) + SHIFT;
    scaled.as_ivec2()
}

/// A hash under which the cells of one row follow each other.
#[inline]
fn bucket(IVec2 { x: column, y: row }: IVec2) -> usize {
    // The factor is about 2³² divided by the golden ratio, which scatters the rows over the table.
    (column as u32).wrapping_add((row as u32).wrapping_mul(0x9e37_79b1) >> 8) as usize
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn finds_exactly_what_a_plain_scan_finds() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut crowd = Crowd::default();
        for (people, side, origin) in [(700, 30.0, -15.0), (5, 200.0, 0.0), (300, 9.0, 5.6e6)] {
            let mut point = || Vec2::new(rng.random(), rng.random()) * side + origin;
            crowd.refill((0..people).map(|_| Body { position: point(), ..Body::default() }));
            for radius in [0.3, 3.0, 120.0].repeat(30) {
                let (centre, mut found) = (point(), Vec::new());
                crowd.near(centre, radius, |index, _| found.push(index));
                found.sort_unstable();
                let within = |&i: &usize| crowd.bodies()[i].position.distance(centre) <= radius;
                assert_eq!(found, (0..people).filter(within).collect::<Vec<_>>());
            }
        }
    }
}

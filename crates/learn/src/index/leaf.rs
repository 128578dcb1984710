//! Up to 64 points, column by column. A value takes 16 bits within its column's range in the leaf,
//! since a tree that outgrows the cache mostly waits for memory.

use super::{LEAF, RESPONSE, Row, WIDTH};

/// It takes the room of a [`Row`].
type Column = [u16; LEAF];

#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    /// A code stands for `code * step + low`.
    low: &'a Row,
    step: &'a Row,
    /// One for each feature, and two for the response.
    columns: &'a [Column],
}

impl<'a> Leaf<'a> {
    /// The room that a leaf takes, in rows.
    pub fn size(dims: usize) -> usize {
        2 + dims + 2
    }

    #[inline(always)]
    pub fn new(data: &'a [Row]) -> Self {
        Self { low: &data[0], step: &data[1], columns: bytemuck::cast_slice(&data[2..]) }
    }

    /// The data of a leaf of `points`, which lie from `low` to `high`.
    pub fn encode(points: &[Row], (low, high): (Row, Row), dims: usize) -> Vec<Row> {
        let step: Row = std::array::from_fn(|i| (high[i] - low[i]) / f32::from(u16::MAX));
        let mut data = vec![[0.0; WIDTH]; Self::size(dims)];
        (data[0], data[1]) = (low, step);
        let columns: &mut [Column] = bytemuck::cast_slice_mut(&mut data[2..]);
        for (column, place) in columns.iter_mut().zip((0..dims).chain(RESPONSE..WIDTH)) {
            for (code, point) in column.iter_mut().zip(points) {
                // A constant column gives NaN, which becomes zero.
                *code = ((point[place] - low[place]) / step[place]).round() as u16;
            }
        }
        data
    }

    #[inline]
    pub fn row(&self, lane: usize) -> Row {
        let (features, response) = self.columns.split_at(self.columns.len() - 2);
        let mut codes = [0; WIDTH];
        for (code, column) in codes.iter_mut().zip(features) {
            *code = column[lane];
        }
        (codes[RESPONSE], codes[RESPONSE + 1]) = (response[0][lane], response[1][lane]);
        std::array::from_fn(|i| f32::from(codes[i]) * self.step[i] + self.low[i])
    }

    /// Squared, and also for unused lanes. `upcoming` is fetched into the cache meanwhile.
    #[inline(always)]
    pub fn distances(&self, query: &[f32], upcoming: Self) -> [f32; LEAF] {
        prefetch(upcoming.low);
        prefetch(upcoming.step);
        let scales = self.low.iter().zip(self.step);
        let columns = self.columns.iter().zip(upcoming.columns);
        let mut sums = [0.0; LEAF];
        for (((column, upcoming), (low, step)), q) in columns.zip(scales).zip(query) {
            prefetch(upcoming);
            for lane in 0..LEAF {
                let difference = f32::from(column[lane]) * step + low - q;
                sums[lane] += difference * difference;
            }
        }
        sums
    }
}

#[inline(always)]
fn prefetch<T>(_data: &T) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of::<T>()).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        let line = std::ptr::from_ref(_data).cast::<i8>().wrapping_add(offset);
        // SAFETY: every x86-64 has the instruction, and it neither faults nor changes memory.
        #[allow(unsafe_code, unused_unsafe)]
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(line);
        }
    }
}

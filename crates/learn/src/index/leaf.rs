//! A leaf stores up to 64 points, column by column. Each value is rounded to 16 bits within the
//! range of its column, because a search of a large tree mostly waits for memory.

use super::row::{BoundingBox, RESPONSE, Row, WIDTH};

/// The most points in a leaf.
pub(super) const LEAF: usize = 64;
/// The room that a column takes, in floats.
const COLUMN_FLOATS: usize = size_of::<CodeColumn>() / size_of::<f32>();

/// One value of each point, as a *code*: the value rounded to 16 bits.
type CodeColumn = [u16; LEAF];

#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    /// A code is decoded as `code * unit + low`.
    low: &'a Row,
    unit: &'a Row,
    /// There is one column for each feature, and there are two for the response.
    columns: &'a [CodeColumn],
}

impl<'a> Leaf<'a> {
    /// The room that a leaf takes, in floats.
    pub fn floats(dims: usize) -> usize {
        2 * WIDTH + (dims + 2) * COLUMN_FLOATS
    }

    #[inline(always)]
    pub fn new(data: &'a [f32]) -> Self {
        // The data starts with two rows, `low` and `unit`. The columns follow.
        let (scales, columns) = data.split_at(2 * WIDTH);
        let (scales, columns) = (scales.as_chunks().0, columns.as_chunks::<COLUMN_FLOATS>().0);
        Self { low: &scales[0], unit: &scales[1], columns: bytemuck::cast_slice(columns) }
    }

    /// Encodes `points`, which lie from `low` to `high`, as the data that [`Leaf::new`] reads.
    pub fn encode(points: &[Row], BoundingBox { low, high }: BoundingBox, dims: usize) -> Vec<f32> {
        let unit: Row = std::array::from_fn(|i| (high[i] - low[i]) / f32::from(u16::MAX));
        let mut data = [low, unit].concat();
        data.resize(Self::floats(dims), 0.0);
        let columns: &mut [CodeColumn] = bytemuck::cast_slice_mut(&mut data[2 * WIDTH..]);
        // The places between the features and the response are unused, and get no column.
        for (column, place) in columns.iter_mut().zip((0..dims).chain(RESPONSE..WIDTH)) {
            for (code, point) in column.iter_mut().zip(points) {
                // A constant column gives NaN, which becomes zero.
                *code = ((point[place] - low[place]) / unit[place]).round() as u16;
            }
        }
        data
    }

    /// Decodes one point. A *lane* is the index of a point within the leaf.
    #[inline]
    pub fn row(&self, lane: usize) -> Row {
        let (features, response) = self.columns.split_at(self.columns.len() - 2);
        let mut codes = [0; WIDTH];
        for (code, column) in codes.iter_mut().zip(features) {
            *code = column[lane];
        }
        (codes[RESPONSE], codes[RESPONSE + 1]) = (response[0][lane], response[1][lane]);
        std::array::from_fn(|i| f32::from(codes[i]) * self.unit[i] + self.low[i])
    }

    /// Returns the squared distance from `query` to the point in each lane, also for lanes that
    /// hold no point. Meanwhile, the `upcoming` leaf is fetched into the cache.
    #[inline(always)]
    pub fn distances(&self, query: &[f32], upcoming: Self) -> [f32; LEAF] {
        prefetch(upcoming.low);
        prefetch(upcoming.unit);
        let scales = self.low.iter().zip(self.unit);
        let columns = self.columns.iter().zip(upcoming.columns);
        let mut sums = [0.0; LEAF];
        for (((column, upcoming), (low, unit)), wanted) in columns.zip(scales).zip(query) {
            prefetch(upcoming);
            for lane in 0..LEAF {
                let difference = f32::from(column[lane]) * unit + low - wanted;
                sums[lane] += difference * difference;
            }
        }
        sums
    }
}

/// Asks the processor to load a value into its cache, in lines of 64 bytes. It does nothing on
/// processors other than x86-64.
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

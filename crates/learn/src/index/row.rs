//! A row is one sample as the index and the regression see it.

/// The length of a row. Every kernel follows this constant.
///
/// It can be any multiple of 4 that leaves room for the features; other values do not compile. A
/// multiple of 16 keeps rows on cache lines. A library records the width that it was built with. If
/// that width differs from this constant, the trees are rebuilt from the samples when the library
/// is opened.
pub const WIDTH: usize = 32;
/// The last two places of a row hold the response, which is stored but not searched.
pub const RESPONSE: usize = WIDTH - 2;
/// The most features that fit in front of the response.
pub const MAX_FEATURES: usize = RESPONSE;

/// Features, then zeros, then the response.
pub type Row = [f32; WIDTH];

#[inline]
pub fn response_of(row: &Row) -> [f32; 2] {
    [row[RESPONSE], row[RESPONSE + 1]]
}

/// The least and the greatest value that some rows have in each place.
#[derive(Clone, Copy)]
pub(super) struct BoundingBox {
    pub low: Row,
    pub high: Row,
}

impl BoundingBox {
    pub fn of_points(points: impl Iterator<Item = Row>) -> Self {
        Self::of_boxes(points.map(|point| Self { low: point, high: point }))
    }

    pub fn of_boxes(boxes: impl Iterator<Item = Self>) -> Self {
        let empty = Self { low: [f32::INFINITY; WIDTH], high: [f32::NEG_INFINITY; WIDTH] };
        boxes.fold(empty, |outer, inner| Self {
            low: std::array::from_fn(|i| outer.low[i].min(inner.low[i])),
            high: std::array::from_fn(|i| outer.high[i].max(inner.high[i])),
        })
    }
}

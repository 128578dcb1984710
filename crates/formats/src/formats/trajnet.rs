//! TrajNet, and the ETH/UCY benchmark files of the same layout: `frame id x y`, in metres.

use std::collections::BTreeMap;

use flaneur_base::{Vec2, median};

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::read::units::Time;
use crate::text::{Head, as_number};

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

/// One of the rows that were sampled from the table to recognise its format.
struct SampleRow {
    frame: f64,
    point: Vec2,
}

/// Recognises a table that has no header and four columns, with the id in the second column.
fn dialect(head: &Head) -> Option<Dialect> {
    if head.width() != 4 || !head.is_bare_with_whole(&[0, 1]) || id_column(head) != Some(1) {
        return None;
    }
    // By convention ten frames are 0.4 s. If the rows are not usually ten frames apart, no frame
    // rate is assumed.
    let mut frame_steps: Vec<f64> = paths(head, 1)
        .iter()
        .flat_map(|path| path.windows(2).map(|pair| pair[1].frame - pair[0].frame))
        .collect();
    let has_usual_step = median(&mut frame_steps) == Some(10.0);
    Some(Dialect {
        frames: if has_usual_step { Time::UsualFrames(25.0) } else { Time::Frames },
        withheld: Some("?"),
        ..Dialect::with_columns("TrajNet", "frame id x y")
    })
}

/// Decides which of the first two columns is the id. The other is the frame. The id column groups
/// the rows into clearly smoother paths. Returns `None` if neither column does.
pub(super) fn id_column(head: &Head) -> Option<usize> {
    let groupings = [0, 1].map(|id| paths(head, id));
    // Roughness is the distance of a row from the midpoint of its two neighbours. If no path has
    // three rows, it is the length of a step.
    let window_rows = if groupings.iter().flatten().any(|path| path.len() > 2) { 3 } else { 2 };
    let roughness = |window: &[SampleRow]| {
        let (first, last) = (window[0].point, window[window_rows - 1].point);
        let other_end = if window_rows > 2 { last } else { first };
        let expected = first.midpoint(other_end);
        window[1].point.distance(expected)
    };
    let median_roughness = groupings.map(|paths| {
        let mut values: Vec<f64> =
            paths.iter().flat_map(|path| path.windows(window_rows).map(roughness)).collect();
        median(&mut values)
    });
    // A column wins if its paths are less than half as rough, or if the other gives no paths.
    match median_roughness {
        [Some(first), second] if second.is_none_or(|second| 2.0 * first < second) => Some(0),
        [first, Some(second)] if first.is_none_or(|first| 2.0 * second < first) => Some(1),
        _ => None,
    }
}

/// Groups the sample's rows into paths in order of frame, taking column `id_index` for the id.
/// `id_index` is 0 or 1, and the other of these two columns is the frame.
fn paths(head: &Head, id_index: usize) -> Vec<Vec<SampleRow>> {
    let mut paths = BTreeMap::<_, Vec<_>>::new();
    for row in &head.sample {
        let frame_index = 1 - id_index;
        let numbers = [id_index, frame_index, 2, 3].map(|column| as_number(row.get(column)?));
        if let [Some(id), Some(frame), Some(x), Some(y)] = numbers {
            paths.entry(id as i64).or_default().push(SampleRow { frame, point: Vec2::new(x, y) });
        }
    }
    paths.values_mut().for_each(|path| path.sort_by(|a, b| a.frame.total_cmp(&b.frame)));
    paths.into_values().collect()
}

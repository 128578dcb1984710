//! TrajNet, and the ETH/UCY benchmark files of the same layout: `frame id x y`, in metres.

use std::collections::BTreeMap;

use flaneur_base::{Vec2, median};

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::read::units::Time;
use crate::text::{Head, as_number};

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

/// One row of the table's sample.
struct SampleRow {
    frame: f64,
    point: Vec2,
}

fn dialect(head: &Head) -> Option<Dialect> {
    if head.width() != 4 || !head.is_bare_with_whole(&[0, 1]) || id_column(head) != Some(1) {
        return None;
    }
    // By convention ten frames are 0.4 s. A file with another step follows no convention.
    let has_usual_step = median(
        &mut paths(head, 1)
            .iter()
            .flat_map(|path| path.windows(2).map(|pair| pair[1].frame - pair[0].frame))
            .collect::<Vec<_>>(),
    ) == Some(10.0);
    Some(Dialect {
        frames: if has_usual_step { Time::UsualFrames(25.0) } else { Time::Frames },
        withheld: Some("?"),
        ..Dialect::with_columns("TrajNet", "frame id x y")
    })
}

/// Decides which of the first two columns is the id, and so not the frame. It is the one that
/// groups the rows into clearly smoother paths.
pub(super) fn id_column(head: &Head) -> Option<usize> {
    let both = [0, 1].map(|id| paths(head, id));
    // Roughness is measured on three rows at a time. If no path has three, step lengths are used.
    let rows = if both.iter().flatten().any(|path| path.len() > 2) { 3 } else { 2 };
    let roughness = |window: &[SampleRow]| {
        window[1]
            .point
            .distance(window[0].point.midpoint(window[if rows > 2 { 2 } else { 0 }].point))
    };
    match both.map(|paths| {
        median(
            &mut paths
                .iter()
                .flat_map(|path| path.windows(rows).map(roughness))
                .collect::<Vec<_>>(),
        )
    }) {
        [Some(first), second] if second.is_none_or(|second| 2.0 * first < second) => Some(0),
        [first, Some(second)] if first.is_none_or(|first| 2.0 * second < first) => Some(1),
        _ => None,
    }
}

/// Groups the sample's rows into paths in order of frame, taking column `id` for the id.
fn paths(head: &Head, id: usize) -> Vec<Vec<SampleRow>> {
    let mut paths = BTreeMap::<_, Vec<_>>::new();
    for row in &head.sample {
        if let [Some(id), Some(frame), Some(x), Some(y)] =
            [id, 1 - id, 2, 3].map(|i| as_number(row.get(i)?))
        {
            paths.entry(id as i64).or_default().push(SampleRow { frame, point: Vec2::new(x, y) });
        }
    }
    paths.values_mut().for_each(|path| path.sort_by(|a, b| a.frame.total_cmp(&b.frame)));
    paths.into_values().collect()
}

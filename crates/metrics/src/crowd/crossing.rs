//! The crossings of a line, and the flow across it.

use flaneur_base::Vec2;
use flaneur_geometry::{Line, Wall};
use flaneur_tracks::{Track, Tracks};
use serde::Serialize;

use crate::statistics::checked_divide;

/// A crossing is complete once the person is this many metres from the line.
const CLEARANCE: f64 = 0.25;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crossing {
    /// The index of the track in its set.
    pub track: usize,
    pub time: f64,
    pub is_forward: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Flow {
    pub name: String,
    pub length: f64,
    pub crossings: usize,
    pub forward: usize,
    pub backward: usize,
    /// The number of crossings, divided by the time from the first crossing to the last. PedPy
    /// defines it in the same way.
    pub flow_per_s: Option<f64>,
    pub specific_flow_per_m_s: Option<f64>,
    /// The crossings in order of time, which give the N-t curve: the count of crossings against
    /// time.
    #[serde(skip)]
    pub events: Vec<Crossing>,
}

impl Flow {
    /// Finds every crossing of `line` by a track of the set, and the flow that they make.
    pub(crate) fn across(line: &Line, set: &Tracks) -> Self {
        let mut events = Vec::new();
        for (index, track) in set.tracks.iter().enumerate() {
            for_each_crossing(line, track, |time, is_forward| {
                events.push(Crossing { track: index, time, is_forward })
            });
        }
        events.sort_by(|a, b| a.time.total_cmp(&b.time));
        let ends = events.first().zip(events.last());
        let flow = ends
            .and_then(|(first, last)| checked_divide(events.len() as f64, last.time - first.time));
        let length = line.from.distance(line.to);
        let forward = events.iter().filter(|crossing| crossing.is_forward).count();
        Self {
            name: line.name.clone(),
            length,
            crossings: events.len(),
            forward,
            backward: events.len() - forward,
            flow_per_s: flow,
            specific_flow_per_m_s: flow.map(|flow| flow / length),
            events,
        }
    }
}

/// Calls `found` with the time of each crossing, and with whether it is forward (from left to right).
///
/// A move leads from one row to the next. Moves over the line are summed until the person is
/// `CLEARANCE` away from it, or the track ends. If the moves do not cancel, they are one crossing,
/// at the time of the first move in that direction.
fn for_each_crossing(line: &Line, track: &Track, mut found: impl FnMut(f64, bool)) {
    let along = line.to - line.from;
    let segment = Wall { from: line.from, to: line.to };
    let left_offset = |point: Vec2| along.perp_dot(point - line.from);
    // `net_forward` is the number of forward moves minus the number of backward moves. The other
    // two hold the time of the first move in each direction.
    let (mut net_forward, mut first_forward, mut first_backward) = (0i64, None, None);
    let mut was_left = None;
    for (row, &point) in track.points.iter().enumerate() {
        // A person who is exactly on the line is still on the side that they came from.
        let offset = left_offset(point);
        let is_left = if offset != 0.0 { Some(offset > 0.0) } else { was_left };
        // A move that changes sides is forward if it starts on the left.
        if let Some(is_forward) = was_left
            && is_left != was_left
        {
            let before = track.points[row - 1];
            // The move meets the line, or its extension, at one point. The two shares say how far
            // that point is along the move and along the line.
            let move_share = left_offset(before) / (left_offset(before) - offset);
            let line_share =
                (before.lerp(point, move_share) - line.from).dot(along) / along.length_squared();
            if (0.0..=1.0).contains(&line_share) {
                net_forward += if is_forward { 1 } else { -1 };
                let (start, end) = (track.times[row - 1], track.times[row]);
                let first = if is_forward { &mut first_forward } else { &mut first_backward };
                first.get_or_insert(start + move_share * (end - start));
            }
        }
        was_left = is_left;
        let is_crossing = first_forward.is_some() || first_backward.is_some();
        let is_last_row = row + 1 == track.points.len();
        if is_crossing && (is_last_row || segment.distance_squared(point) > CLEARANCE * CLEARANCE) {
            let first = if net_forward > 0 { first_forward } else { first_backward };
            if net_forward != 0
                && let Some(time) = first
            {
                found(time, net_forward > 0);
            }
            (net_forward, first_forward, first_backward) = (0, None, None);
        }
    }
}

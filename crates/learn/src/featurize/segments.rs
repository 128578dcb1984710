//! The resampled tracks of a recording, tick by tick.

use std::ops::Range;

use flaneur_base::{Error, Result, Vec2, counted};
use flaneur_geometry::{Floor, OFF_FLOOR_TOLERANCE};
use flaneur_perception::{Body, Crowd};
use flaneur_tracks::{Clock, Jitter, Segment, Track};
use rayon::prelude::*;

/// If a larger share of the positions is off the floor, the floor does not belong to the recording.
const MOST_OFF_FLOOR: f64 = 0.2;
/// This many others within `CRUSH_RADIUS` metres make a crush.
const CRUSH: usize = 4;
const CRUSH_RADIUS: f64 = 1.0;

/// Takes the tracker's jitter out of the tracks, which would otherwise be learned as sway. Then puts
/// them on the clock and on the floor.
pub(super) fn segments_of(
    tracks: &[Track],
    clock: Clock,
    floor: &Floor,
    notes: &mut Vec<String>,
) -> Result<Vec<Segment>> {
    let segments = match Jitter::of(tracks) {
        Some(jitter) => {
            notes.push(format!("took a jitter of {:.3} m out of the tracks", jitter.metres));
            let smoothed: Vec<_> =
                tracks.par_iter().map(|track| jitter.removed_from(track)).collect();
            clock.resample(&smoothed)?
        }
        None => clock.resample(tracks)?,
    };
    onto_floor(segments, floor, notes)
}

/// Moves points that lie just off the floor onto it, and drops points that lie further off. A
/// segment is split where a point is dropped. Both changes are reported in `notes`. Fails if too
/// many points are dropped.
fn onto_floor(
    segments: Vec<Segment>,
    floor: &Floor,
    notes: &mut Vec<String>,
) -> Result<Vec<Segment>> {
    // Each point becomes its position on the floor, or `None` if it is too far off.
    let admitted: Vec<Vec<Option<Vec2>>> = segments
        .par_iter()
        .map(|segment| segment.points.iter().map(|&p| floor.admit(p)).collect())
        .collect();
    let mut kept = Vec::new();
    // These count all points, those that were moved, and those that are too far off the floor.
    let (mut total, mut moved, mut off) = (0, 0, 0);
    for (segment, places) in segments.iter().zip(&admitted) {
        total += places.len();
        off += places.iter().filter(|place| place.is_none()).count();
        moved +=
            segment.points.iter().zip(places).filter(|(a, b)| b.is_some_and(|b| b != **a)).count();
        let mut first_tick = segment.first_tick;
        for stretch in places.split(Option::is_none) {
            if !stretch.is_empty() {
                let points = stretch.iter().flatten().copied().collect();
                kept.push(Segment { track: segment.track, first_tick, points });
            }
            // The `+ 1` skips the tick of the point that was left out.
            first_tick += stretch.len() as i64 + 1;
        }
    }
    if off as f64 > MOST_OFF_FLOOR * total as f64 {
        return Err(Error::new(
            format!(
                "{off} of {total} positions are more than {OFF_FLOOR_TOLERANCE} m off the floor"
            ),
            "give <<floor>> the same origin, axes and unit (metres) as the tracks",
        ));
    }
    if moved > 0 {
        notes
            .push(format!("moved {} onto the floor from just outside", counted(moved, "position")));
    }
    if off > 0 {
        notes.push(format!(
            "left out {} over {OFF_FLOOR_TOLERANCE} m off the floor",
            counted(off, "position")
        ));
    }
    Ok(kept)
}

/// Returns, for each point of each segment, whether the walker is in a crush there.
pub fn jammed(segments: &[Segment], step: f64) -> Vec<Vec<bool>> {
    let mut jammed = vec![Vec::new(); segments.len()];
    let mut crowd = Crowd::default();
    for_each_tick(&segments.iter().map(ticks_of).collect::<Vec<_>>(), |tick, present| {
        crowd.refill(present.iter().map(|&i| body_at(&segments[i], tick, step)));
        for (&segment, body) in present.iter().zip(crowd.bodies()) {
            let mut count_including_self = 0;
            crowd.near(body.position, CRUSH_RADIUS, |_, _| count_including_self += 1);
            jammed[segment].push(count_including_self > CRUSH);
        }
    });
    jammed
}

/// Calls `visit` for each tick at which someone is present. A *span* is the range of ticks in which
/// one walker is present. `visit` gets the indices of the current spans, in order of entry.
pub(super) fn for_each_tick(spans: &[Range<i64>], mut visit: impl FnMut(i64, &[usize])) {
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by_key(|&i| spans[i].start);
    let mut waiting = order.into_iter().peekable();
    let mut present = Vec::new();
    let mut tick = 0;
    loop {
        if present.is_empty() {
            // Nobody is there, so the clock jumps to the next entry.
            let Some(&next) = waiting.peek() else { break };
            tick = spans[next].start;
        }
        present.extend(std::iter::from_fn(|| waiting.next_if(|&i| spans[i].start == tick)));
        visit(tick, &present);
        tick += 1;
        present.retain(|&i| spans[i].end > tick);
    }
}

pub(super) fn ticks_of(segment: &Segment) -> Range<i64> {
    segment.first_tick..segment.first_tick + segment.points.len() as i64
}

/// The position and the velocity of a walker at a tick, without a goal. A walker who has just
/// appeared is seen as standing.
pub(super) fn body_at(segment: &Segment, tick: i64, step: f64) -> Body {
    let at = (tick - segment.first_tick) as usize;
    let position = segment.points[at];
    let velocity = (position - segment.points[at.saturating_sub(1)]) / step;
    Body { position, velocity, goal: position }
}

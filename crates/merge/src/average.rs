//! One track from the fragments of one person.

use flaneur_base::Vec2;
use flaneur_tracks::{Track, to_microseconds};

use crate::fragment::Fragment;

/// Averages fragments into one track. The rows keep the times of one fragment, the leader, for as
/// long as it lasts. Each position is the mean of all fragments at that time, weighted by their
/// precision.
pub(crate) fn average(members: &[&Fragment]) -> Track {
    let rows = members.iter().enumerate().flat_map(|(member, fragment)| {
        fragment.track.times.iter().enumerate().map(move |(row, &time)| (time, member, row))
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by(|(a, ..), (b, ..)| a.total_cmp(b));
    // The fragments that have not started yet, with the next one last.
    let mut waiting = members.to_vec();
    waiting.sort_by(|a, b| b.track.start().total_cmp(&a.track.start()));
    let mut track = members[0].track.select([]);
    let mut present = Vec::<&Fragment>::new();
    // The fragment and the row that gave the last row of the track.
    let mut last_source = None::<(usize, usize)>;
    for (time, member, row) in rows {
        let fragment = members[member];
        if let Some((leader, leader_row)) = last_source {
            let (times, step) = (&members[leader].track.times, members[leader].step);
            let leader_goes_on =
                times.get(leader_row + 1).is_some_and(|next| next - times[leader_row] < 1.5 * step);
            let is_too_soon = time - times[leader_row] < 0.25 * step.min(fragment.step);
            // Another fragment takes over only when the leader ends or misses a row. The times must
            // also increase after rounding.
            let must_wait = leader != member && (leader_goes_on || is_too_soon);
            if must_wait || to_microseconds(time) <= track.end() {
                continue;
            }
        }
        last_source = Some((member, row));
        while let Some(started) = waiting.pop_if(|next| next.track.start() <= time + 1e-6) {
            present.push(started);
        }
        present.retain(|other| other.track.end() >= time - 1e-6);
        let here = fragment.track.points[row];
        let seen = present
            .iter()
            .filter_map(|other| Some((other.seen_at(time)? - here, other.noise.recip())));
        let mut sum = Vec2::ZERO;
        let mut weight = 0.0_f64;
        for (offset, precision) in seen {
            sum += offset * precision;
            weight += precision;
        }
        // The position is rounded to a micrometre.
        let point = ((here + sum / weight) * 1e6).round() / 1e6;
        track.push(to_microseconds(time), point, fragment.track.labels.get(row).copied());
    }
    track
}

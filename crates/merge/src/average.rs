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
    let mut waiting = members.to_vec();
    waiting.sort_by(|a, b| b.track.start().total_cmp(&a.track.start()));
    let (mut track, mut present) = (members[0].track.select([]), Vec::new());
    // The fragment and the row that gave the last row of the track.
    let mut lead = None::<(usize, usize)>;
    for (time, member, row) in rows {
        let fragment = members[member];
        if let Some((leader, last)) = lead {
            let (times, step) = (&members[leader].track.times, members[leader].step);
            let goes_on = times.get(last + 1).is_some_and(|next| next - times[last] < 1.5 * step);
            let is_too_soon = time - times[last] < 0.25 * step.min(fragment.step);
            if leader != member && (goes_on || is_too_soon) || to_microseconds(time) <= track.end()
            {
                continue;
            }
        }
        lead = Some((member, row));
        present.extend(std::iter::from_fn(|| {
            waiting.pop_if(|next| next.track.start() <= time + 1e-6)
        }));
        present.retain(|other| other.track.end() >= time - 1e-6);
        let here = fragment.track.points[row];
        let seen = present
            .iter()
            .filter_map(|other| Some((other.seen_at(time)? - here, other.noise.recip())));
        let (sum, weight) = seen.fold((Vec2::ZERO, 0.0), |(sum, total), (offset, precision)| {
            (sum + offset * precision, total + precision)
        });
        let point = ((here + sum / weight) * 1e6).round() / 1e6;
        track.push(to_microseconds(time), point, fragment.track.labels.get(row).copied());
    }
    track
}

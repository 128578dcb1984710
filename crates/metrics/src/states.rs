//! How long people stay in each state of a scenario, and how many are in it over time.

use flaneur_tracks::{Label, Tracks};
use serde::Serialize;

/// `Stays::series` divides the time into this many periods.
const PERIODS: usize = 240;
/// The index of the state among a label's texts, which are its gait, state and kind.
const STATE_COLUMN: usize = 1;

/// The stays in one state. Times are in seconds.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Stays {
    pub state: String,
    pub stays: usize,
    pub mean: f64,
    pub longest: f64,
    pub most_at_once: usize,
    /// For each period, its middle time and the mean number of people in the state.
    #[serde(skip)]
    pub series: Vec<[f64; 2]>,
}

/// Measures the stays in each state. A stay lasts from its first row to the first row of the next
/// stay, or to the end of the track.
pub fn stays_in_states(set: &Tracks) -> Vec<Stays> {
    let names = Label::distinct(&set.labels, STATE_COLUMN);
    // For each label, this is the index of its state in `names`, if it has a state.
    let label_states: Vec<_> =
        set.labels.iter().map(|label| names.iter().position(|name| *name == label.state)).collect();
    let state_of = |label: u8| label_states[usize::from(label)];
    let mut stays_by_state = vec![Vec::new(); names.len()];
    for track in &set.tracks {
        let mut row = 0;
        for labels in track.labels.chunk_by(|&a, &b| state_of(a) == state_of(b)) {
            let start = track.times[row];
            row += labels.len();
            if let Some(state) = state_of(labels[0]) {
                let end = track.times.get(row).copied().unwrap_or(track.end());
                stays_by_state[state].push((start, end));
            }
        }
    }
    let used = names.into_iter().zip(stays_by_state).filter(|(_, stays)| !stays.is_empty());
    used.map(|(state, stays)| Stays::of(state, &stays, set.period())).collect()
}

impl Stays {
    /// Summarises the stays in one state, each of which is a start and an end. The series covers
    /// the time from `start` to `end`.
    fn of(state: String, stays: &[(f64, f64)], (start, end): (f64, f64)) -> Self {
        let period = ((end - start) / PERIODS as f64).max(1e-6);
        let middle_of = |index: usize| start + (index as f64 + 0.5) * period;
        let mut series = Vec::from_iter((0..PERIODS).map(|index| [middle_of(index), 0.0]));
        for &(stay_start, stay_end) in stays {
            // Times are now counted in periods. A stay adds the share of each period that it covers.
            let [from, to] = [stay_start, stay_end].map(|time| (time - start) / period);
            let periods = series.iter_mut().enumerate().take(to as usize + 1).skip(from as usize);
            for (index, [_, people]) in periods {
                let (period_start, period_end) = (index as f64, index as f64 + 1.0);
                *people += to.min(period_end) - from.max(period_start);
            }
        }
        let durations = || stays.iter().map(|(from, to)| to - from);
        Self {
            state,
            stays: stays.len(),
            mean: durations().sum::<f64>() / stays.len() as f64,
            longest: durations().fold(0.0, f64::max),
            most_at_once: most_at_once(stays),
            series,
        }
    }
}

/// Returns the largest number of stays that overlap, which is at least 1.
fn most_at_once(stays: &[(f64, f64)]) -> usize {
    let mut changes: Vec<_> = stays.iter().flat_map(|&(from, to)| [(from, 1), (to, -1)]).collect();
    // At equal times an end comes before a start, so stays that only touch do not overlap.
    changes.sort_by(|(time_a, a), (time_b, b)| time_a.total_cmp(time_b).then(a.cmp(b)));
    let (mut present, mut most) = (0, 1);
    for (_, change) in changes {
        present += change;
        most = most.max(present);
    }
    most as usize
}

#[cfg(test)]
mod tests {
    use flaneur_base::Vec2;
    use flaneur_tracks::{Id, Source, Track};

    use super::*;

    #[test]
    fn a_change_of_gait_does_not_end_a_stay() {
        let label = |gait: &str, state: &str| Label { state: state.into(), ..Label::gait(gait) };
        let labels = vec![label("walk", "queue"), label("stand", "queue"), label("walk", "leave")];
        let track = |id: i32, labels: [u8; 5]| Track {
            labels: labels.into(),
            ..Track::new(
                Id::Number(id.into()),
                (0..5).map(|row| (f64::from(row + 2 * id), Vec2::ZERO)),
            )
        };
        let tracks = vec![track(0, [0, 1, 0, 2, 2]), track(1, [0, 2, 2, 2, 2])];
        let [queue, _] =
            &stays_in_states(&Tracks { tracks, labels, source: Source::Simulated })[..]
        else {
            panic!()
        };
        assert_eq!((queue.stays, queue.mean, queue.longest, queue.most_at_once), (2, 2.0, 3.0, 2));
        let person_seconds =
            queue.series.iter().map(|[_, people]| people).sum::<f64>() * 6.0 / PERIODS as f64;
        assert!((person_seconds - 4.0).abs() < 1e-9);
    }
}

//! How long people stay in each state of a scenario, and how many are in it over time.

use flaneur_tracks::{Label, Tracks};
use serde::Serialize;

/// The series has this many points.
const PERIODS: usize = 240;

/// Of one state, in seconds.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Stays {
    pub state: String,
    pub stays: usize,
    pub mean: f64,
    pub longest: f64,
    pub most_at_once: usize,
    /// The middle of each period, and the mean number of people in it.
    #[serde(skip)]
    pub series: Vec<[f64; 2]>,
}

/// A stay lasts from its first row to the first row of the next, or to the end of the track.
pub fn stays_in_states(table: &Tracks) -> Vec<Stays> {
    let names = Label::distinct(&table.labels, 1);
    let states: Vec<_> =
        table.labels.iter().map(|own| names.iter().position(|name| *name == own.state)).collect();
    let mut spans = vec![Vec::new(); names.len()];
    for track in &table.tracks {
        let mut row = 0;
        for stay in track.labels.chunk_by(|&a, &b| states[usize::from(a)] == states[usize::from(b)])
        {
            let span = (
                track.times[row],
                track.times.get(row + stay.len()).copied().unwrap_or(track.end()),
            );
            states[usize::from(stay[0])].into_iter().for_each(|state| spans[state].push(span));
            row += stay.len();
        }
    }
    let used = names.into_iter().zip(spans).filter(|own| !own.1.is_empty());
    used.map(|(state, spans)| Stays::of(state, &spans, table.period())).collect()
}

impl Stays {
    fn of(state: String, spans: &[(f64, f64)], (start, end): (f64, f64)) -> Self {
        let period = ((end - start) / PERIODS as f64).max(1e-6);
        let mut series =
            Vec::from_iter((0..PERIODS).map(|own| [start + (own as f64 + 0.5) * period, 0.0]));
        for &(from, to) in spans {
            let [from, to] = [from, to].map(|time| (time - start) / period);
            for (own, point) in
                series.iter_mut().enumerate().take(to as usize + 1).skip(from as usize)
            {
                point[1] += to.min(own as f64 + 1.0) - from.max(own as f64);
            }
        }
        let mut events: Vec<_> =
            spans.iter().flat_map(|&(from, to)| [(from, 1), (to, -1)]).collect();
        events.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (_, most) =
            events.iter().fold((0, 1), |(now, most), own| (now + own.1, most.max(now + own.1)));
        let lengths = || spans.iter().map(|own| own.1 - own.0);
        Self {
            state,
            stays: spans.len(),
            mean: lengths().sum::<f64>() / spans.len() as f64,
            longest: lengths().fold(0.0, f64::max),
            most_at_once: most as usize,
            series,
        }
    }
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
            queue.series.iter().map(|own| own[1]).sum::<f64>() * 6.0 / PERIODS as f64;
        assert!((person_seconds - 4.0).abs() < 1e-9);
    }
}

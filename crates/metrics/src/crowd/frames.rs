//! Everyone's position and speed, moment by moment.

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{Clock, Tracks};

use super::CrowdOptions;

/// Where nobody is tracked for longer than this many seconds, the recorder was off.
const LONGEST_PAUSE: f64 = 600.0;
/// Of frames times zones.
const MOST_CELLS: usize = 30_000_000;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Spot {
    pub track: usize,
    pub position: Vec2,
    /// Nothing for someone seen only once.
    pub speed: Option<f64>,
}

#[derive(Debug)]
pub(super) struct Frames {
    pub step: f64,
    pub times: Vec<f64>,
    /// In order of frame, and then of track.
    pub spots: Vec<Spot>,
    starts: Vec<usize>,
}

impl Frames {
    pub fn of(table: &Tracks, options: &CrowdOptions, zones: usize) -> Result<Self> {
        let clock = Clock::fitted_to(&table.tracks, options.step);
        let runs = clock.runs(&table.tracks)?;
        let mut spans: Vec<_> = runs
            .iter()
            .map(|run| (run.first_tick, run.first_tick + run.points.len() as i64))
            .collect();
        spans.sort_unstable();
        let mut ticks = Vec::<i64>::new();
        for (first, end) in spans {
            let next = ticks.last().map(|last| last + 1);
            let from = next.filter(|next| (first - next) as f64 * clock.step <= LONGEST_PAUSE);
            ticks.extend(from.unwrap_or(first)..end);
            if ticks.len() * zones.max(1) > MOST_CELLS {
                return Err(Error::new(
                    format!(
                        "at {} s a step, the zones have over {MOST_CELLS} frames in all",
                        clock.step
                    ),
                    "give a longer --step, fewer zones, or a shorter stretch",
                ));
            }
        }
        let frame_of = |tick: i64| ticks.partition_point(|&own| own < tick);
        let mut starts = vec![0; ticks.len() + 1];
        for run in &runs {
            starts[frame_of(run.first_tick) + 1..][..run.points.len()]
                .iter_mut()
                .for_each(|n| *n += 1);
        }
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);

        let (mut spots, mut next) = (vec![Spot::default(); starts[ticks.len()]], starts.clone());
        for runs in runs.chunk_by(|a, b| a.track == b.track) {
            let track = &table.tracks[runs[0].track];
            let unbroken = track.unbroken();
            for run in runs {
                let after =
                    unbroken.partition_point(|own| own.1 + 2e-3 < clock.time(run.first_tick));
                let (first, last) = unbroken[after.min(unbroken.len() - 1)];
                for (frame, &position) in (frame_of(run.first_tick)..).zip(&run.points) {
                    let (time, half) = (clock.time(ticks[frame]), 0.5 * options.speed_window);
                    let (from, to) = (first.max(time - half), last.min(time + half));
                    let speed =
                        (to > from).then(|| track.at(from).distance(track.at(to)) / (to - from));
                    spots[next[frame]] = Spot { track: run.track, position, speed };
                    next[frame] += 1;
                }
            }
        }
        let times = ticks.iter().map(|&tick| clock.time(tick)).collect();
        Ok(Self { step: clock.step, times, spots, starts })
    }

    pub fn get(&self, frame: usize) -> &[Spot] {
        &self.spots[self.starts[frame]..self.starts[frame + 1]]
    }
}

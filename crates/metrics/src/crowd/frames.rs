//! Everyone's position and speed, moment by moment.

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{Clock, Tracks};

use super::options::CrowdOptions;

/// If nobody is tracked for longer than this many seconds, the recorder counts as switched off.
const LONGEST_PAUSE: f64 = 600.0;
/// The limit on the number of frames times the number of zones.
const MOST_ZONE_FRAMES: usize = 30_000_000;
/// Times are rounded, so a tick may lie this many seconds after the end of the part of a track that
/// it belongs to.
const TIME_TOLERANCE: f64 = 2e-3;

/// One person in one frame.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Presence {
    pub track: usize,
    pub position: Vec2,
    /// It is `None` for a person who is seen only once.
    pub speed: Option<f64>,
}

#[derive(Debug)]
pub(super) struct CrowdFrames {
    pub step: f64,
    pub times: Vec<f64>,
    /// These are in order of frame, and then of track.
    pub presences: Vec<Presence>,
    /// The index in `presences` at which each frame starts. The last entry is the length of
    /// `presences`.
    starts: Vec<usize>,
}

impl CrowdFrames {
    /// Samples the position and the speed of everyone at the same moments. Fails if the number of
    /// frames times `zone_count` is too large.
    pub fn of(set: &Tracks, options: &CrowdOptions, zone_count: usize) -> Result<Self> {
        let clock = Clock::fitted_to(&set.tracks, options.step);
        // A run is a part of one track that has a position at each of its ticks.
        let runs = clock.resample(&set.tracks)?;
        let tick_ranges =
            runs.iter().map(|run| (run.first_tick, run.first_tick + run.points.len() as i64));
        let ticks = recorded_ticks(tick_ranges.collect(), clock.step, zone_count)?;
        let frame_of = |wanted: i64| ticks.partition_point(|&tick| tick < wanted);

        // Count the people in each frame, and add up the counts to get the starts.
        let mut starts = vec![0; ticks.len() + 1];
        for run in &runs {
            let first_frame = frame_of(run.first_tick);
            let counts = &mut starts[first_frame + 1..][..run.points.len()];
            counts.iter_mut().for_each(|count| *count += 1);
        }
        for frame in 1..starts.len() {
            starts[frame] += starts[frame - 1];
        }

        let mut presences = vec![Presence::default(); starts[ticks.len()]];
        let mut next_slot = starts.clone();
        for track_runs in runs.chunk_by(|a, b| a.track == b.track) {
            let track = &set.tracks[track_runs[0].track];
            // A stretch is a period in which the track has no gap.
            let stretches = track.unbroken();
            for run in track_runs {
                // A speed is never taken across a gap, so its window is cut to the run's stretch.
                let run_start = clock.time(run.first_tick);
                let stretch =
                    stretches.partition_point(|&(_, end)| end + TIME_TOLERANCE < run_start);
                let (stretch_start, stretch_end) = stretches[stretch.min(stretches.len() - 1)];
                for (frame, &position) in (frame_of(run.first_tick)..).zip(&run.points) {
                    let time = clock.time(ticks[frame]);
                    let half_window = 0.5 * options.speed_window;
                    let from = stretch_start.max(time - half_window);
                    let to = stretch_end.min(time + half_window);
                    let speed =
                        (to > from).then(|| track.at(from).distance(track.at(to)) / (to - from));
                    presences[next_slot[frame]] = Presence { track: run.track, position, speed };
                    next_slot[frame] += 1;
                }
            }
        }
        let times = ticks.iter().map(|&tick| clock.time(tick)).collect();
        Ok(Self { step: clock.step, times, presences, starts })
    }

    /// Returns the people in one frame.
    pub fn get(&self, frame: usize) -> &[Presence] {
        &self.presences[self.starts[frame]..self.starts[frame + 1]]
    }
}

/// Returns the ticks at which the recorder was on: the ticks in the ranges, and in short pauses
/// between the ranges. A range is its first tick and the tick after its last.
fn recorded_ticks(mut ranges: Vec<(i64, i64)>, step: f64, zone_count: usize) -> Result<Vec<i64>> {
    ranges.sort_unstable();
    let mut ticks = Vec::<i64>::new();
    for (first, end) in ranges {
        // After a short pause, the new ticks start right after the last tick. This fills the pause.
        // It also avoids repeating a tick where ranges overlap.
        let next_tick = ticks.last().map(|last| last + 1);
        let is_short_pause = |next: &i64| (first - next) as f64 * step <= LONGEST_PAUSE;
        let from = next_tick.filter(is_short_pause).unwrap_or(first);
        ticks.extend(from..end);
        if ticks.len() * zone_count.max(1) > MOST_ZONE_FRAMES {
            return Err(Error::new(
                format!("at {step} s a step, the zones have over {MOST_ZONE_FRAMES} frames in all"),
                "give a longer <<step>>, fewer zones, or a shorter stretch",
            ));
        }
    }
    Ok(ticks)
}

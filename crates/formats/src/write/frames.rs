//! Tracks on numbered frames and with whole-number ids, as other programs want them.

use flaneur_base::{Error, Result, Vec2, counted, median};
use flaneur_tracks::{Clock, Segment, Source, Tracks};

use crate::FRAME_RATES;

/// Later frames than this come from a calendar, and would only be in the way.
const LATEST_FIRST_FRAME: i64 = 10_000_000;

/// Which moment is frame 0.
#[derive(PartialEq)]
pub(super) enum Origin {
    FirstRow,
    /// Time 0, if that gives modest numbers.
    Clock,
}

pub(super) struct Frames {
    pub fps: f64,
    pub source: Source,
    /// With each one's id, in order of id and frame.
    pub runs: Vec<(i64, Segment)>,
}

/// One position.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub frame: i64,
    pub id: i64,
    pub point: Vec2,
    /// The move that led here, or at a run's start the one that follows.
    pub step: Vec2,
}

impl Frames {
    pub fn of(
        table: &Tracks,
        fps: Option<f64>,
        origin: Origin,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let fps = fps.unwrap_or_else(|| own_rate(table));
        let clock = Clock::fitted_to(&table.tracks, fps.recip());
        let mut runs = clock.runs(&table.tracks)?;
        let first = runs.iter().map(|run| run.first_tick).min().ok_or_else(|| {
            Error::new(
                format!("at {fps} frames a second, no track meets a frame"),
                "give a higher --output-fps",
            )
        })?;
        let is_modest = origin == Origin::Clock && (0..LATEST_FIRST_FRAME).contains(&first);
        let zero = if is_modest { 0 } else { first };
        runs.iter_mut().for_each(|run| run.first_tick -= zero);
        let rows = counted(runs.iter().map(|run| run.points.len()).sum(), "row");
        notes.push(format!(
            "wrote {rows} at {fps} frames a second, with frame 0 at {} s",
            clock.time(zero)
        ));
        let has_names = table.tracks.iter().any(|track| track.id.as_number().is_none());
        notes.extend(has_names.then(|| {
            "this format has no text ids, so tracks are numbered from 1 in order of id".into()
        }));
        let id = |run: &Segment| {
            table.tracks[run.track]
                .id
                .as_number()
                .filter(|_| !has_names)
                .unwrap_or(run.track as i64 + 1)
        };
        Ok(Self {
            fps,
            source: table.source,
            runs: runs.into_iter().map(|run| (id(&run), run)).collect(),
        })
    }

    pub fn by_id(&self) -> impl Iterator<Item = Placed> {
        self.runs.iter().flat_map(|&(id, Segment { first_tick, ref points, .. })| {
            (0..points.len()).map(move |row| {
                let later = row.max(1).min(points.len() - 1);
                let step = points[later] - points[later.saturating_sub(1)];
                Placed { frame: first_tick + row as i64, id, point: points[row], step }
            })
        })
    }

    pub fn by_frame(&self) -> Vec<Placed> {
        let mut rows: Vec<_> = self.by_id().collect();
        rows.sort_by_key(|row| row.frame);
        rows
    }
}

/// To four digits. It averages the usual steps, since times rounded to milliseconds make a 30th
/// of a second 0.033 or 0.034.
fn own_rate(table: &Tracks) -> f64 {
    let pairs = table.tracks.iter().flat_map(|track| track.times.windows(2));
    let mut steps: Vec<_> = pairs.take(1_000_000).map(|pair| pair[1] - pair[0]).collect();
    let Some(usual) = median(&mut steps) else { return 1.0 };
    steps.retain(|step| (step / usual - 1.0).abs() < 0.2);
    let rate = steps.len() as f64 / steps.iter().sum::<f64>();
    format!("{rate:.3e}").parse().unwrap_or(rate).clamp(*FRAME_RATES.start(), 1000.0)
}

//! Every measure of one set of tracks against another.

use flaneur_base::{Error, Result, counted};
use flaneur_floor::Floor;
use flaneur_tracks::{Track, Tracks};
use rayon::prelude::*;
use serde::Serialize;

use crate::entropy::{LEAST_LENGTH, approximate_entropy};
use crate::fractal::{DIVIDERS, fractal_dimension};
use crate::replay::Replay;
use crate::series::Series;
use crate::span::Span;
use crate::{Errors, Histograms, STEP, Safety, mean};

/// The most seconds of all tracks of one set together: 5,500 person-hours.
const MAX_SECONDS: f64 = 2e7;
/// The pattern length of approximate entropy.
const PATTERN: usize = 2;
/// Its tolerance, as a share of the reference's standard deviation. Both sets use the same.
const TOLERANCE: f64 = 0.2;
/// In a shorter series, a pattern often matches nothing but itself.
const BRIEF: usize = 30;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Comparison {
    /// Nothing unless the simulated tracks replay the reference.
    pub errors: Option<Errors>,
    pub replay: Option<Safety>,
    /// How many tracks cross a wall. Nothing on open ground.
    pub through_walls: Option<Paired<usize>>,
    pub fractal_dimension: Paired<Estimate>,
    pub approximate_entropy: Entropies,
    pub kl: Divergence<f64>,
    pub histograms: Divergence<Histograms>,
    /// Why a measure is missing, or leaves tracks out.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Paired<T> {
    pub real: T,
    pub simulated: T,
}

/// A mean over the tracks that are long enough for it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Estimate {
    pub mean: Option<f64>,
    pub tracks: usize,
    pub too_short: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Entropies {
    pub speed: Paired<Estimate>,
    pub acceleration: Paired<Estimate>,
    pub turning: Paired<Estimate>,
}

/// For speed and for turning. Nothing where a set has no such value at all.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Divergence<T> {
    pub speed: Option<T>,
    pub turning: Option<T>,
}

/// In a replay, everything is measured on the same people from entry to arrival.
pub fn compare(real: &Tracks, simulated: &Tracks, floor: &Floor) -> Result<Comparison> {
    let tables = Paired { real, simulated };
    [real, simulated].into_iter().try_for_each(check_size)?;
    let replay = Replay::new(real, simulated);
    let (errors, safety) = replay.as_ref().map(Replay::score).unzip();
    let [real, simulated] = replay.map_or_else(
        || [real, simulated].map(|table| table.tracks.iter().map(Span::whole).collect()),
        |replay| replay.spans(),
    );
    let series = Paired { real, simulated }.map(|spans| spans.iter().map(Series::of).collect());
    let histograms = histograms(&series);
    let crossing =
        |table: &&Tracks| table.tracks.par_iter().filter(|t| crosses_wall(t, floor)).count();
    let mut comparison = Comparison {
        errors,
        replay: safety,
        through_walls: floor.bounds().map(|_| tables.map(crossing)),
        fractal_dimension: series
            .map(|all| estimate(all, |one| fractal_dimension(&one.path, DIVIDERS))),
        approximate_entropy: Entropies {
            speed: entropy(&series, |one| &one.speed),
            acceleration: entropy(&series, |one| &one.acceleration),
            turning: entropy(&series, |one| &one.turning),
        },
        kl: Divergence {
            speed: histograms.speed.as_ref().map(Histograms::kl),
            turning: histograms.turning.as_ref().map(Histograms::kl),
        },
        histograms,
        notes: Vec::new(),
    };
    comparison.notes = notes(&comparison);
    let is_brief = |one: &&Series| one.speed.len() < BRIEF;
    if comparison.approximate_entropy.speed.real.mean.is_some()
        && 2 * series.real.iter().filter(is_brief).count() > series.real.len()
    {
        comparison.notes.push(format!(
            "most tracks last under {} s, where entropy is only a rough guide: a noisy track can read near zero",
            BRIEF as f64 * STEP
        ));
    }
    Ok(comparison)
}

impl<T> Paired<T> {
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Paired<U> {
        Paired { real: change(&self.real), simulated: change(&self.simulated) }
    }
}

fn check_size(table: &Tracks) -> Result<()> {
    let seconds: f64 = table.tracks.iter().map(|track| track.end() - track.start()).sum();
    let metres: f64 =
        table.tracks.iter().flat_map(|t| t.points.windows(2)).map(|p| p[0].distance(p[1])).sum();
    if seconds.max(0.5 * metres) <= MAX_SECONDS {
        return Ok(());
    }
    Err(Error::new(
        format!("one set of tracks adds up to {seconds:.0} s and {metres:.0} m"),
        format!(
            "compare at most {MAX_SECONDS} s and {} m at a time, and check the units",
            2.0 * MAX_SECONDS
        ),
    ))
}

fn crosses_wall(track: &Track, floor: &Floor) -> bool {
    !floor.contains(track.points[0]) || track.points.windows(2).any(|p| !floor.sees(p[0], p[1]))
}

fn estimate(all: &[Series], measure: impl Fn(&Series) -> Option<f64> + Sync) -> Estimate {
    let values: Vec<f64> = all.par_iter().filter_map(&measure).collect();
    Estimate { tracks: values.len(), too_short: all.len() - values.len(), mean: mean(values) }
}

type Part = fn(&Series) -> &Vec<f64>;

fn pooled(series: &Paired<Vec<Series>>, part: Part) -> Paired<Vec<f64>> {
    series.map(|all| all.iter().flat_map(part).copied().collect())
}

fn entropy(series: &Paired<Vec<Series>>, part: Part) -> Paired<Estimate> {
    let values = pooled(series, part).real;
    let centre = mean(values.iter().copied()).unwrap_or(0.0);
    let deviation = mean(values.iter().map(|value| (value - centre).powi(2))).unwrap_or(0.0).sqrt();
    // The least tolerance keeps rounding from counting as entropy in a perfectly even walk.
    let tolerance = (TOLERANCE * deviation).max(1e-3);
    series.map(|all| estimate(all, |one| approximate_entropy(part(one), PATTERN, tolerance)))
}

fn histograms(series: &Paired<Vec<Series>>) -> Divergence<Histograms> {
    let (mut speed, turning) =
        (pooled(series, |one| &one.speed), pooled(series, |one| &one.turning));
    speed.real.sort_unstable_by(f64::total_cmp);
    let fast = speed.real.get(speed.real.len() * 99 / 100).copied().unwrap_or(0.0);
    // Bins of 0.1 m/s for walkers, and wider ones for faster gaits.
    let top = 3.0 * (fast / 3.0).ceil().max(1.0);
    let widest = 62.5f64.to_radians();
    Divergence {
        speed: Histograms::new(&speed.real, &speed.simulated, 0.0, top, 30),
        turning: Histograms::new(&turning.real, &turning.simulated, -widest, widest, 25),
    }
}

fn notes(comparison: &Comparison) -> Vec<String> {
    let mut notes = Vec::new();
    match comparison.replay {
        None => notes.push(
            "the replay errors are left out: they need the same people, by id and entry point, in \
             both files, as `flaneur sim run --replay` gives"
                .into(),
        ),
        Some(Safety { missing: 0, .. }) => {}
        Some(Safety { missing, people, .. }) => notes.push(format!(
            "{missing} of {people} people have no simulated track, and count as standing at their entry"
        )),
    }
    let seconds = LEAST_LENGTH as f64 * STEP;
    for (name, estimates, least) in [
        ("fractal dimension", comparison.fractal_dimension, format!("{} m", DIVIDERS.1)),
        ("entropy", comparison.approximate_entropy.speed, format!("{seconds} s")),
    ] {
        let short = estimates.real.too_short + estimates.simulated.too_short;
        if short > 0 {
            notes.push(format!(
                "too short for {name}, which takes {least}: {}",
                counted(short, "track")
            ));
        }
    }
    notes
}

//! The measures of one track by itself (Torrens, Li and Griffin 2011, section 3.5).

mod entropy;
mod fractal;
mod moments;
mod series;
mod turning;

use flaneur_base::{Error, Result, counted, in_range};
use flaneur_tracks::Tracks;
use rayon::prelude::*;
use serde::Serialize;

pub use moments::Moments;
pub(crate) use series::Series;

use crate::span::Span;
use crate::{STEP, check_size};

/// Keeps rounding from counting as entropy in a perfectly even walk.
const LEAST_TOLERANCE: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct PathOptions {
    pub step: f64,
    /// The smallest and the largest divider, in metres.
    pub dividers: [f64; 2],
    /// Entropy's pattern length, m.
    pub pattern: usize,
    pub tolerance: Tolerance,
}

/// How near two values must be to match, for entropy.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tolerance {
    /// A share of the standard deviation.
    Deviations(f64),
    /// For speed, acceleration and turning, each in its own unit.
    Absolute([f64; 3]),
}

/// Nothing stands for a measure that the track is too short for, or that it does not define.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct PathMeasures {
    pub duration: f64,
    pub length: f64,
    pub moves: usize,
    /// Walked from the start, with the remainder dropped.
    pub fractal_d: Option<f64>,
    /// Walked from both ends, with the remainder counted.
    pub fractal_mean: Option<f64>,
    pub cosine_mean: Option<f64>,
    pub cosine_sd: Option<f64>,
    pub turn_correlation: Option<f64>,
    pub turn_correlation_se: Option<f64>,
    pub turn_correlation_p: Option<f64>,
    pub speed: SeriesMeasures,
    pub acceleration: SeriesMeasures,
    pub turning: SeriesMeasures,
    /// Why a measure is missing or partial.
    pub remarks: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct SeriesMeasures {
    pub apen: Option<f64>,
    pub sampen: Option<f64>,
    pub tolerance: Option<f64>,
    #[serde(flatten)]
    pub moments: Moments,
}

impl Default for PathOptions {
    fn default() -> Self {
        Self {
            step: STEP,
            dividers: [0.25, 2.0],
            pattern: 2,
            tolerance: Tolerance::Deviations(0.2),
        }
    }
}

impl PathOptions {
    pub fn checked(self) -> Result<Self> {
        in_range("--step", self.step, 0.01..=60.0)?;
        in_range("--divider-min", self.dividers[0], 0.01..=1e4)?;
        in_range("--divider-max", self.dividers[1], 0.02..=1e5)?;
        if self.dividers[1] < 2.0 * self.dividers[0] {
            let cause = format!(
                "dividers from {} to {} m give no slope",
                self.dividers[0], self.dividers[1]
            );
            return Err(Error::new(cause, "make --divider-max at least twice --divider-min"));
        }
        in_range("--pattern", self.pattern, 1..=8)?;
        match self.tolerance {
            Tolerance::Deviations(share) => drop(in_range("--tolerance", share, 0.001..=10.0)?),
            Tolerance::Absolute(all) => {
                for value in all {
                    in_range("--absolute-tolerance", value, 1e-6..=1e3)?;
                }
            }
        }
        Ok(self)
    }

    /// The same, with a share of the deviation replaced by its value over all of `series`.
    pub(crate) fn with_tolerance_of(self, series: &[Series]) -> Self {
        let pooled = |part: usize| {
            let values: Vec<f64> =
                series.iter().flat_map(|one| one.parts()[part]).copied().collect();
            self.tolerance.of(part, &Moments::of(&values)).unwrap_or(LEAST_TOLERANCE)
        };
        Self { tolerance: Tolerance::Absolute([0, 1, 2].map(pooled)), ..self }
    }
}

impl Tolerance {
    fn of(self, part: usize, moments: &Moments) -> Option<f64> {
        match self {
            Self::Deviations(share) => Some((share * moments.sd?).max(LEAST_TOLERANCE)),
            Self::Absolute(all) => Some(all[part]),
        }
    }
}

/// One for each track, and notes on the whole.
pub fn measure_paths(
    table: &Tracks,
    options: &PathOptions,
) -> Result<(Vec<PathMeasures>, Vec<String>)> {
    check_size(table, options.step)?;
    let measure = |track| PathMeasures::of(&Series::of(&Span::whole(track), options.step), options);
    let all: Vec<_> = table.tracks.par_iter().map(measure).collect();
    let notes = notes(&all, options);
    Ok((all, notes))
}

/// Each remark with the number of tracks that it is made of.
pub(crate) fn notes(all: &[PathMeasures], options: &PathOptions) -> Vec<String> {
    /// In a shorter series, a pattern often matches nothing but itself.
    const BRIEF: usize = 30;
    let mut counts = std::collections::BTreeMap::<_, usize>::new();
    all.iter().flat_map(|one| &one.remarks).for_each(|own| *counts.entry(own).or_default() += 1);
    let mut notes: Vec<_> =
        counts.iter().map(|(own, &count)| format!("{own}: {}", counted(count, "track"))).collect();
    let measured = || all.iter().filter(|one| one.speed.apen.is_some());
    if 2 * measured().filter(|one| one.moves < BRIEF).count() > measured().count() {
        notes.push(format!(
            "most tracks last under {} s, where entropy is only a rough guide: a noisy track can read near zero",
            (BRIEF as f64 * options.step) as f32
        ));
    }
    notes
}

impl PathMeasures {
    pub(crate) fn of(series: &Series, options: &PathOptions) -> Self {
        let [speed, acceleration, turning] = [0, 1, 2].map(|part| {
            let (values, moments) = (series.parts()[part], Moments::of(series.parts()[part]));
            let tolerance = options.tolerance.of(part, &moments);
            let both = tolerance.and_then(|own| entropy::entropies(values, options.pattern, own));
            let (apen, sampen) = (both.map(|own| own.approximate), both.and_then(|own| own.sample));
            SeriesMeasures { apen, sampen, tolerance, moments }
        });
        let cosines =
            Moments::of(&series.turning.iter().map(|turn| turn.cos()).collect::<Vec<_>>());
        let correlation = turning::correlation(&series.successive_turns());
        let dimensions = fractal::dimensions(&series.path, options.dividers);
        let mut measures = Self {
            duration: series.duration,
            length: series.path.windows(2).fold(0.0, |sum, p| sum + p[0].distance(p[1])),
            moves: series.speed.len(),
            fractal_d: dimensions.map(|own| own.plain),
            fractal_mean: dimensions.map(|own| own.mean),
            cosine_mean: cosines.mean,
            cosine_sd: cosines.sd,
            turn_correlation: correlation.map(|own| own.r),
            turn_correlation_se: correlation.map(|own| own.error),
            turn_correlation_p: correlation.map(|own| own.p),
            speed,
            acceleration,
            turning,
            remarks: Vec::new(),
        };
        measures.remarks = measures.remarks(series, options);
        measures
    }

    fn remarks(&self, series: &Series, options: &PathOptions) -> Vec<String> {
        let (least, most) = (entropy::least_length(options.pattern), entropy::MOST_LENGTH);
        let all = [self.speed, self.acceleration, self.turning];
        let mut remarks = Vec::new();
        if self.fractal_mean.is_none() {
            let reach = options.dividers[1];
            remarks.push(format!(
                "too short for fractal dimension, which takes {reach} m from the start"
            ));
        }
        if all.iter().any(|own| own.apen.is_none()) {
            let seconds = ((least + 1) as f64 * options.step) as f32;
            remarks.push(format!(
                "too short for entropy, which takes {least} values or {seconds} s on the move"
            ));
        }
        if series.successive_turns().len() < turning::LEAST_PAIRS {
            let turns = turning::LEAST_PAIRS + 1;
            remarks.push(format!(
                "too short for the correlation of turns, which takes {turns} in a row"
            ));
        }
        if all.iter().any(|own| own.apen.is_some() && own.sampen.is_none()) {
            remarks.push("a sample entropy is undefined, since no pattern comes twice".into());
        }
        if self.moves > most {
            remarks.push(format!("entropy is taken of the first {most} values"));
        }
        remarks
    }
}

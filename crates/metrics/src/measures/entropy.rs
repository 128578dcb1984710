//! How irregular speed, acceleration and turning are: approximate entropy (Pincus 1991) and sample
//! entropy (Richman and Moorman 2000). A pattern is a few successive values. Both entropies measure
//! how often two matching patterns differ in their next value.

use crate::compare::measure::{Definition, Measure, Quantity, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Observations, SetMean};
use crate::path::options::PathOptions;
use crate::path::row::{PathMeasures, RowBuilder};
use crate::path::series::{Series, Signal};
use crate::statistics::mean;

/// The cost grows with the square of the length, so only this many values are used.
const MOST_VALUES: usize = 10_000;
/// In a series with fewer steps than this, a pattern often matches nothing but itself.
const RELIABLE_STEPS: f64 = 30.0;

pub(crate) struct Entropy;

impl MeasureMethod for Entropy {
    fn path_columns(&self, series: &Series, options: &PathOptions, row: &mut RowBuilder) {
        let (mut is_too_short, mut is_undefined) = (false, false);
        for signal in Signal::ALL {
            let values = series.values(signal);
            let tolerance = options.tolerance.of(signal, values);
            let entropy =
                tolerance.and_then(|tolerance| entropies(values, options.pattern, tolerance));
            let [approximate_column, sample_column, tolerance_column] = column_names(signal);
            row.add_for(signal, approximate_column, entropy.map(|entropy| entropy.approximate));
            row.add_for(signal, sample_column, entropy.and_then(|entropy| entropy.sample));
            row.add_for(signal, tolerance_column, tolerance);
            is_too_short |= entropy.is_none();
            is_undefined |= entropy.is_some_and(|entropy| entropy.sample.is_none());
        }
        if is_too_short {
            let least = least_values(options.pattern);
            // An acceleration or a turn lies between two steps, so `least` of them need one step
            // more.
            let seconds = ((least + 1) as f64 * options.step) as f32;
            row.too_short_for("entropy", &format!("{least} values or {seconds} s on the move"));
        }
        if is_undefined {
            row.remark("a sample entropy is undefined, since no pattern comes twice");
        }
        if series.speed.len() > MOST_VALUES {
            row.remark(format!("entropy is taken of the first {MOST_VALUES} values"));
        }
    }

    /// Warns if most of the tracks that have an entropy are too short for it to be reliable.
    fn path_note(&self, rows: &[PathMeasures], options: &PathOptions) -> Option<String> {
        let measured = || rows.iter().filter(|row| row.get("apen_speed").is_some());
        let short = measured().filter(|row| row.get("moves") < Some(RELIABLE_STEPS));
        let are_most_short = 2 * short.count() > measured().count();
        are_most_short.then(|| format!(
            "most tracks last under {} s, where entropy is only a rough guide: a noisy track can read near zero",
            (RELIABLE_STEPS * options.step) as f32
        ))
    }

    fn means(&self, set: &Observations) -> Vec<SetMean> {
        let means_of = |signal: Signal| {
            let [approximate_column, sample_column, _] = column_names(signal);
            [
                set.mean_over_paths(approximate_measure(signal.into()), approximate_column),
                set.mean_over_paths(sample_measure(signal.into()), sample_column),
            ]
        };
        Signal::ALL.into_iter().flat_map(means_of).collect()
    }
}

/// Names the columns of a signal's approximate entropy, sample entropy and tolerance.
fn column_names(signal: Signal) -> [&'static str; 3] {
    match signal {
        Signal::Speed => ["apen_speed", "sampen_speed", "tolerance_speed"],
        Signal::Acceleration => {
            ["apen_acceleration", "sampen_acceleration", "tolerance_acceleration"]
        }
        Signal::Turning => ["apen_turning", "sampen_turning", "tolerance_turning"],
    }
}

fn approximate_measure(quantity: Quantity) -> Measure {
    let name = quantity.name();
    let meaning = "Approximate entropy: 0 if the last steps foretell the next.";
    Measure::Trait(Definition {
        tolerance: 0.01,
        reason: (quantity == Quantity::Speed).then(|| {
            Reason::direction(
                "Speed is more regular, by entropy",
                "Speed is more erratic, by entropy",
            )
        }),
        ..Definition::new(format!("{name}_apen"), format!("Entropy of {name}"), meaning)
    })
}

fn sample_measure(quantity: Quantity) -> Measure {
    let name = quantity.name();
    let meaning = "Like entropy, but less swayed by a track's length.";
    Measure::Trait(Definition {
        tolerance: 0.01,
        ..Definition::new(format!("{name}_sampen"), format!("Sample entropy of {name}"), meaning)
    })
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Entropies {
    approximate: f64,
    /// It is `None` if no long pattern matches another.
    sample: Option<f64>,
}

/// Returns the number of values below which a series is too short to have an entropy.
fn least_values(pattern: usize) -> usize {
    10.max(3 * pattern)
}

/// Returns both entropies of a series, or `None` if it is too short.
///
/// It counts the matches of each short pattern, which has `pattern` values, and of each long
/// pattern, which has one value more. Two patterns match if no pair of their values is more than
/// `tolerance` apart.
fn entropies(series: &[f64], pattern: usize, tolerance: f64) -> Option<Entropies> {
    let series = &series[..series.len().min(MOST_VALUES)];
    if series.len() < least_values(pattern) {
        return None;
    }
    // The last short pattern cannot be extended to a long one. Every pattern matches itself.
    let last_start = series.len() - pattern;
    let (mut short, mut long) = (vec![1u32; last_start + 1], vec![1u32; last_start]);
    for lag in 1..=last_start {
        // `matched` counts the successive values, ending at `end`, that match the values `lag`
        // places later.
        let mut matched = 0;
        for (end, (a, b)) in series.iter().zip(&series[lag..]).enumerate() {
            matched = if (a - b).abs() <= tolerance { matched + 1 } else { 0 };
            for (counts, length) in [(&mut short, pattern), (&mut long, pattern + 1)] {
                // The two patterns match, so both counts rise. A pattern's count is stored at the
                // index where the pattern starts.
                if matched >= length {
                    let start = end + 1 - length;
                    counts[start] += 1;
                    counts[start + lag] += 1;
                }
            }
        }
    }
    let mean_log_share = |counts: &[u32]| {
        mean(counts.iter().map(|&count| (f64::from(count) / counts.len() as f64).ln()))
    };
    // Each count includes the pattern itself, and each pair is counted by both of its patterns.
    let count_pairs =
        |counts: &[u32]| counts.iter().map(|&count| f64::from(count - 1)).sum::<f64>() / 2.0;
    // Sample entropy leaves out matches of a pattern with itself, and the last short pattern.
    let pairs_with_last = f64::from(short[last_start] - 1);
    let short_pairs = count_pairs(&short) - pairs_with_last;
    let long_pairs = count_pairs(&long);
    Some(Entropies {
        approximate: mean_log_share(&short)? - mean_log_share(&long)?,
        sample: (long_pairs > 0.0).then(|| (short_pairs / long_pairs).ln()),
    })
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_periodic_series_has_next_to_none() {
        let found = entropies(&[85.0, 80.0, 89.0].repeat(17), 2, 3.0).unwrap();
        assert!((found.approximate + 1.0997e-5).abs() < 1e-9, "{found:?}");
        assert_eq!(found.sample, Some(0.0));
    }

    #[test]
    fn coin_flips_have_one_bit() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let flips: Vec<f64> = (0..1500).map(|_| f64::from(rng.random::<bool>())).collect();
        for m in 1..=3 {
            let found = entropies(&flips, m, 0.5).unwrap();
            for entropy in [found.approximate, found.sample.unwrap()] {
                assert!((entropy - 2f64.ln()).abs() < 0.01, "{found:?}");
            }
        }
    }

    #[test]
    fn what_cannot_be_told_is_left_out() {
        assert_eq!(entropies(&[1.0, 2.0, 3.0, 4.0, 5.0], 2, 0.2), None);
        let ramp: Vec<_> = (0..20).map(f64::from).collect();
        assert_eq!(entropies(&ramp, 2, 0.2).unwrap().sample, None);
    }
}

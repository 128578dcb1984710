//! The fractal dimension of a path. The path's length is measured in straight strides of equal
//! length, as with a pair of dividers on a map. The length of a stride is called the opening.
//! Several openings are tried, and the dimension is one minus the slope of log length against log
//! opening.

use flaneur_base::Vec2;

use crate::compare::measure::{Definition, DisplayUnit, Measure, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Observations, SetMean};
use crate::path::options::PathOptions;
use crate::path::row::RowBuilder;
use crate::path::series::Series;
use crate::statistics::mean;

const KEY: &str = "fractal_mean";
/// The number of openings at which a path is walked.
const OPENINGS: usize = 10;

pub(crate) struct FractalDimension;

impl MeasureMethod for FractalDimension {
    fn path_columns(&self, series: &Series, options: &PathOptions, row: &mut RowBuilder) {
        let [smallest, largest] = options.dividers;
        let dimensions = estimate_dimensions(&series.path, options.dividers);
        row.add("fractal_d", dimensions.map(|dimensions| dimensions.plain));
        row.add(KEY, dimensions.map(|dimensions| dimensions.mean));
        row.add("divider_min", smallest);
        row.add("divider_max", largest);
        if dimensions.is_none() {
            row.too_short_for("fractal dimension", &format!("{largest} m from the start"));
        }
    }

    fn means(&self, set: &Observations) -> Vec<SetMean> {
        let meaning = "1 for a straight line, and more the more paths wind.";
        let measure = Measure::Trait(Definition {
            unit: DisplayUnit { digits: 5, ..DisplayUnit::NONE },
            tolerance: 0.001,
            reason: Some(Reason::direction(
                "Paths are straighter, by fractal dimension",
                "Paths wind more, by fractal dimension",
            )),
            ..Definition::new(KEY, "Fractal dimension", meaning)
        });
        vec![set.mean_over_paths(measure, KEY)]
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Dimensions {
    /// Mandelbrot's method counts whole strides from the start. Its result is too high, because
    /// long strides leave more of the path's end uncounted.
    plain: f64,
    /// The method of Nams (2006) walks from both ends, and counts the remainder.
    mean: f64,
}

/// Estimates the fractal dimension by both methods. Returns `None` if the path never gets further
/// from its start than the largest divider.
fn estimate_dimensions(path: &[Vec2], [smallest, largest]: [f64; 2]) -> Option<Dimensions> {
    if !path.iter().any(|point| point.distance(path[0]) > largest) {
        return None;
    }
    let [mut log_openings, mut log_plain, mut log_mean] = [[0.0; OPENINGS]; 3];
    for index in 0..OPENINGS {
        // The openings are evenly spaced on a logarithmic scale.
        let share = index as f64 / (OPENINGS - 1) as f64;
        let opening = smallest * (largest / smallest).powf(share);
        let (forth, forth_rest) = walk_dividers(path.iter().copied(), opening);
        let (back, back_rest) = walk_dividers(path.iter().rev().copied(), opening);
        log_openings[index] = opening.ln();
        log_plain[index] = forth.max(opening).ln();
        log_mean[index] = (0.5 * (forth + forth_rest + back + back_rest)).ln();
    }
    let centre = mean(log_openings)?;
    let covariance = |logs: [f64; OPENINGS]| {
        mean(log_openings.iter().zip(logs).map(|(log_opening, log)| (log_opening - centre) * log))
    };
    // The slope of the least-squares line is the covariance over the variance.
    let dimension = |log_lengths| Some(1.0 - covariance(log_lengths)? / covariance(log_openings)?);
    Some(Dimensions { plain: dimension(log_plain)?, mean: dimension(log_mean)? })
}

/// Measures a path in straight strides of the length `opening`, as a pair of dividers does on a map.
/// Returns the total length of the whole strides, and the distance that is left to the end.
fn walk_dividers(mut path: impl Iterator<Item = Vec2>, opening: f64) -> (f64, f64) {
    let Some(mut anchor) = path.next() else { return (0.0, 0.0) };
    let (mut from, mut total) = (anchor, 0.0);
    for to in path {
        // The anchor is where the last stride ended. Each round makes one stride, until the
        // segment's end is nearer than `opening`.
        while anchor.distance(to) >= opening {
            // The next anchor is where the segment leaves the circle of radius `opening` around the
            // present anchor.
            let along = (to - from).normalize_or_zero();
            let offset = from - anchor;
            // The middle of the chord is this far along the segment.
            let middle = -offset.dot(along);
            let half_chord =
                (middle * middle + opening * opening - offset.length_squared()).max(0.0).sqrt();
            anchor = from + along * (middle + half_chord);
            from = anchor;
            total += opening;
        }
        from = to;
    }
    (total, anchor.distance(from))
}

#[cfg(test)]
mod tests {
    use super::*;

    const DIVIDERS: [f64; 2] = [0.25, 2.0];

    #[test]
    fn a_line_has_dimension_one() {
        let line = |end: f64| [0.0, 0.1, 0.1, 3.0, end].map(|x| Vec2::new(x, 0.5 * x));
        let short = estimate_dimensions(&line(7.0), DIVIDERS).unwrap();
        assert!((short.mean - 1.0).abs() < 1e-9 && short.plain > 1.02, "{short:?}");
        assert!((estimate_dimensions(&line(1000.0), DIVIDERS).unwrap().plain - 1.0).abs() < 1e-3);
    }

    #[test]
    fn a_koch_curve_has_log_4_over_log_3() {
        let mut curve = vec![Vec2::ZERO, Vec2::X * 100.0];
        for _ in 0..7 {
            let bend = |p: &[Vec2]| {
                let third = (p[1] - p[0]) / 3.0;
                let peak = p[0] + third + Vec2::from_angle(60f64.to_radians()).rotate(third);
                [p[0] + third, peak, p[1] - third, p[1]]
            };
            curve = std::iter::once(Vec2::ZERO).chain(curve.windows(2).flat_map(bend)).collect();
        }
        let found = estimate_dimensions(&curve, [0.3, 8.1]).unwrap();
        for dimension in [found.plain, found.mean] {
            assert!((dimension - 4f64.ln() / 3f64.ln()).abs() < 0.02, "{found:?}");
        }
    }

    #[test]
    fn a_short_path_has_none() {
        assert_eq!(estimate_dimensions(&[Vec2::ZERO, Vec2::X], DIVIDERS), None);
    }
}

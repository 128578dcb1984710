//! The fractal dimension of a path, by dividers.
//!
//! As in Nams's mean (2006), the path is walked from both ends and the remainder is counted.

use flaneur_base::Vec2;

use crate::mean;

/// The smallest and the largest divider, in metres.
pub(crate) const DIVIDERS: (f64, f64) = (0.25, 2.0);
const SIZES: usize = 10;

/// One minus the slope of log length on log divider. Nothing if the path never gets further from
/// its start than the largest divider.
pub(crate) fn fractal_dimension(path: &[Vec2], (smallest, largest): (f64, f64)) -> Option<f64> {
    if !path.iter().any(|point| point.distance(path[0]) > largest) {
        return None;
    }
    let logs: [(f64, f64); SIZES] = std::array::from_fn(|i| {
        let size = smallest * (largest / smallest).powf(i as f64 / (SIZES - 1) as f64);
        let both = length(path.iter().copied(), size) + length(path.iter().rev().copied(), size);
        (size.ln(), (0.5 * both).ln())
    });
    let centre = mean(logs.map(|(x, _)| x))?;
    let slope =
        mean(logs.map(|(x, y)| (x - centre) * y))? / mean(logs.map(|(x, _)| (x - centre).powi(2)))?;
    Some(1.0 - slope)
}

/// The length of a path as a pair of dividers `size` apart measures it.
fn length(mut path: impl Iterator<Item = Vec2>, size: f64) -> f64 {
    let Some(mut anchor) = path.next() else { return 0.0 };
    let (mut from, mut total) = (anchor, 0.0);
    for to in path {
        while anchor.distance(to) >= size {
            // Where the segment leaves the circle round the anchor.
            let (along, offset) = ((to - from).normalize_or_zero(), from - anchor);
            let middle = -offset.dot(along);
            let half_chord =
                (middle * middle + size * size - offset.length_squared()).max(0.0).sqrt();
            anchor = from + along * (middle + half_chord);
            from = anchor;
            total += size;
        }
        from = to;
    }
    total + anchor.distance(from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_has_dimension_one() {
        let line: Vec<_> = [0.0, 0.1, 0.1, 3.0, 7.3].map(|x| Vec2::new(x, 0.5 * x)).into();
        assert!((fractal_dimension(&line, DIVIDERS).unwrap() - 1.0).abs() < 1e-9);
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
        let dimension = fractal_dimension(&curve, (0.3, 8.1)).unwrap();
        assert!((dimension - 4f64.ln() / 3f64.ln()).abs() < 0.02, "{dimension}");
    }

    #[test]
    fn a_short_path_has_none() {
        assert_eq!(fractal_dimension(&[Vec2::ZERO, Vec2::X], DIVIDERS), None);
    }
}

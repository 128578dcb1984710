//! The fractal dimension of a path: one minus the slope of log length on log divider.

use flaneur_base::Vec2;

use crate::mean;

const SIZES: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Dimensions {
    /// Mandelbrot's: whole steps from the start. It reads high, as long dividers drop more.
    pub plain: f64,
    /// Nams's (2006): from both ends, with the remainder counted.
    pub mean: f64,
}

/// Nothing if the path never gets further from its start than the largest divider.
pub(crate) fn dimensions(path: &[Vec2], [smallest, largest]: [f64; 2]) -> Option<Dimensions> {
    if !path.iter().any(|point| point.distance(path[0]) > largest) {
        return None;
    }
    let logs: [[f64; 3]; SIZES] = std::array::from_fn(|i| {
        let size = smallest * (largest / smallest).powf(i as f64 / (SIZES - 1) as f64);
        let (forth, back) =
            (walk(path.iter().copied(), size), walk(path.iter().rev().copied(), size));
        [size, forth.0.max(size), 0.5 * (forth.0 + forth.1 + back.0 + back.1)].map(f64::ln)
    });
    let centre = mean(logs.map(|own| own[0]))?;
    let product = |column: usize| mean(logs.map(|own| (own[0] - centre) * own[column]));
    Some(Dimensions {
        plain: 1.0 - product(1)? / product(0)?,
        mean: 1.0 - product(2)? / product(0)?,
    })
}

/// The length of the whole steps of a pair of dividers `size` apart, and the remainder.
fn walk(mut path: impl Iterator<Item = Vec2>, size: f64) -> (f64, f64) {
    let Some(mut anchor) = path.next() else { return (0.0, 0.0) };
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
    (total, anchor.distance(from))
}

#[cfg(test)]
mod tests {
    use super::*;

    const DIVIDERS: [f64; 2] = [0.25, 2.0];

    #[test]
    fn a_line_has_dimension_one() {
        let line = |end: f64| [0.0, 0.1, 0.1, 3.0, end].map(|x| Vec2::new(x, 0.5 * x));
        let short = dimensions(&line(7.0), DIVIDERS).unwrap();
        assert!((short.mean - 1.0).abs() < 1e-9 && short.plain > 1.02, "{short:?}");
        assert!((dimensions(&line(1000.0), DIVIDERS).unwrap().plain - 1.0).abs() < 1e-3);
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
        let found = dimensions(&curve, [0.3, 8.1]).unwrap();
        for dimension in [found.plain, found.mean] {
            assert!((dimension - 4f64.ln() / 3f64.ln()).abs() < 0.02, "{found:?}");
        }
    }

    #[test]
    fn a_short_path_has_none() {
        assert_eq!(dimensions(&[Vec2::ZERO, Vec2::X], DIVIDERS), None);
    }
}

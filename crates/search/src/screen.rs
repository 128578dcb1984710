//! Which values matter: elementary effects (Morris 1991), in the radial design of Campolongo,
//! Saltelli and Cariboni (2011).

use flaneur_base::Result;
use rand::RngExt;

use crate::{Axis, Rng, Tally};

/// The start, and random points.
const BASES: usize = 3;
/// A probe moves one value by this share of its axis, and a nudge moves all by this one.
const PROBE: f64 = 0.4;
const NUDGE: f64 = 0.003;
/// An effect must be this many times a nudge's, and this share of the largest one.
const OVER_NOISE: f64 = 1.5;
const LEAST_SHARE: f64 = 0.03;

#[derive(Debug, Clone, PartialEq)]
pub struct Screen {
    /// The mean change of the error under a probe of each value.
    pub effects: Vec<f64>,
    /// What an effect must exceed. A crowd is chaotic, so even a nudge changes the error.
    pub threshold: f64,
    pub matters: Vec<bool>,
}

impl Screen {
    /// The evaluations that it takes, with that of the start.
    pub fn cost(axes: usize) -> usize {
        BASES * (axes + 2)
    }

    /// The start has been evaluated.
    pub(crate) fn of(
        tally: &mut Tally,
        axes: &[Axis],
        start: &[f64],
        rng: &mut Rng,
    ) -> Result<Self> {
        let moved = |axis: &Axis, value: f64, by: f64| {
            let share = axis.share(value);
            axis.value(share + by.copysign(0.5 - share))
        };
        let (mut points, mut base) = (Vec::new(), start.to_vec());
        for _ in 0..BASES {
            points.push(base.clone());
            points.push(
                axes.iter().zip(&base).map(|(axis, &value)| moved(axis, value, NUDGE)).collect(),
            );
            for (own, axis) in axes.iter().enumerate() {
                let mut probe = base.clone();
                // Between few whole numbers, a probe must reach the next.
                probe[own] = moved(axis, base[own], if axis.is_whole { 0.51 } else { PROBE });
                points.push(probe);
            }
            // Halfway to a random point, since at the bounds a model may be so bad that nothing matters.
            let halfway = |(axis, &value): (&Axis, &f64)| {
                axis.value(0.5 * (axis.share(value) + rng.random::<f64>()))
            };
            base = axes.iter().zip(start).map(halfway).collect();
        }
        let errors = [vec![tally.history[0].error], tally.evaluate(points.split_off(1))?].concat();
        let changes = |place: usize| {
            errors.chunks(axes.len() + 2).map(move |own| (own[place] - own[0]).abs())
        };
        let effects =
            Vec::from_iter((0..axes.len()).map(|own| changes(own + 2).sum::<f64>() / BASES as f64));
        let noise = flaneur_base::median(&mut Vec::from_iter(changes(1))).unwrap_or(0.0);
        let threshold =
            (OVER_NOISE * noise).max(LEAST_SHARE * effects.iter().copied().fold(0.0, f64::max));
        Ok(Self {
            matters: effects.iter().map(|&own| own > threshold).collect(),
            effects,
            threshold,
        })
    }
}

//! CMA-ES (Hansen 2016), on the shares of the free axes.

use std::sync::{Mutex, PoisonError};

use cmaes::{CMAESOptions, DVector};
use flaneur_base::{Error, Result};

use crate::{Axis, Tally};

/// The search has converged once it spreads over less than this share of each axis.
const CONVERGED: f64 = 1e-4;

/// Says why it ended.
pub(crate) fn evolve(
    tally: &mut Tally,
    (axes, free): (&[Axis], &[usize]),
    start: &[f64],
    spread: f64,
    seed: u64,
) -> Result<&'static str> {
    let values_at = |shares: &DVector<f64>| {
        let mut values = start.to_vec();
        free.iter().zip(shares).for_each(|(&own, &share)| values[own] = axes[own].value(share));
        values
    };
    let (function, generation) = (tally.function, Mutex::new(Vec::new()));
    let measure = |shares: &DVector<f64>| {
        let values = values_at(shares);
        let measured = function(&values);
        let error = measured.as_ref().map_or(f64::MAX, |own| own.error);
        generation.lock().unwrap_or_else(PoisonError::into_inner).push((values, measured));
        error
    };
    // The crate needs two dimensions. A spare one changes no value.
    let mut mean = Vec::from_iter(free.iter().map(|&own| axes[own].share(start[own])));
    mean.resize(mean.len().max(2), 0.5);
    let size = 2 * (2.5 + 1.5 * (mean.len() as f64).ln()) as usize;
    let options = CMAESOptions::new(mean, spread).population_size(size).tol_x(CONVERGED).seed(seed);
    let mut search = options
        .build(measure)
        .map_err(|e| Error::new(format!("CMA-ES cannot start: {e:?}"), "check the bounds"))?;

    let mut ending = Tally::SPENT;
    while ending == Tally::SPENT && tally.can_afford(size + 1) {
        if search.next_parallel().is_some() {
            ending = "it converged";
        }
        let mut done =
            std::mem::take(&mut *generation.lock().unwrap_or_else(PoisonError::into_inner));
        // Threads finish in any order.
        done.sort_by_cached_key(|own| Vec::from_iter(own.0.iter().map(|value| value.to_bits())));
        for (values, measured) in done {
            tally.record(values, measured?);
        }
    }
    // The mean averages over the luck of single candidates, and is often better than any.
    if search.generation() > 0 {
        tally.evaluate(vec![values_at(search.mean())])?;
    }
    Ok(ending)
}

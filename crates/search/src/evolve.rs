//! CMA-ES (Hansen 2016), on the shares of the values that are free to change.
//!
//! A *share* is a place in the range of a value, from 0 to 1.

use std::sync::{Mutex, PoisonError};

use cmaes::{CMAESOptions, DVector};
use flaneur_base::{Error, Result};

use crate::bounds::ValueBounds;
use crate::evaluator::Evaluator;

/// The search has converged once it spreads over less than this share of each value's range.
const CONVERGED: f64 = 1e-4;

/// Searches from `start`, changing only the values whose indices are in `free`. Returns why it
/// ended. The points that it tried are in the history of `evaluator`.
pub(crate) fn evolve(
    evaluator: &mut Evaluator,
    bounds: &[ValueBounds],
    free: &[usize],
    start: &[f64],
    spread: f64,
    seed: u64,
) -> Result<&'static str> {
    let values_at = |shares: &DVector<f64>| {
        let mut values = start.to_vec();
        free.iter()
            .zip(shares)
            .for_each(|(&index, &share)| values[index] = bounds[index].value(share));
        values
    };
    // The `cmaes` crate sees only the errors. The full results wait here until their generation is
    // complete.
    let function = evaluator.function;
    let generation_results = Mutex::new(Vec::new());
    let measure = |shares: &DVector<f64>| {
        let values = values_at(shares);
        let measured = function(&values);
        let error = measured.as_ref().map_or(f64::MAX, |measured| measured.error);
        generation_results.lock().unwrap_or_else(PoisonError::into_inner).push((values, measured));
        error
    };
    // The `cmaes` crate needs two dimensions. If only one value is free, a second dimension is
    // added, which changes no value.
    let mut mean = Vec::from_iter(free.iter().map(|&index| bounds[index].share(start[index])));
    mean.resize(mean.len().max(2), 0.5);
    // This is about Hansen's default of 4 + 3 ln n, and always even.
    let population = 2 * (2.5 + 1.5 * (mean.len() as f64).ln()) as usize;
    let options =
        CMAESOptions::new(mean, spread).population_size(population).tol_x(CONVERGED).seed(seed);
    let mut search = options
        .build(measure)
        .map_err(|e| Error::new(format!("CMA-ES cannot start: {e:?}"), "check the bounds"))?;

    // One evaluation is kept back for the mean, below.
    let mut ending = Evaluator::SPENT;
    while ending == Evaluator::SPENT && evaluator.can_afford(population + 1) {
        if search.next_parallel().is_some() {
            ending = "it converged";
        }
        let mut results =
            std::mem::take(&mut *generation_results.lock().unwrap_or_else(PoisonError::into_inner));
        // Threads finish in any order. Sorting makes the history the same in every run.
        results.sort_by_cached_key(|(values, _)| {
            Vec::from_iter(values.iter().map(|value| value.to_bits()))
        });
        for (values, measured) in results {
            evaluator.record(values, measured?);
        }
    }
    // The mean of the search's distribution depends less on luck than a single candidate does. It
    // is often better than every candidate.
    if search.generation() > 0 {
        evaluator.evaluate(vec![values_at(search.mean())])?;
    }
    Ok(ending)
}

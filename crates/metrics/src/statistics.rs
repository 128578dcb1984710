//! Small statistics. Each returns `None` where it is undefined.

use rayon::slice::ParallelSliceMut;

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    checked_divide(sum, count)
}

/// Divides `part` by `whole`. Returns `None` unless `whole` is above zero.
pub(crate) fn checked_divide(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

/// Returns the value below which `share` of the sorted values lie. It interpolates linearly.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> Option<f64> {
    let rank = share * sorted.len().checked_sub(1)? as f64;
    let (low, high) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    Some(low + (high - low) * rank.fract())
}

pub(crate) fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.par_sort_unstable_by(f64::total_cmp);
    values
}

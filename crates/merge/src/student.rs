//! Student's t distribution, by which joins are scored.

/// Returns the log density of Student's t in `dimensions` (2 or 4), without the term for the scale,
/// which the caller adds. Its heavy tails let a sudden turn or a bad detection count against a join
/// without ruling it out.
pub(crate) fn log_student(squared_distance: f64, dimensions: f64) -> f64 {
    const DEGREES_OF_FREEDOM: f64 = 4.0;
    // The ratio of gamma functions in the density reduces to this in 2 and 4 dimensions.
    let constant = if dimensions > 2.0 { (1.0 + 2.0 / DEGREES_OF_FREEDOM).ln() } else { 0.0 };
    constant
        - dimensions / 2.0 * std::f64::consts::TAU.ln()
        - (DEGREES_OF_FREEDOM + dimensions) / 2.0 * (squared_distance / DEGREES_OF_FREEDOM).ln_1p()
}

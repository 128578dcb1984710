//! The rule for when the learned model has gone beyond what its library has seen.

use flaneur_continuous::QueryCounts;

/// A run extrapolates if more than this share of its queries is far from every sample, ...
const MOST_FAR_SHARE: f64 = 0.1;
/// ... or if more than this share has a density, or a speed, that no sample has.
const MOST_UNSEEN_SHARE: f64 = 0.02;

/// Says in which ways a run extrapolates. The list is empty if it does not.
pub(crate) fn extrapolation_reasons(counts: QueryCounts) -> Vec<String> {
    let reasons = [
        (counts.far_queries, MOST_FAR_SHARE, "were far from every sample"),
        (
            counts.unseen_density_queries,
            MOST_UNSEEN_SHARE,
            "were in a denser crowd than the library has seen",
        ),
        (
            counts.unseen_speed_queries,
            MOST_UNSEEN_SHARE,
            "were at a speed that the library has not seen",
        ),
    ];
    Vec::from_iter(reasons.into_iter().filter_map(|(count, most_share, words)| {
        let share = count as f64 / counts.queries.max(1) as f64;
        (share > most_share).then(|| format!("{:.0}% of the decisions {words}", 100.0 * share))
    }))
}

//! How probable each bridge is, given the other bridges that compete for its end or its start:
//! belief propagation on a matching (Williams and Lau, 2014).
//!
//! A *bridge* joins the end of one track to the start of another. Here it is an edge from a row to
//! a column, and its *gain* is the logarithm of its odds.

use flaneur_base::PossibleMatch;

/// How often the messages are passed from the rows to the columns and back.
const SWEEPS: usize = 30;
/// Gains are capped at this, so that a sum of odds stays exact enough to subtract a term from it.
const MOST_GAIN: f64 = 25.0;

/// Returns the probability that each edge is in the matching. An edge joins a row to a column, and
/// each row or column is matched once at most. The indices of all rows and columns are below
/// `size`.
pub(crate) fn probabilities(edges: &[PossibleMatch], size: usize) -> Vec<f64> {
    let odds: Vec<_> = edges.iter().map(|edge| edge.gain.min(MOST_GAIN).exp()).collect();
    // For each edge, the chance that no other row takes its column.
    let mut free = vec![1.0; edges.len()];
    // This sums the terms of each row, or of each column. The first 1 is for staying unmatched.
    let sums_by = |side: fn(&PossibleMatch) -> usize, terms: &[f64]| {
        let mut sums = vec![1.0; size];
        edges.iter().zip(terms).for_each(|(edge, term)| sums[side(edge)] += term);
        sums
    };
    let mut sweeps = 0;
    loop {
        let free_odds: Vec<_> = odds.iter().zip(&free).map(|(odds, free)| odds * free).collect();
        let row_sums = sums_by(|edge| edge.row, &free_odds);
        if sweeps == SWEEPS {
            return edges
                .iter()
                .zip(free_odds)
                .map(|(edge, odds)| odds / row_sums[edge.row])
                .collect();
        }
        // An edge's claim on its column is its odds, divided by the sum for the other choices of
        // its row.
        let claims: Vec<_> = (0..edges.len())
            .map(|i| odds[i] / (row_sums[edges[i].row] - free_odds[i]).max(1.0))
            .collect();
        let column_sums = sums_by(|edge| edge.column, &claims);
        free = edges
            .iter()
            .zip(claims)
            .map(|(edge, claim)| (column_sums[edge.column] - claim).max(1.0).recip())
            .collect();
        sweeps += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_where_rivals_form_no_loop() {
        let edge = |row, column, odds: f64| PossibleMatch { row, column, gain: odds.ln() };
        // The matchings are none, each edge alone, and the first with the third: 1 + 2 + 3 + 4 + 8.
        let found = probabilities(&[edge(0, 0, 2.0), edge(0, 1, 3.0), edge(1, 1, 4.0)], 2);
        for (found, weight) in found.into_iter().zip([10.0, 3.0, 12.0]) {
            assert!((found - weight / 18.0).abs() < 1e-12);
        }
    }
}

//! The matching of greatest gain in a sparse bipartite graph, by shortest augmenting paths
//! (Jonker and Volgenant, 1987).
//!
//! Crates for the assignment problem need a dense matrix. That matrix would be too large, because
//! hours of a steady crowd form one connected graph. Here each search stops at the first free
//! column, so its cost does not grow with the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A possible match, and what it is worth. Leaving both sides unmatched is worth nothing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PossibleMatch {
    pub row: usize,
    pub column: usize,
    pub gain: f64,
}

/// Chooses the edges with the greatest total gain, so that no two share a row or a column. Returns
/// their indices, in order of row.
pub fn best_matching(edges: &[PossibleMatch]) -> Vec<usize> {
    let rows = edges.iter().map(|edge| edge.row + 1).max().unwrap_or(0);
    let columns = edges.iter().map(|edge| edge.column + 1).max().unwrap_or(0);
    // Each row gets an extra column that only it can take. Taking it means staying unmatched.
    let mut choices: Vec<_> = (0..rows)
        .map(|row| vec![ColumnChoice { column: columns + row, cost: 0.0, edge: None }])
        .collect();
    for (index, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.gain > 0.0) {
        choices[edge.row].push(ColumnChoice {
            column: edge.column,
            cost: -edge.gain,
            edge: Some(index),
        });
    }
    let mut solver =
        Matcher { chosen: vec![None; rows], columns: vec![ColumnState::default(); columns + rows] };
    for row in 0..rows {
        solver.insert(row, &choices);
    }
    solver.chosen.iter().flatten().filter_map(|choice| choice.edge).collect()
}

/// A column that a row can take. `edge` is `None` for the column that means staying unmatched.
#[derive(Debug, Clone, Copy)]
struct ColumnChoice {
    column: usize,
    cost: f64,
    edge: Option<usize>,
}

#[derive(Debug, Clone, Default)]
struct ColumnState {
    owner: Option<usize>,
    /// It is added to the cost of taking this column. The prices keep each matched row's column
    /// the cheapest for that row, so no step of a path has a negative length.
    price: f64,
    /// The shortest path to this column that the present search has found.
    reached: Option<PathEnd>,
    is_settled: bool,
}

/// The last step of an augmenting path: `row` takes the column of `choice`.
#[derive(Debug, Clone, Copy)]
struct PathEnd {
    distance: f64,
    row: usize,
    choice: ColumnChoice,
}

struct Matcher {
    chosen: Vec<Option<ColumnChoice>>,
    columns: Vec<ColumnState>,
}

impl Matcher {
    /// Matches one more row, by the shortest path to a free column. Rows on the path change columns.
    fn insert(&mut self, new_row: usize, choices: &[Vec<ColumnChoice>]) {
        let mut open = BinaryHeap::new();
        let mut touched = Vec::new();
        let mut row = new_row;
        let mut distance = 0.0;
        // Dijkstra's search goes from a row to its columns, and from a column to the row that owns
        // it. It ends, because the new row's own column for staying unmatched is always free.
        let free_column = loop {
            let priced = |choice: &ColumnChoice| choice.cost + self.columns[choice.column].price;
            let least_cost = choices[row].iter().map(priced).fold(f64::INFINITY, f64::min);
            for &choice in &choices[row] {
                let column = &mut self.columns[choice.column];
                let new_distance: f64 = distance + (choice.cost + column.price - least_cost);
                if !column.is_settled
                    && column.reached.is_none_or(|known| new_distance < known.distance)
                {
                    column.reached = Some(PathEnd { distance: new_distance, row, choice });
                    touched.push(choice.column);
                    // Distances are not negative, so their bits sort as they do. A free column wins a tie.
                    open.push(Reverse((
                        new_distance.to_bits(),
                        column.owner.is_some(),
                        choice.column,
                    )));
                }
            }
            // The search goes on from the nearest column that is not settled yet. A column is
            // *settled* once its shortest path is known.
            let mut popped = std::iter::from_fn(|| open.pop());
            let Some(Reverse((bits, _, next))) =
                popped.find(|&Reverse((_, _, column))| !self.columns[column].is_settled)
            else {
                unreachable!("the new row's own column is free");
            };
            distance = f64::from_bits(bits);
            self.columns[next].is_settled = true;
            match self.columns[next].owner {
                Some(owner) => row = owner,
                None => break next,
            }
        };
        // Back along the path, each row takes its new column and gives up its old one. The new row
        // had no column before, which ends the loop.
        let mut next = Some(free_column);
        while let Some(PathEnd { row, choice, .. }) =
            next.and_then(|column| self.columns[column].reached)
        {
            self.columns[choice.column].owner = Some(row);
            next = self.chosen[row].replace(choice).map(|earlier| earlier.column);
        }
        // The settled columns get their new prices, and the marks of this search are cleared.
        for column in touched {
            let column = &mut self.columns[column];
            if column.is_settled
                && let Some(path) = column.reached
            {
                column.price += distance - path.distance;
            }
            column.reached = None;
            column.is_settled = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use pathfinding::prelude::{Matrix, kuhn_munkres};
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn gains_as_much_as_the_hungarian_method() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..500 {
            let size = rng.random_range(1..25);
            let (mut dense, mut edges) = (Matrix::new(size, size, 0i64), Vec::new());
            let (share, most) = (rng.random_range(0.05..0.8), rng.random_range(2..100));
            for (row, column) in dense.keys() {
                if rng.random_bool(share) {
                    let gain: i64 = rng.random_range(-3..most);
                    dense[(row, column)] = gain.max(0);
                    edges.push(PossibleMatch { row, column, gain: gain as f64 / 7.0 });
                }
            }
            let chosen: Vec<_> = best_matching(&edges).iter().map(|&i| edges[i]).collect();
            let total: f64 = chosen.iter().map(|edge| edge.gain).sum();
            assert_eq!((total * 7.0).round() as i64, kuhn_munkres(&dense).0);
            let columns: std::collections::HashSet<_> = chosen.iter().map(|e| e.column).collect();
            assert!(columns.len() == chosen.len() && chosen.is_sorted_by(|a, b| a.row < b.row));
        }
    }
}

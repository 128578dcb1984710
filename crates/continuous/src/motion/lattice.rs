//! The triangular navigation graph of Jitapunkul (2010), section 3.2.3.
//!
//! A node's edges are found when a search first needs them.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use pathfinding::prelude::astar;

/// The metres between neighbouring nodes. On a very large floor it grows, to limit their number.
const SPACING: f64 = 0.7;
const MOST_NODES: f64 = 4e6;
/// Edges stay this many metres from walls.
const MARGIN: f64 = 0.22;
/// The height of an equilateral triangle with sides of 1.
const ROW_HEIGHT: f64 = 0.866_025_403_784_438_6;
/// The changes of column and row that lead to the six neighbours of a node.
const EDGE_OFFSETS: [(i32, i32); 6] = [(2, 0), (1, 1), (-1, 1), (-2, 0), (-1, -1), (1, -1)];
/// This bit is set once a node's edges have been found, so that zero means "not yet".
const KNOWN: u8 = 1 << EDGE_OFFSETS.len();
/// The cost of one *step*, which is a move along one edge. It is far above the cost of straying
/// from the straight line, so that a way with the fewest steps wins.
const STEP_COST: i64 = 1 << 20;
/// What a node costs for each metre from the straight line, and the most that it can cost for that.
const STRAY_COST_PER_METRE: f64 = 8.0;
const MOST_STRAY_COST: f64 = 500.0;

/// A column and a row. Columns are half a spacing apart. A pair is a node only if its sum is even.
type LatticeNode = (i32, i32);

#[derive(Debug)]
pub struct Lattice {
    floor: Floor,
    corner: Vec2,
    /// The lengths of a column and of a row.
    unit: Vec2,
    columns: i32,
    /// For each node, a bit for each of the steps that is open.
    edges: Vec<AtomicU8>,
}

impl Lattice {
    /// Lays the graph over the floor's bounding box. Returns `None` for open ground, which needs
    /// none.
    pub fn new(floor: &Floor) -> Option<Self> {
        let (low, high) = floor.bounds()?;
        // The width counts as at least a thousandth of the length, so that the spacing also grows
        // on a very long, thin floor.
        let size = (high - low).max(Vec2::splat(1e-3 * (high - low).max_element()));
        let spacing = SPACING.max((size.element_product() / MOST_NODES).sqrt());
        let unit = Vec2::new(0.5, ROW_HEIGHT) * spacing;
        let [columns, rows] = ((size / unit).ceil().as_ivec2() + 1).to_array();
        // Only every second pair of a column and a row is a node.
        let edges = (0..columns * rows / 2 + 1).map(|_| AtomicU8::new(0)).collect();
        Some(Self { floor: floor.clone(), corner: low, unit, columns, edges })
    }

    /// Finds a shortest way on the graph, and returns its nodes from the last to the first. Returns
    /// `None` if there is no way of at most `longest` metres.
    pub fn way(&self, from: Vec2, to: Vec2, longest: f64) -> Option<Vec<Vec2>> {
        let (first, last) = (self.node_near(from)?, self.node_near(to)?);
        let steps_left = |&(column, row): &LatticeNode| {
            let (across, up) = ((column - last.0).abs(), (row - last.1).abs());
            // A step to another row also covers one column. A step within a row covers two.
            up + (across - up).max(0) / 2
        };
        // Many ways have the fewest steps. The cost picks the one nearest to the straight line.
        let line = (to - from).normalize_or_zero();
        let cost = |node| {
            let distance_from_line = line.perp_dot(self.position(node) - from).abs();
            let stray_cost = (STRAY_COST_PER_METRE * distance_from_line).min(MOST_STRAY_COST);
            STEP_COST + stray_cost as i64
        };
        let is_in_reach = |node: &LatticeNode| {
            self.position(*node).distance(from) + self.position(*node).distance(to) <= longest
        };
        let next =
            |&node: &LatticeNode| self.neighbours(node).filter(is_in_reach).map(|n| (n, cost(n)));
        let estimate = |node: &LatticeNode| STEP_COST * i64::from(steps_left(node));
        let (nodes, _) = astar(&first, next, estimate, |&node| node == last)?;
        // Each step is two columns long.
        let length = nodes.len() as f64 * 2.0 * self.unit.x;
        (length <= longest)
            .then(|| nodes.into_iter().rev().map(|node| self.position(node)).collect())
    }

    fn position(&self, (column, row): LatticeNode) -> Vec2 {
        self.corner + Vec2::new(column.into(), row.into()) * self.unit
    }

    /// The nearest node that is in sight of a point and has an edge.
    fn node_near(&self, point: Vec2) -> Option<LatticeNode> {
        let [column, row] = ((point - self.corner) / self.unit).round().as_ivec2().to_array();
        // The candidates are the 7 columns and 5 rows around the point.
        let around = (0..7 * 5).map(|i| {
            let (column_offset, row_offset) = (i % 7 - 3, i / 7 - 2);
            (column + column_offset, row + row_offset)
        });
        let is_usable = |&node: &LatticeNode| {
            let is_node = (node.0 + node.1) % 2 == 0;
            is_node
                && self.floor.sees(point, self.position(node))
                && self.neighbours(node).next().is_some()
        };
        around.filter(is_usable).min_by_key(|&node| self.position(node).distance(point).to_bits())
    }

    /// The nodes that one can walk to in one step from a node on the floor. The first call for a
    /// node stores the result in `edges`.
    fn neighbours(&self, node: LatticeNode) -> impl Iterator<Item = LatticeNode> {
        let beside =
            move |step: usize| (node.0 + EDGE_OFFSETS[step].0, node.1 + EDGE_OFFSETS[step].1);
        let find_open_steps = || {
            let is_open = |&step: &usize| {
                self.floor.is_clear(self.position(node), self.position(beside(step)), MARGIN)
            };
            (0..EDGE_OFFSETS.len()).filter(is_open).fold(KNOWN, |bits, step| bits | 1 << step)
        };
        // Only every second pair of a column and a row is a node, so the index is halved.
        let (column, row) = node;
        let index = ((row * self.columns + column) / 2) as usize;
        // Threads that race here store the same value.
        let bits = self.edges.get(index).map_or(0, |cached| {
            if cached.load(Relaxed) == 0 {
                cached.store(find_open_steps(), Relaxed);
            }
            cached.load(Relaxed)
        });
        (0..EDGE_OFFSETS.len()).filter(move |step| bits >> step & 1 == 1).map(beside)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_way_goes_round_a_wall_in_equal_steps() {
        let text = "POLYGON ((0 0, 12 0, 12 8, 6.1 8, 6.1 2, 6 2, 6 8, 0 8, 0 0))";
        let floor = Floor::from_wkt(text).unwrap();
        let (lattice, from, to) = (Lattice::new(&floor).unwrap(), (3.0, 7.0), (9.0, 7.0));
        let way = lattice.way(from.into(), to.into(), 30.0).unwrap();
        for pair in way.windows(2) {
            assert!((pair[0].distance(pair[1]) - SPACING).abs() < 1e-9);
            assert!(floor.is_clear(pair[0], pair[1], MARGIN));
        }
        let [first, last] = [from, to].map(|point| lattice.node_near(point.into()).unwrap());
        let plain = pathfinding::prelude::bfs(
            &first,
            |&node| lattice.neighbours(node),
            |&node| node == last,
        );
        assert_eq!(way.len(), plain.unwrap().len());
        assert_eq!(lattice.way(from.into(), to.into(), 9.0), None);
    }
}

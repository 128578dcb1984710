//! The index against brute force, and the regression against a library solver.

mod common;

use common::{random_row, regress_by_library};
use flaneur_learn::index::{MAX_FEATURES, RESPONSE, Row, Searcher, Tree, WIDTH, build};
use flaneur_learn::kernels::regress;
use flaneur_learn::{Method, Rng};
use rand::{RngExt, SeedableRng};

fn distance_squared(a: &Row, b: &Row, dims: usize) -> f32 {
    (0..dims).map(|i| (a[i] - b[i]) * (a[i] - b[i])).sum()
}

fn sorted(distances: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut distances: Vec<f32> = distances.collect();
    distances.sort_by(f32::total_cmp);
    distances
}

#[test]
fn exact_search_gives_the_very_bits_of_brute_force() {
    let (mut rng, mut search) = (Rng::seed_from_u64(1), Searcher::default());
    for (len, dims, k) in [
        (1, 17, 48),
        (63, 3, 5),
        (64, 21, 64),
        (1025, 17, 48),
        (17_000, 4, 1),
        (17_000, MAX_FEATURES, 128),
    ] {
        let rows: Vec<Row> = (0..len).map(|_| random_row(&mut rng, dims)).collect();
        let data = build(rows.clone(), dims);
        assert_eq!(data.len(), Tree::floats(len, dims));
        let tree = Tree::new(&data, len, dims);
        let [before, after] = [rows[0], tree.rotated(&rows[0])];
        let other = random_row(&mut rng, dims);
        let change = distance_squared(&before, &other, dims)
            - distance_squared(&after, &tree.rotated(&other), dims);
        assert!(change.abs() < 1e-4 && before[RESPONSE..] == after[RESPONSE..], "{change}");
        for row in rows.iter().step_by(1 + len / 2000).map(|row| tree.rotated(row)) {
            let stored = tree.row(search.nearest(&tree, &row, 1, usize::MAX)[0].slot());
            assert!((0..WIDTH).all(|i| (stored[i] - row[i]).abs() < 1e-4), "{stored:?} {row:?}");
        }
        let rows = Vec::from_iter((0..len).map(|slot| tree.row(slot)));
        for _ in 0..10 {
            let query = tree.rotated(&random_row(&mut rng, dims));
            let found = search.nearest(&tree, &query, k, usize::MAX);
            let expected = sorted(rows.iter().map(|row| distance_squared(row, &query, dims)));
            assert_eq!(
                sorted(found.iter().map(|neighbour| neighbour.distance_squared())),
                expected[..k.min(len)]
            );
            let row = tree.row(found[0].slot());
            assert!(distance_squared(&row, &query, dims) == found[0].distance_squared());
        }
    }
}

#[test]
fn a_budget_of_leaves_trades_recall_for_time() {
    let (mut rng, mut search) = (Rng::seed_from_u64(2), Searcher::default());
    let rows: Vec<Row> = (0..30_000).map(|_| random_row(&mut rng, 6)).collect();
    let (data, mut hits) = (build(rows.clone(), 6), [0; 3]);
    let tree = Tree::new(&data, rows.len(), 6);
    for _ in 0..50 {
        let query = tree.rotated(&random_row(&mut rng, 6));
        let exact = search.nearest(&tree, &query, 48, usize::MAX).to_vec();
        for (hits, leaves) in hits.iter_mut().zip([1, 16, Method::DEFAULT.leaves]) {
            let found = search.nearest(&tree, &query, 48, leaves);
            assert_eq!(found.len(), 48);
            *hits += found.iter().filter(|neighbour| exact.contains(neighbour)).count();
        }
    }
    assert!(
        hits[0] < 50 * 48 / 2 && hits[1] > 50 * 48 * 93 / 100 && hits[2] > 50 * 48 * 99 / 100,
        "{hits:?}"
    );
}

#[test]
#[should_panic(expected = "a row holds")]
fn a_tree_does_not_take_the_response_for_a_feature() {
    build(vec![[0.0; WIDTH]], MAX_FEATURES + 1);
}

#[test]
fn many_identical_points_and_none() {
    let mut search = Searcher::default();
    let data = build(vec![[0.0; WIDTH]; 5000], 17);
    assert_eq!(
        search.nearest(&Tree::new(&data, 5000, 17), &[0.0; WIDTH], 48, usize::MAX).len(),
        48
    );
    assert!(
        search.nearest(&Tree::new(&build(Vec::new(), 17), 0, 17), &[0.0; WIDTH], 48, 9).is_empty()
    );
}

#[test]
fn regression_agrees_with_a_library_solver() {
    let mut rng = Rng::seed_from_u64(3);
    for (len, dims, ridge) in
        [(48, 17, 0.01), (128, MAX_FEATURES, 0.001), (5, 21, 0.01), (1, 21, 0.1)].repeat(10)
    {
        let mut rows: Vec<Row> = (0..len).map(|_| random_row(&mut rng, dims)).collect();
        // As in open space, where no wall is ever in sight.
        rows.iter_mut().for_each(|row| row[5..12].fill(4.0));
        let weights: Vec<f32> = (0..len).map(|_| rng.random_range(0.3..1.0)).collect();
        let mut query = random_row(&mut rng, dims);
        query[5..12].fill(4.0);
        let ours = regress(&rows, &weights, dims, &query, ridge);
        let theirs = regress_by_library(&rows, &weights, dims, &query, ridge);
        assert!((0..2).all(|i| (ours[i] - theirs[i]).abs() < 1e-3), "{ours:?} {theirs:?}");
    }
}

#[test]
fn regression_recovers_a_plane() {
    let mut rng = Rng::seed_from_u64(4);
    let mut rows: Vec<Row> = (0..48).map(|_| random_row(&mut rng, 3)).collect();
    for row in &mut rows {
        (row[RESPONSE], row[RESPONSE + 1]) = (1.0 + 2.0 * row[0] - row[2], 0.5 * row[1]);
    }
    let [a, b] = regress(&rows, &[1.0; 48], 3, &[2.0; WIDTH], 1e-6);
    assert!((a - 3.0).abs() < 1e-3 && (b - 1.0).abs() < 1e-3, "{a} {b}");
}

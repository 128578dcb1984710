//! Helpers for the tests and the benchmark. Each of those uses only some of them.
#![allow(dead_code)]

use flaneur_learn::index::{RESPONSE, Row, WIDTH};
use flaneur_learn::{Action, Library, Method, Rng, Sample, Samples};
use flaneur_perception::{Percept, Settings};
use flaneur_tracks::{Id, Source};
use linfa_linalg::cholesky::SolveCInplace;
use ndarray::{Array1, Array2};
use rand::RngExt;

pub fn random_row(rng: &mut Rng, dims: usize) -> Row {
    let mut row = [0.0; WIDTH];
    (0..dims).chain(RESPONSE..WIDTH).for_each(|i| row[i] = rng.random_range(-1.0..1.0));
    row
}

/// The textbook regression. It centres on the query, solves in doubles, and reads off the
/// intercept.
pub fn regress_by_library(
    rows: &[Row],
    weights: &[f32],
    dims: usize,
    query: &Row,
    ridge: f32,
) -> [f32; 2] {
    let cell = |(i, j): (usize, usize)| {
        if j == 0 { 1.0 } else { f64::from(rows[i][j - 1] - query[j - 1]) }
    };
    let x = Array2::from_shape_fn((rows.len(), dims + 1), cell);
    let y = Array2::from_shape_fn((rows.len(), 2), |(i, j)| f64::from(rows[i][RESPONSE + j]));
    let w = Array1::from_iter(weights.iter().map(|&weight| f64::from(weight)));
    let weighted = &x.t() * &w;
    let mut gram = weighted.dot(&x);
    (1..=dims).for_each(|j| gram[[j, j]] += f64::from(ridge) * w.sum());
    let solution = gram.solvec_into(weighted.dot(&y)).unwrap();
    [solution[[0, 0]] as f32, solution[[0, 1]] as f32]
}

/// Someone alone on open ground, heading for a distant goal.
pub fn walking(speed: f32) -> Percept {
    Percept {
        speed,
        mean_speed: speed,
        entry_speed: speed,
        target_distance: 9.0,
        goal_distance: 9.0,
        wall_distance: [4.0; 12],
        wall_left: 4.0,
        wall_right: 4.0,
        neighbour_distance: [3.0; 8],
        headway: 3.0,
        time_to_collision: 3.0,
        ..Percept::default()
    }
}

pub fn samples(rows: impl IntoIterator<Item = (Percept, Action)>) -> Samples {
    let sample = |(percept, action)| Sample {
        id: Id::Number(1),
        time: 0.0,
        leg: 0,
        gait: 0,
        percept,
        action,
    };
    let rows = rows.into_iter().map(sample).collect();
    Samples {
        settings: Settings::default(),
        source: Source::Simulated,
        gaits: vec!["walk".into()],
        rows,
    }
}

/// Builds a library. Its file is named `library`, in the folder that is returned.
pub fn library(samples: &Samples, method: Method) -> (Library, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let sets = [("samples".as_ref(), samples)];
    (Library::create(&folder.path().join("library"), &sets, method).unwrap(), folder)
}

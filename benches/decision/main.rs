//! A decision and each of its hand-written kernels, beside the crates that could do the job.
//!
//! With `FLANEUR_DATA` set, the samples are recorded ones; otherwise they are the demo's simulated
//! ones. The queries come from simulations. With `FLANEUR_PYTHON` naming a Python that has FAISS,
//! the index is also compared with that.

#[path = "../../crates/learn/tests/common/mod.rs"]
mod common;
mod composed;
mod samples;

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use composed::{Composed, DIMS, features};
use criterion::Criterion;
use flaneur_learn::index::{Row, Searcher, Tree, response_of};
use flaneur_learn::kernels::{kmeans, regress};
use flaneur_learn::{Method, Policy, Preset, Rng, Workspace};
use flaneur_perception::Situation;
use rand::SeedableRng;

const LEAST_RECALL: f64 = 0.95;
const LEAST_GAIN: f64 = 20.0;

/// Times `work` on the inputs in turn, and returns the mean in microseconds.
fn measure<T, U>(
    criterion: &mut Criterion,
    name: &str,
    inputs: &[T],
    mut work: impl FnMut(&T) -> U,
) -> f64 {
    // A stride keeps one query from warming the cache for the next.
    let mut inputs = inputs.iter().cycle().step_by(37);
    let (mut total, mut count) = (Duration::ZERO, 0);
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|turns| {
            let start = Instant::now();
            (0..turns).for_each(|_| drop(black_box(inputs.next().map(&mut work))));
            let took = start.elapsed();
            (total, count) = (total + took, count + turns);
            took
        });
    });
    1e6 * total.as_secs_f64() / count as f64
}

/// The share of the exact neighbours that the method's search finds.
fn recall(method: &Method, queries: &[(&Tree, Row)]) -> f64 {
    let mut search = Searcher::default();
    let hits = queries.iter().map(|(tree, query)| {
        let exact = search.nearest(tree, query, method.k, usize::MAX).to_vec();
        let found = search.nearest(tree, query, method.k, method.leaves);
        found.iter().filter(|neighbour| exact.contains(neighbour)).count()
    });
    hits.sum::<usize>() as f64 / (queries.len() * method.k) as f64
}

/// Times the k-means and the regression beside their counterparts from crates.
fn kernels(criterion: &mut Criterion, method: &Method, queries: &[(&Tree, Row)]) {
    let mut search = Searcher::default();
    let neighbourhoods = Vec::from_iter(queries.iter().step_by(8).map(|(tree, query)| {
        let found = search.nearest(tree, query, method.k, method.leaves);
        let rows = Vec::from_iter(found.iter().map(|neighbour| tree.row(neighbour.slot())));
        let responses = Vec::from_iter(rows.iter().map(response_of));
        (query, rows, responses)
    }));
    measure(criterion, "k-means/ours", &neighbourhoods, |(_, _, responses)| kmeans(responses));
    measure(criterion, "k-means/linfa", &neighbourhoods, |(_, _, responses)| {
        composed::cluster(responses)
    });
    let weights = vec![1.0; method.k];
    for (name, solve) in [
        ("regression/ours", regress as fn(&[Row], &[f32], _, &Row, _) -> _),
        ("regression/linfa-linalg", common::regress_by_library),
    ] {
        measure(criterion, name, &neighbourhoods, |(query, rows, _)| {
            solve(rows, &weights, DIMS, query, method.ridge)
        });
    }
}

/// Whether the search of one tree is faster than every index of FAISS at its recall.
fn beats_faiss(
    criterion: &mut Criterion,
    method: &Method,
    queries: &[(&Tree, Row)],
    folder: &Path,
) -> bool {
    let Some(python) = std::env::var_os("FLANEUR_PYTHON") else {
        println!("FAISS is skipped: FLANEUR_PYTHON is not set");
        return true;
    };
    let (tree, mut search) = (queries[0].0, Searcher::default());
    let write = |name: &str, rows: &mut dyn Iterator<Item = Row>| {
        let bytes = rows.flat_map(|row| features(&row)).flat_map(f32::to_le_bytes);
        std::fs::write(folder.join(name), Vec::from_iter(bytes)).unwrap();
        folder.join(name)
    };
    let recall = recall(method, queries);
    let output = Command::new(python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/versus/index.py"))
        .arg(write("points", &mut (0..tree.len()).map(|slot| tree.row(slot))))
        .arg(write("queries", &mut queries.iter().map(|&(_, query)| query)))
        .args([DIMS.to_string(), method.k.to_string(), recall.to_string()])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    // The queries are in the same order as in the batch that FAISS gets.
    let ours = measure(criterion, "search/all queries in order", &[()], |()| {
        let counts = queries
            .iter()
            .map(|(_, query)| search.nearest(tree, query, method.k, method.leaves).len());
        counts.sum::<usize>()
    }) / queries.len() as f64;
    let theirs = String::from_utf8_lossy(&output.stdout);
    println!("{} points, recall {recall:.3}. In µs, ours: {ours:.2}. FAISS:\n{theirs}", tree.len());
    theirs.lines().all(|line| line.split(' ').next().unwrap().parse::<f64>().unwrap() > ours)
}

fn main() -> ExitCode {
    let mut criterion = Criterion::default().sample_size(30).warm_up_time(Duration::from_secs(1));
    let (criterion, folder) = (&mut criterion, tempfile::tempdir().unwrap());
    let (library, percepts) = samples::prepare(folder.path()).unwrap();
    let (policy, method) =
        (Policy::new(&library, Preset::Default), library.method(Preset::Default));
    let gait = library.gaits().iter().position(|gait| gait.name == "walk").unwrap();
    let queries = Vec::from_iter(percepts.iter().map(|percept| policy.query(percept, gait)));
    let queries = Vec::from_iter(queries.iter().map(|(tree, query)| (tree, *query)));
    let queries_in = |situation| {
        let matching = percepts
            .iter()
            .zip(&queries)
            .filter(move |(percept, _)| percept.situation() == situation);
        Vec::from_iter(matching.map(|(_, &query)| query))
    };
    let composed = Situation::ALL.map(|situation| {
        let (tree, _) = queries_in(situation)[0];
        Composed::new(tree, method)
    });
    let composed_queries = Vec::from_iter(
        (percepts.iter().zip(&queries))
            .map(|(percept, (_, query))| (&composed[percept.situation() as usize], query)),
    );

    let mut search = Searcher::default();
    for (name, leaves) in [("search/default", method.leaves), ("search/exact", usize::MAX)] {
        measure(criterion, name, &queries, |(tree, query)| {
            search.nearest(tree, query, method.k, leaves).len()
        });
    }
    measure(criterion, "search/kiddo", &composed_queries, |(rival, query)| {
        rival.nearest(query).len()
    });
    kernels(criterion, &method, &queries);

    let (mut rng, mut workspace) = (Rng::seed_from_u64(1), Workspace::default());
    let ours = measure(criterion, "decision/ours", &percepts, |percept| {
        policy.decide(percept, gait, &mut rng, &mut workspace)
    });
    let theirs = measure(criterion, "decision/composed", &composed_queries, |(rival, query)| {
        rival.decide(query)
    });
    let (gain, recall) = (theirs / ours, recall(&method, &queries));
    println!(
        "{} samples, {} queries. A decision is {gain:.1} times as fast as the composed one (target \
         {LEAST_GAIN}), at a recall of {recall:.3} (target {LEAST_RECALL}).",
        library.samples(),
        queries.len()
    );
    let thinned = Vec::from_iter(queries_in(Situation::Avoidance).into_iter().step_by(3));
    let beats_faiss = beats_faiss(criterion, &method, &thinned, folder.path());
    if gain < LEAST_GAIN || recall < LEAST_RECALL || !beats_faiss {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    }
}

//! Each hand-written kernel of a decision, beside the crate that could do its job.
//!
//! With `FLANEUR_DATA` set, the samples are recorded ones; otherwise they are the demo's simulated
//! ones. The queries come from tracks that are not in the library.

#[path = "../crates/learn/tests/common/mod.rs"]
mod common;

use std::hint::black_box;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use criterion::{Criterion, criterion_group, criterion_main};
use flaneur::{BuildLibrary, Demo, Featurize, Ingest, Unit};
use flaneur_learn::index::{RESPONSE, Row, Search};
use flaneur_learn::kernels::{kmeans, regress};
use flaneur_learn::{Library, Policy, Preset, Rng, Workspace};
use flaneur_perception::{Percept, Situation};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use linfa::traits::Fit;
use rand::SeedableRng;

/// kiddo needs the default method's number of features at compile time.
const DIMS: usize = 30;

/// A library, and percepts to look up in it.
fn prepare(folder: &Path) -> flaneur::Result<(Library, Vec<Percept>)> {
    let (library, queries) = (folder.join("market.library"), folder.join("queries.parquet"));
    if let Some(data) = std::env::var_os("FLANEUR_DATA").map(PathBuf::from) {
        let (tracks, mut samples) = (folder.join("tracks.parquet"), Vec::new());
        for run in [
            "uo-100-180-180",
            "uo-145-180-180",
            "bo-360-050-050",
            "bo-360-160-160",
            "bo-360-090-090",
        ] {
            let floor = if run.starts_with("uo") { "corridor_180.wkt" } else { "corridor_360.wkt" };
            let [file, floor] =
                [&format!("{run}.txt"), floor].map(|name| data.join("juelich").join(name));
            Ingest::new(file, &tracks).fps(16.0).unit(Unit::Centimetres).run()?;
            samples.push(if run == "bo-360-090-090" {
                queries.clone()
            } else {
                folder.join(format!("{run}.parquet"))
            });
            Featurize::new(&tracks, &samples[samples.len() - 1]).floor(floor).run()?;
        }
        BuildLibrary::new(&samples[..4], &library).run()?;
    } else {
        println!("FLANEUR_DATA is not set, so the samples are simulated");
        Demo::new(folder).run()?;
        Featurize::new(folder.join("learned-station.parquet"), &queries)
            .floor(folder.join("data/station.wkt"))
            .run()?;
    }
    let percepts =
        flaneur_formats::read_samples(&queries)?.rows.into_iter().map(|sample| sample.percept);
    Ok((
        Library::open(&library)?,
        percepts.filter(|p| p.situation() == Situation::Avoidance).collect(),
    ))
}

fn measure<T, U>(
    criterion: &mut Criterion,
    name: &str,
    inputs: &[T],
    mut work: impl FnMut(&T) -> U,
) {
    // A stride keeps one query from warming the cache for the next.
    let mut inputs = inputs.iter().cycle().step_by(37);
    criterion
        .bench_function(name, |bencher| bencher.iter(|| black_box(inputs.next().map(&mut work))));
}

fn decision(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let (library, percepts) = prepare(folder.path()).unwrap();
    let (policy, method) =
        (Policy::new(&library, Preset::Default), library.method(Preset::Default));
    let gait = library.gaits().iter().position(|gait| gait.name == "walk").unwrap();
    let tree = policy.query(&percepts[0], gait).0;
    assert_eq!(tree.dims(), DIMS);
    let queries: Vec<Row> = percepts.iter().map(|percept| policy.query(percept, gait).1).collect();

    let (mut search, mut hits, mut neighbourhoods) = (Search::default(), 0, Vec::new());
    for query in &queries {
        let exact = search.nearest(tree, query, method.k, usize::MAX).to_vec();
        hits += search
            .nearest(tree, query, method.k, method.leaves)
            .iter()
            .filter(|n| exact.contains(n))
            .count();
        let rows: Vec<Row> = exact.iter().map(|neighbour| tree.row(neighbour.slot())).collect();
        let responses: Vec<[f32; 2]> =
            rows.iter().map(|row| [row[RESPONSE], row[RESPONSE + 1]]).collect();
        neighbourhoods.push((*query, rows, responses));
    }
    let recall = hits as f64 / (queries.len() * method.k) as f64;
    println!(
        "{} points, {} queries, recall {recall:.3} at {} leaves",
        tree.len(),
        queries.len(),
        method.leaves
    );

    let features = |row: &Row| -> [f32; DIMS] { std::array::from_fn(|i| row[i]) };
    let points: Vec<_> = (0..tree.len()).map(|slot| features(&tree.row(slot))).collect();
    let (kiddo, k) =
        (ImmutableKdTree::new_from_slice(&points).unwrap(), NonZero::new(method.k).unwrap());
    for (name, leaves) in [("search/default", method.leaves), ("search/exact", usize::MAX)] {
        measure(criterion, name, &queries, |query| {
            search.nearest(tree, query, method.k, leaves).len()
        });
    }
    measure(criterion, "search/kiddo", &queries, |query| {
        kiddo.query(&features(query)).nearest_n::<SquaredEuclidean<f32>>(k).execute().len()
    });

    measure(criterion, "k-means/ours", &neighbourhoods, |(_, _, responses)| kmeans(responses));
    measure(criterion, "k-means/linfa", &neighbourhoods, |(_, _, responses)| {
        linfa_clustering::KMeans::params(3)
            .n_runs(1)
            .fit(&linfa::DatasetBase::from(ndarray::arr2(responses)))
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

    let (mut rng, mut space) = (Rng::seed_from_u64(1), Workspace::default());
    measure(criterion, "whole decision", &percepts, |percept| {
        policy.decide(percept, gait, &mut rng, &mut space)
    });
}

criterion_group!(benches, decision);
criterion_main!(benches);

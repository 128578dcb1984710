//! How a decision's time grows with the library, what a second thread gains, and what opening costs.
//!
//! The samples are simulated, since no public recording has five million. It needs 6 GB of memory.

mod common;

use std::hint::black_box;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use common::{STREAM, counterflow, peak_heap};
use flaneur::{BuildLibrary, Featurize, Model, Result, Simulate};
use flaneur_base::write_file;
use flaneur_learn::{Library, Method, Policy, Preset, Rng, Sample, Samples, Workspace};
use flaneur_samples::read_samples;
use rand::SeedableRng;

/// The samples that are taken from each simulated run.
const SAMPLES: usize = 500_000;
const MOST_GROWTH: f64 = 2.0;
const LEAST_THREAD_GAIN: f64 = 1.7;

/// Times `work` on each of `N` cases, and keeps the best of five turns, since other work on the
/// machine only adds time.
fn seconds<const N: usize>(mut work: impl FnMut(usize) -> Result<()>) -> Result<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for turn in 0..5 * N {
        let start = Instant::now();
        work(turn % N)?;
        best[turn % N] = best[turn % N].min(start.elapsed().as_secs_f64());
    }
    Ok(best)
}

fn decide_all(library: &Library, queries: &[Sample]) {
    let policy = Policy::new(library, Preset::Default);
    let gait = library.gaits().iter().position(|gait| gait.name == "walk").expect("walkers");
    let (mut rng, mut workspace) = (Rng::seed_from_u64(1), Workspace::default());
    for query in queries {
        black_box(policy.decide(&query.percept, gait, &mut rng, &mut workspace));
    }
}

fn main() -> Result<ExitCode> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let [stream, crowd, tracks, samples, library] =
        ["stream.toml", "crowd.toml", "tracks.parquet", "samples.parquet", "library"]
            .map(|name| folder.path().join(name));
    write_file(&stream, STREAM.as_bytes())?;
    write_file(&crowd, counterflow(1e4).as_bytes())?;
    let simulate = || Simulate::from_scenario(&stream, &tracks);
    let sample = |run: Simulate| {
        run.run()?;
        Featurize::new(&tracks, &samples).floor(&stream).run()?;
        read_samples(&samples)
    };

    sample(simulate().model(Model::SocialForce).duration(600.0))?;
    BuildLibrary::new([&samples], &library).run()?;
    let (opened, heap) = peak_heap(|| Library::open(&library));
    let size = library.metadata().map_or(0, |metadata| metadata.len()) as f64 / 1e6;
    println!("Opening {} samples, {size:.0} MB, takes {heap:.3} MB of heap.", opened?.samples());

    let [one, two] = seconds(|extra_threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1 + extra_threads).build();
        let run =
            Simulate::from_scenario(&crowd, folder.path().join("crowd.csv")).library(&library);
        pool.expect("threads").install(|| run.run()).map(drop)
    })?;
    let gain = one / two;
    println!("10,000 people take {one:.2} s on one thread and {two:.2} s on two: {gain:.2} times.");

    // In order of time, as a simulation asks them.
    let mut queries = sample(simulate().library(&library).duration(300.0).seed(99))?.rows;
    queries.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut sets = Vec::new();
    for seed in 0..10 {
        let mut set = sample(simulate().model(Model::SocialForce).duration(5000.0).seed(seed))?;
        assert!(set.rows.len() >= SAMPLES, "{}", set.rows.len());
        set.rows.truncate(SAMPLES);
        sets.push(set);
    }
    let tenth = [Samples { rows: sets[0].rows[..SAMPLES / 10].to_vec(), ..sets[0].clone() }];
    let mut libraries = Vec::new();
    for sets in [&tenth[..], &sets[..1], &sets] {
        let sets_with_paths = Vec::from_iter(sets.iter().map(|set| (Path::new("simulated"), set)));
        libraries.push(Library::build_default_trees(&sets_with_paths, Method::DEFAULT)?);
    }
    let times: [f64; 3] = seconds(|size| {
        decide_all(&libraries[size], &queries);
        Ok(())
    })?;
    let times = times.map(|seconds| 1e6 * seconds / queries.len() as f64);
    let growth = [times[1] / times[0], times[2] / times[1]];
    println!(
        "With 0.05, 0.5 and 5 million samples a decision takes {times:.1?} µs: {growth:.2?} times."
    );

    let meets_targets = growth.iter().all(|&factor| factor <= MOST_GROWTH)
        && gain >= LEAST_THREAD_GAIN
        && heap < 0.01 * size;
    Ok(if meets_targets { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

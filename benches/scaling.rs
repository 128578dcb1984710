//! How the time of a run grows with the crowd, and its memory with its length.
//!
//! Ten times the people at one density may take twelve times the time. Ten times the simulated
//! time may take half as much memory again, since its fullest moment is fuller.

mod common;

use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use common::{STREAM, counterflow, peak_heap};
use flaneur::{BuildLibrary, Featurize, Model, Result, Simulate};

const MOST_TIME_GROWTH: f64 = 12.0;
const MOST_MEMORY_GROWTH: f64 = 1.5;

fn main() -> Result<ExitCode> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = |name: &str| folder.path().join(name);
    for (name, text) in [
        ("small.toml", counterflow(1e3)),
        ("large.toml", counterflow(1e4)),
        ("stream.toml", STREAM.into()),
    ] {
        std::fs::write(path(name), text).expect("a scenario");
    }
    let lesson = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/scenarios/crossing.toml");
    Simulate::from_scenario(&lesson, path("lesson.parquet")).run()?;
    Featurize::new(path("lesson.parquet"), path("samples.parquet")).floor(&lesson).run()?;
    BuildLibrary::new([path("samples.parquet")], path("library")).run()?;

    let mut meets_targets = true;
    for model in [Model::Learned, Model::Reynolds, Model::SocialForce, Model::Orca, Model::Sensor] {
        let run = |scenario: &str, output: &str| {
            let run = Simulate::from_scenario(path(scenario), path(output)).model(model);
            if model == Model::Learned { run.library(path("library")) } else { run }
        };
        // The best of several, in turns, since other work on the machine only ever adds time.
        let mut seconds = [f64::INFINITY; 2];
        for _ in 0..3 {
            for (best, scenario) in seconds.iter_mut().zip(["small.toml", "large.toml"]) {
                let start = Instant::now();
                run(scenario, "out.csv").run()?;
                *best = f64::min(*best, start.elapsed().as_secs_f64());
            }
        }
        let mut megabytes = Vec::new();
        for (output, duration) in [
            ("out.csv", 600.0),
            ("out.csv", 6000.0),
            ("out.parquet", 600.0),
            ("out.parquet", 6000.0),
        ] {
            let (done, heap) = peak_heap(|| run("stream.toml", output).duration(duration).run());
            megabytes.push(done.map(|_| heap)?);
        }
        let ratio = seconds[1] / seconds[0];
        println!(
            "{model:?}: 1,000 and 10,000 people take {seconds:.2?} s, {ratio:.1} times. Ten and a hundred \
             minutes take {:.2?} MB of heap as CSV, and {:.1?} MB as Parquet.",
            &megabytes[..2],
            &megabytes[2..]
        );
        // Each pair is the short and the long run in one output format.
        meets_targets &= ratio <= MOST_TIME_GROWTH
            && megabytes.chunks(2).all(|pair| pair[1] <= MOST_MEMORY_GROWTH * pair[0]);
    }
    Ok(if meets_targets { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

//! How the time of a run grows with the crowd, and its memory with its length.
//!
//! Ten times the people at one density may take twelve times the time. Ten times the simulated
//! time may take half as much memory again, since its fullest moment is fuller.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use flaneur::{BuildLibrary, Featurize, Model, Result, Simulate};

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Measuring;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Measuring {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Measuring = Measuring;

/// Half of a square crowd of 0.5 people in a m² goes each way.
fn counterflow(people: f64) -> String {
    let side = (people / 0.5).sqrt();
    let (west, east, half) = (-40.0, side + 40.0, 0.5 * people);
    let walk = |x: f64| format!(r#"{{ at = "block", to = "{x}", count = {half} }}"#);
    let strip = |x: f64| format!(r#""{x}" = [{}, 0, {}, {side}]"#, x - 0.5, x + 0.5);
    format!(
        "version = 1\nduration = 20\nfloor.outline = [-41, 0, {}, {side}]\n\
         zones = {{ block = [0, 0, {side}, {side}], {}, {} }}\nsources = [{}, {}]",
        east + 1.0,
        strip(west),
        strip(east),
        walk(west),
        walk(east)
    )
}

const STREAM: &str = r#"version = 1
floor.outline = [0, 0, 30, 10]
zones = { west = [0, 0, 1, 10], east = [29, 0, 30, 10] }
sources = [{ at = "west", to = "east", per-minute = 60 }, { at = "east", to = "west", per-minute = 60 }]"#;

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

    let mut holds = true;
    for model in [Model::Learned, Model::Reynolds, Model::SocialForce, Model::Orca, Model::Sensor] {
        let run = |scenario: &str, output: &str| {
            let run = Simulate::from_scenario(path(scenario), path(output)).model(model);
            if model == Model::Learned { run.library(path("library")) } else { run }
        };
        // The best of several, in turns, since other work on the machine only ever adds time.
        let mut seconds = [f64::INFINITY; 2];
        for turn in 0..6 {
            let start = Instant::now();
            run(["small.toml", "large.toml"][turn % 2], "out.csv").run()?;
            seconds[turn % 2] = seconds[turn % 2].min(start.elapsed().as_secs_f64());
        }
        let mut megabytes = Vec::new();
        for (output, duration) in [
            ("out.csv", 600.0),
            ("out.csv", 6000.0),
            ("out.parquet", 600.0),
            ("out.parquet", 6000.0),
        ] {
            PEAK.store(LIVE.load(Relaxed), Relaxed);
            run("stream.toml", output).duration(duration).run()?;
            megabytes.push(PEAK.load(Relaxed) as f64 / 1e6);
        }
        let ratio = seconds[1] / seconds[0];
        println!(
            "{model:?}: 1,000 and 10,000 people take {seconds:.2?} s, {ratio:.1} times. Ten and a hundred \
             minutes take {:.2?} MB of heap as CSV, and {:.1?} MB as Parquet.",
            &megabytes[..2],
            &megabytes[2..]
        );
        holds &= ratio <= 12.0 && megabytes.chunks(2).all(|own| own[1] <= 1.5 * own[0]);
    }
    Ok(if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

//! The grid model on the ground floor of Galeria Krakowska, which is in `FLANEUR_DATA`.
//!
//! An hour of 2,000 visitors must run 500 times as fast as real time, with its tracks written, and
//! each visitor of the largest crowd may take a quarter more time than one of the smallest.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use flaneur::{Result, Simulate};

const CROWDS: [usize; 4] = [500, 1000, 2000, 4000];

/// The seconds that a run took, and the seconds that it simulated.
#[derive(Clone, Copy)]
struct RunTime {
    took: f64,
    simulated: f64,
}

fn main() -> Result<ExitCode> {
    let Some(data) = std::env::var_os("FLANEUR_DATA").map(PathBuf::from) else {
        println!("skipped: FLANEUR_DATA is not set");
        return Ok(ExitCode::SUCCESS);
    };
    let [layout, features] =
        ["gk0.bmp", "gk0map.bmp"].map(|name| data.join("mall-maps").join(name));
    let folder = tempfile::tempdir().expect("a temporary folder");
    // Each crowd runs several times, in turns. The best time counts, since other work on the machine only ever adds time.
    let mut best = [RunTime { took: f64::INFINITY, simulated: 0.0 }; CROWDS.len()];
    for crowd_index in (0..CROWDS.len()).cycle().take(3 * CROWDS.len()) {
        let (run, start) =
            (Simulate::from_map(&layout, &features, folder.path().join("out.csv")), Instant::now());
        let summary = run.visitors(CROWDS[crowd_index]).duration(3600.0).run()?;
        best[crowd_index].took = best[crowd_index].took.min(start.elapsed().as_secs_f64());
        best[crowd_index].simulated = summary.number("end").unwrap_or(0.0);
    }
    // A run ends when the last one has left, and only that much of the hour counts.
    let per_visitor: [f64; 4] = std::array::from_fn(|i| best[i].took / CROWDS[i] as f64);
    let speeds = best.map(|time| time.simulated / time.took);
    for (i, visitors) in CROWDS.iter().enumerate() {
        let RunTime { took, simulated } = best[i];
        println!(
            "{visitors} visitors: {simulated} s in {took:.2} s, {:.0} times real time, {:.2} ms each",
            speeds[i],
            1e3 * per_visitor[i]
        );
    }
    // The indices are those of `CROWDS`: 2 is 2,000 visitors, 3 the largest crowd and 0 the smallest.
    Ok(if speeds[2] >= 500.0 && per_visitor[3] <= 1.25 * per_visitor[0] {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

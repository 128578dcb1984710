//! Merging ten times the hours should take at most twelve times as long.

#[path = "../tests/common/mod.rs"]
mod common;

use std::time::Instant;

use flaneur_geometry::{Floor, Planner};
use flaneur_merge::{Flaws, Limits, merge, simulate_cameras};

const TARGET: f64 = 12.0;

/// The shortest of three times that it takes to merge a recording of so many hours.
fn seconds(hours: i64, flaws: Flaws) -> f64 {
    let (recording, _) = simulate_cameras(&common::crowd(3600 * hours, 1), 3, flaws, 1).unwrap();
    let rows: usize = recording
        .cameras
        .iter()
        .flat_map(|camera| &camera.tracks)
        .map(|track| track.times.len())
        .sum();
    let once = |_| {
        let (recording, start) = (recording.clone(), Instant::now());
        merge(recording, &Planner::new(&Floor::open()), Limits::default()).unwrap();
        start.elapsed().as_secs_f64()
    };
    let best = (0..3).map(once).fold(f64::INFINITY, f64::min);
    println!("  {hours:>2} h, {rows:>7} simulated rows: {best:.2} s");
    best
}

fn main() {
    for (name, overlap) in [("overlapping views", 1.5), ("blind strips", -1.0)] {
        println!("{name}");
        let [short, long] =
            [2, 20].map(|hours| seconds(hours, Flaws { overlap, ..Flaws::default() }));
        println!("  {:.1} times as long (target {TARGET})", long / short);
        assert!(long / short <= TARGET);
    }
}

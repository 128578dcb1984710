//! Voronoi density in one zone, at every frame of `uo-180-180-070`, beside PedPy.
//!
//! It reads `FLANEUR_DATA`. PedPy runs in the Python that `FLANEUR_PYTHON` names, or else in
//! `python3`. flaneur is timed as a whole process on one thread, and PedPy without its imports and
//! its reading.

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

/// flaneur must be this many times as fast as PedPy.
const TARGET: f64 = 20.0;
const PEDPY: &str = "
import pathlib, pedpy, shapely, sys, time
data = pedpy.load_trajectory(trajectory_file=pathlib.Path(sys.argv[1]), default_frame_rate=16, default_unit=pedpy.TrajectoryUnit.CENTIMETER)
floor, zone = pedpy.WalkableArea(open(sys.argv[2]).read()), pedpy.MeasurementArea(shapely.box(0, -2, 1.8, 0))
start = time.perf_counter()
cells = pedpy.compute_individual_voronoi_polygons(traj_data=data, walkable_area=floor)
density, _ = pedpy.compute_voronoi_density(individual_voronoi_data=cells, measurement_area=zone)
print(time.perf_counter() - start, density.density.mean())
";

/// Runs a command that must succeed, and returns what it printed.
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn main() {
    let Some(data) = std::env::var_os("FLANEUR_DATA").map(PathBuf::from) else {
        return println!("skipped: FLANEUR_DATA is not set");
    };
    let [text, floor] = ["uo-180-180-070.txt", "corridor_180_exit070.wkt"]
        .map(|name| data.join("juelich").join(name));
    let folder = tempfile::tempdir().unwrap();
    let flaneur = |words: &str, file: &PathBuf| {
        output(
            Command::new(env!("CARGO_BIN_EXE_flaneur"))
                .current_dir(&folder)
                .args(words.split(' '))
                .arg(file),
        )
    };
    flaneur("tracks ingest --fps 16 --unit cm -o a.parquet", &text);
    let python = std::env::var_os("FLANEUR_PYTHON").unwrap_or("python3".into());

    let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..3 {
        let start = Instant::now();
        let figures =
            flaneur("eval crowd a.parquet --zone z=0,-2,1.8,0 --threads 1 --json --floor", &floor);
        ours = ours.min(start.elapsed().as_secs_f64());
        let printed = output(Command::new(&python).args(["-c", PEDPY]).args([&text, &floor]));
        // The script prints its seconds, and then the mean density.
        let numbers: Vec<f64> =
            printed.split_whitespace().map(|word| word.parse().unwrap()).collect();
        theirs = theirs.min(numbers[0]);
        let figures: serde_json::Value = serde_json::from_str(&figures).unwrap();
        assert!(
            (figures["zones"][0]["voronoi_density"].as_f64().unwrap() / numbers[1] - 1.0).abs()
                < 0.01
        );
    }
    println!(
        "{ours:.3} s against PedPy's {theirs:.2} s: {:.0} times as fast (target {TARGET})",
        theirs / ours
    );
    assert!(theirs / ours >= TARGET);
}

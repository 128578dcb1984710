//! Ten million rows from CSV to Parquet, beside Polars reading, sorting and writing them.
//!
//! Polars runs in the Python that `FLANEUR_PYTHON` names, or else in `python3`.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const PEOPLE: u64 = 50_000;
const ROWS_EACH: u64 = 200;
/// People in view at once.
const CROWD: u64 = 125;
/// flaneur may take this many times as long as Polars.
const TARGET: f64 = 1.5;
const MOST_MEGABYTES: u64 = 1000;
/// Leaves Python's start and its imports out of the time.
const POLARS: &str = "import polars, sys, time; start = time.perf_counter(); \
    polars.read_csv(sys.argv[1]).sort('id', 't').write_parquet(sys.argv[2]); print(time.perf_counter() - start)";

/// Made-up walkers, frame by frame as a tracker writes them, or `stride` rows apart.
fn write_csv(path: &Path, prefix: &str, stride: u64) -> std::io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "id,t,x,y")?;
    for row in (0..PEOPLE * ROWS_EACH).map(|row| row * stride % (PEOPLE * ROWS_EACH)) {
        let (frame, lane) = (row / CROWD, row % CROWD);
        let jitter = (row as f64).sin() / 50.0;
        let (x, y) = (0.13 * (frame % ROWS_EACH) as f64 + jitter, 0.4 * lane as f64 - jitter);
        writeln!(
            file,
            "{prefix}{},{:.1},{x:.3},{y:.3}",
            frame / ROWS_EACH * CROWD + lane,
            frame as f64 / 10.0
        )?;
    }
    file.flush()
}

struct Measurement {
    seconds: f64,
    /// The peak of resident memory. It is measured on Linux only.
    peak_megabytes: Option<u64>,
}

/// Times `tracks ingest` as a process, and polls its peak memory while it runs.
fn flaneur(csv: &Path, parquet: &Path) -> Measurement {
    let (start, mut command) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_flaneur")));
    command.args(["tracks", "ingest"]).arg(csv).arg("-o").arg(parquet).stderr(Stdio::null());
    let (mut child, mut peak) = (command.spawn().unwrap(), None);
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1);
        peak = peak.max(
            kibibytes.and_then(|word| word.parse::<u64>().ok()).map(|size| size * 1024 / 1_000_000),
        );
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(child.wait().unwrap().success());
    Measurement { seconds: start.elapsed().as_secs_f64(), peak_megabytes: peak }
}

/// The seconds that Polars takes, or `None` if it cannot be run.
fn polars(csv: &Path, parquet: &Path) -> Option<f64> {
    let python = std::env::var_os("FLANEUR_PYTHON").unwrap_or("python3".into());
    let output = Command::new(python).args(["-c", POLARS]).args([csv, parquet]).output().ok()?;
    String::from_utf8(output.stdout).ok()?.trim().parse().ok()
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let (csv, parquet) = (folder.path().join("rows.csv"), folder.path().join("rows.parquet"));
    let mut is_met = true;
    // The large stride has no factor in common with the number of rows, so each row comes once.
    for (name, prefix, stride) in
        [("by time", "", 1), ("text ids", "visitor-", 1), ("shuffled", "", 6_180_339)]
    {
        write_csv(&csv, prefix, stride).unwrap();
        let runs = [(); 3].map(|()| (flaneur(&csv, &parquet), polars(&csv, &parquet)));
        let ours = runs.iter().map(|(ours, _)| ours.seconds).fold(f64::INFINITY, f64::min);
        let peak = runs.iter().filter_map(|(ours, _)| ours.peak_megabytes).max();
        let theirs = runs.iter().filter_map(|(_, theirs)| *theirs).reduce(f64::min);
        let memory = peak.map_or("memory not measured".into(), |peak| format!("{peak} MB"));
        let ratio = theirs.map_or("Polars not found".into(), |theirs| {
            format!("{:.2} of Polars's {theirs:.2} s", ours / theirs)
        });
        println!(
            "{name}: {ours:.2} s, {ratio}, {memory} (targets {TARGET} and {MOST_MEGABYTES} MB)"
        );
        is_met &=
            theirs.is_none_or(|theirs| ours / theirs <= TARGET) && peak < Some(MOST_MEGABYTES);
    }
    assert!(is_met);
}

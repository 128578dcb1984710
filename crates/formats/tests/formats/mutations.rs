//! No damaged file makes a reader panic or hang.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use flaneur_formats::Rig;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::dialects::{GPX, SAMPLES, WILDTRACK};
use crate::*;

/// Only a hang takes this long for one small file.
const PATIENCE: Duration = Duration::from_secs(120);
const TRAPS: [&str; 16] = [
    "\"",
    ",",
    "\n",
    "\r",
    "-",
    "#",
    " ",
    ":",
    "<",
    "[",
    "é",
    "1e308",
    "NaN",
    "4294967295",
    "9223372036854775807",
    "0",
];

fn mutated(whole: &[u8], rng: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    let mut bytes = whole.to_vec();
    // Binary files are mostly padding, so changes go where there is content.
    let filled: Vec<_> = (0..whole.len()).filter(|&at| whole[at] != 0).collect();
    for _ in 0..rng.random_range(1..4) {
        let at = (filled[rng.random_range(0..filled.len())] + rng.random_range(0..4))
            .min(bytes.len() - 1);
        let end = (at + rng.random_range(0..12)).min(bytes.len());
        match rng.random_range(0..10) {
            0 => bytes.truncate(at + 1),
            1..4 => drop(
                bytes.splice(at..end.min(at + 1), TRAPS[rng.random_range(0..TRAPS.len())].bytes()),
            ),
            4 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            5 => bytes[at..end].fill(0xff),
            _ => bytes[at] = rng.random(),
        }
    }
    bytes
}

/// `FLANEUR_MUTATIONS` sets how many changed copies of each file are tried.
fn survives(files: Vec<Vec<u8>>, read: impl Fn(usize, &[u8]) -> bool + Send + 'static) {
    let count = std::env::var("FLANEUR_MUTATIONS").map_or(300, |count| count.parse().unwrap());
    let (progress, watcher) = channel();
    let reader = std::thread::spawn(move || {
        for (file, whole) in files.iter().enumerate() {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(file as u64);
            let is_read = |&copy: &usize| {
                progress.send((file, copy)).unwrap();
                read(file, &mutated(whole, &mut rng))
            };
            let read_anyway = (0..count).filter(is_read).count();
            assert!(read(file, whole) && read_anyway < count, "file {file}");
        }
    });
    let mut last = None;
    loop {
        match watcher.recv_timeout(PATIENCE) {
            Ok(now) => last = Some(now),
            Err(RecvTimeoutError::Timeout) => panic!("file and copy {last:?} hang"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    assert!(reader.join().is_ok(), "file and copy {last:?} panic");
}

fn is_read(bytes: &[u8], words: &str) -> bool {
    let Ok(loaded) = read_with(bytes, &hints(words)) else { return false };
    for track in table(loaded).tracks {
        assert!(
            track.times.is_sorted_by(|a, b| a < b) && track.points.iter().all(|p| p.is_finite())
        );
    }
    true
}

#[test]
fn tables() {
    survives(SAMPLES.map(|(_, _, text)| text.into()).into(), |file, bytes| {
        let (_, words, _) = SAMPLES[file];
        is_read(bytes, words)
    });
}

#[test]
fn other_text() {
    let dated = "cam;id;time;lat;lon\na;1;25.03.2024 14:00:00,5 +01:00;50,9;6,4\nb;1;3/25/24 2:00:01 PM;50,9;6,4\n";
    let files = vec![
        CLEAN.into(),
        GPX.into(),
        WILDTRACK.into(),
        dated.replace("3/25/24", "Mar 25 2024").into(),
        written(&clean(), "a.geojson"),
    ];
    survives(files, |_, bytes| is_read(bytes, "zone=Europe/Berlin"));
}

#[test]
fn binary_files() {
    let saved =
        ["pandas-durations.parquet", "polars-local.parquet", "archive.h5", "book.xlsx"].map(saved);
    let ours =
        [written(&clean(), "a.parquet"), written(&clean(), "a.sqlite"), gzipped(CLEAN.as_bytes())];
    survives(saved.into_iter().chain(ours).collect(), |_, bytes| is_read(bytes, ""));
}

#[test]
fn rigs() {
    survives(
        crate::rigs::WAYS
            .map(|(entry, ..)| format!("version = 1\n[[camera]]\n{entry}").into())
            .into(),
        |_, bytes| {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, bytes).unwrap();
            let Ok(rig) = Rig::read(file.path()) else { return false };
            read_with("id,t,x,y\n1,0,450,300\n", &Hints { rig: Some(rig), ..Hints::default() })
                .is_ok()
        },
    );
}

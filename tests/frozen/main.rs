//! What each release promised, tested on today's code. See `README.md`.

// A frozen file cannot follow a later lint, deprecation or formatting rule.
#[allow(warnings, clippy::all)]
#[rustfmt::skip]
mod v1;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

#[test]
fn no_frozen_file_is_edited_added_or_removed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen");
    let listed: BTreeMap<_, _> = include_str!("SHA256SUMS")
        .lines()
        .map(|line| line.split_once("  ").unwrap())
        .map(|(checksum, name)| (root.join(name), checksum))
        .collect();
    let releases = entries_of(&root).into_iter().filter(|path| path.is_dir());
    let mut files: Vec<_> = releases.flat_map(|folder| files_under(&folder)).collect();
    files.sort();
    assert_eq!(files, Vec::from_iter(listed.keys().cloned()));
    for (path, checksum) in listed {
        let digest = Sha256::digest(std::fs::read(&path).unwrap());
        let found = String::from_iter(digest.iter().map(|byte| format!("{byte:02x}")));
        assert_eq!(found, checksum, "{} is frozen: undo the edit", path.display());
    }
}

/// Lists a folder, without hidden files and Python's caches.
fn entries_of(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(Result::unwrap);
    entries
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '_']))
        .map(|entry| entry.path())
        .collect()
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        entries_of(path).iter().flat_map(|child| files_under(child)).collect()
    } else {
        vec![path.to_owned()]
    }
}

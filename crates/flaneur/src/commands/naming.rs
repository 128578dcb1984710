//! The names that commands give to files.

use std::path::{Path, PathBuf};

use flaneur_tracks::Tracks;

/// The name of a file without its folders. Reports are passed on to others, so they show no folders.
pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Names a file of tracks, and says whether they are recorded or simulated.
pub(super) fn label(path: &Path, tracks: &Tracks) -> String {
    format!("{} ({})", file_name(path), tracks.source.name())
}

/// The name of each file. Files that share a name are told apart by their folder, or else by number.
pub(super) fn distinct_names(paths: &[&Path]) -> Vec<String> {
    let is_shared = |names: &[String], index: usize| {
        names.iter().filter(|name| **name == names[index]).count() > 1
    };
    let plain = Vec::from_iter(paths.iter().map(|path| file_name(path)));
    let with_folder = |index: usize| match paths[index].parent().map(file_name) {
        Some(folder) if is_shared(&plain, index) && !folder.is_empty() => {
            format!("{folder}/{}", plain[index])
        }
        _ => plain[index].clone(),
    };
    let names_with_folder = Vec::from_iter((0..paths.len()).map(with_folder));
    let distinct = |index: usize| match is_shared(&names_with_folder, index) {
        true => format!("{} #{}", plain[index], index + 1),
        false => names_with_folder[index].clone(),
    };
    (0..paths.len()).map(distinct).collect()
}

/// The path of the journal beside an output. An interrupted command resumes from its journal.
pub(super) fn journal_of(output: &Path) -> PathBuf {
    let mut name = output.as_os_str().to_owned();
    name.push(".journal");
    name.into()
}

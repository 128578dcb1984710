//! Expands folders into their files, and gives each input a name that no other has.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result};

use super::bytes::is_standard_input;
use super::source::Input;

const MAX_FILES: usize = 100_000;
/// Extensions of files that often lie beside tracks, and never hold any.
const NOT_TRACKS: [&str; 20] = [
    "avi", "bmp", "dxf", "html", "ini", "jpeg", "jpg", "log", "md", "mkv", "mov", "mp4", "pdf",
    "png", "py", "svg", "toml", "wkt", "yaml", "yml",
];

/// The files that `paths` stand for, each with the name that its camera would get.
pub fn files_of(paths: &[PathBuf], notes: &mut Vec<String>) -> Result<Vec<(PathBuf, String)>> {
    let files = expand_and_name(paths.iter().map(Input::from), notes)?;
    Ok(files.into_iter().map(|(file, camera)| (file.name().to_owned(), camera)).collect())
}

/// Replaces each folder by its files, and pairs each input with the name that its camera would get.
pub(crate) fn expand_and_name(
    inputs: impl Iterator<Item = Input>,
    notes: &mut Vec<String>,
) -> Result<Vec<(Input, String)>> {
    let mut files = Vec::new();
    for input in inputs {
        match &input {
            Input::Path(path) if path.is_dir() && !is_standard_input(path) => {
                let found = track_files_in(path, notes).map_err(|e| e.in_file(path))?;
                files.extend(found.into_iter().map(Input::Path));
            }
            _ => files.push(input),
        }
    }
    if !(1..=MAX_FILES).contains(&files.len()) {
        let cause = format!("there are {} input files", files.len());
        return Err(Error::new(cause, format!("give from 1 to {MAX_FILES}")));
    }
    let identity = |input: &Input| match input {
        Input::Path(path) => path.canonicalize().unwrap_or_else(|_| path.clone()),
        Input::Table { name, .. } => name.into(),
    };
    let mut seen = HashSet::new();
    if let Some(twice) = files.iter().find(|file| !seen.insert(identity(file))) {
        return Err(Error::new("this file is named twice", "name it once").in_file(twice.name()));
    }
    let names = distinct_names(&Vec::from_iter(files.iter().map(|file| file.name().to_owned())));
    Ok(files.into_iter().zip(names).collect())
}

/// The files in a folder that may contain tracks, sorted. A note lists the other entries, except
/// hidden and temporary files.
fn track_files_in(folder: &Path, notes: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let (mut files, mut skipped) = (Vec::new(), Vec::new());
    for entry in folder.read_dir().map_err(|e| Error::reading(folder, e))? {
        let path = entry.map_err(|e| Error::reading(folder, e))?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let lower = name.to_lowercase();
        let has_other_extension =
            lower.rsplit_once('.').is_some_and(|(_, end)| NOT_TRACKS.contains(&end));
        if name.starts_with(['.', '~']) || lower == "thumbs.db" {
            continue;
        } else if has_other_extension || lower.starts_with("readme") || !path.is_file() {
            skipped.push(name);
        } else {
            files.push(path);
        }
    }
    if files.is_empty() {
        let remedy =
            "name the files, or the folder that holds them; inner folders are not searched";
        return Err(Error::new("this folder holds no track file", remedy));
    }
    files.sort();
    skipped.sort();
    if !skipped.is_empty() {
        notes.push(format!("not read from the folder: {}", flaneur_base::quoted_list(&skipped)));
    }
    Ok(files)
}

/// Gives each file a different name. It tries the stem, the folder, the folder above that, the file
/// name and the whole path, in this order. It takes the first choice that differs for all files.
fn distinct_names(files: &[PathBuf]) -> Vec<String> {
    let text =
        |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().into_owned();
    let stem = |path: &Path| {
        if is_standard_input(path) {
            return Some("stdin".to_owned());
        }
        let is_packed = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
        let unpacked = if is_packed { Path::new(path.file_stem()?) } else { path };
        Some(text(unpacked.file_stem()))
    };
    let ancestor_name = |levels_up: usize| {
        move |path: &Path| Some(text(Some(path.ancestors().nth(levels_up)?.file_name()?)))
    };
    type Naming<'a> = &'a dyn Fn(&Path) -> Option<String>;
    let namings: [Naming; 4] = [&stem, &ancestor_name(1), &ancestor_name(2), &ancestor_name(0)];
    let distinct = namings.iter().find_map(|name_of| {
        let names: Vec<_> = files.iter().map(|file| name_of(file)).collect::<Option<_>>()?;
        (names.iter().collect::<HashSet<_>>().len() == files.len()).then_some(names)
    });
    distinct.unwrap_or_else(|| files.iter().map(|file| file.display().to_string()).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_camera_is_named_by_what_tells_its_file_apart() {
        for (files, names) in [
            (["in/door.csv.gz", "in/hall.2.csv"], ["door", "hall.2"]),
            (["door/out.csv", "hall/out.csv"], ["door", "hall"]),
            (["door/gt/gt.txt", "hall/gt/gt.txt"], ["door", "hall"]),
            (["a.csv", "a.txt"], ["a.csv", "a.txt"]),
        ] {
            assert_eq!(distinct_names(&files.map(PathBuf::from)), names);
        }
    }
}

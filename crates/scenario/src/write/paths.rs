//! Keeps relative paths working when a scenario is saved into another folder.

use std::path::{Component, Path, PathBuf};

/// `path` is relative to `old_folder`. Returns a path to the same file that is relative to
/// `new_folder`. An absolute path is returned unchanged.
pub(crate) fn path_from(new_folder: &Path, old_folder: &Path, path: &Path) -> PathBuf {
    let start = resolved(new_folder);
    if path.is_absolute() || start == resolved(old_folder) {
        return path.into();
    }
    // The file itself may be a symbolic link, and its name may matter, so only its folder is
    // resolved.
    let file = old_folder.join(path);
    let target = match file.parent().zip(file.file_name()) {
        Some((folder, name)) => resolved(folder).join(name),
        None => resolved(&file),
    };
    let shared = start.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        // The two are on different drives.
        return target;
    }
    let upwards = start.components().skip(shared).map(|_| Component::ParentDir);
    upwards.chain(target.components().skip(shared)).collect()
}

/// The absolute path of a folder, with symbolic links resolved. The folder need not exist yet.
fn resolved(folder: &Path) -> PathBuf {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    folder.canonicalize().unwrap_or_else(|_| match folder.parent().zip(folder.file_name()) {
        Some((parent, name)) => resolved(parent).join(name),
        None => std::path::absolute(folder).unwrap_or_else(|_| folder.into()),
    })
}

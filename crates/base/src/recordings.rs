//! Where the public recordings are.

use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// At the start of a path in a pipeline or a rig, this stands for the [`data_folder`].
pub const DATA: &str = "{data}";

/// The folder that `FLANEUR_DATA` names. It holds the user's copy, and is never written to.
pub fn given_data_folder() -> Option<PathBuf> {
    std::env::var_os("FLANEUR_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// The folder of recordings: the user's copy if there is one, and otherwise the cache.
pub fn data_folder() -> Result<PathBuf> {
    let given_cache_folder =
        || std::env::var_os("FLANEUR_CACHE").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = given_data_folder()
        .or_else(given_cache_folder)
        .or_else(|| Some(dirs::cache_dir()?.join("flaneur")));
    let folder = folder
        .ok_or_else(|| Error::new("there is no folder for caches", "set FLANEUR_CACHE to one"))?;
    std::path::absolute(&folder).map_err(|e| Error::reading(&folder, e))
}

/// Resolves a path that was read from a file. `home` is the folder of that file. The path may start
/// with [`DATA`].
pub fn located(home: &Path, path: &Path) -> Result<PathBuf> {
    match path.strip_prefix(DATA) {
        Ok(rest) => Ok(data_folder()?.join(rest)),
        Err(_) => Ok(home.join(path)),
    }
}

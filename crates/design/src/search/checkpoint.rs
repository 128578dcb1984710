//! A search's state on disk: a line that says whose it is, and the state as JSON.

use std::path::Path;

use flaneur_base::{Error, Result, write_file};
use xxhash_rust::xxh3::xxh3_64;

use super::{Search, State};
use crate::{Brief, Layout};

const MARK: &str = "flaneur layout search 1";

/// Stands for all that a search depends on.
pub(super) fn study(search: &Search, start: &Layout, brief: &Brief) -> u64 {
    xxh3_64(format!("{} {search:?} {start:?} {brief:?}", env!("CARGO_PKG_VERSION")).as_bytes())
}

pub(super) fn save(path: &Path, study: u64, state: &State) -> Result<()> {
    let text = serde_json::to_string(state).map_err(|e| Error::writing(path, e))?;
    write_file(path, format!("{}\n{text}", head(study, text.as_bytes())).as_bytes())
}

/// None if there is no file.
pub(super) fn load(path: &Path, study: u64, start: &Layout) -> Result<Option<State>> {
    if !path.exists() {
        return Ok(None);
    }
    let bytes = std::fs::read(path).map_err(|e| Error::reading(path, e))?;
    let (first, rest) =
        bytes.split_at(bytes.iter().position(|&own| own == b'\n').map_or(0, |own| own + 1));
    let state = (first.trim_ascii() == head(study, rest).as_bytes())
        .then(|| serde_json::from_slice::<State>(rest).ok());
    let Some(mut state) = state.flatten() else {
        let cause = "this is damaged, or from a search with other inputs or settings";
        return Err(Error::new(cause, "run that search again to finish it, or delete this file")
            .in_file(path));
    };
    for layout in state.chains.iter_mut().flat_map(|own| [&mut own.current.0, &mut own.best.0]) {
        complete(layout, start);
    }
    Ok(Some(state))
}

/// Gives a layout what is left out when it is saved or sent.
pub(super) fn complete(layout: &mut Layout, start: &Layout) {
    (layout.boundary, layout.blocks) = (start.boundary.clone(), start.blocks.clone());
    layout.reshape();
}

fn head(study: u64, state: &[u8]) -> String {
    format!("{MARK} {study:016x} {:016x}", xxh3_64(state))
}

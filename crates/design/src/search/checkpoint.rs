//! A search's state on disk. The first line identifies the search, and the state follows as JSON.

use std::path::Path;

use flaneur_base::{Error, Result, write_file};
use xxhash_rust::xxh3::xxh3_64;

use super::chain::SearchState;
use crate::graph::Layout;

const FORMAT: &str = "flaneur layout search 1";

/// Writes the state of the search with this fingerprint.
pub(super) fn save(path: &Path, fingerprint: u64, state: &SearchState) -> Result<()> {
    let text = serde_json::to_string(state).map_err(|e| Error::writing(path, e))?;
    write_file(path, format!("{}\n{text}", header(fingerprint, text.as_bytes())).as_bytes())
}

/// Reads the saved state of the search with this fingerprint. Returns `None` if there is no file.
pub(super) fn load(path: &Path, fingerprint: u64, start: &Layout) -> Result<Option<SearchState>> {
    if !path.exists() {
        return Ok(None);
    }
    let bytes = std::fs::read(path).map_err(|e| Error::reading(path, e))?;
    let header_length = bytes.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let (first_line, json) = bytes.split_at(header_length);
    let is_intact = first_line.trim_ascii() == header(fingerprint, json).as_bytes();
    let state = if is_intact { serde_json::from_slice::<SearchState>(json).ok() } else { None };
    let Some(mut state) = state else {
        let cause = "this is damaged, or from a search with other inputs or settings";
        return Err(Error::new(cause, "run that search again to finish it, or delete this file")
            .in_file(path));
    };
    for layout in state
        .chains
        .iter_mut()
        .flat_map(|chain| [&mut chain.current.layout, &mut chain.best.layout])
    {
        restore_shapes(layout, start);
    }
    Ok(Some(state))
}

/// Restores what a layout loses when it is saved or sent: its boundary, its blocks and its shapes.
pub(super) fn restore_shapes(layout: &mut Layout, start: &Layout) {
    (layout.boundary, layout.blocks) = (start.boundary.clone(), start.blocks.clone());
    layout.reshape();
}

/// Returns the first line of the file. It has the format, the search's fingerprint, and a hash of
/// the state that reveals damage.
fn header(fingerprint: u64, state: &[u8]) -> String {
    format!("{FORMAT} {fingerprint:016x} {:016x}", xxh3_64(state))
}

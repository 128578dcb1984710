//! Reads tracks that need no hints and no merging.

use flaneur_base::{Error, Result, counted};
use flaneur_tracks::Tracks;

use crate::hints::Hints;
use crate::input::Input;
use crate::load::read_tracks;

/// Reads the tracks of one camera from an input that states its columns and units. Each note starts
/// with the input's name.
pub fn read_plain_tracks(input: impl Into<Input>, notes: &mut Vec<String>) -> Result<Tracks> {
    let input = input.into();
    let loaded = read_tracks(std::slice::from_ref(&input), &Hints::default())?;
    let camera_count = loaded.recording.cameras.len();
    if camera_count > 1 {
        let cause = format!("this holds the fragments of {}", counted(camera_count, "camera"));
        let remedy = "merge them with `flaneur tracks ingest` first";
        return Err(Error::new(cause, remedy).in_file(input.name()));
    }
    let name = input.name().file_name().unwrap_or_default().to_string_lossy();
    let all_notes = loaded.notes.into_iter().chain(loaded.ledger.changes());
    notes.extend(all_notes.map(|note| format!("{name}: {note}")));
    let (tracks, _) = loaded.recording.into_tracks();
    Ok(tracks)
}

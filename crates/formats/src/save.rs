//! Writes tracks in the format that the file's extension names.

use std::path::Path;

use flaneur_base::Result;
use flaneur_tracks::Tracks;

use crate::extension::output_extension;
use crate::format::Writer;
use crate::formats::FORMATS;
use crate::write::options::WriteOptions;
use crate::write::table::{TrackWriter, write_track_table};

/// Writes a track file, and returns notes on what its format could not keep.
pub fn write_tracks(path: &Path, tracks: &Tracks, options: WriteOptions) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    let extension = output_extension(path, &track_extensions())?;
    let Some(writer) = writers().find(|writer| writer.extension == extension) else {
        // Parquet and CSV are flaneur's own track table, which keeps everything.
        return write_track_table(path, tracks).map(|()| notes);
    };
    (writer.write)(path, tracks, options, &mut notes)?;
    if !tracks.labels.is_empty() {
        notes.push("this format has no place for gaits, states or kinds".into());
    }
    Ok(notes)
}

/// The extensions that [`write_tracks`] accepts.
pub fn track_extensions() -> Vec<&'static str> {
    let others = writers().map(|writer| writer.extension);
    TrackWriter::EXTENSIONS.iter().copied().chain(others).collect()
}

/// The extensions of the formats that hold frame numbers instead of times.
pub fn frame_extensions() -> Vec<&'static str> {
    writers().filter(|writer| writer.counts_frames).map(|writer| writer.extension).collect()
}

fn writers() -> impl Iterator<Item = Writer> {
    FORMATS.iter().filter_map(|format| format.writer)
}

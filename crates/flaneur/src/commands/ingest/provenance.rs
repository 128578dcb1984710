//! The table of what became of each camera's tracks.

use std::io::{self, Write};
use std::path::Path;

use flaneur_base::{Error, Output, Result};
use flaneur_formats::escape;
use flaneur_merge::{JoinKind, Merged, TrackPart};
use flaneur_tracks::Id;

/// Writes the table, but its file does not appear yet. The caller commits the output after the
/// merged tracks have been saved, so that a failed command leaves no file.
pub(super) fn write_uncommitted(path: &Path, merged: &Merged) -> Result<Output> {
    let mut output = Output::create(path)?;
    write(&mut output, merged)
        .and_then(|()| output.flush())
        .map_err(|e| Error::writing(path, e))?;
    Ok(output)
}

/// Writes one CSV row for each part of a camera's track: its merged track, and how it was joined.
/// A part that is in no merged track is written as a `ghost`.
fn write(output: &mut Output, merged: &Merged) -> io::Result<()> {
    let camera_and_id = |part: &TrackPart| {
        let [camera, id] = [Id::parse(&merged.cameras[part.camera].name), part.id.clone()].map(
            |name| match name {
                Id::Number(number) => number.to_string(),
                Id::Name(name) => escape(&name).into_owned(),
            },
        );
        format!("{camera},{id}")
    };
    writeln!(output, "track,camera,id,start,end,rows,join,to_camera,to_id,confidence,source")?;
    for part in &merged.parts {
        let join = match (part.track, part.join) {
            (None, _) => "ghost,,,".into(),
            (_, None) => "first,,,".into(),
            (_, Some((other, kind, probability))) => {
                let kind = if kind == JoinKind::Gap { "gap" } else { "overlap" };
                format!("{kind},{},{probability:.3}", camera_and_id(&merged.parts[other]))
            }
        };
        let (track, source) =
            (part.track.map_or(String::new(), |id| id.to_string()), merged.tracks.source.name());
        writeln!(
            output,
            "{track},{},{},{},{},{join},{source}",
            camera_and_id(part),
            part.start,
            part.end,
            part.rows
        )?;
    }
    Ok(())
}

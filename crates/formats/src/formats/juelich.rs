//! The text of the Jülich pedestrian data archive, PeTrack and PedPy: `id frame x y z`.
//!
//! Newer files give the frame rate and the unit in comments. Older ones give neither.

use std::io::{self, Write};
use std::path::Path;

use flaneur_base::{Output, Result};
use flaneur_tracks::{Source, Tracks};

use super::trajnet::id_column;
use crate::format::{Format, Reader, Writer};
use crate::read::dialect::Dialect;
use crate::read::units::{Length, Time};
use crate::text::{Head, as_number};
use crate::write::frames::{FrameRow, FramedTracks, Origin};
use crate::write::options::WriteOptions;
use crate::write::text::write_text;

pub(super) const FORMAT: Format = Format {
    reader: Some(Reader::Dialect(dialect)),
    writer: Some(Writer { extension: "txt", counts_frames: true, write }),
};

const NAME: &str = "Jülich text";

/// Recognises a header in a comment, or four or five columns that start with the id and the frame.
fn dialect(head: &Head) -> Option<Dialect> {
    let rate = head.setting(&["framerate", "frame rate", "fps"]);
    let rate = rate.and_then(|text| as_number(text.trim_end_matches("fps").trim()));
    let has_commented_header = head.is_commented && (head.has(&["frame"]) || head.has(&["fr"]));
    let may_be_headerless = head.is_bare_with_whole(&[0, 1]);
    let dialect = if has_commented_header {
        Dialect { headings: head.headings.clone(), ..Dialect::named(NAME) }
    } else if may_be_headerless && head.width() == 5 && id_column(head) != Some(1) {
        Dialect::with_columns(NAME, "id frame x y z")
    } else if may_be_headerless && head.width() == 4 && id_column(head) == Some(0) {
        Dialect::with_columns(NAME, "id frame x y")
    } else {
        return None;
    };
    let is_simulated =
        head.setting(&["source"]).is_some_and(|text| text == Source::Simulated.name());
    Some(Dialect {
        frames: rate.map_or(Time::Frames, Time::StatedFrames),
        length: Length::Unknown,
        source: if is_simulated { Source::Simulated } else { Source::Recorded },
        ..dialect
    })
}

/// Writes the text that PedPy's `load_trajectory` reads.
fn write(
    path: &Path,
    tracks: &Tracks,
    options: WriteOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    let frames = FramedTracks::of(tracks, options.fps, Origin::Clock, notes)?;
    write_text(path, |output| write_lines(output, &frames))
}

fn write_lines(output: &mut Output, frames: &FramedTracks) -> io::Result<()> {
    // PedPy searches the header for keywords, so the header must hold no free text.
    writeln!(output, "# framerate: {} fps\n# id frame x/m y/m", frames.fps)?;
    if frames.source == Source::Simulated {
        writeln!(output, "# source: {}", frames.source.name())?;
    }
    frames.rows_by_id().try_for_each(|FrameRow { frame, id, point, .. }| {
        writeln!(output, "{id}\t{frame}\t{:?}\t{:?}", point.x, point.y)
    })
}

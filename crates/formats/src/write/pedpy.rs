//! The text that PedPy's `load_trajectory` reads.

use std::io::{self, Write};

use flaneur_base::Output;
use flaneur_tracks::Source;

use super::frames::{Frames, Placed};

pub(super) fn write(output: &mut Output, frames: &Frames) -> io::Result<()> {
    // PedPy searches the header for words, so it must hold no free text.
    writeln!(output, "# framerate: {} fps\n# id frame x/m y/m", frames.fps)?;
    if frames.source == Source::Simulated {
        writeln!(output, "# source: {}", frames.source.name())?;
    }
    frames.by_id().try_for_each(|Placed { frame, id, point, .. }| {
        writeln!(output, "{id}\t{frame}\t{:?}\t{:?}", point.x, point.y)
    })
}

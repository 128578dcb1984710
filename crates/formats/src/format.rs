//! What a track format must provide, so that it can be recognised, read and written.

use std::path::Path;

use flaneur_base::Result;
use flaneur_tracks::Tracks;

use crate::read::dialect::Dialect;
use crate::read::gathering::Reading;
use crate::text::{Head, TextTable};
use crate::write::options::WriteOptions;

/// One track format. It may be read, written, or both.
pub(crate) struct Format {
    pub reader: Option<Reader>,
    pub writer: Option<Writer>,
}

/// How a format is recognised and read. Each `read` function calls [`Reading::describe`] and
/// [`Reading::stream`], and then [`Reading::push`] for each row.
#[derive(Clone, Copy)]
pub(crate) enum Reader {
    /// A table with one position in each row. The function returns `None` for any other table.
    Dialect(fn(&Head) -> Option<Dialect>),
    /// A table in text whose rows need other handling. It is not used if the user maps columns.
    Rows { fits: fn(&Head) -> bool, read: fn(TextTable, &mut Reading) -> Result<()> },
    /// Text that is not a table. `fits` gets the start of the text, and `read` gets the whole text.
    Document { fits: fn(&str) -> bool, read: fn(&str, &mut Reading) -> Result<()> },
    /// A binary file that starts with the bytes `magic`.
    Binary { magic: &'static [u8], read: fn(&Path, &mut Reading) -> Result<()> },
    /// A binary file that holds a table, which is then read like any table in text.
    Container {
        magic: &'static [u8],
        name: &'static str,
        open: fn(&Path, &mut Reading) -> Result<TextTable>,
    },
}

/// How a format is written.
#[derive(Clone, Copy)]
pub(crate) struct Writer {
    /// The file extension, without the dot. An output with this extension gets this format.
    pub extension: &'static str,
    /// Whether the format holds frame numbers instead of times, and so needs a frame rate.
    pub counts_frames: bool,
    pub write: WriteFile,
}

/// Writes the file, and adds a note for each change that the format forced on the tracks.
type WriteFile = fn(&Path, &Tracks, WriteOptions, &mut Vec<String>) -> Result<()>;

impl Format {
    pub const fn read_only(reader: Reader) -> Self {
        Self { reader: Some(reader), writer: None }
    }
}

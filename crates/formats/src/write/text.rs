//! Writes a text file safely.

use std::io;
use std::path::Path;

use flaneur_base::{Error, Output, Result};

/// Lets `write` fill a temporary file, and then puts that file in place.
pub(crate) fn write_text(
    path: &Path,
    write: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<()> {
    let mut output = Output::create(path)?;
    write(&mut output).map_err(|e| Error::writing(path, e))?;
    output.commit()
}

//! Checks the extension of a file that is to be written.

use std::path::Path;

use flaneur_base::{Error, Result};

/// Which of the `known` extensions an output has, whatever its letter case.
pub fn output_extension<'a>(path: &Path, known: &[&'a str]) -> Result<&'a str> {
    let actual = path.extension().unwrap_or_default();
    let found = known.iter().copied().find(|extension| actual.eq_ignore_ascii_case(extension));
    found.ok_or_else(|| {
        let remedy = format!("end the name in .{}", known.join(" or ."));
        Error::new("the extension names no format that can be written here", remedy).in_file(path)
    })
}

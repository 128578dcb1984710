//! A versioned TOML file, whose faults are named with their line.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Text, read_text};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

const MAX_BYTES: u64 = 4 << 20;

#[derive(Debug)]
pub struct Toml {
    path: PathBuf,
    text: String,
    /// Set when the encoding had to be assumed.
    pub note: Option<String>,
    remedy: &'static str,
}

#[derive(Deserialize)]
struct Versioned {
    version: Spanned<u32>,
}

impl Toml {
    /// Reads the file and checks its version. `kind` says what it holds, such as "rig", and
    /// `remedy` says how to write one.
    pub fn read(path: &Path, kind: &str, version: u32, remedy: &'static str) -> Result<Self> {
        let Text { content: text, note } = read_text(path, &format!("a TOML {kind}"), MAX_BYTES)?;
        let file = Self { path: path.to_owned(), text, note, remedy };
        // The version is checked first, because a later version may have keys that are unknown
        // here.
        let found = file.parse::<Versioned>()?.version;
        if *found.get_ref() != version {
            let cause = format!("the {kind} has version {found}, and this flaneur reads {version}");
            let line = file.line_of(found.span().start);
            return Err(Error::new(cause, "update flaneur").in_file(path).at_line(line));
        }
        Ok(file)
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|error| {
            let line = self.line_of(error.span().map_or(0, |span| span.start));
            Error::new(error.message().trim(), self.remedy).in_file(&self.path).at_line(line)
        })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line of a byte offset, from 1.
    pub fn line_of(&self, offset: usize) -> u64 {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() as u64 + 1
    }
}

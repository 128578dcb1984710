//! The one error type. It cannot be made without a remedy.

use std::fmt::{self, Display};
use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use crate::Spelling;

/// The result of anything that can meet bad input.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, where, and what to do about it.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Details {
    file: Option<PathBuf>,
    line: Option<u64>,
    cause: Message,
    remedy: Message,
}

/// A text that may name parameters.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Message {
    /// With each parameter still marked, so that an adapter can spell it in another way.
    marked: String,
    spelled: String,
}

impl Message {
    fn new(marked: String) -> Self {
        Self { spelled: Spelling::Key.apply(&marked), marked }
    }
}

impl Error {
    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line at fault, from 1, if the file is text.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause.spelled
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy.spelled
    }
}

#[doc(hidden)]
impl Error {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let (cause, remedy) = (Message::new(cause.into()), Message::new(remedy.into()));
        Self(Box::new(Details { file: None, line: None, cause, remedy }))
    }

    /// Settles how the parameters in the message are spelled. Until then they are spelled as keys.
    #[must_use]
    pub fn spelled(mut self, spelling: Spelling) -> Self {
        for message in [&mut self.0.cause, &mut self.0.remedy] {
            *message = Message::new(spelling.apply(&message.marked));
        }
        self
    }

    /// The cause with its parameters still marked, for use in another error or in a note.
    pub fn marked_cause(&self) -> &str {
        &self.0.cause.marked
    }

    /// The remedy with its parameters still marked.
    pub fn marked_remedy(&self) -> &str {
        &self.0.remedy.marked
    }

    pub fn reading(path: &Path, error: impl Display) -> Self {
        Self::new(format!("cannot be read: {error}"), "check the path and its permissions")
            .in_file(path)
    }

    pub fn writing(path: &Path, error: impl Display) -> Self {
        let remedy = "check that the folder can be written to and that the disk has room";
        Self::new(format!("cannot be written: {error}"), remedy).in_file(path)
    }

    pub fn opening(path: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new("no such file", "check the path").in_file(path),
            _ => Self::reading(path, error),
        }
    }

    /// Names the file at fault, unless a more specific one is named already.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.0.file.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Names the line at fault, unless one is named already.
    #[must_use]
    pub fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Removes the line number, for text that did not come from a file.
    #[must_use]
    pub fn without_line(mut self) -> Self {
        self.0.line = None;
        self
    }

    /// Adds another remedy.
    #[must_use]
    pub fn or_else(mut self, remedy: &str) -> Self {
        self.0.remedy = Message::new(format!("{}; or {remedy}", self.marked_remedy()));
        self
    }

    /// Says what the cause is about: "arrival 7: ...".
    #[must_use]
    pub fn about(mut self, subject: impl Display) -> Self {
        self.0.cause = Message::new(format!("{subject}: {}", self.marked_cause()));
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => write!(f, "{}, line {line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}\n  help: {}", self.cause(), self.remedy())
    }
}

impl std::error::Error for Error {}

/// Returns `value` if it lies in `range`, and otherwise an error that calls it `name`. NaN lies in
/// no range.
pub fn in_range<T: PartialOrd + Display>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::new(
        format!("{name} is {value}, which is out of range"),
        format!("give a value from {} to {}", range.start(), range.end()),
    ))
}

/// Quotes text from a file for a message. It is shortened, and control characters are replaced.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}

/// Quotes the first few of some texts, and joins them with commas.
pub fn quoted_list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 12;
    let mut quoted: Vec<_> =
        texts.into_iter().take(MOST + 1).map(|text| quote(text.as_ref())).collect();
    // Up to `MOST + 1` texts were taken. If the extra text exists, an ellipsis replaces it.
    if let Some(last) = quoted.get_mut(MOST) {
        *last = "…".into();
    }
    quoted.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_file_line_cause_and_remedy() {
        let error = Error::new("x is NaN", "remove the row").at_line(7).in_file("a.csv".as_ref());
        let error = error.in_file("outer.toml".as_ref());
        assert_eq!(error.to_string(), "a.csv, line 7: x is NaN\n  help: remove the row");
    }

    #[test]
    fn nan_is_out_of_every_range() {
        let error = in_range("<<step>>", f64::NAN, 0.1..=2.0).unwrap_err();
        assert_eq!(error.cause(), "`step` is NaN, which is out of range");
        let error = error.spelled(Spelling::Flag);
        assert_eq!(error.cause(), "--step is NaN, which is out of range");
        assert_eq!(error.remedy(), "give a value from 0.1 to 2");
    }

    #[test]
    fn quoting_removes_terminal_escapes() {
        assert_eq!(quote("a\x1b[2Jb"), "`a\u{fffd}[2Jb`");
    }
}

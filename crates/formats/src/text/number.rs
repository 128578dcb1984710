//! Numbers in text, with either decimal mark.

use flaneur_base::{Error, Result, quote};

/// The remedy for a number that seems to have thousands separators.
pub(crate) const GROUPED: &str = "if numbers have thousands separators, name the decimal mark: <<decimal point>> or <<decimal comma>>";

/// A finite number with either decimal mark, if the text is one.
pub(crate) fn as_number(text: &str) -> Option<f64> {
    let unusual = || text.replace('−', "-").replacen(',', ".", 1).parse();
    text.parse().or_else(|_| unusual()).ok().filter(|value: &f64| value.is_finite())
}

/// Parses a finite number. `name` is that of its column, for the error.
pub(crate) fn number(text: &str, name: &str) -> Result<f64> {
    as_number(text).ok_or_else(|| not_a_number(text, name))
}

pub(crate) fn not_a_number(text: &str, name: &str) -> Error {
    let name = quote(name);
    if text.is_empty() {
        return Error::new(format!("{name} is empty"), "fill it in, or remove the row");
    }
    let is_grouped = text.bytes().any(|byte| byte.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "-.,'’".contains(c));
    Error::new(
        format!("{name} is {}, which is not a finite number", quote(text)),
        if is_grouped { GROUPED } else { "correct or remove the row" },
    )
}

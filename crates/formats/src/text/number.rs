//! Numbers in text, with either decimal mark.

use flaneur_base::{Error, Result, quote};

/// The remedy for a number that seems to have thousands separators.
pub(crate) const GROUPED: &str = "if numbers have thousands separators, name the decimal mark: <<decimal point>> or <<decimal comma>>";

/// A finite number with either decimal mark, if the text is one.
pub(crate) fn as_number(text: &str) -> Option<f64> {
    // The second try accepts the Unicode minus sign and a decimal comma.
    let parse_normalised = || text.replace('−', "-").replacen(',', ".", 1).parse();
    text.parse().or_else(|_| parse_normalised()).ok().filter(|value: &f64| value.is_finite())
}

/// Parses a finite number. `name` is the column's name, which the error gives.
pub(crate) fn number(text: &str, name: &str) -> Result<f64> {
    as_number(text).ok_or_else(|| not_a_number(text, name))
}

/// Builds the error for a field of the column `name` that holds no finite number.
pub(crate) fn not_a_number(text: &str, name: &str) -> Error {
    let name = quote(name);
    if text.is_empty() {
        return Error::new(format!("{name} is empty"), "fill it in, or remove the row");
    }
    let may_have_thousands_separators = text.bytes().any(|byte| byte.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "-.,'’".contains(c));
    Error::new(
        format!("{name} is {}, which is not a finite number", quote(text)),
        if may_have_thousands_separators { GROUPED } else { "correct or remove the row" },
    )
}

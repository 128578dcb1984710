//! Tables in text.

mod escape;
mod head;
mod record;
mod split;
mod table;

use flaneur_base::{Error, Result, quote};

pub use escape::escape;
use escape::unescape;
pub(crate) use head::Head;
pub(crate) use record::Record;
pub(crate) use table::Table;

const CUT_OFF: &str =
    "copy or export the file again; if it is whole, end its last line with a line break";

pub(crate) const GROUPED: &str = "if numbers have thousands separators, name the decimal mark: --decimal point or --decimal comma";

/// A finite number with either decimal mark, if the text is one.
pub(crate) fn as_number(text: &str) -> Option<f64> {
    let unusual = || text.replace('−', "-").replacen(',', ".", 1).parse();
    text.parse().or_else(|_| unusual()).ok().filter(|value: &f64| value.is_finite())
}

/// A finite number. `name` is its column's.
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

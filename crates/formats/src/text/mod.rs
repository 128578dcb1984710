//! What the text formats share.

mod delimited;
mod escape;
mod numeric;

use flaneur_base::{Error, Result, quote};

pub(crate) use delimited::{Delimited, Record};
pub(crate) use escape::{escape, unescape};
pub(crate) use numeric::{for_each_numeric_row, numeric_lines, whole_number};

/// The largest text file that is read.
pub(crate) const MAX_BYTES: u64 = 4 << 30;
const CUT_OFF: &str =
    "copy or export the file again; if it is whole, end its last line with a line break";

/// A finite number. `name` is its column's.
fn number(text: &str, name: &str) -> Result<f64> {
    let value = text.parse().or_else(|_| text.replace('−', "-").parse());
    match value {
        Ok(value) if f64::is_finite(value) => Ok(value),
        _ if text.is_empty() => {
            Err(Error::new(format!("{} is empty", quote(name)), "fill it in, or remove the row"))
        }
        _ => Err(Error::new(
            format!("{} is {}, which is not a finite number", quote(name), quote(text)),
            "correct or remove the row",
        )),
    }
}

/// The error for a row of the wrong width. `is_unfinished` says that no line break ends it.
fn wrong_width(found: usize, expected: usize, is_unfinished: bool) -> Error {
    let cause = format!("the row has {found} fields in place of {expected}");
    if is_unfinished && found < expected {
        return Error::new(format!("{cause}, so the file seems cut off"), CUT_OFF);
    }
    Error::new(cause, "correct or remove the row; quote text that holds the separator")
}

/// Many whole files lack the last line break, so that alone gets a note. If the last number is
/// also shorter than those above it, the file was cut in the middle of that number.
pub(crate) fn check_ending(content: &str, notes: &mut Vec<String>) -> Result<()> {
    const COMPARED: usize = 20;
    if content.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']) {
        return Ok(());
    }
    let decimals = |line: &str| {
        let field = line.trim_end().rsplit([',', ';', '\t', ' ', '|']).next()?;
        field.parse::<f64>().ok().map(|_| field.split_once('.').map_or(0, |(_, after)| after.len()))
    };
    let lengths: Vec<usize> =
        content.lines().rev().take(COMPARED + 1).map_while(decimals).collect();
    if lengths.len() > COMPARED / 4 && lengths[1..].iter().all(|&above| lengths[0] < above) {
        let cause = "the last number is shorter than those above it, so the file seems cut off";
        return Err(Error::new(cause, CUT_OFF).at_line(content.lines().count() as u64));
    }
    notes.push("the last line has no line break; check that the file is not cut off".into());
    Ok(())
}

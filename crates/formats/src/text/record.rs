//! One row of a table in text.

use std::borrow::Cow;
use std::cell::Cell;

use flaneur_base::{Error, Result};
use flaneur_tracks::Id;

use super::escape::unescape;
use super::number::{as_number, not_a_number, number};
use super::split::{SplitRow, bare};
use crate::heading::{Fields, Headings};
use crate::unit::DecimalMark;

/// The remedy for a file that seems to be cut off.
pub(super) const CUT_OFF: &str =
    "copy or export the file again; if it is whole, end its last line with a line break";
/// Words that start a spreadsheet's row of totals. Such a row is refused, so that the word is not
/// read as a person's id.
const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "average", "summe"];

/// The first line with a decimal point, and the first with a decimal comma.
#[derive(Default)]
pub(super) struct DecimalMarks {
    pub point: Cell<Option<u32>>,
    pub comma: Cell<Option<u32>>,
}

pub(crate) struct TextRow<'a> {
    pub line: u32,
    pub(super) row: SplitRow<'a>,
    pub(super) headings: &'a Headings,
    /// The number of fields that a row must have.
    pub(super) width: usize,
    pub(super) marks: &'a DecimalMarks,
    /// The decimal mark, if the user named it. Only then may numbers have thousands separators.
    pub(super) decimal: Option<DecimalMark>,
}

impl TextRow<'_> {
    /// Refuses a row whose fields cannot be matched with the columns.
    pub fn check(&self) -> Result<()> {
        let (fields, expected) = (self.row.fields, self.width);
        let found = fields.len();
        if found < expected || !self.is_blank_from(self.headings.len()) {
            let cause = format!("the row has {found} fields in place of {expected}");
            if self.row.is_unfinished && found < expected {
                return Err(Error::new(format!("{cause}, so the file seems cut off"), CUT_OFF));
            }
            let remedy = "correct or remove the row; quote text that holds the separator";
            return Err(Error::new(cause, remedy));
        }
        let first = self.field(0);
        let is_word = first.starts_with(|c: char| c.is_ascii_alphabetic());
        if is_word && TOTALS.iter().any(|word| first.eq_ignore_ascii_case(word)) {
            return Err(Error::new("this row holds a spreadsheet's totals", "remove it"));
        }
        Ok(())
    }

    pub fn lacks_one_field(&self) -> bool {
        self.row.fields.len() + 1 == self.width && !self.row.is_unfinished
    }

    /// Whether the row is a comment or a repeated header, as in files that were concatenated.
    pub(super) fn is_remark(&self) -> bool {
        let repeats_heading =
            |(i, field)| i < self.headings.len() && bare(field) == self.headings.text(i);
        // A text id may start with a hash, but then its row has numbers and the table's width.
        let is_data =
            || self.check().is_ok() && self.row.fields.iter().filter_map(as_number).count() > 2;
        if self.row.starts_with_hash {
            !is_data()
        } else {
            self.row.fields.iter().enumerate().all(repeats_heading)
        }
    }

    fn is_blank_from(&self, column: usize) -> bool {
        (column..self.row.fields.len()).all(|column| self.field(column).is_empty())
    }

    #[inline]
    fn field(&self, column: usize) -> &str {
        bare(self.row.fields.get(column).unwrap_or(""))
    }
}

impl Fields for TextRow<'_> {
    fn text(&self, column: usize) -> Cow<'_, str> {
        unescape(self.field(column)).into()
    }

    /// Parses a field, and records the first line on which each decimal mark is seen.
    #[inline]
    fn number(&self, column: usize) -> Result<f64> {
        let text = self.field(column);
        if let Some(mark) = self.decimal {
            return as_number(&mark.plain(text))
                .ok_or_else(|| not_a_number(text, self.headings.text(column)));
        }
        let (value, has_comma) = match text.parse::<f64>() {
            Ok(value) if value.is_finite() => (value, false),
            Ok(_) => return Err(not_a_number(text, self.headings.text(column))),
            Err(_) => (number(text, self.headings.text(column))?, text.contains(',')),
        };
        let first_line_with_mark = if has_comma { &self.marks.comma } else { &self.marks.point };
        if first_line_with_mark.get().is_none() && text.contains(['.', ',']) {
            first_line_with_mark.set(Some(self.line));
        }
        Ok(value)
    }

    /// Reads an id. A whole number in the form of a float counts as that number.
    fn id(&self, column: usize) -> Id {
        let text = self.field(column);
        let id = Id::parse(unescape(text));
        // Programs that know only floats write 7 as `7.000e+00` or `7,0`.
        let is_float = || text.ends_with(",0") || text.contains(['.', ',']) && text.contains("e+");
        if id.as_number().is_some() || !is_float() {
            return id;
        }
        // Below 1e15, a float stores every whole number exactly.
        match as_number(text) {
            Some(value) if value.fract() == 0.0 && value.abs() < 1e15 => Id::Number(value as i64),
            _ => id,
        }
    }
}

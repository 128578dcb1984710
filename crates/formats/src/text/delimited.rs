//! A table with a header, between commas, semicolons, tabs or bars.

use std::cell::Cell;

use csv::{ReaderBuilder, StringRecord};
use flaneur_base::{Error, Result, quote};

use super::{number, unescape, wrong_width};
use crate::heading::{Headings, names};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header may stand below a title of up to this many lines.
const TITLE_LINES: usize = 50;
/// A row that starts with one of these would otherwise become a person of that name.
const TOTALS: [&str; 5] = ["total", "totals", "grand total", "sum", "average"];

pub(crate) struct Delimited<'a> {
    pub headings: Headings,
    pub header_line: u32,
    separator: u8,
    body: &'a str,
}

/// One row of a [`Delimited`] table.
pub(crate) struct Record<'a> {
    pub line: u32,
    fields: &'a StringRecord,
    headings: &'a Headings,
    /// The decimal mark seen so far.
    mark: &'a Cell<Option<char>>,
}

impl<'a> Delimited<'a> {
    /// Takes the first line with the most known names for the header. Failing that, it takes the
    /// first with several words, so that the error can list them.
    pub fn find(content: &'a str) -> Option<Self> {
        let (mut best, mut offset) = (None::<(usize, Self)>, 0);
        for (header_line, line) in (1..).zip(content.split_inclusive('\n')).take(TITLE_LINES) {
            offset += line.len();
            for separator in SEPARATORS.into_iter().filter(|&s| line.contains(char::from(s))) {
                let Some(Ok(fields)) = reader(line, separator).into_records().next() else {
                    continue;
                };
                let headings = Headings::new(&fields);
                let known = [names::ID, names::TIME, names::FRAME, names::X, names::Y];
                let is_word = |field: &str| field.trim().starts_with(char::is_alphabetic);
                let score = 2 * known.iter().filter(|names| headings.has(names)).count()
                    + usize::from(fields.iter().filter(|field| is_word(field)).count() > 2);
                if score > best.as_ref().map_or(0, |(score, _)| *score) {
                    let body = &content[offset..];
                    best = Some((score, Self { headings, header_line, separator, body }));
                }
            }
        }
        best.map(|(_, table)| table)
    }

    /// Skips empty rows and `#` comments. An error gets its row's line.
    pub fn for_each_record(&self, mut visit: impl FnMut(&Record) -> Result<()>) -> Result<()> {
        let (mut reader, mut fields) = (reader(self.body, self.separator), StringRecord::new());
        let (bytes, mark, headings) = (self.body.as_bytes(), Cell::new(None), &self.headings);
        let (mut line, mut counted) = (self.header_line + 1, 0);
        let named =
            (0..headings.len()).rfind(|&i| !headings.text(i).is_empty()).map_or(0, |i| i + 1);
        loop {
            let after_last = reader.position().byte() as usize;
            let breaks = bytes[after_last..].iter().take_while(|b| matches!(b, b'\r' | b'\n'));
            let start = after_last + breaks.count();
            line += bytes[counted..start].iter().filter(|&&byte| byte == b'\n').count() as u32;
            counted = start;
            let more = reader.read_record(&mut fields).map_err(|e| {
                Error::new(format!("the row cannot be read: {e}"), "correct it")
                    .at_line(line.into())
            })?;
            if !more {
                return Ok(());
            }
            let is_blank = |field: &str| field.trim().is_empty();
            let is_comment = || bytes[start] == b'#' && fields.iter().skip(named - 1).all(is_blank);
            if fields.iter().all(is_blank) || is_comment() {
                continue;
            }
            let outcome =
                if fields.len() < named || !fields.iter().skip(headings.len()).all(is_blank) {
                    Err(wrong_width(fields.len(), named, !bytes[start..].contains(&b'\n')))
                } else if TOTALS.iter().any(|word| fields[0].trim().eq_ignore_ascii_case(word)) {
                    Err(Error::new("this row holds a spreadsheet's totals", "remove it"))
                } else {
                    visit(&Record { line, fields: &fields, headings, mark: &mark })
                };
            outcome.map_err(|e| e.at_line(line.into()))?;
        }
    }
}

impl Record<'_> {
    pub fn text(&self, column: usize) -> &str {
        unescape(self.fields[column].trim())
    }

    /// The decimal mark may be a point or a comma, but one file has only one of them.
    pub fn number(&self, column: usize) -> Result<f64> {
        let (text, name) = (self.fields[column].trim(), self.headings.text(column));
        let Some(mark) = text.bytes().find(|b| matches!(b, b'.' | b',')).map(char::from) else {
            return number(text, name);
        };
        let value = if mark == '.' {
            number(text, name)
        } else {
            number(&text.replacen(',', ".", 1), name).or_else(|_| number(text, name))
        }?;
        if self.mark.replace(Some(mark)).is_some_and(|before| before != mark) {
            return Err(Error::new(
                format!(
                    "{} is {}, but earlier numbers have another decimal mark",
                    quote(name),
                    quote(text)
                ),
                "save the file with one decimal mark, and no thousands separator",
            ));
        }
        Ok(value)
    }
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

//! Splits text into rows of fields.

use std::ops::ControlFlow;

use csv::{ReaderBuilder, StringRecord};
use memchr::memchr_iter;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

/// One row, and where it stands.
pub(super) struct SplitRow<'a> {
    pub fields: &'a StringRecord,
    /// Counted from the text's first line, which is 0.
    pub line: u32,
    /// Whether the row has no line break at its end.
    pub is_unfinished: bool,
    pub starts_with_hash: bool,
}

impl Separator {
    /// If two separators fit equally well, the earlier one is taken.
    pub const ALL: [Self; 5] =
        [Self::Byte(b'\t'), Self::Byte(b';'), Self::Byte(b','), Self::Byte(b'|'), Self::Blanks];

    /// The trimmed fields of one line.
    pub(super) fn fields(self, line: &str) -> Vec<String> {
        let mut fields = Vec::new();
        let _ = self.for_each_row(line, |row| {
            fields = row.fields.iter().map(|field| bare(field).to_owned()).collect();
            ControlFlow::Break(())
        });
        fields
    }

    /// Calls `visit` for each row that has a field which is not blank.
    pub(super) fn for_each_row<B>(
        self,
        text: &str,
        mut visit: impl FnMut(SplitRow) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut visit_unless_blank = |fields: &StringRecord, line, raw: &str| {
            if fields.iter().all(|field| bare(field).is_empty()) {
                return ControlFlow::Continue(());
            }
            let is_unfinished = !raw.ends_with(['\n', '\r']);
            let starts_with_hash = raw.trim_ascii_start().starts_with('#');
            visit(SplitRow { fields, line, is_unfinished, starts_with_hash })
        };
        let mut fields = StringRecord::new();
        let Self::Byte(separator) = self else {
            return (0..).zip(text.split_inclusive('\n')).try_for_each(|(line, raw)| {
                split_at_blanks(raw, &mut fields);
                visit_unless_blank(&fields, line, raw)
            });
        };
        let mut builder = ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true);
        let mut reader = builder.from_reader(text.as_bytes());
        let mut start = 0;
        let mut line = 0;
        // The reader cannot fail, since the text is in memory and rows may have any width.
        while let Ok(true) = reader.read_record(&mut fields) {
            // The span is all that the reader has just passed: any empty lines, and then the row.
            let span = &text[start..reader.position().byte() as usize];
            let raw = span.trim_start_matches(['\r', '\n']);
            let empty_lines = &span.as_bytes()[..span.len() - raw.len()];
            let skipped_lines = memchr_iter(b'\n', empty_lines).count();
            visit_unless_blank(&fields, line + skipped_lines as u32, raw)?;
            start += span.len();
            // The reader counts lines from 1, and `line` counts them from 0.
            line = reader.position().line() as u32 - 1;
        }
        ControlFlow::Continue(())
    }
}

/// Trims the blanks around a field. Also removes quotes that the CSV reader kept because a blank
/// came before them.
#[inline]
pub(super) fn bare(field: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_plain(field.as_bytes().first()) && is_plain(field.as_bytes().last()) {
        return field;
    }
    // A byte-order mark, a zero-width space and the end-of-file mark of DOS count as blanks.
    let trimmed =
        field.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}\x1a".contains(c));
    let unquoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    unquoted.filter(|_| field.starts_with(' ')).unwrap_or(trimmed)
}

/// Replaces `fields` by the words of a line. Text in double quotes is one word.
fn split_at_blanks(line: &str, fields: &mut StringRecord) {
    fields.clear();
    let mut rest = line.trim_ascii();
    while !rest.is_empty() {
        let quoted = rest.strip_prefix('"').and_then(|inner| inner.split_once('"'));
        let (field, after) = quoted.unwrap_or_else(|| {
            let first_blank = rest.bytes().position(|byte| byte.is_ascii_whitespace());
            rest.split_at(first_blank.unwrap_or(rest.len()))
        });
        fields.push_field(field);
        rest = after.trim_ascii_start();
    }
}

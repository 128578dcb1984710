//! Reads tracks from a table in text: with a header, in a known dialect, or with columns that the
//! user numbers.

use flaneur_base::{Error, Result};
use flaneur_tracks::Removal;

use super::chunk::{Chunk, Findings};
use super::dialect::Dialect;
use super::gathering::Reading;
use super::row_parser::RowParser;
use crate::role::ColumnRole;
use crate::text::TextTable;

/// Reads all rows of a table. `known` is the table's dialect (how one known program writes tables),
/// if it was recognised. Without a dialect, the format is reported as `plain_name`.
pub(crate) fn read(
    table: TextTable,
    known: Option<Dialect>,
    plain_name: &'static str,
    reading: &mut Reading,
) -> Result<()> {
    let head = &table.head;
    let at_header = |error: Error| error.at_line(head.line.into());
    // If the user numbers the columns of a table without a header, that overrides any dialect.
    let is_numbered = head.headings.is_none() && reading.hints.columns.has(ColumnRole::Id);
    let dialect = match known.filter(|_| !is_numbered) {
        Some(dialect) => dialect,
        None if head.headings.is_some() || is_numbered => Dialect::named(plain_name),
        None => {
            let cause = format!(
                "the table has no header, and its {} columns fit no known format",
                head.width()
            );
            let remedy =
                "number them, as in <<columns id=1,t=2,x=3,y=4>> (or frame= in place of t=)";
            return Err(at_header(Error::new(cause, remedy)));
        }
    };
    let parser = RowParser::new(head, dialect, &[], reading).map_err(at_header)?;
    let mut findings = Findings::default();
    let notes = table.read(
        &parser.headings,
        |record, chunk: &mut Chunk| {
            if record.lacks_one_field() && parser.may_lack_id() {
                chunk.skip(None, Removal::NoId);
                return Ok(());
            }
            parser.parse(record.check().map(|()| record), record.line, chunk)
        },
        |chunk| chunk.hand_to(reading, &mut findings),
    )?;
    reading.note_all(notes);
    findings.report(reading)
}

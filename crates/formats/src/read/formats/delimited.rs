//! Any table in text: with a header, in a known dialect, or with columns that the user numbers.

use flaneur_base::{Error, Result};
use flaneur_tracks::Removal;

use super::{dialect_of, vadere};
use crate::read::chunk::{Chunk, Findings};
use crate::read::dialect::Dialect;
use crate::read::plan::Plan;
use crate::read::reading::Reading;
use crate::text::Table;

/// `container` names the format that the table was taken from, if it was not text.
pub(in crate::read) fn read(
    table: Table,
    container: Option<&'static str>,
    reading: &mut Reading,
) -> Result<()> {
    let (head, is_mapped) = (&table.head, !reading.hints.columns.is_empty());
    if vadere::fits(head) && !is_mapped {
        return vadere::read(table, reading);
    }
    let at_header = |error: Error| error.at_line(head.line.into());
    let is_numbered = head.headings.is_none() && reading.hints.columns.has(crate::role::Role::Id);
    let dialect = match dialect_of(head).filter(|_| !is_numbered) {
        Some(dialect) => dialect,
        None if head.headings.is_some() || is_numbered => {
            Dialect::named(container.unwrap_or("CSV"))
        }
        None => {
            let cause = format!(
                "the table has no header, and its {} columns fit no known format",
                head.width()
            );
            let remedy = "number them, as in --columns id=1,t=2,x=3,y=4 (or frame= in place of t=)";
            return Err(at_header(Error::new(cause, remedy)));
        }
    };
    let plan = Plan::new(head, dialect, &[], reading).map_err(at_header)?;
    let mut findings = Findings::default();
    let notes = table.read(
        &plan.headings,
        |record, chunk: &mut Chunk| {
            if record.lacks_one_field() && plan.may_lack_id() {
                chunk.skip(None, Removal::NoId);
                return Ok(());
            }
            plan.parse(record.check().map(|()| record), record.line, chunk)
        },
        |chunk| chunk.pour(reading, &mut findings),
    )?;
    reading.note_all(notes);
    findings.report(reading)
}

//! Reads tracks from a Parquet file or from a table in memory.

use flaneur_base::Result;
use flaneur_tracks::MAX_ROWS;

use super::chunk::{Chunk, Findings};
use super::dialect::Dialect;
use super::gathering::Reading;
use super::row_parser::RowParser;
use super::units::Length;
use crate::columnar::{BatchRow, TRACKS, TypedTable};
use crate::heading::Fields;
use crate::text::Head;
use crate::unit::Unit;

const SAMPLE_ROWS: usize = 200;

/// Reads all rows of a table. `dialect_of` recognises a known program's table by its headings and
/// first rows.
pub(crate) fn read(
    table: TypedTable,
    dialect_of: fn(&Head) -> Option<Dialect>,
    reading: &mut Reading,
) -> Result<()> {
    table.check(TRACKS, MAX_ROWS)?;
    let (headings, local_time_columns) = table.headings()?;
    // A table that flaneur made is in metres.
    let length =
        if table.kind().is_some() { Length::Stated(Unit::Metres) } else { Length::Unstated };
    let (mut parser, mut findings) = (None, Findings::default());
    reading.file().has_lines = false;
    table.for_each_batch(|batch| {
        // The parser needs a sample of rows, so it is made from the first batch.
        let parser = match &parser {
            Some(parser) => parser,
            None => {
                let texts =
                    |row: BatchRow| (0..headings.len()).map(|i| row.text(i).into_owned()).collect();
                let sample = batch.rows().take(SAMPLE_ROWS).map(texts).collect();
                let head = Head {
                    headings: Some(headings.clone()),
                    sample,
                    is_typed: true,
                    ..Head::default()
                };
                let dialect =
                    dialect_of(&head).unwrap_or(Dialect { length, ..Dialect::named("Parquet") });
                parser.insert(RowParser::new(&head, dialect, &local_time_columns, reading)?)
            }
        };
        let mut chunk = Chunk::default();
        for row in batch.rows() {
            parser
                .parse(Ok(&row), row.row_number() as u32, &mut chunk)
                .map_err(|e| row.locate(e))?;
        }
        chunk.hand_to(reading, &mut findings)
    })?;
    findings.report(reading)
}

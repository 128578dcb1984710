//! Parquet: ours, or a data frame's.

use std::path::Path;

use flaneur_base::Result;
use flaneur_tracks::MAX_ROWS;

use super::dialect_of;
use crate::Unit;
use crate::columnar::{ParquetFile, TRACKS};
use crate::heading::Fields;
use crate::read::chunk::{Chunk, Findings};
use crate::read::dialect::Dialect;
use crate::read::plan::Plan;
use crate::read::reading::Reading;
use crate::read::units::Length;
use crate::text::Head;

const SAMPLE_ROWS: usize = 200;

pub(in crate::read) fn read(path: &Path, reading: &mut Reading) -> Result<()> {
    let file = ParquetFile::open(path, TRACKS, MAX_ROWS)?;
    let (headings, local) = file.headings()?;
    let length = if file.is_ours() { Length::Stated(Unit::Metres) } else { Length::Unstated };
    let (mut plan, mut findings) = (None, Findings::default());
    reading.file().has_lines = false;
    file.for_each_batch(|batch| {
        let plan = match &plan {
            Some(plan) => plan,
            None => {
                let texts = |row: crate::columnar::BatchRow| {
                    (0..headings.len()).map(|i| row.text(i).into_owned()).collect()
                };
                let sample = batch.rows().take(SAMPLE_ROWS).map(texts).collect();
                let head = Head {
                    headings: Some(headings.clone()),
                    sample,
                    is_typed: true,
                    ..Head::default()
                };
                let dialect =
                    dialect_of(&head).unwrap_or(Dialect { length, ..Dialect::named("Parquet") });
                plan.insert(Plan::new(&head, dialect, &local, reading)?)
            }
        };
        let mut chunk = Chunk::default();
        for row in batch.rows() {
            plan.parse(Ok(&row), row.place() as u32, &mut chunk).map_err(|e| row.blame(e))?;
        }
        chunk.pour(reading, &mut findings)
    })?;
    findings.report(reading)
}

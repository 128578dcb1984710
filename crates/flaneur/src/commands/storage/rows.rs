//! The tracks of a simulation in memory, in the order in which its file has them.

use std::path::Path;

use flaneur_base::Result;
use flaneur_continuous::Row;
use flaneur_formats::columnar::{Column, ParquetKind};
use flaneur_formats::{Table, TrackSchema, TrackWriter, tracks_to_table};
use flaneur_tracks::{Label, Tracks};

/// An Arrow column holds at most 2 GB of text, so a long table has several batches.
const BATCH_ROWS: usize = 1 << 20;
const TRACKS: ParquetKind = ParquetKind { name: "tracks", version: 1, made_by: "" };

/// The rows of a run, tick after tick.
pub(crate) struct SimulatedRows {
    pub schema: TrackSchema,
    pub rows: Vec<Row>,
}

impl SimulatedRows {
    pub fn save(&self, path: &Path) -> Result<()> {
        let mut writer = TrackWriter::create(path, self.schema.clone())?;
        write_rows(&mut writer, &self.rows)?;
        writer.finish()
    }

    /// Converts the rows to an Arrow table, with the columns that their Parquet file would have.
    pub fn to_table(&self) -> Result<Table> {
        // The columns depend on whether the rows have a gait, a state or a kind. Converting a set
        // without any track is a cheap way to get their names.
        let (labels, source) = (self.schema.labels.clone(), self.schema.source);
        let empty = tracks_to_table(&Tracks { tracks: Vec::new(), labels, source })?;
        let table_of = |rows: &[Row]| {
            let names = empty.schema().fields().iter().map(|field| field.name().as_str());
            let columns = names.map(|name| (name, self.column(name, rows))).collect();
            let no_metadata = &[];
            Table::of_kind(TRACKS, no_metadata, columns)
        };
        let mut batches = Vec::new();
        for rows in self.rows.chunks(BATCH_ROWS) {
            batches.extend_from_slice(table_of(rows)?.batches());
        }
        // The schema of `empty` cannot be used, because its ids are always numbers.
        Table::new(table_of(&[])?.schema().clone(), batches)
    }

    /// Builds the column with this name. It holds the id, the time, a coordinate, a part of the
    /// label (the gait, the state or the kind), or else the source of the tracks.
    fn column(&self, name: &str, rows: &[Row]) -> Column {
        let TrackSchema { has_names, labels, source } = &self.schema;
        let rows = rows.iter();
        let label_column = Label::COLUMNS.iter().position(|column| *column == name);
        match (name, label_column) {
            ("id", _) => Column::ids(rows.map(|row| &row.id), *has_names),
            ("t", _) => Column::doubles(rows.map(|row| row.time)),
            ("x", _) => Column::doubles(rows.map(|row| row.position.x)),
            ("y", _) => Column::doubles(rows.map(|row| row.position.y)),
            (_, Some(index)) => {
                Column::texts(rows.map(|row| labels[usize::from(row.label)].texts()[index]))
            }
            (_, None) => Column::texts(rows.map(|_| source.name())),
        }
    }
}

pub(super) fn write_rows(writer: &mut TrackWriter, rows: &[Row]) -> Result<()> {
    rows.iter().try_for_each(|row| writer.row(&row.id, row.time, row.position, row.label))
}

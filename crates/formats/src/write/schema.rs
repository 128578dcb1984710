//! The columns of flaneur's track table.

use flaneur_base::{Result, Vec2};
use flaneur_tracks::{Id, Label, Source, Tracks};

use crate::columnar::{Column, TRACKS, Table};

/// The tracks as a table in memory, with the columns and the metadata of their Parquet file.
pub fn tracks_to_table(tracks: &Tracks) -> Result<Table> {
    let rows = Vec::from_iter(rows_of(tracks));
    Table::of_kind(TRACKS, &[], TrackSchema::of(tracks).columns(&rows))
}

/// One row of the track table.
pub(super) struct TrackRow {
    pub id: Id,
    pub time: f64,
    pub point: Vec2,
    pub label: u8,
}

/// All rows, in order of id and time.
fn rows_of(tracks: &Tracks) -> impl Iterator<Item = TrackRow> {
    tracks.tracks.iter().flat_map(|track| {
        (0..track.times.len()).map(move |row| TrackRow {
            id: track.id.clone(),
            time: track.times[row],
            point: track.points[row],
            label: track.labels.get(row).copied().unwrap_or(0),
        })
    })
}

/// What decides the columns of a track table. It must be known before the first row is written.
#[derive(Debug, Clone)]
pub struct TrackSchema {
    /// Whether any id is text.
    pub has_names: bool,
    /// The labels that rows refer to by index. A label has three parts: a gait, a state and a kind.
    /// A part that is empty in all labels gets no column.
    pub labels: Vec<Label>,
    pub source: Source,
}

impl TrackSchema {
    pub(super) fn of(tracks: &Tracks) -> Self {
        let has_names = tracks.tracks.iter().any(|track| track.id.as_number().is_none());
        Self { has_names, labels: tracks.labels.clone(), source: tracks.source }
    }

    /// The header line of CSV.
    pub(super) fn header(&self) -> String {
        self.columns(&[]).iter().map(|(name, _)| *name).collect::<Vec<_>>().join(",")
    }

    /// The named columns of these rows. Without rows, they still give the names and types.
    pub(super) fn columns(&self, rows: &[TrackRow]) -> Vec<(&'static str, Column)> {
        let mut columns = vec![
            ("id", Column::ids(rows.iter().map(|row| &row.id), self.has_names)),
            ("t", Column::doubles(rows.iter().map(|row| row.time))),
            ("x", Column::doubles(rows.iter().map(|row| row.point.x))),
            ("y", Column::doubles(rows.iter().map(|row| row.point.y))),
        ];
        for part in self.label_parts() {
            let texts = rows.iter().map(|row| self.labels[usize::from(row.label)].texts()[part]);
            columns.push((Label::COLUMNS[part], Column::texts(texts)));
        }
        // A column, unlike metadata, survives a trip through a spreadsheet or a data frame.
        if self.names_source() {
            columns.push(("source", Column::texts(rows.iter().map(|_| self.source.name()))));
        }
        columns
    }

    /// Returns the label columns in which some label has a text. Each is an index into
    /// [`Label::COLUMNS`]: the gait, the state or the kind.
    pub(super) fn label_parts(&self) -> impl Iterator<Item = usize> {
        let is_used =
            |&part: &usize| self.labels.iter().any(|label| !label.texts()[part].is_empty());
        (0..Label::COLUMNS.len()).filter(is_used)
    }

    /// Whether there is a `source` column. The reader needs that column to recognise the columns of
    /// states and kinds.
    pub(super) fn names_source(&self) -> bool {
        // Part 0 of a label is the gait. The state and the kind follow it.
        let has_state_or_kind = || self.label_parts().any(|part| part > 0);
        self.source == Source::Simulated || has_state_or_kind()
    }
}

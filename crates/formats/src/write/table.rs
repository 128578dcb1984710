//! Writes tracks row by row, as Parquet or CSV.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Output, Result, Vec2};
use flaneur_tracks::{Id, Label, Recording, Source, Tracks};

use crate::columnar::{Column, ParquetWriter, TRACKS};
use crate::output_extension;
use crate::text::escape;

const BATCH_ROWS: usize = 1 << 14;

/// What must be known of a table before its first row.
#[derive(Debug, Clone)]
pub struct Layout {
    /// Whether any id is text.
    pub has_names: bool,
    /// What rows' labels index. A part that none of them has gets no column.
    pub labels: Vec<Label>,
    pub source: Source,
}

/// Holds one batch of rows at most. The file appears only on [`TrackWriter::finish`].
pub struct TrackWriter {
    layout: Layout,
    path: PathBuf,
    target: Target,
}

enum Target {
    Csv(Output, Lines),
    Parquet(Box<ParquetWriter>, Vec<(Id, f64, Vec2, u8)>),
}

pub(super) fn write(path: &Path, table: &Tracks) -> Result<()> {
    let has_names = table.tracks.iter().any(|track| track.id.as_number().is_none());
    let layout = Layout { has_names, labels: table.labels.clone(), source: table.source };
    let mut writer = TrackWriter::create(path, layout)?;
    for track in &table.tracks {
        for (row, (&time, &point)) in track.times.iter().zip(&track.points).enumerate() {
            writer.row(&track.id, time, point, track.labels.get(row).copied().unwrap_or(0))?;
        }
    }
    writer.finish()
}

/// Writes unmerged tracks as CSV, with a camera column.
pub fn write_cameras(path: &Path, recording: &Recording) -> Result<()> {
    let layout =
        Layout { has_names: true, labels: recording.labels.clone(), source: recording.source };
    super::as_text(path, recording, |output, recording| {
        writeln!(output, "camera,{}", layout.header())?;
        let mut lines = Lines::new(&layout);
        for (camera, track) in
            recording.cameras.iter().flat_map(|c| c.tracks.iter().map(move |t| (c, t)))
        {
            for (row, (&time, point)) in track.times.iter().zip(&track.points).enumerate() {
                write!(output, "{},", escape(&camera.name))?;
                let label = track.labels.get(row).copied().unwrap_or(0);
                lines.write(output, &track.id, time, *point, label)?;
            }
        }
        Ok(())
    })
}

impl TrackWriter {
    pub const EXTENSIONS: &[&str] = &["parquet", "csv"];

    pub fn create(path: &Path, layout: Layout) -> Result<Self> {
        let target = if output_extension(path, Self::EXTENSIONS)? == "csv" {
            let mut output = Output::create(path)?;
            writeln!(output, "{}", layout.header()).map_err(|e| Error::writing(path, e))?;
            Target::Csv(output, Lines::new(&layout))
        } else {
            Target::Parquet(
                Box::new(ParquetWriter::create(path, TRACKS, &[], layout.columns(&[]))?),
                Vec::new(),
            )
        };
        Ok(Self { layout, path: path.to_owned(), target })
    }

    pub fn row(&mut self, id: &Id, time: f64, point: Vec2, label: u8) -> Result<()> {
        match &mut self.target {
            Target::Csv(output, lines) => lines
                .write(output, id, time, point, label)
                .map_err(|e| Error::writing(&self.path, e)),
            Target::Parquet(writer, rows) => {
                rows.push((id.clone(), time, point, label));
                if rows.len() == BATCH_ROWS {
                    writer.write(self.layout.columns(rows))?;
                    rows.clear();
                }
                Ok(())
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        match self.target {
            Target::Csv(output, _) => output.commit(),
            Target::Parquet(mut writer, rows) => {
                writer.write(self.layout.columns(&rows))?;
                writer.finish()
            }
        }
    }
}

impl Layout {
    fn header(&self) -> String {
        self.columns(&[]).iter().map(|(name, _)| *name).collect::<Vec<_>>().join(",")
    }

    fn columns(&self, rows: &[(Id, f64, Vec2, u8)]) -> Vec<(&'static str, Column)> {
        let mut columns = vec![
            ("id", Column::ids(rows.iter().map(|row| &row.0), self.has_names)),
            ("t", Column::doubles(rows.iter().map(|row| row.1))),
            ("x", Column::doubles(rows.iter().map(|row| row.2.x))),
            ("y", Column::doubles(rows.iter().map(|row| row.2.y))),
        ];
        for part in self.label_parts() {
            let texts = rows.iter().map(|row| self.labels[usize::from(row.3)].texts()[part]);
            columns.push((Label::COLUMNS[part], Column::texts(texts)));
        }
        // A column, unlike metadata, survives a trip through a spreadsheet or a data frame.
        if self.names_source() {
            columns.push(("source", Column::texts(rows.iter().map(|_| self.source.name()))));
        }
        columns
    }

    fn label_parts(&self) -> impl Iterator<Item = usize> {
        let is_used = |&part: &usize| self.labels.iter().any(|own| !own.texts()[part].is_empty());
        (0..Label::COLUMNS.len()).filter(is_used)
    }

    /// States and kinds are read back only from a table that names its source.
    fn names_source(&self) -> bool {
        self.source == Source::Simulated || self.label_parts().any(|part| part > 0)
    }
}

/// The parts of CSV lines that come again and again.
struct Lines {
    /// For each label, all that follows the position.
    tails: Vec<String>,
    time: (f64, String),
}

impl Lines {
    fn new(layout: &Layout) -> Self {
        let tail = |label: &Label| {
            let texts = layout.label_parts().map(|part| escape(label.texts()[part]));
            let source = layout.names_source().then(|| layout.source.name().into());
            texts.chain(source).map(|own| format!(",{own}")).collect::<String>() + "\n"
        };
        let tails = layout.labels.iter().chain([&Label::default()]).map(tail).collect();
        Self { tails, time: (f64::NAN, String::new()) }
    }

    fn write(
        &mut self,
        output: &mut Output,
        id: &Id,
        time: f64,
        point: Vec2,
        label: u8,
    ) -> io::Result<()> {
        match id {
            Id::Number(number) => {
                output.write_all(itoa::Buffer::new().format(*number).as_bytes())?
            }
            Id::Name(name) => output.write_all(escape(name).as_bytes())?,
        }
        if self.time.0.to_bits() != time.to_bits() {
            self.time.0 = time;
            ryu::Buffer::new().format(time).clone_into(&mut self.time.1);
        }
        let [mut x, mut y] = [ryu::Buffer::new(); 2];
        let parts = [
            ",",
            &self.time.1,
            ",",
            x.format(point.x),
            ",",
            y.format(point.y),
            &self.tails[usize::from(label)],
        ];
        parts.iter().try_for_each(|part| output.write_all(part.as_bytes()))
    }
}

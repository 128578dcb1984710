//! Writes tracks row by row, as Parquet or CSV.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Output, Result, Vec2};
use flaneur_tracks::{Id, Recording, Source, Tracks};

use crate::columnar::{Column, ParquetWriter, TRACKS};
use crate::output_extension;
use crate::text::escape;

const BATCH_ROWS: usize = 1 << 14;

/// What must be known of a table before its first row.
#[derive(Debug, Clone)]
pub struct Layout {
    /// Whether any id is text.
    pub has_names: bool,
    /// The names that rows' gaits index. Without any, there is no such column.
    pub gaits: Vec<String>,
    pub source: Source,
}

/// Holds one batch of rows at most. The file appears only on [`TrackWriter::finish`].
pub struct TrackWriter {
    layout: Layout,
    path: PathBuf,
    target: Target,
}

enum Target {
    Csv(Output),
    Parquet(Box<ParquetWriter>, Vec<(Id, f64, Vec2, u8)>),
}

pub(super) fn write(path: &Path, table: &Tracks) -> Result<()> {
    let has_names = table.tracks.iter().any(|track| track.id.as_number().is_none());
    let layout = Layout { has_names, gaits: table.gaits.clone(), source: table.source };
    let mut writer = TrackWriter::create(path, layout)?;
    for track in &table.tracks {
        for (row, (&time, &point)) in track.times.iter().zip(&track.points).enumerate() {
            writer.row(&track.id, time, point, track.gaits.get(row).copied().unwrap_or(0))?;
        }
    }
    writer.finish()
}

/// Writes unmerged tracks as CSV, with a camera column.
pub fn write_cameras(path: &Path, recording: &Recording) -> Result<()> {
    let layout =
        Layout { has_names: true, gaits: recording.gaits.clone(), source: recording.source };
    super::as_text(path, recording, |output, recording| {
        writeln!(output, "camera,{}", layout.header())?;
        for (camera, track) in
            recording.cameras.iter().flat_map(|c| c.tracks.iter().map(move |t| (c, t)))
        {
            for (row, (&time, point)) in track.times.iter().zip(&track.points).enumerate() {
                write!(output, "{},", escape(&camera.name))?;
                let gait = track.gaits.get(row).copied().unwrap_or(0);
                layout.write_line(output, &track.id, [time, point.x, point.y], gait)?;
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
            Target::Csv(output)
        } else {
            Target::Parquet(
                Box::new(ParquetWriter::create(path, TRACKS, &[], layout.columns(&[]))?),
                Vec::new(),
            )
        };
        Ok(Self { layout, path: path.to_owned(), target })
    }

    pub fn row(&mut self, id: &Id, time: f64, point: Vec2, gait: u8) -> Result<()> {
        match &mut self.target {
            Target::Csv(output) => {
                let written = self.layout.write_line(output, id, [time, point.x, point.y], gait);
                written.map_err(|e| Error::writing(&self.path, e))
            }
            Target::Parquet(writer, rows) => {
                rows.push((id.clone(), time, point, gait));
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
            Target::Csv(output) => output.commit(),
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
        if !self.gaits.is_empty() {
            columns.push((
                "gait",
                Column::texts(rows.iter().map(|row| &self.gaits[usize::from(row.3)])),
            ));
        }
        // A column, unlike metadata, survives a trip through a spreadsheet or a data frame.
        if self.source == Source::Simulated {
            columns.push(("source", Column::texts(rows.iter().map(|_| self.source.name()))));
        }
        columns
    }

    fn write_line(
        &self,
        output: &mut Output,
        id: &Id,
        numbers: [f64; 3],
        gait: u8,
    ) -> io::Result<()> {
        match id {
            Id::Number(number) => write!(output, "{number}")?,
            Id::Name(name) => output.write_all(escape(name).as_bytes())?,
        }
        let mut field =
            |text: &str| output.write_all(b",").and_then(|()| output.write_all(text.as_bytes()));
        for number in numbers {
            field(ryu::Buffer::new().format(number))?;
        }
        if let Some(name) = self.gaits.get(usize::from(gait)) {
            field(&escape(name))?;
        }
        if self.source == Source::Simulated {
            field(self.source.name())?;
        }
        output.write_all(b"\n")
    }
}

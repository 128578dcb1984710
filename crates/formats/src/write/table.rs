//! Writes tracks row by row, as Parquet or CSV.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Output, Result, Vec2};
use flaneur_tracks::{Id, Label, Recording, Tracks};

use super::schema::{TrackRow, TrackSchema};
use super::text::write_text;
use crate::columnar::{ParquetWriter, TRACKS};
use crate::extension::output_extension;
use crate::text::escape;

const BATCH_ROWS: usize = 1 << 14;

/// Writes a track table row by row, and holds at most one batch in memory. The file appears only
/// on [`TrackWriter::finish`].
pub struct TrackWriter {
    schema: TrackSchema,
    path: PathBuf,
    target: TrackSink,
}

enum TrackSink {
    Csv(Output, CsvLines),
    Parquet(Box<ParquetWriter>, Vec<TrackRow>),
}

pub(crate) fn write_track_table(path: &Path, table: &Tracks) -> Result<()> {
    let mut writer = TrackWriter::create(path, TrackSchema::of(table))?;
    for track in &table.tracks {
        for (row, (&time, &point)) in track.times.iter().zip(&track.points).enumerate() {
            writer.row(&track.id, time, point, track.labels.get(row).copied().unwrap_or(0))?;
        }
    }
    writer.finish()
}

/// Writes unmerged tracks as CSV, with a camera column.
pub fn write_cameras(path: &Path, recording: &Recording) -> Result<()> {
    let schema =
        TrackSchema { has_names: true, labels: recording.labels.clone(), source: recording.source };
    write_text(path, |output| {
        writeln!(output, "camera,{}", schema.header())?;
        let mut lines = CsvLines::new(&schema);
        let tracks = recording
            .cameras
            .iter()
            .flat_map(|camera| camera.tracks.iter().map(move |track| (camera, track)));
        for (camera, track) in tracks {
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

    /// Starts a CSV or a Parquet file, as the extension says.
    pub fn create(path: &Path, schema: TrackSchema) -> Result<Self> {
        let target = if output_extension(path, Self::EXTENSIONS)? == "csv" {
            let mut output = Output::create(path)?;
            writeln!(output, "{}", schema.header()).map_err(|e| Error::writing(path, e))?;
            TrackSink::Csv(output, CsvLines::new(&schema))
        } else {
            TrackSink::Parquet(
                Box::new(ParquetWriter::create(path, TRACKS, &[], schema.columns(&[]))?),
                Vec::new(),
            )
        };
        Ok(Self { schema, path: path.to_owned(), target })
    }

    /// Writes one row. `label` is an index into the schema's labels.
    pub fn row(&mut self, id: &Id, time: f64, point: Vec2, label: u8) -> Result<()> {
        match &mut self.target {
            TrackSink::Csv(output, lines) => lines
                .write(output, id, time, point, label)
                .map_err(|e| Error::writing(&self.path, e)),
            TrackSink::Parquet(writer, rows) => {
                rows.push(TrackRow { id: id.clone(), time, point, label });
                if rows.len() == BATCH_ROWS {
                    writer.write(self.schema.columns(rows))?;
                    rows.clear();
                }
                Ok(())
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        match self.target {
            TrackSink::Csv(output, _) => output.commit(),
            TrackSink::Parquet(mut writer, rows) => {
                writer.write(self.schema.columns(&rows))?;
                writer.finish()
            }
        }
    }
}

/// Writes lines of CSV, and keeps the parts that repeat from line to line.
struct CsvLines {
    /// For each label (a gait, a state and a kind), the end of the line after the position.
    tails: Vec<String>,
    /// The time of the line before, as a number and as text.
    time: f64,
    time_text: String,
}

impl CsvLines {
    /// Prepares the end of a line for each label: its texts, the source and the line break.
    fn new(schema: &TrackSchema) -> Self {
        let tail = |label: &Label| {
            let texts = schema.label_parts().map(|part| escape(label.texts()[part]));
            let source = schema.names_source().then(|| schema.source.name().into());
            texts.chain(source).map(|text| format!(",{text}")).collect::<String>() + "\n"
        };
        // Rows have label 0 even if the schema has no labels, so an empty label is added.
        let tails = schema.labels.iter().chain([&Label::default()]).map(tail).collect();
        Self { tails, time: f64::NAN, time_text: String::new() }
    }

    /// Writes one line. The time is formatted again only if it differs from the previous line's
    /// time.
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
        if self.time.to_bits() != time.to_bits() {
            self.time = time;
            ryu::Buffer::new().format(time).clone_into(&mut self.time_text);
        }
        let [mut x, mut y] = [ryu::Buffer::new(); 2];
        let parts = [
            ",",
            &self.time_text,
            ",",
            x.format(point.x),
            ",",
            y.format(point.y),
            &self.tails[usize::from(label)],
        ];
        parts.iter().try_for_each(|part| output.write_all(part.as_bytes()))
    }
}

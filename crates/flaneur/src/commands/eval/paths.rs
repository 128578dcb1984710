//! `flaneur eval paths`

use std::path::PathBuf;

use flaneur_base::{Error, Output, Result, counted, write_file};
use flaneur_formats::{escape, output_extension};
use flaneur_metrics::{PathMeasures, PathOptions, measure_paths};
use flaneur_report::paths_text;
use flaneur_tracks::Tracks;
use serde_json::{Value, json};

use super::JSON_VERSION;
use super::csv::{field, id_field};
use crate::Summary;
use crate::commands::joined;
use crate::commands::{Stage, about, label};

const EXTENSIONS: &[&str] = &["csv", "json"];

measuring_command! {
    [window paths]
    /// Measure each track: fractal dimension, turning, entropy, speed, length and duration.
    #[command(after_help = "Example:\n  flaneur eval paths tracks.parquet -o paths.csv")]
    pub struct MeasurePaths {
        /// The tracks, in metres and seconds
        tracks: PathBuf,
        /// The table to write, with a row for each track: .csv or .json [default: only print medians]
        #[arg(short, long)]
        output: Option<PathBuf>,
    }
}

impl MeasurePaths {
    /// Measures each track of the file `tracks`.
    pub fn new(tracks: impl Into<PathBuf>) -> Self {
        with_defaults! {
            tracks: tracks.into();
            output start end step divider_min divider_max pattern tolerance absolute_tolerance
        }
    }

    setters! {
        /// The table to write: a `.csv` or `.json` file.
        output: impl Into<PathBuf>,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        crate::commands::run(self)
    }
}

impl Stage for MeasurePaths {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (vec![&mut self.tracks], self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.window()?;
        self.path_options()?;
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))
    }

    fn perform(&self) -> Result<Summary> {
        let (options, mut notes) = (self.path_options()?, Vec::new());
        let table = self.window()?.load(&self.tracks, &mut notes)?;
        let (all, remarks) = measure_paths(&table, &options)?;
        notes.extend(remarks);
        let text = format!(
            "Measured {} of {}.\n\n{}",
            counted(all.len(), "track"),
            label(&self.tracks, &table),
            paths_text(&all)
        );
        let head = json!({"version": JSON_VERSION, "options": options, "medians": medians(&all, &options)});
        let summary = Summary::new(text, notes, joined([head, about(&self.tracks, &table)]));
        match self
            .output
            .as_deref()
            .map(|path| Ok((path, output_extension(path, EXTENSIONS)?)))
            .transpose()?
        {
            Some((path, "csv")) => write_file(path, to_csv(&table, &all, &options).as_bytes())?,
            Some((path, _)) => {
                let row = |(track, own): (&flaneur_tracks::Track, &PathMeasures)| {
                    let values = columns(own, &options)
                        .into_iter()
                        .map(|(name, value)| (name, json!(value)));
                    joined([
                        json!({"id": track.id}),
                        values.collect(),
                        json!({"remarks": own.remarks}),
                    ])
                };
                let rows = json!({"paths": Vec::from_iter(table.tracks.iter().zip(&all).map(row))});
                let mut output = Output::create(path)?;
                serde_json::to_writer_pretty(&mut output, &joined([summary.figures.clone(), rows]))
                    .map_err(|e| Error::writing(path, e))?;
                output.commit()?;
            }
            None => {}
        }
        Ok(summary)
    }
}

fn columns(own: &PathMeasures, options: &PathOptions) -> Vec<(String, Option<f64>)> {
    let whole = [
        ("duration", Some(own.duration)),
        ("length", Some(own.length)),
        ("moves", Some(own.moves as f64)),
        ("fractal_d", own.fractal_d),
        ("fractal_mean", own.fractal_mean),
        ("divider_min", Some(options.dividers[0])),
        ("divider_max", Some(options.dividers[1])),
        ("cosine_mean", own.cosine_mean),
        ("cosine_sd", own.cosine_sd),
        ("turn_correlation", own.turn_correlation),
        ("turn_correlation_se", own.turn_correlation_se),
        ("turn_correlation_p", own.turn_correlation_p),
    ];
    let mut all: Vec<_> = whole.map(|(name, value)| (name.into(), value)).into();
    for (name, series) in
        [("speed", own.speed), ("acceleration", own.acceleration), ("turning", own.turning)]
    {
        all.extend([
            (format!("apen_{name}"), series.apen),
            (format!("sampen_{name}"), series.sampen),
            (format!("tolerance_{name}"), series.tolerance),
            (format!("{name}_mean"), series.moments.mean),
            (format!("{name}_sd"), series.moments.sd),
            (format!("{name}_skew"), series.moments.skew),
        ]);
    }
    all
}

fn medians(all: &[PathMeasures], options: &PathOptions) -> Value {
    let mut values: Vec<_> =
        columns(&all[0], options).into_iter().map(|own| (own.0, Vec::new())).collect();
    for own in all {
        values
            .iter_mut()
            .zip(columns(own, options))
            .for_each(|(column, own)| column.1.extend(own.1));
    }
    values
        .into_iter()
        .map(|(name, mut own)| (name, json!(flaneur_base::median(&mut own))))
        .collect()
}

fn to_csv(table: &Tracks, all: &[PathMeasures], options: &PathOptions) -> String {
    let names: Vec<_> = columns(&all[0], options).into_iter().map(|own| own.0).collect();
    let mut text = format!("id,{},source,remarks\n", names.join(","));
    for (track, own) in table.tracks.iter().zip(all) {
        let values: Vec<_> = columns(own, options).into_iter().map(|own| field(own.1)).collect();
        let remarks = own.remarks.join("; ");
        text += &format!(
            "{},{},{},{}\n",
            id_field(&track.id),
            values.join(","),
            table.source.name(),
            escape(&remarks)
        );
    }
    text
}

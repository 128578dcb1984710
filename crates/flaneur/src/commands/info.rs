//! `flaneur tracks info`

use std::path::PathBuf;

use flaneur_base::{Result, counted, quoted_list, write_file};
use flaneur_formats::{Hints, Loaded, output_extension};
use serde_json::json;

use super::Stage;
use super::storage::read_recording;
use crate::Summary;

reading_command! {
    /// Describe a track file as it is, before cleaning: how many people, when, where and how fast.
    #[command(after_help = "Example:\n  flaneur tracks info tracks.parquet")]
    pub struct Info {
        /// Also write the figures: .json
        #[arg(short, long)]
        output: Option<PathBuf>,
    }
}

impl Info {
    /// Describes `input`, a file or a folder.
    pub fn new(input: impl Into<PathBuf>) -> Self {
        reading! { input.into(), output: None }
    }

    setters! {
        /// A `.json` file for the figures.
        output: impl Into<PathBuf>,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }
}

impl Stage for Info {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.input.iter_mut().chain(&mut self.rig).collect(), self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| output_extension(path, &["json"]).map(drop))?;
        self.checked_hints().map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        // `is_lenient` keeps times and positions in the units of the file if those are unknown.
        let Loaded {
            recording,
            format,
            ledger,
            has_cameras,
            time_unit,
            length_unit,
            mut notes,
            ..
        } = read_recording(&self.input, &Hints { is_lenient: true, ..self.hints()? })?;
        let cameras = recording.cameras.iter().filter(|_| has_cameras);
        let cameras: Vec<_> = cameras.map(|camera| camera.name.clone()).collect();
        let (tracks, _) = recording.into_tracks();
        let statistics = flaneur_tracks::TrackStatistics::of(&tracks);
        let range_text = |[from, to]: [f64; 2], unit| format!("{from:.2} to {to:.2} {unit}");
        let median_text = |value: Option<f64>, unit: &str| {
            value.map_or("too short: no track has two rows".into(), |value| {
                format!("{value:.3} {unit}")
            })
        };
        // The ledger counts the rows that were read, and those that were dropped or added.
        let changes = ledger.changes();
        let usable = format!(
            "{} of {}: {}",
            counted(statistics.rows, "row"),
            counted(statistics.tracks, "track"),
            changes.join("; ")
        );
        let speed_unit = format!("{length_unit}/{}", time_unit.replace("frames", "frame"));
        let lines = [
            ("format", format.clone()),
            ("source", statistics.source.name().to_owned()),
            ("cameras", quoted_list(&cameras)),
            ("tracks", ledger.tracks_read.to_string()),
            ("rows", ledger.rows_read.to_string()),
            ("usable", if changes.is_empty() { String::new() } else { usable }),
            ("duration", format!("{:.2} {time_unit}", statistics.end - statistics.start)),
            ("t", range_text([statistics.start, statistics.end], time_unit)),
            ("x", range_text(statistics.x, length_unit)),
            ("y", range_text(statistics.y, length_unit)),
            ("median step", median_text(statistics.median_step, time_unit)),
            ("median speed", median_text(statistics.median_speed, &speed_unit)),
            ("gaits", quoted_list(&statistics.gaits)),
            ("states", quoted_list(&statistics.states)),
            ("kinds", quoted_list(&statistics.kinds)),
        ];
        let lines = lines.iter().filter(|(_, value)| !value.is_empty());
        let lines: Vec<_> = lines.map(|(name, value)| format!("{name:<14}{value}")).collect();
        let flags_for_ingest = [
            (time_unit != "s", "--fps"),
            (length_unit == "px", "--scale or --rig"),
            (length_unit == "units", "--unit, --scale or --rig"),
        ];
        for (is_needed, flag) in flags_for_ingest {
            if is_needed {
                notes.push(format!("`tracks ingest` needs {flag} for this file"));
            }
        }
        // The counts of usable rows and tracks in `statistics` are replaced by the counts as read.
        let mut figures = json!(statistics);
        for (key, value) in [
            ("rows", json!(ledger.rows_read)),
            ("tracks", json!(ledger.tracks_read)),
            ("format", json!(format)),
            ("cameras", json!(cameras)),
            ("time_unit", json!(time_unit)),
            ("length_unit", json!(length_unit)),
            ("ledger", json!(ledger)),
        ] {
            figures[key] = value;
        }
        let summary = Summary::new(lines.join("\n"), notes, figures);
        self.output.iter().try_for_each(|path| write_file(path, summary.to_json().as_bytes()))?;
        Ok(summary)
    }
}

//! `flaneur tracks info`

use std::path::PathBuf;

use flaneur_base::{Result, quote};
use flaneur_formats::{Hints, Unit, read_tracks};

use crate::Summary;

/// Describe a track file: how many people, when, where and how fast.
#[derive(Debug, Clone, clap::Args)]
#[command(after_help = "Example:\n  flaneur tracks info tracks.parquet")]
pub struct Info {
    /// Tracks in any format that `tracks ingest` reads
    input: PathBuf,
    /// Frames per second, where the file counts frames and does not say
    #[arg(long)]
    fps: Option<f64>,
    /// m, cm, mm or ft, where the file does not say
    #[arg(long)]
    unit: Option<Unit>,
}

impl Info {
    /// Describes `input`.
    pub fn new(input: impl Into<PathBuf>) -> Self {
        Self { input: input.into(), fps: None, unit: None }
    }

    setters! {
        /// Frames per second, where the file counts frames and does not say.
        fps: f64,
        /// The unit of length, where the file does not say.
        unit: Unit,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        let loaded = read_tracks(&self.input, Hints::new(self.fps, self.unit)?)?;
        let summary = &loaded.summary;
        let range = |[from, to]: [f64; 2], unit| format!("{from:.2} to {to:.2} {unit}");
        let median = |value: Option<f64>, unit| {
            value.map_or("too short: no track has two rows".into(), |value| {
                format!("{value:.3} {unit}")
            })
        };
        let mut lines = vec![
            ("format", loaded.format.to_owned()),
            ("source", summary.source.name().to_owned()),
            ("tracks", summary.tracks.to_string()),
            ("rows", summary.rows.to_string()),
            ("duration", format!("{:.2} s", summary.end - summary.start)),
            ("t", range([summary.start, summary.end], "s")),
            ("x", range(summary.x, "m")),
            ("y", range(summary.y, "m")),
            ("median step", median(summary.median_step, "s")),
            ("median speed", median(summary.median_speed, "m/s")),
        ];
        if !summary.gaits.is_empty() {
            lines.push((
                "gaits",
                summary.gaits.iter().map(|g| quote(g)).collect::<Vec<_>>().join(", "),
            ));
        }
        let lines: Vec<_> =
            lines.iter().map(|(name, value)| format!("{name:<14}{value}")).collect();
        Ok(Summary::new(lines.join("\n"), loaded.notes, summary))
    }
}

//! `flaneur eval tracking`

use std::path::PathBuf;

use flaneur_base::{Result, counted, in_range, write_file};
use flaneur_formats::output_extension;
use flaneur_metrics::{Tracking, score_tracking};
use serde::Serialize;
use serde_json::Value;

use super::json::JSON_VERSION;
use crate::Summary;
use crate::commands::{Stage, about, label, load_tracks};

/// The default of `--within`, in metres.
const DEFAULT_WITHIN: f64 = 0.5;

/// Score how well tracks keep the identities of the true ones: IDF1 and MOTA.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
#[command(after_help = "Example:\n  flaneur eval tracking truth.csv merged.parquet")]
pub struct ScoreTracking {
    /// The true tracks, in metres and seconds
    truth: PathBuf,
    /// The tracks to score, on the same clock and ground
    tracks: PathBuf,
    /// A position this near a person may be that person [default: 0.5]
    #[arg(long, value_name = "METRES", alias = "gate")]
    #[serde(alias = "gate")]
    within: Option<f64>,
    /// The figures to write: .json [default: only print them]
    #[arg(short, long)]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct TrackingFigures {
    version: u32,
    truth: Value,
    tracks: Value,
    within: f64,
    #[serde(flatten)]
    score: Tracking,
}

impl ScoreTracking {
    /// Scores `tracks` against `truth`.
    pub fn new(truth: impl Into<PathBuf>, tracks: impl Into<PathBuf>) -> Self {
        Self { truth: truth.into(), tracks: tracks.into(), within: None, output: None }
    }

    setters! {
        /// A position within this many metres of a person may be that person.
        within: f64,
        /// The figures to write: a `.json` file.
        output: impl Into<PathBuf>,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        crate::commands::run(self)
    }
}

impl Stage for ScoreTracking {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (vec![&mut self.truth, &mut self.tracks], self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        in_range("--within", self.within.unwrap_or(DEFAULT_WITHIN), 0.01..=10.0)?;
        self.output.iter().try_for_each(|path| output_extension(path, &["json"]).map(drop))
    }

    fn perform(&self) -> Result<Summary> {
        let (mut notes, within) = (Vec::new(), self.within.unwrap_or(DEFAULT_WITHIN));
        let (truth, tracks) =
            (load_tracks(&self.truth, &mut notes)?, load_tracks(&self.tracks, &mut notes)?);
        let score = score_tracking(&truth, &tracks, within)?;
        // MOTP is the mean distance of the matched positions. It is missing if none was matched.
        if score.motp.is_none() {
            notes.push(
                "no position is near a true one; check that the files share a clock and a ground"
                    .into(),
            );
        }
        let Tracking {
            idf1,
            id_precision,
            id_recall,
            mota,
            switches,
            misses,
            false_positives,
            true_positions,
            ..
        } = score;
        let text = format!(
            "Scored {} of {} against {} of {}, within {within} m.\n\
             IDF1  {idf1:.3}  precision {id_precision:.3}, recall {id_recall:.3}\n\
             MOTA  {mota:.3}  of {true_positions} true positions: missed {misses}, false {false_positives}, switched {switches}",
            counted(tracks.tracks.len(), "track"),
            label(&self.tracks, &tracks),
            truth.tracks.len(),
            label(&self.truth, &truth),
        );
        let figures = TrackingFigures {
            version: JSON_VERSION,
            truth: about(&self.truth, &truth),
            tracks: about(&self.tracks, &tracks),
            within,
            score,
        };
        let summary = Summary::new(text, notes, figures);
        self.output.iter().try_for_each(|path| write_file(path, summary.to_json().as_bytes()))?;
        Ok(summary)
    }
}

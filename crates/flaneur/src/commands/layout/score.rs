//! `flaneur layout score`

use std::path::PathBuf;

use flaneur_base::{Result, in_range, write_file};
use flaneur_design::{ScoredLayout, features, simulate};
use flaneur_formats::output_extension;
use flaneur_report::LayoutReport;
use serde_json::{Map, json};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::results::{figures, spelled, unmet_note};
use crate::Summary;
use crate::commands::{DEFAULT_SEED, Stage, file_name, joined};

const EXTENSIONS: &[&str] = &["html", "json"];
const USUAL_SEEDS: usize = 4;

layout_command! {
    /// Simulate shoppers in a layout, and show what it costs them, and where.
    #[command(after_help = "Example:\n  flaneur layout score layout.geojson --mix grazer=3,minimalist=1 -o score.html")]
    pub struct ScoreLayout {
        /// A layout or a plan of shops, as GeoJSON or as shapefiles
        #[arg(required = true)]
        #[serde(deserialize_with = "crate::commands::one_or_more")]
        input: Vec<PathBuf>,
        /// The report to write: .html or .json [default: only print the costs]
        #[arg(short, long)]
        output: Option<PathBuf>,
        /// One seed gives one result [default: 1]
        #[arg(long)]
        seed: Option<u64>,
        /// How many runs to average [default: 4]
        #[arg(long, value_name = "N")]
        seeds: Option<usize>,
    }
}

impl ScoreLayout {
    /// Scores the layout in the file `input`.
    pub fn new(input: impl Into<PathBuf>) -> Self {
        Self { input: vec![input.into()], ..Self::blank() }
    }

    setters! {
        /// The report to write: a `.html` or `.json` file.
        output: impl Into<PathBuf>,
        /// One seed gives one result.
        seed: u64,
        /// How many runs to average.
        seeds: usize,
    }
}

impl Stage for ScoreLayout {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.input.iter_mut().chain(&mut self.brief).collect(), self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))?;
        in_range("--seeds", self.seeds.unwrap_or(USUAL_SEEDS), 1..=1000).and(self.inputs().check())
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let (layout, brief) = self.inputs().read_whole(&mut notes)?;
        let name = file_name(&self.input[0]);
        let base_seed = self.seed.unwrap_or(DEFAULT_SEED);
        let run_count = self.seeds.unwrap_or(USUAL_SEEDS);
        let seed_of_run = |run: usize| xxh3_64_with_seed(&run.to_le_bytes(), base_seed);
        let seeds = Vec::from_iter((0..run_count).map(seed_of_run));
        let score = simulate(&layout, &brief, &seeds);

        let scored = ScoredLayout { name: &name, layout: &layout, score: &score };
        notes.extend(unmet_note(scored, &brief));
        let notes = spelled(&notes);
        let title = &format!("How {name} serves simulated shoppers");
        let layouts = vec![scored];
        let report = LayoutReport { title, brief: &brief, layouts, search: None, notes: &notes };
        let features = Map::from_iter(
            features(&layout, &brief).into_iter().map(|(name, value)| (name, value.into())),
        );
        let all_figures = joined([
            figures(&layout, &score, &brief),
            json!({"shoppers": brief.shoppers, "features": features}),
        ]);
        let summary = Summary::new(report.text(), notes.clone(), all_figures);
        if let Some(path) = &self.output {
            let content = if output_extension(path, EXTENSIONS)? == "json" {
                summary.to_json()
            } else {
                report.page()
            };
            write_file(path, content.as_bytes())?;
        }
        Ok(summary)
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

//! `flaneur layout surrogate`
//!
//! The surrogate is a fast estimate of the costs of a layout. It is learned from simulated layouts.

use std::path::PathBuf;

use flaneur_base::{Result, Rng, in_range, write_file};
use flaneur_design::{Drawing, SurrogateAccuracy, made_up_boundary};
use flaneur_formats::output_extension;
use rand::SeedableRng;

use crate::Summary;
use crate::commands::{DEFAULT_SEED, Stage};

/// How many made-up boundaries the surrogate learns on.
const TRAINING_BOUNDARIES: usize = 20;
/// How many made-up boundaries it is tested on, if the user gives no boundary.
const TEST_BOUNDARIES: usize = 6;
const USUAL_LAYOUTS: usize = 30;
/// A made-up boundary has room for this many plots, if no given boundary sets the size.
const USUAL_PLOTS: f64 = 28.0;

layout_command! {
    /// Train the surrogate on made-up boundaries, and measure its error on others.
    #[command(after_help = "Example:\n  flaneur layout surrogate east.geojson west.geojson -o errors.json")]
    pub struct TestSurrogate {
        /// Boundaries or layouts to test on, one in each file [default: six made-up ones]
        #[serde(default, deserialize_with = "crate::commands::one_or_more")]
        input: Vec<PathBuf>,
        /// The errors to write: .json [default: only print them]
        #[arg(short, long)]
        output: Option<PathBuf>,
        /// How many layouts to simulate on each boundary [default: 30]
        #[arg(long, value_name = "N")]
        layouts: Option<usize>,
        /// One seed gives one result [default: 1]
        #[arg(long)]
        seed: Option<u64>,
    }
}

impl Default for TestSurrogate {
    /// Tests on made-up boundaries, until an `input` is added.
    fn default() -> Self {
        Self::blank()
    }
}

impl TestSurrogate {
    setters! {
        /// The errors to write, as `.json`.
        output: impl Into<PathBuf>,
        /// How many layouts to simulate on each boundary.
        layouts: usize,
        /// One seed gives one result.
        seed: u64,
    }
}

impl Stage for TestSurrogate {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.input.iter_mut().chain(&mut self.brief).collect(), self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| output_extension(path, &["json"]).map(drop))?;
        in_range("--layouts", self.layouts.unwrap_or(USUAL_LAYOUTS), 5..=1000)
            .and(self.inputs().check())
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        let brief = self.inputs().brief(&mut notes)?;
        let mut rng = Rng::seed_from_u64(seed);
        let read_layout = |path: &PathBuf| {
            Drawing::read(std::slice::from_ref(path), &mut notes)?
                .layout(&brief, self.part, &mut notes)
        };
        let given: Vec<_> = self.input.iter().map(read_layout).collect::<Result<_>>()?;
        // The made-up boundaries get the mean area of the given ones.
        let area = match given.len() {
            0 => USUAL_PLOTS * brief.plot_area / brief.plot_share,
            count => given.iter().map(|layout| layout.area()).sum::<f64>() / count as f64,
        };
        let mut make_up_boundaries =
            |count: usize| Vec::from_iter((0..count).map(|_| made_up_boundary(area, &mut rng)));
        let training = make_up_boundaries(TRAINING_BOUNDARIES);
        let made_up_tests = make_up_boundaries(TEST_BOUNDARIES);
        let tests = if given.is_empty() { made_up_tests } else { given };
        let accuracy = SurrogateAccuracy::run(
            &training,
            &tests,
            self.layouts.unwrap_or(USUAL_LAYOUTS),
            &brief,
            seed,
        )?;

        let summary = Summary::new(accuracy_table(&accuracy), notes, accuracy);
        if let Some(path) = &self.output {
            write_file(path, summary.to_json().as_bytes())?;
        }
        Ok(summary)
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

/// Returns the accuracy as a table, with a row for each predictor and a column for each cost.
fn accuracy_table(accuracy: &SurrogateAccuracy) -> String {
    let mut text = format!(
        "Trained on {} simulated layouts, and tested on {} from other boundaries.\n\
         Each cell has the rank correlation within a boundary, and the root mean square error.\n\n{:<30}",
        accuracy.trained_on, accuracy.tested_on, ""
    );
    for heading in ["mobility", "accessibility", "coziness", "their sum"] {
        text += &format!("{heading:>15}");
    }
    for predictor in &accuracy.predictors {
        text += &format!("\n{:<30}", predictor.name);
        for (correlation, error) in predictor.rank_correlation.iter().zip(predictor.error) {
            let correlation = correlation.map_or("none".into(), |value| format!("{value:.2}"));
            text += &format!("{correlation:>8}{error:>7.3}");
        }
    }
    text
}

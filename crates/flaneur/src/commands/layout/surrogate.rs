//! `flaneur layout surrogate`

use std::path::PathBuf;

use flaneur_base::{Result, Rng, in_range, write_file};
use flaneur_design::{Drawing, SurrogateAccuracy, made_up_boundary};
use flaneur_formats::output_extension;
use rand::SeedableRng;

use crate::Summary;
use crate::commands::{DEFAULT_SEED, Stage};

/// How many made-up boundaries the surrogate learns on.
const TRAINING_BOUNDARIES: usize = 20;
/// How many made-up boundaries it is tested on, if none is given.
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
        let (mut notes, seed) = (Vec::new(), self.seed.unwrap_or(DEFAULT_SEED));
        let (brief, mut rng) = (self.inputs().brief(&mut notes)?, Rng::seed_from_u64(seed));
        let read = |path: &PathBuf| {
            Drawing::read(std::slice::from_ref(path), &mut notes)?
                .layout(&brief, self.part, &mut notes)
        };
        let given: Vec<_> = self.input.iter().map(read).collect::<Result<_>>()?;
        let area = match given.len() {
            0 => USUAL_PLOTS * brief.plot_area / brief.plot_share,
            count => given.iter().map(|layout| layout.area()).sum::<f64>() / count as f64,
        };
        let [training, made_up] = [TRAINING_BOUNDARIES, TEST_BOUNDARIES]
            .map(|count| Vec::from_iter((0..count).map(|_| made_up_boundary(area, &mut rng))));
        let tests = if given.is_empty() { made_up } else { given };
        let accuracy = SurrogateAccuracy::run(
            &training,
            &tests,
            self.layouts.unwrap_or(USUAL_LAYOUTS),
            &brief,
            seed,
        )?;

        let mut text = format!(
            "Trained on {} simulated layouts, and tested on {} from other boundaries.\n\
             Each cell has the rank correlation within a boundary, and the root mean square error.\n\n{:<30}",
            accuracy.trained_on, accuracy.tested_on, ""
        );
        text.extend(
            ["mobility", "accessibility", "coziness", "their sum"]
                .map(|heading| format!("{heading:>15}")),
        );
        for predictor in &accuracy.predictors {
            let cell = |(rank, error): (&Option<f64>, f64)| {
                format!(
                    "{:>8}{error:>7.3}",
                    rank.map_or("none".into(), |rank| format!("{rank:.2}"))
                )
            };
            text += &format!(
                "\n{:<30}{}",
                predictor.name,
                String::from_iter(predictor.rank_correlation.iter().zip(predictor.error).map(cell))
            );
        }
        let summary = Summary::new(text, notes, accuracy);
        self.output.iter().try_for_each(|path| write_file(path, summary.to_json().as_bytes()))?;
        Ok(summary)
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

//! `flaneur sim verify`

mod bench;
mod cases;

use std::path::PathBuf;

use flaneur_base::{Result, write_file};
use flaneur_continuous::Tuning;
use flaneur_formats::output_extension;
use flaneur_learn::{Library, Preset};
use flaneur_report::{Case, verification_page};
use flaneur_scenario::{ParameterSet, ParameterValues};
use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::{DEFAULT_SEED, Model, Stage, file_name};
use crate::Summary;
use bench::{Bench, taught_library};
use cases::TRIALS;

const EXTENSIONS: &[&str] = &["html", "json"];

/// Put the motion models through standard test cases, and show where each passes and fails.
#[derive(Debug, Clone, Default, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Example:\n  flaneur sim verify --library crowd.library -o verification.html"
)]
pub struct Verify {
    /// The models to test [default: all]
    #[arg(long, value_delimiter = ',')]
    #[serde(default, deserialize_with = "super::one_or_more")]
    model: Vec<Model>,
    /// The cases to run: pace, corner, doors, width, density, counterflow, queue [default: all]
    #[arg(long, value_delimiter = ',')]
    #[serde(default, deserialize_with = "super::one_or_more")]
    case: Vec<String>,
    /// The learned model's library [default: one taught by simulated social-force agents]
    #[arg(long)]
    library: Option<PathBuf>,
    /// Values for the models, as from `calibrate`
    #[arg(long, value_name = "FILE")]
    params: Option<PathBuf>,
    /// One seed gives one result [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// The page to write: .html or .json [default: only print the results]
    #[arg(short, long)]
    output: Option<PathBuf>,
}

impl Verify {
    /// Every case with every model, until some are named.
    pub fn new() -> Self {
        Self::default()
    }

    adders! {
        /// Adds a model to test.
        model: Model,
        /// Adds a case to run, by its name in `flaneur sim verify --help`.
        case: String,
    }

    setters! {
        /// The learned model's library. Without it, one is taught by simulated agents.
        library: impl Into<PathBuf>,
        /// A file of values for the models.
        params: impl Into<PathBuf>,
        /// One seed gives one result.
        seed: u64,
        /// The page to write: a `.html` or `.json` file.
        output: impl Into<PathBuf>,
    }

    /// Runs the command. A model that fails a case is a result, and no error.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    fn open_library(&self, notes: &mut Vec<String>) -> Result<Library> {
        let Some(path) = &self.library else {
            notes.push("the learned model was taught by simulated social-force agents; test your own with --library".into());
            return taught_library();
        };
        let library = Library::open(path)?;
        let (all, simulated) = (library.samples(), library.simulated_samples());
        notes.push(format!(
            "the learned model has the {all} samples of {}, {simulated} of them simulated",
            file_name(path)
        ));
        Ok(library)
    }
}

impl Stage for Verify {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.library.iter_mut().chain(&mut self.params).collect(), self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))?;
        if self.model.contains(&Model::Grid) {
            let remedy = "leave it out; docs/grid.md says how the grid model is checked";
            return Err(flaneur_base::Error::new(
                "these cases are for the continuous models, and not for the grid",
                remedy,
            ));
        }
        self.case.iter().try_for_each(|name| cases::check_name(name))
    }

    fn perform(&self) -> Result<Summary> {
        let is_wanted = |own: &flaneur_continuous::Model| {
            self.model.is_empty() || self.model.iter().any(|named| named.inner() == Some(*own))
        };
        let models: Vec<_> = flaneur_continuous::Model::ALL.into_iter().filter(is_wanted).collect();
        let trials: Vec<_> = TRIALS
            .iter()
            .filter(|own| self.case.is_empty() || self.case.iter().any(|name| name == own.name))
            .collect();
        let mut notes = Vec::new();
        let library = models
            .contains(&flaneur_continuous::Model::Learned)
            .then(|| self.open_library(&mut notes))
            .transpose()?;

        let tuning = Tuning::of(library.as_ref().map(|own| own.method(Preset::Default)));
        let mut setup = ParameterSet::new(tuning, None);
        self.params.iter().try_for_each(|path| ParameterValues::read(path)?.apply(&mut setup))?;
        notes.extend(
            self.params.iter().map(|path| format!("with the values of {}", file_name(path))),
        );

        let bar =
            super::progress_bar((trials.len() * models.len()) as u64, "{bar:30} {pos}/{len} cases");
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        let case = |trial: &&cases::Trial| {
            let bench =
                |&model| Bench { model, tuning: setup.tuning, library: library.as_ref(), seed };
            let findings =
                models.par_iter().map(|model| (trial.run)(&bench(model)).inspect(|_| bar.inc(1)));
            let (name, title, rule, chart) = (trial.name, trial.title, trial.rule, (trial.chart)());
            Ok(Case { name, title, rule, chart, findings: findings.collect::<Result<_>>()? })
        };
        let cases = trials.par_iter().map(case).collect::<Result<Vec<_>>>()?;

        let (mut text, mut figures) = (String::new(), Map::new());
        for case in &cases {
            text += &format!("{}\n", case.title);
            for (model, own) in models.iter().zip(&case.findings) {
                text += &format!(
                    "  {:<14}{}  {}\n",
                    model.name(),
                    if own.passes { "pass" } else { "FAIL" },
                    own.text
                );
                let found = json!({"passes": own.passes, "value": own.value, "text": own.text, "curve": own.curve});
                figures.entry(case.name).or_insert(json!({}))[model.name()] = found;
            }
        }
        let failures = cases.iter().flat_map(|own| &own.findings).filter(|own| !own.passes).count();
        text += &format!("{failures} of {} simulated results fail.", cases.len() * models.len());
        let figures = json!({"version": 1, "seed": seed, "failures": failures, "cases": Value::Object(figures)});
        let summary = Summary::new(text, notes.clone(), figures);
        if let Some(path) = &self.output {
            let content = match output_extension(path, EXTENSIONS)? {
                "json" => summary.to_json(),
                _ => verification_page(
                    &Vec::from_iter(models.iter().map(|own| own.name())),
                    &cases,
                    &notes,
                ),
            };
            write_file(path, content.as_bytes())?;
        }
        Ok(summary)
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

//! `flaneur sim verify`

mod output;

use std::path::PathBuf;

use flaneur_base::{Error, Result, write_file};
use flaneur_continuous::{Model as MotionModel, Tuning};
use flaneur_formats::output_extension;
use flaneur_learn::{Library, Preset};
use flaneur_scenario::{ParameterSet, ParameterValues};
use flaneur_studies::verification::{CASES, ModelUnderTest, find_case, taught_library, verify};

use super::{DEFAULT_SEED, Model, Stage, file_name, progress_bar};
use crate::Summary;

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
    /// Makes a command that runs every case with every model. Adding cases or models limits it to
    /// those that were added.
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
        /// The learned model's library. Without it, a library is built from simulated agents.
        library: impl Into<PathBuf>,
        /// A file of values for the models.
        params: impl Into<PathBuf>,
        /// One seed gives one result.
        seed: u64,
        /// The page to write: a `.html` or `.json` file.
        output: impl Into<PathBuf>,
    }

    /// Runs the command. If a model fails a case, the summary says so, and no error is returned.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    /// Returns the models that `--model` names, or all models if it names none. Each comes with its
    /// parameters and its library.
    fn read_models(&self, seed: u64, notes: &mut Vec<String>) -> Result<Vec<ModelUnderTest>> {
        let is_wanted = |model: &MotionModel| {
            self.model.is_empty() || self.model.iter().any(|named| named.inner() == Some(*model))
        };
        let models = Vec::from_iter(MotionModel::ALL.into_iter().filter(is_wanted));
        let needs_library = models.contains(&MotionModel::Learned);
        let library = needs_library.then(|| self.open_library(notes)).transpose()?;

        let method = library.as_ref().map(|library| library.method(Preset::Default));
        let mut parameters = ParameterSet::new(Tuning::of(method), None);
        if let Some(path) = &self.params {
            ParameterValues::read(path)?.apply(&mut parameters)?;
            notes.push(format!("with the values of {}", file_name(path)));
        }
        let tuning = parameters.tuning;
        let under_test = |model| ModelUnderTest { model, tuning, library: library.clone(), seed };
        Ok(models.into_iter().map(under_test).collect())
    }

    /// Opens the library of `--library`, or else builds a library from simulated agents. It adds a
    /// note that says which library is used.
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
            return Err(Error::new(
                "these cases are for the continuous models, and not for the grid",
                remedy,
            ));
        }
        self.case.iter().try_for_each(|name| find_case(name).map(drop))
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        let models = self.read_models(seed, &mut notes)?;
        let mut cases = CASES.to_vec();
        cases.retain(|case| self.case.is_empty() || self.case.iter().any(|name| name == case.name));

        let bar = progress_bar((cases.len() * models.len()) as u64, "{bar:30} {pos}/{len} cases");
        let results = verify(&cases, &models, &|| bar.inc(1))?;

        let model_names = Vec::from_iter(models.iter().map(|tested| tested.model.name()));
        let summary = Summary::new(
            output::text(&model_names, &results),
            notes,
            output::figures(&model_names, &results, seed),
        );
        if let Some(path) = &self.output {
            let content = match output_extension(path, EXTENSIONS)? {
                "json" => summary.to_json(),
                _ => output::page(&model_names, &results, summary.notes()),
            };
            write_file(path, content.as_bytes())?;
        }
        Ok(summary)
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

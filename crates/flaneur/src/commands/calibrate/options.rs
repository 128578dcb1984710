//! The options that `calibrate` and `learn tune` share.

/// How the parameters are searched for.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Optimiser {
    /// An evolution strategy that learns which way to step
    CmaEs,
    /// One parameter at a time, as in Jitapunkul (2010)
    HillClimbing,
}

/// Declares a command with the given fields, followed by the flags that every fit has.
macro_rules! fitting_command {
    ($(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        #[derive(Debug, Clone, Default, clap::Args, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        $(#[$attribute])*
        pub struct $name {
            /// The recordings to fit to, in metres and seconds
            #[arg(required = true)]
            #[serde(deserialize_with = "crate::commands::one_or_more")]
            real: Vec<PathBuf>,
            $($fields)*
            /// The floor: once for all recordings, or once for each and then for each --test [default: open ground]
            #[arg(long)]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            floor: Vec<PathBuf>,
            /// A parameter or a group of them, once for each: NAME or NAME=LOW:HIGH [default: the model's]
            #[arg(long, value_name = "NAME")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            fit: Vec<String>,
            /// The values to start from [default: the model's and the scenario's]
            #[arg(long, value_name = "FILE")]
            params: Option<PathBuf>,
            /// star, replay, or a mix such as visits=2,dwell,pace [default: replay, or star for a scenario]
            #[arg(long)]
            objective: Option<String>,
            /// The star graph's nodes [default: 60]
            #[arg(long)]
            nodes: Option<usize>,
            /// Also write a page with the search, and the simulations before and after: .html
            #[arg(long, value_name = "FILE")]
            report: Option<PathBuf>,
            /// One seed gives one result [default: 1]
            #[arg(long)]
            seed: Option<u64>,
            /// The method [default: cma-es]
            #[arg(long, help_heading = "Search")]
            optimiser: Option<crate::Optimiser>,
            /// The most evaluations [default: 300, unless --minutes is given]
            #[arg(long, help_heading = "Search")]
            budget: Option<usize>,
            /// The most time for the search
            #[arg(long, help_heading = "Search")]
            minutes: Option<f64>,
            /// Further searches from random starts, within the same budget [default: 0]
            #[arg(long, help_heading = "Search")]
            restarts: Option<usize>,
            /// Simulations of each recording for each candidate [default: 1, or 6 for a scenario]
            #[arg(long, help_heading = "Search")]
            seeds: Option<usize>,
            /// Fit every parameter, without first testing which matter
            #[arg(long, help_heading = "Search")]
            #[serde(default)]
            no_screen: bool,
            /// Hill climbing tries each parameter this share higher and lower [default: 0.01]
            #[arg(long, value_name = "SHARE", help_heading = "Search")]
            climb_step: Option<f64>,
            /// It stops after so many rounds [default: 20]
            #[arg(long, value_name = "COUNT", help_heading = "Search")]
            climb_rounds: Option<usize>,
            /// It stops when a round lowers the error by less than this share [default: 0.001]
            #[arg(long, value_name = "SHARE", help_heading = "Search")]
            climb_threshold: Option<f64>,
            /// The last part of each recording, kept for the check [default: 0.25, or 0 with --test]
            #[arg(long, value_name = "SHARE", help_heading = "Check")]
            hold_back: Option<f64>,
            /// A recording for the check alone, once for each
            #[arg(long, value_name = "TRACKS", help_heading = "Check")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            test: Vec<PathBuf>,
        }

        impl $name {
            /// Fits to the recordings `real`, and writes `output`.
            pub fn new(real: impl IntoIterator<Item = impl Into<PathBuf>>, output: impl Into<PathBuf>) -> Self {
                Self { real: real.into_iter().map(Into::into).collect(), output: output.into(), ..Self::default() }
            }

            adders! {
                /// Adds a floor. Give one floor for all recordings, or one for each fitted
                /// recording and then one for each test recording.
                floor: PathBuf,
                /// Adds a parameter or a group of them: `NAME` or `NAME=LOW:HIGH`.
                fit: String,
                /// Adds a test recording. It is used only to check the result, and not to fit.
                test: PathBuf,
            }

            setters! {
                /// A file of values to start from.
                params: impl Into<PathBuf>,
                /// `star`, `replay`, or a mix such as `visits=2,dwell,pace`.
                objective: impl Into<String>,
                /// How many nodes the star graph has. That measure compares how often people move
                /// from one node on the floor to another.
                nodes: usize,
                /// A `.html` page with the search, and the simulations before and after.
                report: impl Into<PathBuf>,
                /// One seed gives one result.
                seed: u64,
                /// The method.
                optimiser: crate::Optimiser,
                /// The most evaluations.
                budget: usize,
                /// The most time for the search.
                minutes: f64,
                /// Further searches from random starts.
                restarts: usize,
                /// Simulations of each recording for each candidate.
                seeds: usize,
                /// Hill climbing tries each parameter this share higher and lower.
                climb_step: f64,
                /// Hill climbing stops after so many rounds.
                climb_rounds: usize,
                /// Hill climbing stops when a round lowers the error by less than this share.
                climb_threshold: f64,
                /// The share of each recording that is left out of the fit, to check the result on.
                hold_back: f64,
            }

            switches! {
                /// Fits every parameter, without first testing which matter.
                no_screen,
            }

            /// Runs the command. An interrupted run resumes from the journal beside the output.
            pub fn run(self) -> Result<Summary> {
                crate::commands::run(self)
            }

            /// Checks the shared flags as far as possible without reading a file.
            fn check_shared_flags(&self, is_replay: bool) -> Result<()> {
                if let Some(path) = &self.report {
                    flaneur_formats::output_extension(path, &["html"])?;
                }
                self.recording_files().check()?;
                self.fit_options()?.check(is_replay)
            }

            fn recording_files(&self) -> RecordingFiles<'_> {
                RecordingFiles { fitted: &self.real, tests: &self.test, floors: &self.floor }
            }

            fn fit_options(&self) -> Result<flaneur_studies::calibration::FitOptions> {
                let climb = flaneur_studies::calibration::ClimbOptions {
                    step: self.climb_step,
                    rounds: self.climb_rounds,
                    threshold: self.climb_threshold,
                };
                let climbs = self.optimiser == Some(crate::Optimiser::HillClimbing);
                if !climbs && climb != Default::default() {
                    return Err(flaneur_base::Error::new(
                        "the --climb flags are for hill climbing alone",
                        "leave them out, or add --optimiser hill-climbing",
                    ));
                }
                Ok(flaneur_studies::calibration::FitOptions {
                    objective: self.objective.clone(),
                    nodes: self.nodes,
                    seed: self.seed,
                    hill_climbing: climbs.then_some(climb),
                    budget: self.budget,
                    minutes: self.minutes,
                    restarts: self.restarts,
                    seeds: self.seeds,
                    no_screen: self.no_screen,
                    hold_back: self.hold_back,
                })
            }

            /// The parameters that `--fit` names, or else the `usual` ones.
            fn wanted_parameters<'a>(&'a self, usual: &[&'a str]) -> Vec<&'a str> {
                if self.fit.is_empty() { usual.to_vec() } else { self.fit.iter().map(String::as_str).collect() }
            }
        }
    };
}

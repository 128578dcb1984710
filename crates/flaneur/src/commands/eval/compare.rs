//! `flaneur eval compare`

use std::path::PathBuf;

use flaneur_base::Result;

use super::inputs::TimeWindow;
use super::report_job::ReportJob;
use crate::Summary;
use crate::commands::Stage;

measuring_command! {
    [page crowd paths]
    /// Score one or more simulations against a recording.
    #[command(
        after_help = "Example:\n  flaneur eval compare tracks.parquet sim.csv --floor floor.wkt -o report.html"
    )]
    pub struct Compare {
        /// The reference: usually a recording
        real: PathBuf,
        /// The tracks to score: up to eight files
        #[arg(required = true)]
        #[serde(deserialize_with = "crate::commands::one_or_more")]
        simulated: Vec<PathBuf>,
    }
}

impl Compare {
    /// Scores the tracks `simulated` against the tracks `real`.
    pub fn new(real: impl Into<PathBuf>, simulated: impl Into<PathBuf>) -> Self {
        Self { real: real.into(), simulated: vec![simulated.into()], ..Self::unset() }
    }

    /// Scores one more file against the same reference.
    #[must_use]
    pub fn and_simulated(mut self, simulated: impl Into<PathBuf>) -> Self {
        self.simulated.push(simulated.into());
        self
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        crate::commands::run(self)
    }

    fn job(&self) -> Result<ReportJob<'_>> {
        let files = [&self.real].into_iter().chain(&self.simulated).map(PathBuf::as_path);
        self.report_job(files.collect(), TimeWindow::ALL)
    }
}

impl Stage for Compare {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let tracks = [&mut self.real].into_iter().chain(&mut self.simulated);
        (tracks.chain(&mut self.floor).chain(&mut self.places).collect(), self.output.as_mut())
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.export.as_mut()
    }

    fn check(&self) -> Result<()> {
        self.job().map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        self.job()?.perform()
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

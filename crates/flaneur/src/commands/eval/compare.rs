//! `flaneur eval compare`

use std::path::PathBuf;

use flaneur_base::Result;

use super::options::Window;
use super::study::Study;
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
        with_defaults! {
            real: real.into(), simulated: vec![simulated.into()];
            output export title seed nodes node_layout floor zone line places speed_window cut_off
            step divider_min divider_max pattern tolerance absolute_tolerance
        }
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

    fn plan(&self) -> Result<Study<'_>> {
        self.study(
            [&self.real].into_iter().chain(&self.simulated).map(PathBuf::as_path).collect(),
            Window::ALL,
        )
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
        self.plan().map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        self.plan()?.perform()
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

//! `flaneur eval report`

use std::path::PathBuf;

use flaneur_base::Result;

use crate::Summary;
use crate::commands::Stage;

measuring_command! {
    [page window crowd paths]
    /// Show how people move in one set of tracks: maps, distributions, flows and a player.
    #[command(after_help = "Example:\n  flaneur eval report tracks.parquet --floor floor.wkt -o report.html")]
    pub struct Report {
        /// The tracks, in metres and seconds
        tracks: PathBuf,
    }
}

impl Report {
    /// Reports on the file `tracks`.
    pub fn new(tracks: impl Into<PathBuf>) -> Self {
        Self { tracks: tracks.into(), ..Self::unset() }
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        crate::commands::run(self)
    }
}

impl Stage for Report {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let inputs = [&mut self.tracks].into_iter().chain(&mut self.floor).chain(&mut self.places);
        (inputs.collect(), self.output.as_mut())
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.export.as_mut()
    }

    fn check(&self) -> Result<()> {
        self.report_job(vec![&self.tracks], self.window()?).map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        self.report_job(vec![&self.tracks], self.window()?)?.perform()
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

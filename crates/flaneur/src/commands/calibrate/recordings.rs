//! Reads the recordings of a fit, each with its floor.

use std::path::PathBuf;

use flaneur_base::{Error, Result};
use flaneur_studies::calibration::{RecordedCrowd, Recordings};

use crate::commands::{distinct_names, load_tracks, read_site};

/// The files that the flags of a fit name.
pub(super) struct RecordingFiles<'a> {
    pub fitted: &'a [PathBuf],
    /// Recordings that are used only to check the result.
    pub tests: &'a [PathBuf],
    /// The list is empty, or it has one floor for all recordings. Or it has one floor for each
    /// fitted recording, and then one for each test.
    pub floors: &'a [PathBuf],
}

impl RecordingFiles<'_> {
    /// Refuses numbers of files that do not go together.
    pub fn check(&self) -> Result<()> {
        Recordings::check_counts(self.fitted.len(), self.tests.len())?;
        let (floors, recordings) = (self.floors.len(), self.fitted.len() + self.tests.len());
        if floors > 1 && floors != recordings {
            return Err(Error::new(
                format!("there are {floors} floors for {recordings} recordings"),
                "give --floor once, or once for each recording and then for each --test",
            ));
        }
        Ok(())
    }

    pub fn read(&self, notes: &mut Vec<String>) -> Result<Recordings> {
        let paths = Vec::from_iter(self.fitted.iter().chain(self.tests).map(PathBuf::as_path));
        let mut recordings = Vec::new();
        for (index, (&path, name)) in paths.iter().zip(distinct_names(&paths)).enumerate() {
            let floor = self.floors.get(index).or(self.floors.first());
            let site = read_site(floor.map(PathBuf::as_path), notes)?;
            let tracks = load_tracks(path, notes)?;
            recordings.push(RecordedCrowd {
                file: Some(path.into()),
                ..RecordedCrowd::new(name, tracks, site)
            });
        }
        // A floor that is read for several recordings gives its notes each time.
        notes.dedup();
        let tests = recordings.split_off(self.fitted.len());
        Ok(Recordings { fitted: recordings, tests })
    }
}

//! `flaneur learn add`

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, counted};
use flaneur_learn::{Library, Sample, Samples, featurize};
use flaneur_perception::Settings;
use serde_json::json;

use super::shared::{check_library_name, describe_contents};
use crate::Summary;
use crate::commands::storage::{holds_samples, read_samples};
use crate::commands::{Stage, file_name, joined, load_tracks, one_or_more, read_site, run};

/// Extend a library with new recordings, sensed with its own settings.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Example:\n  flaneur learn add crowd.library wednesday.parquet --floor floor.wkt"
)]
pub struct AddToLibrary {
    /// The library to extend
    library: PathBuf,
    /// Tracks, or samples from `tracks featurize`
    #[arg(required = true)]
    #[serde(alias = "inputs", deserialize_with = "one_or_more")]
    input: Vec<PathBuf>,
    /// The floor of the tracks: a plan in any format, or a scenario [default: open ground]
    #[arg(long)]
    floor: Option<PathBuf>,
    /// Write the extended library here [default: replace it]
    #[arg(short, long)]
    output: Option<PathBuf>,
}

impl AddToLibrary {
    /// Adds the files `inputs`, of tracks or of samples, to `library`.
    pub fn new(
        library: impl Into<PathBuf>,
        inputs: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Self {
        let inputs = inputs.into_iter().map(Into::into).collect();
        with_defaults! { library: library.into(), input: inputs; floor output }
    }

    setters! {
        /// The floor of the tracks. Without it, the ground is open.
        floor: impl Into<PathBuf>,
        /// Where to write the extended library. Without it, the library is replaced.
        output: impl Into<PathBuf>,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        run(self)
    }

    /// Reads the samples of each input. Tracks are featurized with the library's `settings`.
    fn read_inputs(
        &self,
        settings: Settings,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(&Path, Samples)>> {
        if self.floor.is_some() && self.input.iter().all(|path| holds_samples(path)) {
            return Err(Error::new("--floor is for tracks, and these are samples", "leave it out"));
        }
        let floor = read_site(self.floor.as_deref(), notes)?.floor;
        let mut samples_of = |path: &Path| {
            if holds_samples(path) {
                return read_samples(path);
            }
            let tracks = load_tracks(path, notes)?;
            let featurized =
                featurize(&tracks, &floor, settings).map_err(|error| error.in_file(path))?;
            let open_ground_note =
                self.floor.is_none().then(|| "no --floor, so taken as open ground".into());
            let file_notes = featurized.notes.into_iter().chain(open_ground_note);
            notes.extend(file_notes.map(|note| format!("{}: {note}", file_name(path))));
            Ok(featurized.samples)
        };
        self.input.iter().map(|path| Ok((path.as_path(), samples_of(path)?))).collect()
    }
}

impl Stage for AddToLibrary {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let inputs = [&mut self.library].into_iter().chain(&mut self.input).chain(&mut self.floor);
        (inputs.collect(), self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.output.as_deref().map_or(Ok(()), check_library_name)
    }

    fn perform(&self) -> Result<Summary> {
        let (mut notes, library) = (Vec::new(), Library::open(&self.library)?);
        let mut sets = self.read_inputs(library.settings(), &mut notes)?;
        let samples_before = library.samples();

        // A recording that is added twice would count twice in every decision. So an input is left
        // out if all its samples are in the library or in an earlier input.
        let mut known = library.fingerprints();
        sets.retain(|(path, set)| {
            let known_before = known.len();
            known.extend(set.rows.iter().map(Sample::fingerprint));
            let is_new = known.len() > known_before;
            if !is_new {
                let name = file_name(path);
                notes.push(format!("{name}: left out, as the library has it all"));
            }
            is_new
        });
        let library = match &self.output {
            // Nothing is new and no copy is wanted, so no file is written.
            None if sets.is_empty() => library,
            output => {
                let new_sets = Vec::from_iter(sets.iter().map(|(path, set)| (*path, set)));
                library.create_extended(
                    output.as_ref().unwrap_or(&self.library),
                    &self.library,
                    &new_sets,
                )?
            }
        };
        let (text, figures) = describe_contents(&library);
        let added = library.samples() - samples_before;
        let text = format!("Added {}. The library has {text}.", counted(added, "sample"));
        Ok(Summary::new(text, notes, joined([json!({"added": added}), figures])))
    }
}

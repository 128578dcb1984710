//! What the learned model knows.

use std::path::Path;

use flaneur_base::{Error, Result};
use flaneur_learn::{Method, featurize};
use flaneur_perception::Settings;

use super::notes::spelled;
use super::site::Site;
use super::tracks::Tracks;

/// Samples of what people sensed and what they did next, indexed for the learned model. Clones
/// share the samples.
///
/// ```
/// use flaneur::{Library, Site, Tracks};
///
/// let walk = |id| (0..30).map(move |i| (id, 0.4 * f64::from(i), [0.5 * f64::from(i), id as f64]));
/// let recording = Tracks::from_rows((1..=5_i64).flat_map(walk))?;
/// let library = Library::learn([(&recording, &Site::open_ground())])?;
/// assert_eq!(library.samples(), 5 * 28);
/// # Ok::<(), flaneur::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Library {
    pub(crate) inner: flaneur_learn::Library,
    notes: Vec<String>,
}

impl Library {
    pub(crate) fn new(inner: flaneur_learn::Library, notes: Vec<String>) -> Self {
        Self { inner, notes: spelled(notes) }
    }

    /// Opens a library file. Searches use the file directly, so it is not read into memory.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(flaneur_learn::Library::open(path.as_ref())?, Vec::new()))
    }

    /// Learns from some recordings, each with the site where it was made.
    pub fn learn<'a>(recordings: impl IntoIterator<Item = (&'a Tracks, &'a Site)>) -> Result<Self> {
        let (mut sample_sets, mut notes) = (Vec::new(), Vec::new());
        for (number, (tracks, site)) in (1..).zip(recordings) {
            let featurized = featurize(&tracks.inner, &site.inner.floor, Settings::default())
                .map_err(|error| error.about(format_args!("recording {number}")))?;
            notes.extend(featurized.notes.iter().map(|note| format!("recording {number}: {note}")));
            sample_sets.push(featurized.samples);
        }
        if sample_sets.is_empty() {
            return Err(Error::new("there is no recording to learn from", "give at least one"));
        }
        let inner = flaneur_learn::Library::build(&sample_sets, Method::DEFAULT)?;
        Ok(Self::new(inner, notes))
    }

    /// Writes the library to a file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.inner.save(path.as_ref())
    }

    /// How many samples it holds.
    pub fn samples(&self) -> usize {
        self.inner.samples()
    }

    /// Notes on what was left out or moved while the library was learned.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

//! The ways to make a library from samples, and to save it.

use std::io::Write;
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Output, Result};

use super::contents::Contents;
use super::mapped::Library;
use crate::index::MAX_K;
use crate::method::{Method, Methods, Preset};
use crate::sample::Samples;

impl Library {
    /// Builds a library in memory. If `methods` is a single method, it is that of the default preset.
    ///
    /// ```
    /// use flaneur_learn::{Action, Library, Method, Sample, Samples};
    /// use flaneur_tracks::{Id, Source};
    ///
    /// let (percept, action) = (Default::default(), Action { speed: 1.3, direction: 0.0 });
    /// let rows = vec![Sample { id: Id::Number(1), time: 0.0, leg: 0, gait: 0, percept, action }];
    /// let gaits = vec!["walk".into()];
    /// let samples = Samples { settings: Default::default(), source: Source::Recorded, gaits, rows };
    ///
    /// let library = Library::build([&samples], Method::DEFAULT)?;
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("crowd.library");
    /// library.save(&path)?;
    /// assert_eq!(Library::open(&path)?.samples(), 1);
    /// # Ok::<(), flaneur_base::Error>(())
    /// ```
    pub fn build<'a>(
        sets: impl IntoIterator<Item = &'a Samples>,
        methods: impl Into<Methods>,
    ) -> Result<Self> {
        let methods: Methods = methods.into();
        if !(methods.default.is_usable() && methods.paper.is_usable()) {
            let remedy = format!(
                "give it a `k` from 1 to {MAX_K}, and `leaves`, a `ridge` and a weight for the \
                 velocity that are above zero"
            );
            return Err(Error::new("a library cannot be built with this method", remedy));
        }
        let sets = Vec::from_iter(sets);
        // These sets come from no file, so errors refer to them by number.
        let names = (1..=sets.len()).map(|number| PathBuf::from(format!("sample set {number}")));
        let names = Vec::from_iter(names);
        let named_sets = Vec::from_iter(names.iter().map(PathBuf::as_path).zip(sets));
        Contents::new(&named_sets, methods)?.into_library()
    }

    /// Writes the library to a file that [`Library::open`] reads.
    pub fn save(&self, path: &Path) -> Result<()> {
        if !self.is_complete {
            let cause = "this library has only the trees of one method";
            return Err(Error::new(cause, "make it with `Library::build`"));
        }
        let mut output = Output::create(path)?;
        output.write_all(&self.map).map_err(|error| Error::writing(path, error))?;
        output.commit()
    }

    /// Builds a library straight into a file, and opens it. This gives the same bytes as
    /// [`build`](Self::build) and [`save`](Self::save), but holds only one tree in memory at a time.
    /// Each set comes with the file that it was read from, for use in errors.
    pub fn create(
        path: &Path,
        sets: &[(&Path, &Samples)],
        methods: impl Into<Methods>,
    ) -> Result<Self> {
        Self::write_and_open(path, &Contents::new(sets, methods.into())?)
    }

    /// Creates a library at `path` that has the methods and samples of `self`, and also the `added`
    /// samples. `old_path` is this library's file, for use in errors. It may be the same as `path`.
    pub fn create_extended(
        self,
        path: &Path,
        old_path: &Path,
        added: &[(&Path, &Samples)],
    ) -> Result<Self> {
        let stored = self.stored();
        let Self { header: old_header, map, .. } = self;
        // Some systems cannot replace a file while it is mapped.
        drop(map);
        let sets = stored.iter().map(|set| (old_path, set)).chain(added.iter().copied());
        let methods = Methods { default: old_header.default, paper: old_header.paper };
        let mut contents = Contents::new(&Vec::from_iter(sets), methods)?;
        contents.header.simulated += old_header.simulated;
        Self::write_and_open(path, &contents)
    }

    /// Builds only the trees of one preset, which is quicker when many methods are tried. The
    /// result cannot be saved or extended, and must not be used with the other preset.
    pub fn build_trees(
        sets: &[(&Path, &Samples)],
        methods: Methods,
        preset: Preset,
    ) -> Result<Self> {
        Contents::new(sets, methods)?.into_trees(preset)
    }

    /// Does what [`build_trees`](Self::build_trees) does, for the default preset.
    pub fn build_default_trees(sets: &[(&Path, &Samples)], default: Method) -> Result<Self> {
        Self::build_trees(sets, default.into(), Preset::Default)
    }

    fn write_and_open(path: &Path, contents: &Contents) -> Result<Self> {
        let mut output = Output::create(path)?;
        contents.write(&mut output).map_err(|error| Error::writing(path, error))?;
        output.commit()?;
        Self::open(path)
    }
}

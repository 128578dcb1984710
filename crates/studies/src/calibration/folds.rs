//! Builds the libraries for replaying excerpts, which are parts of recordings. An excerpt is never
//! replayed with a library that contains its own samples.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use flaneur_base::Result;
use flaneur_continuous::Tuning;
use flaneur_learn::{Library, Method, Methods, Preset, Samples, featurize_with, way_finder_of};
use flaneur_perception::Settings;
use rayon::prelude::*;

use super::excerpt::{Excerpt, ExcerptRole};

/// There are few folds, because each candidate needs one library for each fold.
const MOST_FOLDS: usize = 3;

/// A set of samples, with the name or the file by which errors refer to it.
#[derive(Debug)]
pub struct NamedSamples {
    pub name: PathBuf,
    pub samples: Samples,
}

impl NamedSamples {
    /// Makes one set of samples from each excerpt that gives samples, with the aims of `preset`.
    pub(super) fn of_excerpts(
        excerpts: &[Excerpt],
        sensing: Settings,
        preset: Preset,
    ) -> Result<Vec<Self>> {
        let of_excerpt = |excerpt: &Excerpt| -> Result<Self> {
            let name = excerpt.name_as_path();
            let way_finder = way_finder_of(preset, &excerpt.site.floor);
            let featurized = featurize_with(excerpt.tracks(), &*way_finder, sensing)
                .map_err(|error| error.in_file(name))?;
            Ok(Self { name: name.into(), samples: featurized.samples })
        };
        excerpts.iter().filter(|excerpt| excerpt.gives_samples).map(of_excerpt).collect()
    }

    /// Returns the name and the samples, as the functions that build a library take them.
    pub(super) fn as_pair(&self) -> (&Path, &Samples) {
        (&self.name, &self.samples)
    }
}

/// The samples that the libraries of each candidate are built from.
#[derive(Debug)]
pub(super) struct Folds {
    /// The preset whose method is fitted.
    pub preset: Preset,
    /// One set for each excerpt that is fitted to and gives samples.
    pub fitted: Vec<NamedSamples>,
    /// For each excerpt that is fitted to, whether it has a set.
    pub has_set: Vec<bool>,
    /// Sets that are in every library, and are not replayed.
    pub extra: Vec<NamedSamples>,
}

impl Folds {
    /// Returns the methods of a library that is built with the numbers of `tuning`.
    pub fn methods(&self, tuning: &Tuning) -> Methods {
        let (default, paper) = match self.preset {
            Preset::Default => (tuning.method, Method::PAPER),
            Preset::Paper => (Method::DEFAULT, tuning.method),
        };
        Methods { default, paper: Method { group_weights: tuning.paper, ..paper } }
    }

    /// Returns a library for each excerpt that is fitted to, or one for all that are held back.
    ///
    /// A fold is a group of excerpts, and its library has the samples of all other folds. With `n`
    /// folds, the set with index `i` is in fold `i % n`. An excerpt without a set is in no fold, and
    /// gets the library of all sets.
    pub fn libraries(&self, methods: Methods, role: ExcerptRole) -> Result<Vec<Library>> {
        let fold_count = self.fitted.len().min(MOST_FOLDS);
        let mut set_folds = (0..fold_count).cycle();
        let fold_of = |&has_set: &bool| if has_set { set_folds.next() } else { None };
        let folds: Vec<Option<usize>> = match role {
            ExcerptRole::Fitted => self.has_set.iter().map(fold_of).collect(),
            ExcerptRole::HeldBack => vec![None],
        };
        let library_without = |&fold: &Option<usize>| {
            let is_in_other_fold = |&(index, _): &(usize, _)| Some(index % fold_count) != fold;
            let others =
                self.fitted.iter().enumerate().filter(is_in_other_fold).map(|(_, set)| set);
            let sets = Vec::from_iter(others.chain(&self.extra).map(NamedSamples::as_pair));
            Ok((fold, Library::build_trees(&sets, methods, self.preset)?))
        };
        let distinct = BTreeSet::from_iter(folds.iter().copied());
        let libraries: BTreeMap<_, _> =
            distinct.par_iter().map(library_without).collect::<Result<_>>()?;
        Ok(folds.iter().map(|fold| libraries[fold].clone()).collect())
    }
}

//! Builds the libraries for replaying excerpts, which are parts of recordings. An excerpt is never
//! replayed with a library that contains its own samples.

use std::path::{Path, PathBuf};

use flaneur_base::Result;
use flaneur_learn::{Library, Method, Samples, featurize};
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
    /// Makes one set of samples from each excerpt.
    pub(super) fn of_excerpts(excerpts: &[Excerpt], sensing: Settings) -> Result<Vec<Self>> {
        let of_excerpt = |excerpt: &Excerpt| -> Result<Self> {
            let name = excerpt.name_as_path();
            let featurized = featurize(excerpt.tracks(), &excerpt.site.floor, sensing)
                .map_err(|error| error.in_file(name))?;
            Ok(Self { name: name.into(), samples: featurized.samples })
        };
        excerpts.iter().map(of_excerpt).collect()
    }

    /// Returns the name and the samples, as the functions that build a library take them.
    pub(super) fn as_pair(&self) -> (&Path, &Samples) {
        (&self.name, &self.samples)
    }
}

/// The samples that the libraries of each candidate are built from.
#[derive(Debug)]
pub(super) struct Folds {
    /// One set for each excerpt that is fitted to.
    pub fitted: Vec<NamedSamples>,
    /// Sets that are in every library, and are not replayed.
    pub extra: Vec<NamedSamples>,
}

impl Folds {
    /// Builds one library for each fold. A fold is a group of excerpts, and its library has the
    /// samples of all other folds. With `n` folds, the excerpt with index `i` is in fold `i % n`.
    pub fn libraries(&self, method: Method, role: ExcerptRole) -> Result<Vec<Library>> {
        // Held-back excerpts are in none of the sets, so they can share one library of all sets.
        let is_held_back = role == ExcerptRole::HeldBack;
        let fold_count = if is_held_back { 1 } else { self.fitted.len().min(MOST_FOLDS) };
        let library_for = |fold: usize| {
            let mut sets = Vec::new();
            for (index, set) in self.fitted.iter().enumerate() {
                let is_in_other_fold = index % fold_count != fold;
                if is_held_back || is_in_other_fold {
                    sets.push(set.as_pair());
                }
            }
            sets.extend(self.extra.iter().map(NamedSamples::as_pair));
            Library::build_default_trees(&sets, method)
        };
        (0..fold_count).into_par_iter().map(library_for).collect()
    }
}

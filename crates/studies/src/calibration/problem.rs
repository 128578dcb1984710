//! What is fitted to what, and the error of one candidate.

use std::path::PathBuf;

use flaneur_base::{Result, job};
use flaneur_metrics::{Match, mean_error};
use flaneur_scenario::ParameterSet;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::excerpt::{Excerpt, ExcerptRole, Excerpts, Recordings};
use super::options::{FitOptions, FitSettings, FitTraits};
use super::runs::{CandidateSetup, FitTarget, ModelToFit};
use super::space::SearchSpace;

/// The first candidates spread over this share of the bounds.
const FIRST_SPREAD: f64 = 0.2;
/// The error of a candidate that cannot be simulated.
pub(super) const INVALID_ERROR: f64 = 10.0;

/// A calibration whose inputs have been checked and prepared.
#[derive(Debug)]
pub struct FitProblem {
    /// If the recordings were simulated, the values that they were made with. These true values are
    /// scored beside the starting values and the fitted values.
    pub truth: Option<ParameterSet>,
    /// The files of the scenario, the library or the samples. List them if there is a journal:
    /// their hash is the only way in which the journal notices that those inputs have changed.
    pub input_files: Vec<PathBuf>,
    pub(super) target: FitTarget,
    pub(super) space: SearchSpace,
    pub(super) excerpts: Excerpts,
    pub(super) settings: FitSettings,
}

impl FitProblem {
    /// Checks the inputs, and cuts the recordings into the excerpts to fit to and to hold back.
    ///
    /// If the parameters of `space` include a scenario, the fit simulates that scenario. Otherwise
    /// it replays the recordings.
    pub fn new(
        model: ModelToFit,
        space: SearchSpace,
        mut recordings: Recordings,
        options: &FitOptions,
    ) -> Result<Self> {
        let settings = options.settings(FitTraits {
            is_replay: space.base.scenario.is_none(),
            has_tests: !recordings.tests.is_empty(),
            first_spread: FIRST_SPREAD,
        })?;
        space.check_against_scenario()?;
        if let Some(scenario) = &space.base.scenario {
            for recording in recordings.fitted.iter_mut().chain(&mut recordings.tests) {
                recording.site = scenario.site().clone();
            }
        }
        let excerpts = Excerpts::cut(recordings, &settings)?;
        let target = FitTarget::Model(Box::new(model));
        Ok(Self { truth: None, input_files: Vec::new(), target, space, excerpts, settings })
    }

    pub fn space(&self) -> &SearchSpace {
        &self.space
    }

    /// Returns the error that the search minimises, or `INVALID_ERROR` if `values` cannot be simulated.
    pub(super) fn error(&self, values: &[f64]) -> Result<f64> {
        let seeds = self.search_seeds(self.settings.seeds);
        let matches = self.matches(self.space.with_values(values), ExcerptRole::Fitted, &seeds);
        // A run that failed because it was stopped says nothing about its values.
        job::fail_if_stopped()?;
        Ok(matches.map_or(INVALID_ERROR, |matches| mean_error(&matches)))
    }

    /// Simulates each excerpt that has `role` once for each seed, and compares the result with the
    /// recording. A match is one such comparison. Returns one list of matches for each excerpt.
    pub(super) fn matches(
        &self,
        parameters: ParameterSet,
        role: ExcerptRole,
        seeds: &[u64],
    ) -> Result<Vec<Vec<Match<'_>>>> {
        let candidate = CandidateSetup::new(&self.target, parameters, role)?;
        (self.excerpts.with_role(role).par_iter().enumerate())
            .map(|(index, excerpt)| matches_of_excerpt(&candidate, index, excerpt, seeds))
            .collect()
    }

    /// The seeds on which the search tries every candidate.
    pub(super) fn search_seeds(&self, count: usize) -> Vec<u64> {
        self.seeds("search", count)
    }

    /// Seeds that the search does not use.
    pub(super) fn fresh_seeds(&self, count: usize) -> Vec<u64> {
        self.seeds("check", count)
    }

    /// The seeds are hashes, so that none of them equals the seed that a simulated recording was
    /// made with.
    fn seeds(&self, purpose: &str, count: usize) -> Vec<u64> {
        let seed = |index: usize| {
            xxh3_64_with_seed(format!("{purpose} {index}").as_bytes(), self.settings.minimiser.seed)
        };
        (0..count).map(seed).collect()
    }
}

fn matches_of_excerpt<'a>(
    candidate: &CandidateSetup,
    index: usize,
    excerpt: &'a Excerpt,
    seeds: &[u64],
) -> Result<Vec<Match<'a>>> {
    let setup = candidate.for_excerpt(index, excerpt)?;
    let compare = |tracks| excerpt.reference.compare(&tracks, setup.period.seconds());
    seeds.par_iter().map(|&seed| setup.simulate(seed).map(compare)).collect()
}

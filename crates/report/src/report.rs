//! What a report is made from, and which of the measures it puts first.

use flaneur_metrics::{Evaluation, Measure};

use crate::Exhibit;
use crate::wording::is_main;

/// The measures of one recording, or of a recording and its simulations, ready to be shown.
#[derive(Debug)]
pub struct Report<'a> {
    /// Without a title, the page is named after the sets of tracks.
    pub title: Option<&'a str>,
    pub exhibit: &'a Exhibit<'a>,
    pub evaluation: &'a Evaluation,
    pub notes: &'a [String],
}

impl Report<'_> {
    /// Returns the measures of the comparison that has the most scores. A simulation that replays
    /// the reference has three more scores than a simulation that does not.
    pub(crate) fn scored_measures(&self) -> impl Iterator<Item = &Measure> {
        let comparisons = self.evaluation.comparisons.iter();
        let fullest = comparisons.max_by_key(|comparison| comparison.scores.len());
        fullest.into_iter().flat_map(|comparison| &comparison.scores).map(|score| &score.measure)
    }

    /// Returns the traits, which are the measures that describe one set of tracks, without
    /// comparing it with another.
    pub(crate) fn traits(&self) -> impl Iterator<Item = &Measure> {
        self.evaluation.profiles[0].traits.iter().map(|measured| &measured.measure)
    }

    /// Returns the traits for the first table: each `Measure::Mean`, and then the other traits that
    /// the verdict uses.
    pub(crate) fn main_traits(&self) -> Vec<&Measure> {
        let means = self.traits().filter(|measure| matches!(measure, Measure::Mean(_)));
        means.chain(self.traits().filter(|measure| is_main(measure))).collect()
    }
}

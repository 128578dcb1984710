//! The notes that say where a run is less to be trusted, or shows a floor past its capacity.

use flaneur_base::counted;
use flaneur_continuous::{Overload, QueryCounts};

use crate::api::extrapolation_reasons;

/// At most this many overloaded places get a note each.
const MOST_LISTED_OVERLOADS: usize = 3;

/// A note if the learned model has gone beyond what its library has seen.
pub(super) fn extrapolation_note(counts: QueryCounts) -> Option<String> {
    let reasons = extrapolation_reasons(counts);
    (!reasons.is_empty()).then(|| {
        format!(
            "extrapolating: {}; add recordings of such a crowd with `flaneur learn add`, or trust the run less",
            reasons.join(", and ")
        )
    })
}

/// A note for each of the worst places where people jammed.
pub(super) fn overload_notes(overloads: &[Overload]) -> Vec<String> {
    let describe = |overload: &Overload| {
        let Overload { x, y, start, end, seconds, most_people, peak_density, .. } = *overload;
        format!(
            "overloaded: people were held up near ({x:.1}, {y:.1}) for {seconds:.0} s, between {start:.0} and {end:.0} s; \
             up to {most_people} at once, at up to {peak_density:.1} per m²"
        )
    };
    let mut notes = Vec::from_iter(overloads.iter().take(MOST_LISTED_OVERLOADS).map(describe));
    if let Some(more @ 1..) = overloads.len().checked_sub(MOST_LISTED_OVERLOADS) {
        notes.push(format!(
            "overloaded at {} too; the figure `overloads` lists them all",
            counted(more, "other place")
        ));
    }
    notes
}

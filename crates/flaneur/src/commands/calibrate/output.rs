//! The result of a fit as words, as figures, and as a page.

use std::path::Path;

use flaneur_base::{Result, Spelling, write_file};
use flaneur_metrics::{CompareOptions, compare};
use flaneur_report::{Exhibit, Report, TrackSet};
use flaneur_studies::calibration::{
    Calibration, FitProblem, FittedParameter, GainCheck, before_and_after,
};
use serde_json::{Value, json};

use crate::commands::joined;

pub(super) fn text(calibration: &Calibration) -> String {
    for_report(calibration).text()
}

pub(super) fn figures(calibration: &Calibration) -> Value {
    let fresh = &calibration.on_fresh_seeds;
    let shown = for_report(calibration);
    let scores = json!({
        "score_before": fresh.score_before(),
        "score_after": fresh.score_after(),
        "score_truth": fresh.score_of_truth(),
        // The last check is on the data that was held back from the fit, if there is any.
        "is_gain": shown.checks.last().is_some_and(|check| check.is_gain()),
    });
    joined([scores, json!(shown)])
}

/// Writes the page of the search. It also simulates one recording with the values before and after
/// the fit, and shows both runs beside that recording.
pub(super) fn write_page(
    path: &Path,
    problem: &FitProblem,
    calibration: &Calibration,
    notes: &[String],
) -> Result<()> {
    let example = before_and_after(problem, calibration)?;
    let role = if example.is_held_back { "held back" } else { "fitted to" };
    let recording_name = format!("{}, {role}", example.name);
    let mut sets = vec![
        TrackSet { name: &recording_name, tracks: example.recorded },
        TrackSet { name: "before", tracks: &example.before },
        TrackSet { name: "after", tracks: &example.after },
    ];
    sets.retain(|set| !set.tracks.tracks.is_empty());

    let site = example.site;
    let tracks = Vec::from_iter(sets.iter().map(|set| set.tracks));
    let options = CompareOptions { nodes: example.nodes, ..CompareOptions::default() };
    let evaluation = compare(&tracks, &site.floor, site.places.clone(), &options)?;
    let comparison = Report {
        title: None,
        exhibit: &Exhibit::new(sets, &site.floor, &evaluation.places),
        evaluation: &evaluation,
        notes: &with_flags(&evaluation.places.notes),
    };
    write_file(path, for_report(calibration).page(&comparison, &with_flags(notes)).as_bytes())
}

/// Rewrites each `<<name>>` in the notes as the flag `--name`.
fn with_flags(notes: &[String]) -> Vec<String> {
    notes.iter().map(|note| Spelling::Flag.apply(note)).collect()
}

/// Converts the result to the type from which `flaneur_report` makes its text and its page.
fn for_report(calibration: &Calibration) -> flaneur_report::Calibration {
    let check = |on: &'static str, &GainCheck { before, after, truth, gain }: &GainCheck| {
        flaneur_report::Check { on, before, after, truth, gain }
    };
    let mut checks = vec![check("fresh seeds", &calibration.on_fresh_seeds)];
    if let Some(on_held_back) = &calibration.on_held_back {
        checks.push(check("what was held back", on_held_back));
    }
    let parameter = |fitted: &FittedParameter| flaneur_report::Fitted {
        name: fitted.name.clone(),
        bounds: [fitted.lower_bound, fitted.upper_bound],
        start: fitted.start,
        value: fitted.value,
        truth: fitted.truth,
        effect: fitted.effect,
        matters: fitted.matters,
        is_at_bound: fitted.is_at_bound,
    };
    flaneur_report::Calibration {
        objective: calibration.objective.clone(),
        checks,
        parameters: calibration.parameters.iter().map(parameter).collect(),
        threshold: calibration.screen_threshold,
        evaluations: calibration.evaluations,
        ending: calibration.ending,
        errors: calibration.errors.clone(),
    }
}

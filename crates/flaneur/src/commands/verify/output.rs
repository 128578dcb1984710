//! The results of verification as words, as figures, and as a page.
//!
//! A finding is how one model did in one case. `models` has the names of the models, in the same
//! order as the findings of each case.

use flaneur_base::Vec2;
use flaneur_geometry::Places;
use flaneur_metrics::MeasuredPlaces;
use flaneur_report::{Exhibit, Figure, TrackSet, track_plans, verification_page};
use flaneur_studies::verification::{CaseResult, Finding, ReferenceCurve, TracksOnFloor};
use serde_json::{Map, Value, json};

pub(super) fn text(models: &[&str], results: &[CaseResult]) -> String {
    let mut text = String::new();
    for result in results {
        text += &format!("{}\n", result.case.title);
        for (model, finding) in models.iter().zip(&result.findings) {
            let grade = if finding.passes { "pass" } else { "FAIL" };
            text += &format!("  {model:<14}{grade}  {}\n", finding.text);
        }
    }
    let (failures, findings) = (count_failures(results), results.len() * models.len());
    format!("{text}{failures} of {findings} simulated results fail.")
}

pub(super) fn figures(models: &[&str], results: &[CaseResult], seed: u64) -> Value {
    let mut cases = Map::new();
    for result in results {
        let mut by_model = Map::new();
        for (&model, finding) in models.iter().zip(&result.findings) {
            let Finding { passes, value, text, curve, .. } = finding;
            let curve = as_pairs(curve);
            let figures = json!({"passes": passes, "value": value, "text": text, "curve": curve});
            by_model.insert(model.into(), figures);
        }
        cases.insert(result.case.name.into(), by_model.into());
    }
    json!({"version": 1, "seed": seed, "failures": count_failures(results), "cases": cases})
}

pub(super) fn page(models: &[&str], results: &[CaseResult], notes: &[String]) -> String {
    let case_for_report = |result: &CaseResult| flaneur_report::Case {
        name: result.case.name,
        title: result.case.title,
        rule: result.case.rule,
        chart: result.reference_curve.as_ref().map(chart_for_report),
        findings: (models.iter().zip(&result.findings))
            .map(|(model, finding)| finding_for_report(model, finding))
            .collect(),
    };
    verification_page(models, &Vec::from_iter(results.iter().map(case_for_report)), notes)
}

fn count_failures(results: &[CaseResult]) -> usize {
    results.iter().flat_map(|result| &result.findings).filter(|finding| !finding.passes).count()
}

fn chart_for_report(curve: &ReferenceCurve) -> flaneur_report::Chart {
    let reference = (curve.name, as_pairs(&curve.points));
    flaneur_report::Chart { labels: [curve.x_label, curve.y_label], reference }
}

fn finding_for_report(model: &str, finding: &Finding) -> flaneur_report::Finding {
    flaneur_report::Finding {
        passes: finding.passes,
        value: finding.value,
        text: finding.text.clone(),
        curve: as_pairs(&finding.curve),
        figure: finding.simulated.as_ref().and_then(|simulated| draw_tracks(model, simulated)),
    }
}

fn draw_tracks(model: &str, TracksOnFloor { floor, tracks }: &TracksOnFloor) -> Option<Figure> {
    let no_places = MeasuredPlaces::given(Places::default(), tracks, floor);
    track_plans(&Exhibit::new(vec![TrackSet { name: model, tracks }], floor, &no_places)).pop()
}

fn as_pairs(points: &[Vec2]) -> Vec<[f64; 2]> {
    points.iter().map(Vec2::to_array).collect()
}

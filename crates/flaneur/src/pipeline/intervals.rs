//! Computes the table of a sweep: the mean of each figure over runs, with its interval.

use std::collections::BTreeMap;

use flaneur_base::{Error, Result, quote, quoted_list};
use flaneur_metrics::{OverRuns, over_runs};
use flaneur_report::{SweepRow, SweepTable};
use serde::Deserialize;
use serde_json::Value;

use super::record::RunRecord;
use super::stage::PipelineStage;
use super::variables::{SEED, SweepVariables};
use crate::commands::one_or_more;

/// The values of one figure in one case, with one value for each run. The key has the labels (the
/// values as text) of the variables that are averaged over.
type Repeats<'a> = BTreeMap<Vec<&'a String>, f64>;

/// The `[intervals]` table of a pipeline file.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Intervals {
    /// The variables to average over. If none is given, the seed is used.
    #[serde(default, deserialize_with = "one_or_more")]
    over: Vec<String>,
    /// The figures to put in the table. If the list is empty, the table has all figures.
    #[serde(default, deserialize_with = "one_or_more")]
    pub figures: Vec<String>,
}

impl Intervals {
    /// Fails if there is no sweep, or if `over` names an unknown variable.
    pub fn check(&self, variables: &SweepVariables) -> Result<()> {
        if variables.is_empty() {
            return Err(Error::new("[intervals] is for a sweep", "add a [sweep], or leave it out"));
        }
        self.over.iter().try_for_each(|name| variables.index_of(name).map(drop))
    }

    /// Makes one row for each swept stage, figure and case. A case is one combination of the
    /// variables that are not averaged over.
    pub fn table<'a>(
        &self,
        stages: impl Iterator<Item = (&'a PipelineStage, &'a Vec<RunRecord>)>,
    ) -> Result<SweepTable> {
        let averaged = if self.over.is_empty() { vec![SEED.into()] } else { self.over.clone() };
        let mut rows = Vec::new();
        let mut known_figures = Vec::new();
        for (stage, records) in stages.filter(|(stage, _)| stage.is_swept()) {
            let grouped = GroupedFigures::new(stage, records, &averaged);
            let is_simulated =
                records.iter().any(|record| is_simulated(&stage.command_name, &record.figures));
            for (&(figure, case), repeats) in &grouped.repeats {
                let name = &grouped.figures[figure];
                if self.figures.is_empty() || self.figures.contains(name) {
                    // Each later case is compared with the first one.
                    let first_case = grouped.repeats.get(&(figure, 0)).filter(|_| case > 0);
                    rows.push(SweepRow {
                        stage: stage.output.clone(),
                        source: if is_simulated { "simulated" } else { "recorded" },
                        variables: grouped.cases[case].iter().copied().cloned().collect(),
                        figure: name.clone(),
                        statistics: over_runs(&Vec::from_iter(repeats.values().copied())),
                        change: first_case.and_then(|first| paired_change(first, repeats)),
                    });
                }
            }
            known_figures.extend(grouped.figures);
        }
        if let Some(name) = self.figures.iter().find(|name| !known_figures.contains(name)) {
            let cause = format!("no stage of the sweep has the figure {}", quote(name));
            let remedy = format!(
                "use names such as {}; without `figures`, the table has all. Finished stages are not run again",
                quoted_list(&known_figures)
            );
            return Err(Error::new(cause, remedy));
        }
        Ok(SweepTable { averaged_over: averaged, rows })
    }
}

/// The numbers that the runs of one stage reported, grouped by figure and by case.
///
/// A case is one combination of the variables that are not averaged over. Figures and cases are
/// numbered in the order in which they first occur.
#[derive(Default)]
struct GroupedFigures<'a> {
    figures: Vec<String>,
    /// For each case, the names of its variables and the labels of their values.
    cases: Vec<Vec<&'a (String, String)>>,
    /// The key is the index of a figure and the index of a case.
    repeats: BTreeMap<(usize, usize), Repeats<'a>>,
}

impl<'a> GroupedFigures<'a> {
    fn new(stage: &'a PipelineStage, records: &[RunRecord], averaged: &[String]) -> Self {
        let mut grouped = Self::default();
        for (run, record) in stage.runs.iter().zip(records) {
            let (repeat, case): (Vec<_>, Vec<_>) =
                run.variables.iter().partition(|(name, _)| averaged.contains(name));
            let case = find_or_push(&mut grouped.cases, case);
            visit_numbers(&record.figures, "", &mut |name, number| {
                let figure = find_or_push(&mut grouped.figures, name.to_owned());
                let labels = repeat.iter().map(|(_, label)| label).collect();
                grouped.repeats.entry((figure, case)).or_default().insert(labels, number);
            });
        }
        grouped
    }
}

/// The difference `other - first` between two cases. It is taken between runs that have the same
/// labels, usually the same seed. That removes the random variation that both runs share.
fn paired_change(first: &Repeats, other: &Repeats) -> Option<OverRuns> {
    let changes = other.iter().filter_map(|(labels, number)| Some(number - first.get(labels)?));
    let changes = Vec::from_iter(changes);
    (!changes.is_empty()).then(|| over_runs(&changes))
}

/// Returns the index of `wanted` in `list`. If it is not there yet, it is added at the end.
fn find_or_push<T: PartialEq>(list: &mut Vec<T>, wanted: T) -> usize {
    list.iter().rposition(|known| *known == wanted).unwrap_or_else(|| {
        list.push(wanted);
        list.len() - 1
    })
}

/// Calls `visit` with each number in `json` and its dotted path, such as `journey.mean`.
///
/// In a list, the `name` field of an element becomes its part of the path. An element without a
/// `name`, such as an id or a number of a series, is skipped.
fn visit_numbers(json: &Value, path: &str, visit: &mut dyn FnMut(&str, f64)) {
    let path_to = |key: &str| if path.is_empty() { key.into() } else { format!("{path}.{key}") };
    match json {
        Value::Number(number) => {
            if let Some(number) = number.as_f64() {
                visit(path, number);
            }
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                visit_numbers(field, &path_to(key), visit);
            }
        }
        Value::Array(elements) => {
            for element in elements {
                if let Some(name) = element.get("name").and_then(Value::as_str) {
                    visit_numbers(element, &path_to(name), visit);
                }
            }
        }
        _ => {}
    }
}

/// Whether a run's figures come from a simulation: either the command simulates, or it read
/// simulated data.
fn is_simulated(command_name: &str, figures: &Value) -> bool {
    let simulating = ["sim ", "layout ", "calibrate", "learn tune"];
    simulating.iter().any(|prefix| command_name.starts_with(prefix))
        || mentions_simulated_data(figures)
}

/// Whether `json` has, at any depth, a simulated `source` or a count such as `simulated_samples`
/// above 0.
fn mentions_simulated_data(json: &Value) -> bool {
    match json {
        Value::Object(fields) => fields.iter().any(|(key, field)| {
            key == "source" && field == "simulated"
                || key.starts_with("simulated") && field.as_u64().is_some_and(|count| count > 0)
                || mentions_simulated_data(field)
        }),
        Value::Array(elements) => elements.iter().any(mentions_simulated_data),
        _ => false,
    }
}

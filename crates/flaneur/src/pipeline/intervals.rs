//! The table of a sweep: each figure's mean over runs, with its interval.

use std::collections::BTreeMap;

use flaneur_base::{Error, Result, quote, quoted_list};
use flaneur_formats::escape;
use flaneur_metrics::{OverRuns, over_runs};
use flaneur_report::{Sweep, SweepRow};
use serde::Deserialize;
use serde_json::Value;

use super::file::Step;
use super::order::Record;
use super::sweep::{self, SEED};
use crate::commands::one_or_more;

/// The columns beside the variables.
const COLUMNS: [&str; 11] = [
    "stage",
    "source",
    "figure",
    "runs",
    "mean",
    "deviation",
    "low",
    "high",
    "change",
    "change_low",
    "change_high",
];

/// One figure of one case, by the values of the variables that are averaged over.
type Cell<'a> = BTreeMap<Vec<&'a String>, f64>;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Intervals {
    /// The variables to average over. Without any, the seed.
    #[serde(default, deserialize_with = "one_or_more")]
    over: Vec<String>,
    /// Without any, all.
    #[serde(default, deserialize_with = "one_or_more")]
    pub figures: Vec<String>,
}

impl Intervals {
    pub fn check(&self, sweep: &sweep::Sweep) -> Result<()> {
        if sweep.is_empty() {
            return Err(Error::new("[intervals] is for a sweep", "add a [sweep], or leave it out"));
        }
        self.over.iter().try_for_each(|own| sweep.place_of(own).map(drop))
    }

    pub fn table<'a>(
        &self,
        done: impl Iterator<Item = (&'a Step, &'a Vec<Record>)>,
    ) -> Result<Sweep> {
        let over = if self.over.is_empty() { vec![SEED.into()] } else { self.over.clone() };
        let (mut rows, mut known) = (Vec::new(), Vec::new());
        for (step, records) in done.filter(|own| !own.0.runs[0].values.is_empty()) {
            // In the order in which figures and cases first come.
            let (mut names, mut cases) = (Vec::new(), Vec::new());
            let mut cells = BTreeMap::<(usize, usize), Cell>::new();
            for (run, record) in step.runs.iter().zip(records) {
                let (repeat, case): (Vec<_>, Vec<_>) =
                    run.values.iter().partition(|own| over.contains(&own.0));
                let case = place_in(&mut cases, case);
                each_number(&record.figures, "", &mut |name, value| {
                    let cell =
                        cells.entry((place_in(&mut names, name.to_owned()), case)).or_default();
                    cell.insert(repeat.iter().map(|own| &own.1).collect(), value);
                });
            }
            let is_simulated = records.iter().any(|own| is_simulated(&step.command, &own.figures));
            for (&(name, case), cell) in &cells {
                if self.figures.is_empty() || self.figures.contains(&names[name]) {
                    rows.push(SweepRow {
                        stage: step.output.clone(),
                        source: if is_simulated { "simulated" } else { "recorded" },
                        values: cases[case].iter().copied().cloned().collect(),
                        figure: names[name].clone(),
                        over: over_runs(&Vec::from_iter(cell.values().copied())),
                        change: cells
                            .get(&(name, 0))
                            .filter(|_| case > 0)
                            .and_then(|own| change(own, cell)),
                    });
                }
            }
            known.extend(names);
        }
        match self.figures.iter().find(|own| !known.contains(own)) {
            None => Ok(Sweep { over, rows }),
            Some(name) => {
                let remedy = format!(
                    "use names such as {}; without `figures`, the table has all. Finished stages are not run again",
                    quoted_list(&known)
                );
                Err(Error::new(
                    format!("no stage of the sweep has the figure {}", quote(name)),
                    remedy,
                ))
            }
        }
    }
}

/// Seed by seed, which takes out the chance that both cases share.
fn change(first: &Cell, other: &Cell) -> Option<OverRuns> {
    let changes = Vec::from_iter(other.iter().filter_map(|(key, own)| Some(own - first.get(key)?)));
    (!changes.is_empty()).then(|| over_runs(&changes))
}

pub(super) fn is_column(name: &str) -> bool {
    COLUMNS.contains(&name)
}

/// The rows as objects with the same keys.
pub(super) fn to_json(sweep: &Sweep) -> Vec<serde_json::Map<String, Value>> {
    let mut variables = Vec::new();
    for (name, _) in sweep.rows.iter().flat_map(|own| &own.values) {
        place_in(&mut variables, name);
    }
    let object = |row: &SweepRow| {
        let value =
            |name: &String| row.values.iter().find(|own| own.0 == *name).map(|own| own.1.clone());
        let (own, names) = (&row.over, COLUMNS.map(String::from));
        let fixed: [Value; 11] = [
            row.stage.clone().into(),
            row.source.into(),
            row.figure.clone().into(),
            own.runs.into(),
            own.mean.into(),
            own.deviation.into(),
            own.interval.map(|own| own[0]).into(),
            own.interval.map(|own| own[1]).into(),
            row.change.map(|own| own.mean).into(),
            row.change.and_then(|own| Some(own.interval?[0])).into(),
            row.change.and_then(|own| Some(own.interval?[1])).into(),
        ];
        let mut all = Vec::from_iter(names.into_iter().zip(fixed));
        all.splice(
            2..2,
            variables.iter().map(|&name| (name.clone(), value(name).map_or(Value::Null, typed))),
        );
        all.into_iter().collect()
    };
    sweep.rows.iter().map(object).collect()
}

pub(super) fn to_csv(rows: &[serde_json::Map<String, Value>]) -> String {
    let field = |own: &Value| match own {
        Value::Null => String::new(),
        Value::String(text) => escape(text).into_owned(),
        number => number.to_string(),
    };
    let heading = rows.first().map(|own| Vec::from_iter(own.keys().cloned()));
    let lines = heading.into_iter().chain(rows.iter().map(|own| own.values().map(field).collect()));
    lines.map(|own| own.join(",") + "\n").collect()
}

fn typed(label: String) -> Value {
    let number = label.parse::<serde_json::Number>().ok().filter(|own| own.to_string() == label);
    number.map_or(Value::String(label), Value::Number)
}

fn place_in<T: PartialEq>(all: &mut Vec<T>, item: T) -> usize {
    all.iter().rposition(|own| *own == item).unwrap_or_else(|| {
        all.push(item);
        all.len() - 1
    })
}

/// An item of a list goes by its name. Lists of anything else are series or ids, and are left out.
fn each_number(value: &Value, name: &str, visit: &mut dyn FnMut(&str, f64)) {
    let below = |key: &str| if name.is_empty() { key.into() } else { format!("{name}.{key}") };
    match value {
        Value::Number(own) => own.as_f64().into_iter().for_each(|own| visit(name, own)),
        Value::Object(fields) => {
            fields.iter().for_each(|(key, own)| each_number(own, &below(key), visit))
        }
        Value::Array(items) => {
            let named = items.iter().filter_map(|own| Some((own.get("name")?.as_str()?, own)));
            named.for_each(|(key, own)| each_number(own, &below(key), visit));
        }
        _ => {}
    }
}

fn is_simulated(command: &str, figures: &Value) -> bool {
    fn says_so(value: &Value) -> bool {
        match value {
            Value::Object(fields) => fields.iter().any(|(key, own)| {
                key == "source" && own == "simulated"
                    || key.starts_with("simulated") && own.as_u64() > Some(0)
                    || says_so(own)
            }),
            Value::Array(items) => items.iter().any(says_so),
            _ => false,
        }
    }
    ["sim ", "layout ", "calibrate", "learn tune"].iter().any(|own| command.starts_with(own))
        || says_so(figures)
}

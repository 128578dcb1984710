//! Writes the table of a sweep as JSON and as CSV.

use flaneur_formats::escape;
use flaneur_metrics::OverRuns;
use flaneur_report::{SweepRow, SweepTable};
use serde_json::{Map, Value};

/// The columns that every table has. One column for each variable follows `source`.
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

pub(super) fn is_column(name: &str) -> bool {
    COLUMNS.contains(&name)
}

/// One object for each row. All have the same keys, in the same order.
pub(super) fn to_json(table: &SweepTable) -> Vec<Map<String, Value>> {
    let mut variables = Vec::new();
    for (name, _) in table.rows.iter().flat_map(|row| &row.variables) {
        if !variables.contains(&name) {
            variables.push(name);
        }
    }
    table.rows.iter().map(|row| row_to_json(row, &variables)).collect()
}

/// The cells of one row by column. A variable that the row's stage does not sweep is null.
fn row_to_json(row: &SweepRow, variables: &[&String]) -> Map<String, Value> {
    let low = |statistics: OverRuns| statistics.interval.map(|[low, _]| low);
    let high = |statistics: OverRuns| statistics.interval.map(|[_, high]| high);
    let fixed_cells: [Value; COLUMNS.len()] = [
        row.stage.clone().into(),
        row.source.into(),
        row.figure.clone().into(),
        row.statistics.runs.into(),
        row.statistics.mean.into(),
        row.statistics.deviation.into(),
        low(row.statistics).into(),
        high(row.statistics).into(),
        row.change.map(|change| change.mean).into(),
        row.change.and_then(low).into(),
        row.change.and_then(high).into(),
    ];
    let variable_cells = variables.iter().map(|&variable| {
        let assigned = row.variables.iter().find(|(name, _)| name == variable);
        (variable.clone(), assigned.map_or(Value::Null, |(_, label)| number_or_text(label)))
    });
    let mut cells = Vec::from_iter(COLUMNS.map(String::from).into_iter().zip(fixed_cells));
    // The variables go after the first two columns, `stage` and `source`.
    cells.splice(2..2, variable_cells);
    cells.into_iter().collect()
}

/// Turns the rows of [`to_json`] into CSV. The keys of the first row are the heading.
pub(super) fn to_csv(rows: &[Map<String, Value>]) -> String {
    let field = |cell: &Value| match cell {
        Value::Null => String::new(),
        Value::String(text) => escape(text).into_owned(),
        number => number.to_string(),
    };
    let heading = rows.first().map(|row| Vec::from_iter(row.keys().cloned()));
    let lines = heading.into_iter().chain(rows.iter().map(|row| row.values().map(field).collect()));
    lines.map(|fields| fields.join(",") + "\n").collect()
}

/// Converts a label, which is a variable's value as text. It becomes a number only if that number
/// is written in the same way, so `007` stays text.
fn number_or_text(label: &str) -> Value {
    let number = label.parse::<serde_json::Number>().ok();
    number.filter(|number| number.to_string() == label).map_or_else(|| label.into(), Value::Number)
}

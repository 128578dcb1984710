//! Shows the table of a sweep as text and as part of a page. A sweep runs a pipeline with several
//! values of its variables. In this file, a figure is a number that a stage reports.

use flaneur_metrics::OverRuns;
use maud::{Markup, html};

use crate::number::NumberFormat;

/// At most this many rows are shown. The CSV file has all rows.
const MOST_SHOWN: usize = 2000;

#[derive(Debug)]
pub struct SweepTable {
    /// The names of the variables that are averaged over.
    pub averaged_over: Vec<String>,
    /// The rows of one stage and figure follow each other.
    pub rows: Vec<SweepRow>,
}

/// One figure of one stage in one case. A case is one combination of values for the variables that
/// are not averaged over.
#[derive(Debug)]
pub struct SweepRow {
    pub stage: String,
    /// Either `simulated` or `recorded`.
    pub source: &'static str,
    /// The name and the value of each variable of the case.
    pub variables: Vec<(String, String)>,
    /// The figure's path in the stage's JSON, such as `journey.mean`.
    pub figure: String,
    pub statistics: OverRuns,
    /// The difference from the first case.
    pub change: Option<OverRuns>,
}

impl SweepTable {
    /// Returns a heading for each figure, and under it a line for each case.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for rows in self.rows_by_figure() {
            let SweepRow { figure, stage, source, .. } = &rows[0];
            text += &format!("{figure} of {stage} ({source}), with 95% intervals:\n");
            let width = rows.iter().map(|row| row.case_text().chars().count()).max().unwrap_or(0);
            for row in rows {
                let mean = mean_and_interval(row.statistics);
                let line = format!("  {:<width$}  {mean}  {}", row.case_text(), row.change_text());
                text += &format!("{}\n", line.trim_end());
            }
        }
        text
    }

    /// Returns a table for each figure, with a row for each case.
    pub(crate) fn in_page(&self) -> Markup {
        html! {
            @if !self.rows.is_empty() {
                h2 { "The sweep" }
                p.hint {
                    "Means over " (self.averaged_over.join(" and ")) ", with 95% intervals. These show chance alone, not how right the model is."
                    @if self.rows.len() > MOST_SHOWN { " Only the first " (MOST_SHOWN) " rows are here; sweep.csv has all." }
                }
            }
            @for rows in self.rows_by_figure() {
                div.wide { table.sweep {
                    caption { (rows[0].figure) " " small { "of " (rows[0].stage) ", " (rows[0].source) } }
                    thead { tr { th { "Case" } th { "Runs" } th { "Mean" } th { "Change from the first" } th { "From zero" } } }
                    tbody { @for row in rows { tr {
                        th { (row.case_text()) }
                        td { (row.statistics.runs) }
                        td { (mean_and_interval(row.statistics)) }
                        td { (row.change_text()) }
                        td { (row.bar(rows)) }
                    } } }
                } }
            }
        }
    }

    /// Groups the rows that are shown by stage and figure.
    fn rows_by_figure(&self) -> impl Iterator<Item = &[SweepRow]> {
        self.rows[..self.rows.len().min(MOST_SHOWN)]
            .chunk_by(|row, next| row.stage == next.stage && row.figure == next.figure)
    }
}

impl SweepRow {
    fn case_text(&self) -> String {
        let settings =
            Vec::from_iter(self.variables.iter().map(|(name, value)| format!("{name} = {value}")));
        if settings.is_empty() { "all".into() } else { settings.join(", ") }
    }

    /// Returns the ends of the interval. Without an interval, both are the mean.
    fn interval_ends(&self) -> [f64; 2] {
        self.statistics.interval.unwrap_or([self.statistics.mean; 2])
    }

    fn change_text(&self) -> String {
        let Some(change) = self.change else { return String::new() };
        let sign = if change.mean > 0.0 { "+" } else { "" };
        format!("{sign}{}", mean_and_interval(change))
    }

    /// Draws a bar from zero to the mean, with a thin line for the interval. The scale fits all
    /// `rows`.
    fn bar(&self, rows: &[Self]) -> Markup {
        // The scale always includes zero, and never has a length of zero.
        let (low, high) = rows
            .iter()
            .flat_map(Self::interval_ends)
            .fold((0.0, 1e-12), |(low, high), end| (end.min(low), end.max(high)));
        let [from, to] = self.interval_ends();
        // The picture is 200 wide, with a margin of 2 on each side.
        let [zero, mean, from, to] = [0.0, self.statistics.mean, from, to]
            .map(|number| format!("{:.1}", 2.0 + 196.0 * (number - low) / (high - low)));
        html! {
            svg width="200" height="14" aria-hidden="true" {
                path d={ "M" (zero) " 7H" (mean) } stroke="var(--s0)" stroke-width="12" opacity="0.35" {}
                path d={ "M" (from) " 2v10m0-5H" (to) "m0-5v10" } stroke="currentColor" fill="none" {}
            }
        }
    }
}

/// Returns a text such as `4.27 (4.01 to 4.53)`. All its numbers have the same number of decimals.
fn mean_and_interval(statistics: OverRuns) -> String {
    let mut largest = statistics.mean.abs();
    if let Some([low, high]) = statistics.interval {
        largest = largest.max(low.abs()).max(high.abs());
    }
    let show = |number| NumberFormat::NONE.show_without_unit(number, largest);
    let range =
        statistics.interval.map(|[low, high]| format!(" ({} to {})", show(low), show(high)));
    format!("{}{}", show(statistics.mean), range.unwrap_or_default())
}

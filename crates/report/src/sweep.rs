//! The table of a sweep, for people.

use flaneur_metrics::OverRuns;
use maud::{Markup, html};

use crate::number::Unit;

/// A page with more rows is of no use to anyone.
const MOST_SHOWN: usize = 2000;

#[derive(Debug)]
pub struct Sweep {
    /// The variables that are averaged over.
    pub over: Vec<String>,
    /// Those of one stage and figure are together.
    pub rows: Vec<SweepRow>,
}

#[derive(Debug)]
pub struct SweepRow {
    pub stage: String,
    pub source: &'static str,
    /// Of the other variables.
    pub values: Vec<(String, String)>,
    pub figure: String,
    pub over: OverRuns,
    /// From the first case.
    pub change: Option<OverRuns>,
}

impl Sweep {
    pub fn text(&self) -> String {
        let mut text = String::new();
        for rows in self.figures() {
            text += &format!(
                "{} of {} ({}), with 95% intervals:\n",
                rows[0].figure, rows[0].stage, rows[0].source
            );
            let width = rows.iter().map(|own| own.case().chars().count()).max().unwrap_or(0);
            for own in rows {
                let line =
                    format!("  {:<width$}  {}  {}", own.case(), shown(own.over, ""), own.change());
                text += &format!("{}\n", line.trim_end());
            }
        }
        text
    }

    pub(crate) fn in_page(&self) -> Markup {
        html! {
            @if !self.rows.is_empty() {
                h2 { "The sweep" }
                p.hint {
                    "Means over " (self.over.join(" and ")) ", with 95% intervals. These show chance alone, not how right the model is."
                    @if self.rows.len() > MOST_SHOWN { " Only the first " (MOST_SHOWN) " rows are here; sweep.csv has all." }
                }
            }
            @for rows in self.figures() {
                div.wide { table.sweep {
                    caption { (rows[0].figure) " " small { "of " (rows[0].stage) ", " (rows[0].source) } }
                    thead { tr { th { "Case" } th { "Runs" } th { "Mean" } th { "Change from the first" } th { "From zero" } } }
                    tbody { @for own in rows { tr {
                        th { (own.case()) } td { (own.over.runs) } td { (shown(own.over, "")) } td { (own.change()) } td { (own.bar(rows)) }
                    } } }
                } }
            }
        }
    }

    fn figures(&self) -> impl Iterator<Item = &[SweepRow]> {
        self.rows[..self.rows.len().min(MOST_SHOWN)]
            .chunk_by(|a, b| (&a.stage, &a.figure) == (&b.stage, &b.figure))
    }
}

impl SweepRow {
    fn case(&self) -> String {
        let values =
            Vec::from_iter(self.values.iter().map(|(name, own)| format!("{name} = {own}")));
        if values.is_empty() { "all".into() } else { values.join(", ") }
    }

    fn ends(&self) -> [f64; 2] {
        self.over.interval.unwrap_or([self.over.mean; 2])
    }

    fn change(&self) -> String {
        self.change.map_or(String::new(), |own| shown(own, if own.mean > 0.0 { "+" } else { "" }))
    }

    fn bar(&self, all: &[Self]) -> Markup {
        let (low, high) = all
            .iter()
            .flat_map(Self::ends)
            .fold((0.0, 1e-12), |(low, high), own| (own.min(low), own.max(high)));
        let [zero, mean, from, to] = [0.0, self.over.mean, self.ends()[0], self.ends()[1]]
            .map(|own| format!("{:.1}", 2.0 + 196.0 * (own - low) / (high - low)));
        html! {
            svg width="200" height="14" aria-hidden="true" {
                path d={ "M" (zero) " 7H" (mean) } stroke="var(--s0)" stroke-width="12" opacity="0.35" {}
                path d={ "M" (from) " 2v10m0-5H" (to) "m0-5v10" } stroke="currentColor" fill="none" {}
            }
        }
    }
}

fn shown(own: OverRuns, sign: &str) -> String {
    let like =
        own.interval.into_iter().flatten().fold(own.mean.abs(), |most, own| most.max(own.abs()));
    let number = |own| Unit::NONE.bare(own, like);
    let range = own.interval.map(|[low, high]| format!(" ({} to {})", number(low), number(high)));
    format!("{sign}{}{}", number(own.mean), range.unwrap_or_default())
}

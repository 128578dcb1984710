//! The page of a calibration: what was gained, by which parameters, and how the search went.

use flaneur_base::Vec2;
use flaneur_metrics::Interval;
use maud::html;
use serde::Serialize;

use crate::axes::{Axes, WIDTH};
use crate::figure::KeyLine;
use crate::number::NumberFormat;
use crate::page::{notes, page};
use crate::shorten::shortened;
use crate::{Figure, Report};

/// The chart of convergence shows at most this many candidates.
const MOST_DOTS: usize = 1500;

/// The result of a calibration.
#[derive(Debug, Clone, Serialize)]
pub struct Calibration {
    pub objective: String,
    /// The last check decides whether there is a gain.
    pub checks: Vec<Check>,
    pub parameters: Vec<Fitted>,
    /// The effect that a parameter needed in order to be fitted, if the parameters were screened.
    /// Screening tests, before the search, how much each parameter changes the error.
    pub threshold: Option<f64>,
    pub evaluations: usize,
    /// Why the search ended, as the end of a sentence.
    pub ending: &'static str,
    /// The error of the starting parameters, and then the error of each candidate that the search
    /// tried.
    #[serde(skip)]
    pub errors: Vec<f64>,
}

/// The errors before and after calibration, on seeds that the search did not use.
#[derive(Debug, Clone, Serialize)]
pub struct Check {
    /// What the errors were measured on, as part of a sentence.
    pub on: &'static str,
    pub before: f64,
    pub after: f64,
    /// The error of the true parameters, if they are known.
    pub truth: Option<f64>,
    pub gain: Interval,
}

/// One parameter, before and after calibration.
#[derive(Debug, Clone, Serialize)]
pub struct Fitted {
    pub name: String,
    pub bounds: [f64; 2],
    pub start: f64,
    pub value: f64,
    pub truth: Option<f64>,
    /// How much the parameter changed the error when it was screened.
    pub effect: Option<f64>,
    pub matters: bool,
    pub is_at_bound: bool,
}

impl Check {
    /// Tells whether the whole interval of the gain lies above zero.
    pub fn is_gain(&self) -> bool {
        self.gain.low.is_some_and(|low| low > 0.0)
    }

    /// Says how the error changed, with the gain as a percentage of the error before.
    fn sentence(&self) -> String {
        let (before, after) = (self.before, self.after);
        let percent = |gain: f64| 100.0 * gain / before.max(1e-12);
        let [low, high] = [self.gain.low, self.gain.high].map(|end| percent(end.unwrap_or(0.0)));
        let truth = self
            .truth
            .map_or(String::new(), |error| format!(" The true parameters have {error:.4}."));
        format!(
            "On {}, the error goes from {before:.4} to {after:.4}: a gain of {:.0}% (95% interval {low:.0} to {high:.0}%).{truth}",
            self.on,
            percent(self.gain.value)
        )
    }
}

impl Calibration {
    /// Returns the verdict, the checks and a line for each parameter, for a terminal.
    pub fn text(&self) -> String {
        let mut lines = vec![self.verdict()];
        lines.extend(self.checks.iter().map(Check::sentence));
        lines.push(self.search_sentence());
        let name_lengths = self.parameters.iter().map(|parameter| parameter.name.chars().count());
        let width = name_lengths.max().unwrap_or(0);
        for Fitted { name, start, value, truth, matters, is_at_bound, .. } in &self.parameters {
            let truth = truth.map_or(String::new(), |truth| format!(" (truly {truth})"));
            let bound = if *is_at_bound { ", at its bound" } else { "" };
            lines.push(if *matters {
                format!("  {name:width$}  {start} → {value}{truth}{bound}")
            } else {
                format!("  {name:width$}  {start} does not matter, and stays")
            });
        }
        lines.join("\n")
    }

    /// Says in one sentence whether the fitted parameters are better, by the last check.
    fn verdict(&self) -> String {
        let Some(last) = self.checks.last() else { return String::new() };
        let is_unchanged =
            self.parameters.iter().all(|parameter| parameter.value == parameter.start);
        let is_worse = last.gain.high.is_some_and(|high| high < 0.0);
        if is_unchanged {
            "There is no gain: nothing better than the start was found.".into()
        } else if is_worse {
            format!(
                "There is no gain: on {}, the fitted parameters are worse than the start.",
                last.on
            )
        } else if last.is_gain() {
            format!("The fitted parameters are better, also on {}.", last.on)
        } else {
            format!("There is no gain that can be told from chance, on {}.", last.on)
        }
    }

    fn search_sentence(&self) -> String {
        format!(
            "The objective is {}. The search ended after {} evaluations, since {}.",
            self.objective, self.evaluations, self.ending
        )
    }

    /// Returns the HTML page. `comparison` is the report that compares the recording with its
    /// simulations before and after calibration.
    pub fn page(&self, comparison: &Report, note_texts: &[String]) -> String {
        let has_truth = self.parameters.iter().any(|parameter| parameter.truth.is_some());
        let body = html! {
            .verdict {
                p.lead { strong { (self.verdict()) } }
                ul { @for check in &self.checks { li { (check.sentence()) } } }
                p { (self.search_sentence()) }
            }
            (notes(note_texts))
            .row { (self.convergence_chart().in_page("")) @if let Some(figure) = self.sensitivity_chart() { (figure.in_page("")) } }
            .wide { table {
                thead { tr { th { "Parameter" } th { "Bounds" } th { "Start" } th { "Fitted" } @if has_truth { th { "Truth" } } } }
                @for parameter in &self.parameters { tr {
                    @let [low, high] = parameter.bounds;
                    th { (parameter.name) }
                    td { (low) " to " (high) }
                    td { (parameter.start) }
                    td {
                        @if parameter.matters { (parameter.value) @if parameter.is_at_bound { small { "at its bound" } } }
                        @else { small { "does not matter" } }
                    }
                    @if has_truth { td { (NumberFormat::NONE.show_or(parameter.truth, "")) } }
                } }
            } }
            h2 { "Before and after, against the recording" }
            (comparison.body())
        };
        page("Calibration", body)
    }

    /// Draws a dot for the error of each candidate, and a stepped line for the least error so far.
    fn convergence_chart(&self) -> Figure {
        let points =
            || (1..).zip(&self.errors).map(|(number, &error)| Vec2::new(f64::from(number), error));
        // At each candidate, the line has two points: the least error before this candidate, and
        // the least error including it.
        let mut best_line = Vec::new();
        let mut least_error = self.errors[0];
        for point in points() {
            best_line.push(point.with_y(least_error));
            least_error = point.y.min(least_error);
            best_line.push(point.with_y(least_error));
        }
        let axes = Axes::chart(
            (0.0, self.errors.len() as f64 + 1.0),
            (0.0, 1.5 * self.errors[0]),
            ["evaluation", "error"],
        );
        // A dot is a very short line with round ends.
        let dots = points()
            .step_by(self.errors.len().div_ceil(MOST_DOTS))
            .map(|point| axes.path([point], 0.0) + "h.1");
        let content = html! {
            path.stroke.faint stroke-width="2.5" opacity="0.5" d=(String::from_iter(dots)) {}
            path.stroke.s0 stroke-width="2" d=(axes.path(best_line, 0.0)) {}
        };
        Figure {
            name: "convergence".into(),
            title: "Convergence".into(),
            key: vec![
                KeyLine::coloured("s0", "the best so far"),
                KeyLine::coloured("faint", "a candidate, on the search's seeds"),
            ],
            height: axes.height(),
            body: axes.draw_around(content),
        }
    }

    /// Draws a bar for the effect of each parameter, largest first. There is no figure unless the
    /// parameters were screened for their effects before the search.
    fn sensitivity_chart(&self) -> Option<Figure> {
        const ROW_HEIGHT: f64 = 18.0;
        /// The x at which the bars start. The names are written to the left of it.
        const BARS_LEFT: f64 = 245.0;
        /// The room for the number after the longest bar.
        const NUMBER_WIDTH: f64 = 50.0;
        let rows = self.parameters.iter().map(|parameter| Some((parameter, parameter.effect?)));
        let mut rows: Vec<_> = rows.collect::<Option<_>>()?;
        rows.sort_by(|(_, effect), (_, other_effect)| other_effect.total_cmp(effect));
        let threshold = self.threshold?;
        let height = ROW_HEIGHT * rows.len() as f64 + 8.0;
        let (_, largest_effect) = rows[0];
        let scale = (WIDTH - BARS_LEFT - NUMBER_WIDTH) / largest_effect.max(threshold).max(1e-12);
        let body = html! {
            @for (row, (parameter, effect)) in (0..).zip(&rows) {
                @let y = ROW_HEIGHT * f64::from(row + 1);
                text.label x=(BARS_LEFT - 6.0) y=(y - 3.0) text-anchor="end" { (shortened(&parameter.name, 38)) }
                rect.fill.(if parameter.matters { "s0" } else { "faint" }) x=(BARS_LEFT) y=(y - 13.0) width=(effect * scale) height="12" {}
                text.label x=(BARS_LEFT + effect.max(threshold) * scale + 4.0) y=(y - 3.0) { (NumberFormat::NONE.show(*effect)) }
            }
            path.stroke.ink stroke-dasharray="3 3" d={ "M" (BARS_LEFT + threshold * scale) " 2V" (height) } {}
        };
        let key = "How much the error changes when one parameter crosses 40% of its bounds. Left of the dashes, it is left alone.";
        Some(Figure {
            name: "sensitivity".into(),
            title: "Sensitivity".into(),
            key: vec![KeyLine::plain(key)],
            height,
            body,
        })
    }
}

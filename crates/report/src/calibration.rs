//! The page of a calibration: what was gained, by which parameters, and how the search went.

use flaneur_base::Vec2;
use flaneur_metrics::Interval;
use maud::html;
use serde::Serialize;

use crate::axes::{Axes, WIDTH};
use crate::charts::colour;
use crate::number::Unit;
use crate::page::{notes, page};
use crate::scene::shortened;
use crate::{Figure, Report};

const MOST_DOTS: usize = 1500;

#[derive(Debug, Clone, Serialize)]
pub struct Calibration {
    pub objective: String,
    /// The last one decides.
    pub checks: Vec<Check>,
    pub parameters: Vec<Fitted>,
    /// The effect that a parameter needed to count, if there was a screen.
    pub threshold: Option<f64>,
    pub evaluations: usize,
    pub ending: &'static str,
    /// Of the start, and of each candidate of the search.
    #[serde(skip)]
    pub errors: Vec<f64>,
}

/// Errors on seeds that the search never had.
#[derive(Debug, Clone, Serialize)]
pub struct Check {
    pub on: &'static str,
    pub before: f64,
    pub after: f64,
    pub truth: Option<f64>,
    pub gain: Interval,
}

#[derive(Debug, Clone, Serialize)]
pub struct Fitted {
    pub name: String,
    pub bounds: [f64; 2],
    pub start: f64,
    pub value: f64,
    pub truth: Option<f64>,
    pub effect: Option<f64>,
    pub matters: bool,
    pub is_at_bound: bool,
}

impl Check {
    pub fn is_gain(&self) -> bool {
        self.gain.low.is_some_and(|low| low > 0.0)
    }

    fn sentence(&self) -> String {
        let (before, after, share) =
            (self.before, self.after, |own: f64| 100.0 * own / self.before.max(1e-12));
        let [low, high] = [self.gain.low, self.gain.high].map(|own| share(own.unwrap_or(0.0)));
        let truth =
            self.truth.map_or(String::new(), |own| format!(" The true parameters have {own:.4}."));
        format!(
            "On {}, the error goes from {before:.4} to {after:.4}: a gain of {:.0}% (95% interval {low:.0} to {high:.0}%).{truth}",
            self.on,
            share(self.gain.value)
        )
    }
}

impl Calibration {
    pub fn text(&self) -> String {
        let mut lines = vec![self.verdict()];
        lines.extend(self.checks.iter().map(Check::sentence));
        lines.push(self.account());
        let width = self.parameters.iter().map(|own| own.name.chars().count()).max().unwrap_or(0);
        for own in &self.parameters {
            let truth = own.truth.map_or(String::new(), |own| format!(" (truly {own})"));
            lines.push(match own.matters {
                true => format!(
                    "  {:width$}  {} → {}{truth}{}",
                    own.name,
                    own.start,
                    own.value,
                    if own.is_at_bound { ", at its bound" } else { "" }
                ),
                false => format!("  {:width$}  {} does not matter, and stays", own.name, own.start),
            });
        }
        lines.join("\n")
    }

    fn verdict(&self) -> String {
        let Some(last) = self.checks.last() else { return String::new() };
        if self.parameters.iter().all(|own| own.value == own.start) {
            "There is no gain: nothing better than the start was found.".into()
        } else if last.gain.high.is_some_and(|high| high < 0.0) {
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

    fn account(&self) -> String {
        format!(
            "The objective is {}. The search ended after {} evaluations, since {}.",
            self.objective, self.evaluations, self.ending
        )
    }

    /// `comparison` has a recording, and its simulations before and after.
    pub fn page(&self, comparison: &Report, said: &[String]) -> String {
        let has_truth = self.parameters.iter().any(|own| own.truth.is_some());
        let body = html! {
            .verdict {
                p.lead { strong { (self.verdict()) } }
                ul { @for check in &self.checks { li { (check.sentence()) } } }
                p { (self.account()) }
            }
            (notes(said))
            .row { (self.convergence().in_page("")) @if let Some(figure) = self.sensitivity() { (figure.in_page("")) } }
            .wide { table {
                thead { tr { th { "Parameter" } th { "Bounds" } th { "Start" } th { "Fitted" } @if has_truth { th { "Truth" } } } }
                @for own in &self.parameters { tr {
                    th { (own.name) }
                    td { (own.bounds[0]) " to " (own.bounds[1]) }
                    td { (own.start) }
                    td { @if own.matters { (own.value) @if own.is_at_bound { small { "at its bound" } } } @else { small { "does not matter" } } }
                    @if has_truth { td { (Unit::NONE.show_or(own.truth, "")) } }
                } }
            } }
            h2 { "Before and after, against the recording" }
            (comparison.body())
        };
        page("Calibration", body)
    }

    fn convergence(&self) -> Figure {
        let points = || (1..).zip(&self.errors).map(|(i, &error)| Vec2::new(f64::from(i), error));
        let best = points().scan(f64::INFINITY, |least, own| {
            let before = std::mem::replace(least, own.y.min(*least));
            Some([own.with_y(before.min(self.errors[0])), own.with_y(*least)])
        });
        let axes = Axes::chart(
            (0.0, self.errors.len() as f64 + 1.0),
            (0.0, 1.5 * self.errors[0]),
            ["evaluation", "error"],
        );
        let dots = points()
            .step_by(self.errors.len().div_ceil(MOST_DOTS))
            .map(|own| axes.path([own], 0.0) + "h.1");
        let content = html! {
            path.stroke.faint stroke-width="2.5" opacity="0.5" d=(String::from_iter(dots)) {}
            path.stroke.s0 stroke-width="2" d=(axes.path(best.flatten(), 0.0)) {}
        };
        Figure {
            name: "convergence".into(),
            title: "Convergence".into(),
            key: vec![
                (Some("s0".into()), "the best so far".into()),
                (Some("faint".into()), "a candidate, on the search's seeds".into()),
            ],
            height: axes.height(),
            body: axes.around(content),
        }
    }

    fn sensitivity(&self) -> Option<Figure> {
        const ROW: f64 = 18.0;
        const LEFT: f64 = 245.0;
        let mut rows: Vec<_> =
            self.parameters.iter().map(|own| Some((own, own.effect?))).collect::<Option<_>>()?;
        rows.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (threshold, height) = (self.threshold?, ROW * rows.len() as f64 + 8.0);
        let scale = (WIDTH - LEFT - 50.0) / rows[0].1.max(threshold).max(1e-12);
        let body = html! {
            @for (row, (own, effect)) in (0..).zip(&rows) {
                @let y = ROW * f64::from(row + 1);
                text.label x=(LEFT - 6.0) y=(y - 3.0) text-anchor="end" { (shortened(&own.name, 38)) }
                rect.fill.(if own.matters { "s0" } else { "faint" }) x=(LEFT) y=(y - 13.0) width=(effect * scale) height="12" {}
                text.label x=(LEFT + effect.max(threshold) * scale + 4.0) y=(y - 3.0) { (Unit::NONE.show(*effect)) }
            }
            path.stroke.ink stroke-dasharray="3 3" d={ "M" (LEFT + threshold * scale) " 2V" (height) } {}
        };
        let key = "How much the error changes when one parameter crosses 40% of its bounds. Left of the dashes, it is left alone.";
        Some(Figure {
            name: "sensitivity".into(),
            title: "Sensitivity".into(),
            key: vec![(None, key.into())],
            height,
            body,
        })
    }
}

/// One calibration of several that differ in one setting.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Point {
    pub value: f64,
    pub score_before: f64,
    pub score_after: f64,
    pub score_truth: Option<f64>,
}

pub fn variation_chart(label: &str, points: &[Point]) -> Figure {
    let curve = |of: fn(&Point) -> Option<f64>| {
        Vec::from_iter(points.iter().filter_map(|own| Some(Vec2::new(own.value, of(own)?))))
    };
    let mut curves = vec![
        ("start", curve(|own| Some(own.score_before))),
        ("fitted", curve(|own| Some(own.score_after))),
        ("truth", curve(|own| own.score_truth)),
    ];
    let start = curves[0].1.clone();
    curves.retain(|own| own.0 == "start" || !own.1.is_empty() && own.1 != start);
    let all = || curves.iter().flat_map(|own| &own.1);
    let (right, bottom) =
        all().fold((0.0f64, 0.0f64), |most, own| (most.0.max(own.x), most.1.min(own.y)));
    let axes = Axes::chart((0.0, 1.05 * right), (bottom, 1.0), [label, "score on fresh seeds"]);
    let content = html! { @for (own, (_, points)) in curves.iter().enumerate() {
        path.stroke.(colour(own)) stroke-width="1.5" d=(axes.path(points.iter().copied(), 0.0)) {}
        path.stroke.(colour(own)) stroke-width="6" d=(String::from_iter(points.iter().map(|&own| axes.path([own], 0.0) + "h.1"))) {}
    } };
    Figure {
        name: "variation".into(),
        title: format!("Score of simulations against {label}"),
        key: curves
            .iter()
            .enumerate()
            .map(|(own, curve)| (Some(colour(own)), curve.0.into()))
            .collect(),
        height: axes.height(),
        body: axes.around(content),
    }
}

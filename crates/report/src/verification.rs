//! The page on which each motion model passes or fails each test case.

use flaneur_base::Vec2;
use maud::{Markup, html};

use crate::Figure;
use crate::axes::Axes;
use crate::charts::colour;
use crate::figure::KeyLine;
use crate::page::{notes, page};

/// One test case, with the result of each model.
#[derive(Debug)]
pub struct Case {
    pub name: &'static str,
    pub title: &'static str,
    /// What a model must do to pass.
    pub rule: &'static str,
    pub chart: Option<Chart>,
    /// There is one finding for each model, in the order of the models.
    pub findings: Vec<Finding>,
}

/// The chart on which the curves of a case's findings are drawn.
#[derive(Debug)]
pub struct Chart {
    /// The labels of the x axis and the y axis.
    pub labels: [&'static str; 2],
    /// The name and the points of the curve that real people give.
    pub reference: (&'static str, Vec<[f64; 2]>),
}

/// How one model did in one case.
#[derive(Debug)]
pub struct Finding {
    pub passes: bool,
    /// The number that the case measures, if the run got far enough to give it.
    pub value: Option<f64>,
    pub text: String,
    pub curve: Vec<[f64; 2]>,
    pub figure: Option<Figure>,
}

impl Finding {
    pub fn new(passes: bool, value: f64, text: String) -> Self {
        Self { passes, value: Some(value), ..Self::failure(text) }
    }

    pub fn failure(text: String) -> Self {
        Self { passes: false, value: None, text, curve: Vec::new(), figure: None }
    }

    fn grade(&self) -> Markup {
        html! { @if self.passes { span.grade.close { "pass" } } @else { span.grade.off { "fail" } } }
    }
}

/// Returns the HTML page: what each model fails, a table of all results, and a section for each
/// case.
pub fn verification_page(models: &[&str], cases: &[Case], note_texts: &[String]) -> String {
    let body = html! {
        .verdict { ul { @for (index, model) in models.iter().enumerate() {
            @let failed = Vec::from_iter(cases.iter().filter(|case| !case.findings[index].passes).map(|case| case.title));
            li {
                strong { (model) } " passes " (cases.len() - failed.len()) " of " (cases.len()) "."
                @if !failed.is_empty() { " It fails: " (failed.join("; ")) "." }
            }
        } } }
        p.hint { "Everything here is simulated. A pass shows that a model behaves plausibly, and not that it matches your crowd." }
        (notes(note_texts))
        .wide { table {
            thead { tr { th { "Case" } @for model in models { th { (model) } } } }
            @for case in cases {
                tr { th { a href={ "#" (case.name) } { (case.title) } } @for finding in &case.findings { td { (finding.grade()) } } }
            }
        } }
        @for case in cases {
            h2 id=(case.name) { (case.title) }
            p.hint { (case.rule) }
            ul.findings { @for (model, finding) in models.iter().zip(&case.findings) {
                li { (finding.grade()) strong { (model) } ": " (finding.text) }
            } }
            .row.small {
                @if let Some(chart) = &case.chart { (chart_of_models(case, chart, models).in_page(case.title)) }
                @for figure in case.findings.iter().flat_map(|finding| &finding.figure) { (figure.in_page("Tracks")) }
            }
        }
    };
    page("Verification of the motion models", body)
}

/// Draws the curve of each model in one chart, with the reference dashed.
fn chart_of_models(case: &Case, chart: &Chart, models: &[&str]) -> Figure {
    let (reference_name, reference_curve) = &chart.reference;
    let points = case.findings.iter().flat_map(|finding| &finding.curve).chain(reference_curve);
    let top = 1.08 * points.fold(Vec2::ZERO, |top, &point| top.max(point.into()));
    let axes = Axes::chart((0.0, top.x), (0.0, top.y), chart.labels);
    let path = |points: &[[f64; 2]]| axes.path(points.iter().copied().map(Vec2::from), 0.0);
    let content = html! {
        path.stroke.ink stroke-width="1.5" stroke-dasharray="5 5" d=(path(reference_curve)) {}
        @for (model, finding) in case.findings.iter().enumerate() {
            path.stroke.(colour(model)) stroke-width="2" d=(path(&finding.curve)) {}
            path.stroke.(colour(model)) stroke-width="5.5" d=(String::from_iter(finding.curve.iter().map(|&point| path(&[point]) + "h.1"))) {}
        }
    };
    let key =
        models.iter().enumerate().map(|(model, &name)| KeyLine::coloured(colour(model), name));
    Figure {
        name: case.name.into(),
        title: case.title.into(),
        key: key.chain([KeyLine::coloured("ink", format!("{reference_name}, dashed"))]).collect(),
        height: axes.height(),
        body: axes.draw_around(content),
    }
}

//! The page on which each motion model passes or fails each test case.

use flaneur_base::Vec2;
use maud::{Markup, html};

use crate::Figure;
use crate::axes::Axes;
use crate::charts::colour;
use crate::page::{notes, page};

#[derive(Debug)]
pub struct Case {
    pub name: &'static str,
    pub title: &'static str,
    pub rule: &'static str,
    pub chart: Option<Chart>,
    /// One for each model.
    pub findings: Vec<Finding>,
}

/// For the curves of the findings.
#[derive(Debug)]
pub struct Chart {
    pub labels: [&'static str; 2],
    /// What real people do.
    pub reference: (&'static str, Vec<[f64; 2]>),
}

#[derive(Debug)]
pub struct Finding {
    pub passes: bool,
    /// The case's one figure, if the run got that far.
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

pub fn verification_page(models: &[&str], cases: &[Case], said: &[String]) -> String {
    let body = html! {
        .verdict { ul { @for (own, model) in models.iter().enumerate() {
            @let failed = Vec::from_iter(cases.iter().filter(|case| !case.findings[own].passes).map(|case| case.title));
            li {
                strong { (model) } " passes " (cases.len() - failed.len()) " of " (cases.len()) "."
                @if !failed.is_empty() { " It fails: " (failed.join("; ")) "." }
            }
        } } }
        p.hint { "Everything here is simulated. A pass shows that a model behaves plausibly, and not that it matches your crowd." }
        (notes(said))
        .wide { table {
            thead { tr { th { "Case" } @for model in models { th { (model) } } } }
            @for case in cases {
                tr { th { a href={ "#" (case.name) } { (case.title) } } @for own in &case.findings { td { (own.grade()) } } }
            }
        } }
        @for case in cases {
            h2 id=(case.name) { (case.title) }
            p.hint { (case.rule) }
            ul.findings { @for (model, own) in models.iter().zip(&case.findings) {
                li { (own.grade()) strong { (model) } ": " (own.text) }
            } }
            .row.small {
                @if let Some(chart) = &case.chart { (curves(case, chart, models).in_page(case.title)) }
                @for figure in case.findings.iter().flat_map(|own| &own.figure) { (figure.in_page("Tracks")) }
            }
        }
    };
    page("Verification of the motion models", body)
}

fn curves(case: &Case, chart: &Chart, models: &[&str]) -> Figure {
    let all = case.findings.iter().flat_map(|own| &own.curve).chain(&chart.reference.1);
    let top = 1.08 * all.fold(Vec2::ZERO, |top, &point| top.max(point.into()));
    let axes = Axes::chart((0.0, top.x), (0.0, top.y), chart.labels);
    let path = |points: &[[f64; 2]]| axes.path(points.iter().copied().map(Vec2::from), 0.0);
    let content = html! {
        path.stroke.ink stroke-width="1.5" stroke-dasharray="5 5" d=(path(&chart.reference.1)) {}
        @for (model, own) in case.findings.iter().enumerate() {
            path.stroke.(colour(model)) stroke-width="2" d=(path(&own.curve)) {}
            path.stroke.(colour(model)) stroke-width="5.5" d=(String::from_iter(own.curve.iter().map(|&own| path(&[own]) + "h.1"))) {}
        }
    };
    let key = models.iter().enumerate().map(|(own, &name)| (Some(colour(own)), name.into()));
    Figure {
        name: case.name.into(),
        title: case.title.into(),
        key: key.chain([(Some("ink".into()), format!("{}, dashed", chart.reference.0))]).collect(),
        height: axes.height(),
        body: axes.around(content),
    }
}

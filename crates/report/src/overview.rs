//! Two plain pages: one says what each stage of a pipeline did, and one shows a figure with its text.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use maud::html;

use crate::page::{notes, page};
use crate::{Figure, SweepTable};

/// What one stage of a pipeline printed and wrote.
#[derive(Debug)]
pub struct StageOverview<'a> {
    pub command: &'a str,
    pub output: String,
    pub text: &'a str,
    pub notes: &'a [String],
    /// The output, if it is an SVG picture.
    pub picture: Option<Vec<u8>>,
}

/// Shows the results of a pipeline. `credits` name the sources of its data.
pub fn overview_page(
    title: &str,
    stages: &[StageOverview],
    sweep: &SweepTable,
    credits: &[String],
) -> String {
    let body = html! {
        (sweep.in_page())
        @for stage in stages {
            h2 { code { (stage.command) } " → " (stage.output) }
            @if let Some(svg) = &stage.picture {
                img alt=(stage.output) src={ "data:image/svg+xml;base64," (BASE64_STANDARD.encode(svg)) };
            }
            pre { (stage.text) }
            (notes(stage.notes))
        }
        (notes(credits))
    };
    page(title, body)
}

/// Shows one figure, the text that its command printed, and the command's notes.
pub fn figure_page(figure: &Figure, text: &str, remarks: &[String]) -> String {
    page(&figure.title, html! { (figure.in_page(&figure.title)) pre { (text) } (notes(remarks)) })
}

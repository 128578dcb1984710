//! The plain pages: what each stage of a pipeline did, and one figure with its text.

use maud::html;

use crate::Figure;
use crate::page::{notes, page};

#[derive(Debug)]
pub struct Stage<'a> {
    pub command: &'a str,
    pub output: String,
    pub text: &'a str,
    pub notes: &'a [String],
}

pub fn overview_page(title: &str, stages: &[Stage]) -> String {
    let body = html! {
        @for stage in stages {
            h2 { code { (stage.command) } " → " (stage.output) }
            pre { (stage.text) }
            (notes(stage.notes))
        }
    };
    page(title, body)
}

pub fn figure_page(figure: &Figure, text: &str, said: &[String]) -> String {
    page(&figure.title, html! { (figure.in_page(&figure.title)) pre { (text) } (notes(said)) })
}

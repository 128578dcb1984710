//! The page of a pipeline that compares nothing: what each stage did.

use maud::html;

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

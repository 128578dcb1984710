//! The frame of every page.

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(crate) fn page(title: &str, body: Markup) -> String {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                link rel="icon" href="data:,";
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                main { h1 { (title) } (body) }
                footer { "Made with flaneur " (env!("CARGO_PKG_VERSION")) }
            }
        }
    }
    .into_string()
}

pub(crate) fn notes(notes: &[String]) -> Markup {
    html! { @if !notes.is_empty() { ul.notes { @for note in notes { li { (note) } } } } }
}

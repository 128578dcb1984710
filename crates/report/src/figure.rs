//! One picture, to be put in a page or in a file of its own.

use maud::{Markup, PreEscaped, html};

use crate::axes::WIDTH;
use crate::palette::with_plain_colours;
use crate::shorten::shortened;

const LINE_HEIGHT: f64 = 18.0;
/// The number of characters that fit on one line above a figure in an SVG file.
pub(crate) const LINE_LENGTH: usize = 56;

#[derive(Debug, Clone)]
pub struct Figure {
    /// The name of its file, without the extension. It never holds text that the user gave.
    pub name: String,
    pub(crate) title: String,
    /// The lines under the title.
    pub(crate) key: Vec<KeyLine>,
    pub(crate) height: f64,
    pub(crate) body: Markup,
}

/// One line of a figure's key, which is the legend that explains its colours.
#[derive(Debug, Clone)]
pub(crate) struct KeyLine {
    /// The CSS class of the colour that the line explains, if any.
    class: Option<String>,
    label: String,
}

impl KeyLine {
    pub fn plain(label: impl Into<String>) -> Self {
        Self { class: None, label: label.into() }
    }

    pub fn coloured(class: impl Into<String>, label: impl Into<String>) -> Self {
        Self { class: Some(class.into()), label: label.into() }
    }
}

impl Figure {
    /// Returns the figure as an SVG file, with its title, its key and its styles.
    pub fn to_svg(&self) -> String {
        let height = self.file_height();
        let top = height - self.height;
        html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) viewBox={ "0 0 " (WIDTH) " " (height) } {
                style { (PreEscaped(with_plain_colours(include_str!("styles/figure.css")))) }
                rect.paper width=(WIDTH) height=(height) {}
                text.heading x="6" y=(LINE_HEIGHT) font-weight="bold" { (shortened(&self.title, LINE_LENGTH - 6)) }
                // The title is in row 1, so the key starts in row 2.
                @for (row, line) in (2..).zip(&self.key) {
                    @let y = LINE_HEIGHT * f64::from(row);
                    @if let Some(class) = &line.class { rect.fill.(class) x="6" y=(y - 10.0) width="10" height="10" {} }
                    text x=(if line.class.is_some() { 22 } else { 6 }) y=(y) { (line.label) }
                }
                g transform={ "translate(0 " (top) ")" } { (self.body) }
            }
        }
        .into_string()
    }

    /// Returns the height in an SVG file, which includes the title and the key.
    pub(crate) fn file_height(&self) -> f64 {
        LINE_HEIGHT * (self.key.len() + 1) as f64 + 8.0 + self.height
    }

    /// Returns the figure as part of a page. Its title is left out if it only repeats the `heading`
    /// above it.
    pub(crate) fn in_page(&self, heading: &str) -> Markup {
        html! {
            figure {
                figcaption {
                    @if self.title != heading { strong { (self.title) } }
                    small { @for line in &self.key {
                        span.key { @if let Some(class) = &line.class { span.(class) { "■\u{a0}" } } (line.label) } " "
                    } }
                }
                svg viewBox={ "0 0 " (WIDTH) " " (self.height) } role="img" aria-label=(self.title) { (self.body) }
            }
        }
    }
}

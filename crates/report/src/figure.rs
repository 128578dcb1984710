//! One picture, to be put in a page or in a file of its own.

use maud::{Markup, PreEscaped, html};

use crate::axes::WIDTH;
use crate::palette::resolved;
use crate::scene::shortened;

const LINE: f64 = 18.0;
/// Characters on a line of a file's heading.
pub(crate) const LINE_LENGTH: usize = 56;

#[derive(Debug, Clone)]
pub struct Figure {
    /// A file's name without its extension. It holds no text of the user's.
    pub name: String,
    pub(crate) title: String,
    /// Lines under the title, each with the class of its colour if it has one.
    pub(crate) key: Vec<(Option<String>, String)>,
    pub(crate) height: f64,
    pub(crate) body: Markup,
}

impl Figure {
    pub fn to_svg(&self) -> String {
        let height = self.file_height();
        let top = height - self.height;
        html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) viewBox={ "0 0 " (WIDTH) " " (height) } {
                style { (PreEscaped(resolved(include_str!("styles/figure.css")))) }
                rect.paper width=(WIDTH) height=(height) {}
                text.heading x="6" y=(LINE) font-weight="bold" { (shortened(&self.title, LINE_LENGTH - 6)) }
                @for (line, (class, label)) in (2..).zip(&self.key) {
                    @let y = LINE * f64::from(line);
                    @if let Some(class) = class { rect.fill.(class) x="6" y=(y - 10.0) width="10" height="10" {} }
                    text x=(if class.is_some() { 22 } else { 6 }) y=(y) { (label) }
                }
                g transform={ "translate(0 " (top) ")" } { (self.body) }
            }
        }
        .into_string()
    }

    /// With its heading and key.
    pub(crate) fn file_height(&self) -> f64 {
        LINE * (self.key.len() + 1) as f64 + 8.0 + self.height
    }

    /// Under a `heading` that is its own title, that is not said again.
    pub(crate) fn in_page(&self, heading: &str) -> Markup {
        html! {
            figure {
                figcaption {
                    @if self.title != heading { strong { (self.title) } }
                    small { @for (class, label) in &self.key {
                        span.key { @if let Some(class) = class { span.(class) { "■\u{a0}" } } (label) } " "
                    } }
                }
                svg viewBox={ "0 0 " (WIDTH) " " (self.height) } role="img" aria-label=(self.title) { (self.body) }
            }
        }
    }
}

//! The light colours of the style sheet, for pictures that stand alone.

const CSS: &str = include_str!("styles/palette.css");

fn light() -> impl Iterator<Item = (&'static str, &'static str)> {
    let rules = CSS.split("@media").next().unwrap_or(CSS);
    rules.split("--").skip(1).filter_map(|rule| rule.split(';').next()?.split_once(": "))
}

/// `css` without variables, which drawing programs do not read.
pub(crate) fn resolved(css: &str) -> String {
    light()
        .fold(css.to_owned(), |css, (name, colour)| css.replace(&format!("var(--{name})"), colour))
}

pub(crate) fn rgb(name: &str) -> [u8; 3] {
    let hex =
        light().find(|own| own.0 == name).and_then(|own| u32::from_str_radix(&own.1[1..], 16).ok());
    let [_, red, green, blue] = hex.unwrap_or(0).to_be_bytes();
    [red, green, blue]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_colour_of_a_figure_is_known() {
        assert!(!resolved(include_str!("styles/figure.css")).contains("var("));
        assert_eq!(rgb("page"), [255; 3]);
    }
}

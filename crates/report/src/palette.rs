//! The colours of the light theme, for pictures that are not part of a page.

const CSS: &str = include_str!("styles/palette.css");

/// Returns the name and the hex code of each colour.
fn light_colours() -> impl Iterator<Item = (&'static str, &'static str)> {
    // The light theme comes before the first `@media`. Each colour is `--name: #code;`.
    let rules = CSS.split("@media").next().unwrap_or(CSS);
    rules.split("--").skip(1).filter_map(|rule| rule.split(';').next()?.split_once(": "))
}

/// Replaces each variable in `css` by its colour, since drawing programs do not read variables.
pub(crate) fn with_plain_colours(css: &str) -> String {
    light_colours()
        .fold(css.to_owned(), |css, (name, colour)| css.replace(&format!("var(--{name})"), colour))
}

/// Returns the red, green and blue of the colour that the style sheet calls `name`. An unknown name
/// gives black.
pub(crate) fn rgb(name: &str) -> [u8; 3] {
    let colour = light_colours().find(|(known, _)| *known == name);
    let hex = colour.and_then(|(_, code)| u32::from_str_radix(&code[1..], 16).ok());
    let [_, red, green, blue] = hex.unwrap_or(0).to_be_bytes();
    [red, green, blue]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_colour_of_a_figure_is_known() {
        assert!(!with_plain_colours(include_str!("styles/figure.css")).contains("var("));
        assert_eq!(rgb("page"), [255; 3]);
    }
}

//! How a message names a parameter.
//!
//! A library crate does not know whether its caller is a command line, a pipeline or a program. It
//! writes `<<fps>>` for a parameter, or `<<unit mm>>` for one with a value, and the adapter chooses
//! the spelling.
//!
//! ```
//! use flaneur_base::Spelling;
//! let message = "give <<unit mm>>, or set <<max_speed>>";
//! assert_eq!(Spelling::Flag.apply(message), "give --unit mm, or set --max-speed");
//! assert_eq!(Spelling::Key.apply(message), "give `unit = mm`, or set `max_speed`");
//! ```

/// The way in which a message spells the parameters that it names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// As a flag of the command line: `--max-speed 3`.
    Flag,
    /// As a key of a file or a setting of a program: `max_speed = 3`.
    Key,
}

impl Spelling {
    /// The message with each marked parameter spelled out. Other text stays as it is.
    pub fn apply(self, message: &str) -> String {
        let mut spelled = String::new();
        let mut rest = message;
        while let Some((before, after)) = rest.split_once("<<") {
            spelled += before;
            match after.split_once(">>").and_then(|(mark, tail)| Some((self.spell(mark)?, tail))) {
                Some((parameter, tail)) => {
                    spelled += &parameter;
                    rest = tail;
                }
                None => {
                    // This `<<` does not start a parameter, so it is kept as text.
                    spelled += "<<";
                    rest = after;
                }
            }
        }
        spelled + rest
    }

    /// Spells out `mark`, the text between `<<` and `>>`. Returns `None` if it does not start with
    /// a parameter's name.
    fn spell(self, mark: &str) -> Option<String> {
        let (name, value) = mark.split_once(' ').map_or((mark, None), |(a, b)| (a, Some(b)));
        let is_name = name.starts_with(|letter: char| letter.is_ascii_lowercase())
            && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
        is_name.then(|| match (self, value) {
            (Self::Flag, None) => format!("--{}", name.replace('_', "-")),
            (Self::Flag, Some(value)) => format!("--{} {value}", name.replace('_', "-")),
            (Self::Key, None) => format!("`{name}`"),
            (Self::Key, Some(value)) => format!("`{name} = {value}`"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_marks_no_parameter_is_kept() {
        for text in ["a << b >> c", "<<<<<<< HEAD", "<<fps", "<<>>", "<<Door 1>>"] {
            assert_eq!(Spelling::Flag.apply(text), text);
        }
        assert_eq!(Spelling::Flag.apply("1 << 2, <<fps>>"), "1 << 2, --fps");
    }
}

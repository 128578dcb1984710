//! A person's id: a whole number or any text.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Serialize, Serializer};

/// Numbers sort before names, and by value.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Id {
    Number(i64),
    Name(Arc<str>),
}

impl Id {
    /// Reads an id from text. `7` and `7.0` are the same number. `007` stays a name, because a
    /// number would be written back without the zeros.
    pub fn parse(text: &str) -> Self {
        let whole = match text.split_once('.') {
            Some((whole, zeros)) if zeros.bytes().all(|digit| digit == b'0') => whole,
            _ => text,
        };
        let digits = whole.strip_prefix('-').unwrap_or(whole);
        // A leading zero or a plus sign would be lost if the id became a number.
        let is_plain = whole == "0" || !digits.starts_with(['0', '+']);
        match whole.parse() {
            Ok(number) if is_plain => Self::Number(number),
            _ => Self::Name(text.into()),
        }
    }

    pub fn as_number(&self) -> Option<i64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Name(_) => None,
        }
    }

    /// The id as it is shown in a message.
    pub fn quoted(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Name(name) => flaneur_base::quote(name),
        }
    }
}

// A derived implementation is not inlined, which costs a fifth of the time of reading a table.
impl Hash for Id {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Number(number) => state.write_i64(*number),
            Self::Name(name) => name.hash(state),
        }
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => serializer.serialize_i64(*number),
            Self::Name(name) => serializer.serialize_str(name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_names() {
        for (text, number) in [("7", 7), ("7.00", 7), ("-3", -3), ("0", 0)] {
            assert_eq!(Id::parse(text), Id::Number(number));
        }
        for text in ["007", "+7", "7.5", "1e3", "-0", "99999999999999999999", "ann"] {
            assert_eq!(Id::parse(text), Id::Name(text.into()));
        }
    }
}

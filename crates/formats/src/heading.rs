//! Finds columns by name, however it is spelled: `Pos X (mm)` is `posx` in millimetres.

use flaneur_base::{Error, Result, quote};

use crate::Unit;

/// Units that may end a name without brackets, as in `x_mm`.
const SUFFIXES: [&str; 9] = ["m", "cm", "mm", "ft", "px", "s", "sec", "ms", "us"];

/// The names that each column may go by, the preferred one first.
pub(crate) mod names {
    pub const ID: &[&str] = &[
        "id",
        "trackid",
        "trackerid",
        "personid",
        "pedestrianid",
        "pedid",
        "agentid",
        "track",
        "person",
    ];
    pub const TIME: &[&str] = &["t", "time", "timestamp", "seconds"];
    pub const FRAME: &[&str] = &["frame", "frameid", "framenumber", "frameindex"];
    pub const X: &[&str] = &["x", "posx", "xpos", "positionx"];
    pub const Y: &[&str] = &["y", "posy", "ypos", "positiony"];
}

#[derive(Debug, Clone)]
struct Heading {
    text: String,
    key: String,
    unit: Option<String>,
}

/// A table's headings, and which of them have been asked for.
#[derive(Debug, Clone)]
pub(crate) struct Headings {
    all: Vec<Heading>,
    used: Vec<bool>,
}

impl Headings {
    pub fn new<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let all: Vec<_> = texts.into_iter().map(Heading::parse).collect();
        Self { used: vec![false; all.len()], all }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn text(&self, column: usize) -> &str {
        &self.all[column].text
    }

    pub fn has(&self, names: &[&str]) -> bool {
        self.all.iter().any(|heading| names.contains(&heading.key.as_str()))
    }

    pub fn optional(&mut self, names: &[&str]) -> Result<Option<usize>> {
        for name in names {
            let mut matches = (0..self.len()).filter(|&i| self.all[i].key == *name);
            let Some(column) = matches.next() else { continue };
            if let Some(other) = matches.next() {
                let (first, second) = (quote(self.text(column)), quote(self.text(other)));
                let cause = format!("the columns {first} and {second} have the same name");
                return Err(Error::new(cause, "rename or remove one of them"));
            }
            self.used[column] = true;
            return Ok(Some(column));
        }
        Ok(None)
    }

    /// `layout` is the header that would be right.
    pub fn required(&mut self, name: &str, names: &[&str], layout: &str) -> Result<usize> {
        self.optional(names)?.ok_or_else(|| {
            let found = list(self.all.iter());
            let cause = format!("there is no column `{name}`; the columns are {found}");
            Error::new(cause, format!("name the columns {layout}"))
        })
    }

    /// The one unit of length that `columns` state, if they state any.
    pub fn length_unit(&self, columns: &[usize]) -> Result<Option<Unit>> {
        let mut found = None;
        for heading in columns.iter().map(|&column| &self.all[column]) {
            let Some(text) = &heading.unit else { continue };
            let fail = |cause: &str| {
                let cause = format!("the column {}: {cause}", quote(&heading.text));
                Error::new(cause, "give all positions in one of m, cm, mm and ft")
            };
            let unit: Unit = text.parse().map_err(|cause: String| fail(&cause))?;
            if found.replace(unit).is_some_and(|other| other != unit) {
                return Err(fail("its unit differs from that of another position"));
            }
        }
        Ok(found)
    }

    /// How many of a time column's units make a second.
    pub fn ticks_per_second(&self, column: usize) -> Result<f64> {
        match self.unit(column) {
            None | Some("s" | "sec" | "second" | "seconds") => Ok(1.0),
            Some("ms" | "milliseconds") => Ok(1e3),
            Some("us" | "µs") => Ok(1e6),
            Some(_) => {
                let cause = format!("the column {} has no known unit", quote(self.text(column)));
                Err(Error::new(cause, "give times in s, ms or us"))
            }
        }
    }

    pub fn unit(&self, column: usize) -> Option<&str> {
        self.all[column].unit.as_deref()
    }

    /// Marks a column as not asked for after all.
    pub fn release(&mut self, column: usize) {
        self.used[column] = false;
    }

    /// Names the columns that nobody asked for.
    pub fn dropped_note(&self) -> Option<String> {
        let unused =
            self.all.iter().zip(&self.used).filter(|(h, used)| !**used && !h.text.is_empty());
        let names = list(unused.map(|(heading, _)| heading));
        (!names.is_empty()).then(|| format!("columns not used: {names}"))
    }
}

impl Heading {
    fn parse(text: &str) -> Self {
        let text = text.trim();
        let lower = text.to_lowercase();
        let suffixed = || lower.rsplit_once(['_', ' ']).filter(|(_, unit)| SUFFIXES.contains(unit));
        let (name, unit) =
            lower.split_once(['/', '(', '[']).or_else(suffixed).unwrap_or((&lower, ""));
        let unit = unit.trim_end_matches([')', ']']).trim();
        Self {
            text: text.to_owned(),
            key: name.chars().filter(|c| c.is_alphanumeric()).collect(),
            unit: (!unit.is_empty()).then(|| unit.to_owned()),
        }
    }
}

fn list<'a>(headings: impl Iterator<Item = &'a Heading>) -> String {
    const MOST: usize = 12;
    let mut names: Vec<_> = headings.take(MOST + 1).map(|heading| quote(&heading.text)).collect();
    if let Some(last) = names.get_mut(MOST) {
        *last = "…".into();
    }
    names.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_units_in_any_spelling() {
        for text in ["x/mm", "X (mm)", " x [MM] ", "x_mm", "Pos X mm"] {
            let mut headings = Headings::new(["id", text]);
            assert_eq!(headings.optional(names::X), Ok(Some(1)), "{text}");
            assert_eq!(headings.length_unit(&[1]), Ok(Some(Unit::Millimetres)), "{text}");
        }
    }

    #[test]
    fn pixels_and_mixed_units_are_refused() {
        assert!(Headings::new(["x (px)"]).length_unit(&[0]).is_err());
        assert!(Headings::new(["x/m", "y/cm"]).length_unit(&[0, 1]).is_err());
    }
}

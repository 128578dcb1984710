//! Finds columns by name, however it is spelled: `Pos X (mm)` is `posx` in millimetres.

use std::borrow::Cow;

use flaneur_base::{Error, Result, quote, quoted_list};
use flaneur_tracks::Id;

use crate::unit::{TimeUnit, Unit};

/// Units that may end a name without brackets, as in `x_mm`.
const SUFFIXES: [&str; 12] =
    ["m", "cm", "mm", "ft", "px", "s", "sec", "ms", "us", "ns", "deg", "utc"];

/// One row of any table.
pub trait Fields {
    /// The field as text. It is empty if the row has no value there.
    fn text(&self, column: usize) -> Cow<'_, str>;

    /// The field as a finite number.
    fn number(&self, column: usize) -> Result<f64>;

    fn id(&self, column: usize) -> Id;
}

#[derive(Debug, Clone)]
struct Heading {
    text: String,
    /// The name in lower case, without punctuation and without the unit.
    key: String,
    unit: Option<String>,
}

/// A table's headings, and which columns are marked as used.
#[derive(Debug, Clone)]
pub(crate) struct Headings {
    all: Vec<Heading>,
    used: Vec<bool>,
}

impl Headings {
    pub fn new(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let all: Vec<_> = texts.into_iter().map(|text| Heading::parse(text.as_ref())).collect();
        Self { used: vec![false; all.len()], all }
    }

    /// Takes the units from the row below the header. Returns false if that row holds no units.
    pub fn take_units(&mut self, row: &[String]) -> bool {
        let units: Vec<_> =
            row.iter().map(|text| text.trim_matches(['(', ')', '[', ']']).to_lowercase()).collect();
        // A row of units has at least two known units, and no number.
        let known_count = units.iter().filter(|unit| SUFFIXES.contains(&unit.as_str())).count();
        let has_number = units.iter().any(|unit| unit.parse::<f64>().is_ok());
        if known_count < 2 || has_number {
            return false;
        }
        for (heading, unit) in self.all.iter_mut().zip(units) {
            if !unit.is_empty() {
                heading.unit = Some(unit);
            }
        }
        true
    }

    pub fn set_unit(&mut self, column: usize, unit: &str) {
        self.all[column].unit = Some(unit.into());
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The number of columns, up to the last one that has a name.
    pub fn named(&self) -> usize {
        self.all.iter().rposition(|heading| !heading.text.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn text(&self, column: usize) -> &str {
        &self.all[column].text
    }

    /// Whether the key of any heading is in `names`. Used columns count too.
    pub fn has(&self, names: &[&str]) -> bool {
        self.all.iter().any(|heading| names.contains(&heading.key.as_str()))
    }

    /// Whether [`Self::optional`] would find a column.
    pub fn offers(&self, names: &[&str]) -> bool {
        self.all
            .iter()
            .zip(&self.used)
            .any(|(heading, used)| !used && names.contains(&heading.key.as_str()))
    }

    /// The column that a user means by `name`.
    pub fn position(&self, name: &str) -> Option<usize> {
        let key = Heading::parse(name).key;
        let by_key = || self.all.iter().position(|heading| !key.is_empty() && heading.key == key);
        self.all.iter().position(|heading| heading.text == name).or_else(by_key)
    }

    /// Finds an unused column with one of `names`, and marks it as used. The names are tried in
    /// order. Fails if two unused columns have the name that is found.
    pub fn optional(&mut self, names: &[&str]) -> Result<Option<usize>> {
        for name in names {
            let mut matches =
                (0..self.len()).filter(|&i| !self.used[i] && self.all[i].key == *name);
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

    /// The error for a column that is not there. It lists the columns that the table has.
    pub fn missing(&self, name: &str, remedy: impl Into<String>) -> Error {
        let found = quoted_list(self.all.iter().map(|heading| &heading.text));
        Error::new(format!("there is no column `{name}`; the columns are {found}"), remedy)
    }

    /// The one unit of length that `columns` state, if they state any.
    pub fn length_unit(&self, columns: &[usize]) -> Result<Option<Unit>> {
        let mut found: Option<Unit> = None;
        for heading in columns.iter().map(|&column| &self.all[column]) {
            let Some(text) = &heading.unit else { continue };
            let fail = |cause: &str| {
                let cause = format!("the column {}: {cause}", quote(&heading.text));
                Error::new(cause, "give all positions in one of m, cm, mm and ft")
            };
            let unit: Unit = text.parse().map_err(|cause: String| fail(&cause))?;
            if found.is_some_and(|other| other != unit) {
                return Err(fail("its unit differs from that of another position"));
            }
            found = Some(unit);
        }
        Ok(found)
    }

    /// The unit of time that a column's heading states, if it states one.
    pub fn time_unit(&self, column: usize) -> Result<Option<TimeUnit>> {
        // These words say where times count from, and are not units.
        let stated = self.unit(column).filter(|unit| !matches!(*unit, "utc" | "unix" | "epoch"));
        stated.map(str::parse).transpose().map_err(|cause: String| {
            let cause = format!("the column {}: {cause}", quote(self.text(column)));
            Error::new(cause, "give times in one of those")
        })
    }

    pub fn unit(&self, column: usize) -> Option<&str> {
        self.all[column].unit.as_deref()
    }

    pub fn set_used(&mut self, column: usize, is_used: bool) {
        self.used[column] = is_used;
    }

    /// Returns a copy of the headings in which no column is marked as used.
    pub fn unused(&self) -> Self {
        Self { all: self.all.clone(), used: vec![false; self.len()] }
    }

    /// A note that names the columns which were not used. It leaves out a data frame's index.
    pub fn dropped_note(&self) -> Option<String> {
        let unused = self.all.iter().zip(&self.used).filter(|(_, used)| !**used);
        let names = unused.map(|(heading, _)| &heading.text);
        let names =
            quoted_list(names.filter(|name| !name.is_empty() && !name.starts_with("__index")));
        (!names.is_empty()).then(|| format!("columns not used: {names}"))
    }
}

impl Heading {
    /// Splits a heading into its key and its unit. The unit follows a slash or a bracket, or is a
    /// known suffix, as in `x_mm` and `x in mm`.
    fn parse(text: &str) -> Self {
        let text = text.trim();
        let lower = text.to_lowercase();
        let split_at_suffix = || {
            let (name, unit) =
                lower.rsplit_once(['_', ' ']).filter(|(_, u)| SUFFIXES.contains(u))?;
            Some((name.strip_suffix(" in").or(name.strip_suffix("_in")).unwrap_or(name), unit))
        };
        let (name, unit) = lower
            .split_once(['/', '(', '[', '（'])
            .or_else(split_at_suffix)
            .unwrap_or((&lower, ""));
        let unit = unit.trim_end_matches([')', ']', '）']).trim();
        Self {
            text: text.to_owned(),
            key: name.chars().filter(|c| c.is_alphanumeric()).collect(),
            unit: (!unit.is_empty()).then(|| unit.to_owned()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_units_in_any_spelling() {
        for text in ["x/mm", "X (mm)", " x [MM] ", "x_mm", "Pos X mm", "x in mm"] {
            let mut headings = Headings::new(["id", text]);
            assert_eq!(headings.optional(&["x", "posx"]), Ok(Some(1)), "{text}");
            assert_eq!(headings.length_unit(&[1]), Ok(Some(Unit::Millimetres)), "{text}");
        }
    }

    #[test]
    fn unknown_and_mixed_units_are_refused() {
        assert!(Headings::new(["x (yd)"]).length_unit(&[0]).is_err());
        assert!(Headings::new(["x/m", "y/cm"]).length_unit(&[0, 1]).is_err());
    }
}

//! The values of a TOML file, each knowing its line, so that every refusal can name it.

use std::ops::RangeInclusive;

use flaneur_base::{Error, Result, in_range, quote, quoted_list};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const MOST_ENTRIES: usize = 1000;
const LONGEST_NAME: usize = 200;

#[derive(Debug, Clone)]
pub(crate) struct Node {
    /// The items of a list have the list's.
    pub key: String,
    pub line: u64,
    pub value: Value,
}

#[derive(Debug, Clone)]
pub(crate) enum Value {
    Text(String),
    Number(f64),
    Flag(bool),
    Date,
    List(Vec<Node>),
    /// In the file's order.
    Table(Vec<Node>),
}

impl Node {
    pub fn parse(text: &str, layout: &str) -> Result<Self> {
        let ends: Vec<_> = text.match_indices('\n').map(|own| own.0).collect();
        let line_of = |offset: usize| ends.partition_point(|&end| end < offset) as u64 + 1;
        let table = DeTable::parse(text).map_err(|e| {
            Error::new(e.message().trim(), layout)
                .at_line(line_of(e.span().map_or(0, |own| own.start)))
        })?;
        Ok(Self { key: String::new(), line: 1, value: Self::table(table.get_ref(), &line_of) })
    }

    fn table(table: &DeTable, line_of: &impl Fn(usize) -> u64) -> Value {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let node = |(key, value): (&Spanned<_>, _)| {
            let name: &std::borrow::Cow<str> = key.get_ref();
            Self { line: line_of(key.span().start), ..Self::of(name, value, line_of) }
        };
        Value::Table(entries.into_iter().map(node).collect())
    }

    fn of(key: &str, value: &Spanned<DeValue>, line_of: &impl Fn(usize) -> u64) -> Self {
        let own = match value.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(own) => Value::Number(
                i64::from_str_radix(own.as_str(), own.radix())
                    .map_or(f64::INFINITY, |own| own as f64),
            ),
            DeValue::Float(own) => Value::Number(own.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(_) => Value::Date,
            DeValue::Array(items) => {
                Value::List(items.iter().map(|own| Self::of(key, own, line_of)).collect())
            }
            DeValue::Table(table) => Self::table(table, line_of),
        };
        Self { key: key.into(), line: line_of(value.span().start), value: own }
    }

    pub fn fail(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::new(cause, remedy).at_line(self.line)
    }

    /// The error for a value of the wrong form. `example` is one of the right form.
    pub fn is_not(&self, wanted: &str, example: &str) -> Error {
        let key = self.key.escape_debug();
        self.fail(
            format!("{} is not {wanted}", quote(&self.key)),
            format!("write it as in {key} = {example}"),
        )
    }

    /// Puts an error of something made from this value at its line.
    pub fn blame(&self, error: Error) -> Error {
        if error.file().is_some() { error } else { error.without_line().at_line(self.line) }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().ok()?.iter().find(|own| own.key == key)
    }

    pub fn optional<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn required(&self, key: &str, example: &str) -> Result<&Self> {
        self.get(key).ok_or_else(|| {
            self.fail(format!("`{key}` is missing"), format!("add it, as in {example}"))
        })
    }

    /// Refuses any other key.
    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        match self.entries()?.iter().find(|own| !keys.contains(&own.key.as_str())) {
            Some(stray) => Err(stray.unknown("key", &stray.key, keys)),
            None => Ok(()),
        }
    }

    pub fn entries(&self) -> Result<&[Self]> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.is_not("a table", "{ key = value }")),
        }
    }

    /// The entries of the table `key`, whose keys are names of the user's.
    pub fn named(&self, key: &str) -> Result<&[Self]> {
        let entries = self.optional(key, Self::entries)?.unwrap_or_default();
        let is_unfit = |own: &&Self| {
            own.key.trim() != own.key
                || !(1..=LONGEST_NAME).contains(&own.key.len())
                || own.key.contains(char::is_control)
        };
        if let Some(own) = entries.iter().find(is_unfit) {
            let remedy =
                format!("give it 1 to {LONGEST_NAME} characters, with no space at either end");
            return Err(own.fail(format!("{} cannot be a name", quote(&own.key)), remedy));
        }
        Self::at_most(entries, key)
    }

    pub fn at_most<'a>(nodes: &'a [Self], what: &str) -> Result<&'a [Self]> {
        match nodes.get(MOST_ENTRIES) {
            Some(own) => {
                Err(own.fail(format!("there are over {MOST_ENTRIES} {what}"), "use fewer"))
            }
            None => Ok(nodes),
        }
    }

    /// The items of a list, or else the value itself.
    pub fn items(&self) -> &[Self] {
        if let Value::List(items) = &self.value { items } else { std::slice::from_ref(self) }
    }

    pub fn text(&self) -> Result<&str> {
        if let Value::Text(text) = &self.value {
            Ok(text)
        } else {
            Err(self.is_not("a text", "\"name\""))
        }
    }

    pub fn flag(&self) -> Result<bool> {
        if let Value::Flag(flag) = self.value {
            Ok(flag)
        } else {
            Err(self.is_not("true or false", "true"))
        }
    }

    pub fn number(&self, range: RangeInclusive<f64>) -> Result<f64> {
        let Value::Number(number) = self.value else {
            return Err(self.is_not("a number", "1.5, in metres or seconds and without quotes"));
        };
        in_range(&quote(&self.key), number, range).map_err(|e| self.blame(e))
    }

    pub fn count(&self, range: RangeInclusive<f64>) -> Result<usize> {
        let number = self.number(range)?;
        if number.fract() == 0.0 {
            Ok(number as usize)
        } else {
            Err(self.is_not("a whole number", "3"))
        }
    }

    /// The value of the word that this is.
    pub fn one_of<T: Copy>(&self, words: &[(&str, T)]) -> Result<T> {
        let (text, known) = (self.text()?, Vec::from_iter(words.iter().map(|own| own.0)));
        words
            .iter()
            .find(|own| own.0 == text)
            .map(|own| own.1)
            .ok_or_else(|| self.unknown(&self.key, text, &known))
    }

    pub fn unknown(&self, what: &str, name: &str, known: &[impl AsRef<str>]) -> Error {
        let distance =
            |own: &str| strsim::damerau_levenshtein(&own.to_lowercase(), &name.to_lowercase());
        let is_near = |own: &&str| {
            name.len() <= LONGEST_NAME
                && (distance(own) <= own.len().max(name.len()) / 3
                    || name.len() > 2 && (own.contains(name) || name.starts_with(own)))
        };
        let remedy =
            match known.iter().map(AsRef::as_ref).filter(is_near).min_by_key(|own| distance(own)) {
                Some(near) => format!("did you mean {}?", quote(near)),
                None if known.is_empty() => "define it first".into(),
                None if what == "key" => {
                    format!(
                        "use one of {}",
                        Vec::from_iter(known.iter().map(|own| quote(own.as_ref()))).join(", ")
                    )
                }
                None => format!("use one of {}", quoted_list(known)),
            };
        self.fail(format!("there is no {what} {} here", quote(name)), remedy)
    }
}

/// The things of one sort that the file can refer to.
#[derive(Debug)]
pub(crate) struct Names<T> {
    pub what: &'static str,
    pub all: Vec<(String, T)>,
}

impl<T: Copy> Names<T> {
    pub fn find(&self, name: &str, node: &Node) -> Result<T> {
        let known = || Vec::from_iter(self.all.iter().map(|own| &own.0));
        self.all
            .iter()
            .find(|own| own.0 == name)
            .map(|own| own.1)
            .ok_or_else(|| node.unknown(self.what, name, &known()))
    }

    /// Those that `keep` makes something of.
    pub fn only<U>(&self, what: &'static str, keep: impl Fn(T) -> Option<U>) -> Names<U> {
        Names {
            what,
            all: self
                .all
                .iter()
                .filter_map(|(name, own)| Some((name.clone(), keep(*own)?)))
                .collect(),
        }
    }
}

//! The values of a TOML file, each with its line, so that every error can name the line.

use std::ops::RangeInclusive;
use std::sync::Arc;

use flaneur_base::{Error, Result, in_range, quote, quoted_list};
use flaneur_site::Site;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const MOST_ENTRIES: usize = 1000;
const LONGEST_NAME: usize = 200;
/// The line of a value that is from no file.
const NO_LINE: u64 = 0;

#[derive(Debug, Clone)]
pub(crate) struct Node {
    /// The items of a list have the key of the list.
    pub key: String,
    /// Counted from 1, or `NO_LINE`.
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
    /// The entries are in the order of the file.
    Table(Vec<Node>),
    /// A table that was made in code, and whose order has a meaning, such as that of the zones.
    OrderedTable(Vec<Node>),
    /// A site in memory, which takes the place of a floor's file.
    Site(Arc<Site>),
}

impl Node {
    /// A node that is from no file.
    pub fn new(key: &str, value: Value) -> Self {
        Self { key: key.into(), line: NO_LINE, value }
    }

    /// Parses a TOML text into its tree. `syntax_remedy` is the remedy for text that is not TOML.
    pub fn parse(text: &str, syntax_remedy: &str) -> Result<Self> {
        let line_ends: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let line_of = |offset: usize| line_ends.partition_point(|&end| end < offset) as u64 + 1;
        let table = DeTable::parse(text).map_err(|error| {
            Error::new(error.message().trim(), syntax_remedy)
                .at_line(line_of(error.span().map_or(0, |span| span.start)))
        })?;
        let value = Self::convert_table(table.get_ref(), &line_of);
        Ok(Self { key: String::new(), line: 1, value })
    }

    /// Converts a parsed table. Its entries are in the order of the file, each with the line of its
    /// key. `line_of` gives the line of a byte offset.
    fn convert_table(table: &DeTable, line_of: &impl Fn(usize) -> u64) -> Value {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let node = |(key, value): (&Spanned<_>, _)| {
            let name: &std::borrow::Cow<str> = key.get_ref();
            Self { line: line_of(key.span().start), ..Self::convert(name, value, line_of) }
        };
        Value::Table(entries.into_iter().map(node).collect())
    }

    /// Converts a parsed value. A number that cannot be read becomes infinite or NaN, so that the
    /// check of its range refuses it.
    fn convert(key: &str, parsed: &Spanned<DeValue>, line_of: &impl Fn(usize) -> u64) -> Self {
        let value = match parsed.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(digits) => Value::Number(
                i64::from_str_radix(digits.as_str(), digits.radix())
                    .map_or(f64::INFINITY, |integer| integer as f64),
            ),
            DeValue::Float(digits) => Value::Number(digits.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(_) => Value::Date,
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| Self::convert(key, item, line_of)).collect())
            }
            DeValue::Table(table) => Self::convert_table(table, line_of),
        };
        Self { key: key.into(), line: line_of(parsed.span().start), value }
    }

    /// Whether the two nodes have the same values in the same order. Their lines are ignored.
    pub fn has_value_of(&self, other: &Self) -> bool {
        let are_same = |left: &[Self], right: &[Self]| {
            left.len() == right.len()
                && left.iter().zip(right).all(|(a, b)| a.key == b.key && a.has_value_of(b))
        };
        match (&self.value, &other.value) {
            (Value::Text(a), Value::Text(b)) => a == b,
            (Value::Number(a), Value::Number(b)) => a.to_bits() == b.to_bits(),
            (Value::Flag(a), Value::Flag(b)) => a == b,
            (Value::Date, Value::Date) => true,
            (Value::Site(a), Value::Site(b)) => Arc::ptr_eq(a, b),
            (Value::List(a), Value::List(b))
            | (
                Value::Table(a) | Value::OrderedTable(a),
                Value::Table(b) | Value::OrderedTable(b),
            ) => are_same(a, b),
            _ => false,
        }
    }

    /// An error at the line of this value.
    pub fn fail(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        self.blame(Error::new(cause, remedy))
    }

    /// The error for a value of the wrong form. `example` is a value of the right form.
    pub fn is_not(&self, wanted: &str, example: &str) -> Error {
        let key = self.key.escape_debug();
        self.fail(
            format!("{} is not {wanted}", quote(&self.key)),
            format!("write it as in {key} = {example}"),
        )
    }

    /// The error for a table that lacks `key`.
    pub fn lacks(&self, key: &str, example: &str) -> Error {
        self.fail(format!("`{key}` is missing"), format!("add it, as in {example}"))
    }

    /// Moves an error to the line of this value, unless the error is about another file.
    pub fn blame(&self, error: Error) -> Error {
        self.blame_lines_below(0, error)
    }

    /// Like [`Self::blame`], for a fault inside a text of several lines. The error is placed
    /// `lines` lines below this value's line.
    pub fn blame_lines_below(&self, lines: u64, error: Error) -> Error {
        match self.line {
            _ if error.file().is_some() => error,
            NO_LINE => error.without_line(),
            line => error.without_line().at_line(line + lines),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.as_table()?.iter().find(|entry| entry.key == key)
    }

    /// Returns the value of `key`, or this table if it has no such key. So an error about a missing
    /// key gets the line of the table.
    pub fn at(&self, key: &str) -> &Self {
        self.get(key).unwrap_or(self)
    }

    pub fn optional<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn required(&self, key: &str, example: &str) -> Result<&Self> {
        self.get(key).ok_or_else(|| self.lacks(key, example))
    }

    /// Refuses every key that is not one of `keys`.
    pub fn allow(&self, keys: &[&str]) -> Result<()> {
        match self.entries()?.iter().find(|entry| !keys.contains(&entry.key.as_str())) {
            Some(stray) => Err(stray.unknown("key", &stray.key, keys)),
            None => Ok(()),
        }
    }

    pub fn as_table(&self) -> Option<&[Self]> {
        match &self.value {
            Value::Table(entries) | Value::OrderedTable(entries) => Some(entries),
            _ => None,
        }
    }

    pub fn entries(&self) -> Result<&[Self]> {
        self.as_table().ok_or_else(|| self.is_not("a table", "{ key = value }"))
    }

    /// The entries of the table `key`, whose keys are names that the user chose.
    pub fn named(&self, key: &str) -> Result<&[Self]> {
        let entries = self.optional(key, Self::entries)?.unwrap_or_default();
        let has_bad_name = |entry: &&Self| {
            entry.key.trim() != entry.key
                || !(1..=LONGEST_NAME).contains(&entry.key.len())
                || entry.key.contains(char::is_control)
        };
        if let Some(entry) = entries.iter().find(has_bad_name) {
            let remedy =
                format!("give it 1 to {LONGEST_NAME} characters, with no space at either end");
            return Err(entry.fail(format!("{} cannot be a name", quote(&entry.key)), remedy));
        }
        Self::limit_count(entries, key)
    }

    /// Refuses more nodes than a table or a list may have. `what` is their name in the plural.
    pub fn limit_count<'a>(nodes: &'a [Self], what: &str) -> Result<&'a [Self]> {
        match nodes.get(MOST_ENTRIES) {
            Some(excess) => {
                Err(excess.fail(format!("there are over {MOST_ENTRIES} {what}"), "use fewer"))
            }
            None => Ok(nodes),
        }
    }

    /// The items of a list. Any other value counts as a list of one item.
    pub fn items(&self) -> &[Self] {
        if let Value::List(items) = &self.value { items } else { std::slice::from_ref(self) }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.value, Value::Number(_))
    }

    pub fn is_list(&self) -> bool {
        matches!(self.value, Value::List(_))
    }

    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.is_not("a text", "\"name\"")),
        }
    }

    pub fn flag(&self) -> Result<bool> {
        match self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.is_not("true or false", "true")),
        }
    }

    pub fn any_number(&self) -> Result<f64> {
        match self.value {
            Value::Number(number) => Ok(number),
            _ => Err(self.is_not("a number", "1.5, in metres or seconds and without quotes")),
        }
    }

    pub fn number(&self, range: RangeInclusive<f64>) -> Result<f64> {
        in_range(&quote(&self.key), self.any_number()?, range).map_err(|e| self.blame(e))
    }

    pub fn count(&self, range: RangeInclusive<f64>) -> Result<usize> {
        let number = self.number(range)?;
        if number.fract() == 0.0 {
            Ok(number as usize)
        } else {
            Err(self.is_not("a whole number", "3"))
        }
    }

    /// Looks this text up among `words`, and returns its meaning.
    pub fn one_of<T: Copy>(&self, words: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        let known = || Vec::from_iter(words.iter().map(|&(word, _)| word));
        let meaning = words.iter().find(|&&(word, _)| word == text).map(|&(_, meaning)| meaning);
        meaning.ok_or_else(|| self.unknown(&self.key, text, &known()))
    }

    /// The error for a name that is not `known`, at the line of this value.
    pub fn unknown(&self, what: &str, name: &str, known: &[impl AsRef<str>]) -> Error {
        self.blame(unknown_name(what, name, known))
    }
}

/// The error for a name that is not `known`. It suggests a similar name if there is one.
pub(crate) fn unknown_name(what: &str, name: &str, known: &[impl AsRef<str>]) -> Error {
    let distance =
        |other: &str| strsim::damerau_levenshtein(&other.to_lowercase(), &name.to_lowercase());
    // A name is similar if at most a third of its letters differ, if it contains the given name, or
    // if the given name starts with it.
    let is_similar = |other: &&str| {
        if name.len() > LONGEST_NAME {
            return false;
        }
        let most_differences = other.len().max(name.len()) / 3;
        let overlaps = name.len() > 2 && (other.contains(name) || name.starts_with(other));
        distance(other) <= most_differences || overlaps
    };
    let names = || known.iter().map(AsRef::<str>::as_ref);
    let remedy = match names().filter(is_similar).min_by_key(|other| distance(other)) {
        Some(similar) => format!("did you mean {}?", quote(similar)),
        None if known.is_empty() => "define it first".into(),
        None if what == "key" => {
            format!("use one of {}", Vec::from_iter(names().map(quote)).join(", "))
        }
        None => format!("use one of {}", quoted_list(known)),
    };
    Error::new(format!("there is no {what} {} here", quote(name)), remedy)
}

/// The things that a value can refer to by name, such as all states.
#[derive(Debug)]
pub(crate) struct Names<T> {
    /// The word for one such thing in an error message, such as "state".
    pub what: &'static str,
    pub all: Vec<(String, T)>,
}

impl Names<usize> {
    /// Each name stands for its position.
    pub fn numbered<'a>(what: &'static str, names: impl Iterator<Item = &'a str>) -> Self {
        Self { what, all: names.map(String::from).zip(0..).collect() }
    }
}

impl<T: Copy> Names<T> {
    /// What `name` stands for. An unknown name is an error at the line of `node`.
    pub fn find(&self, name: &str, node: &Node) -> Result<T> {
        let known = || Vec::from_iter(self.all.iter().map(|(known, _)| known));
        let found = self.all.iter().find(|(known, _)| known == name).map(|&(_, meaning)| meaning);
        found.ok_or_else(|| node.unknown(self.what, name, &known()))
    }

    /// Converts what each name stands for, and drops the names for which `convert` returns `None`.
    pub fn filter_map<U>(&self, what: &'static str, convert: impl Fn(T) -> Option<U>) -> Names<U> {
        let converted = |(name, meaning): &(String, T)| Some((name.clone(), convert(*meaning)?));
        Names { what, all: self.all.iter().filter_map(converted).collect() }
    }
}

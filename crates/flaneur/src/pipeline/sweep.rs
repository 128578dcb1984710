//! The variables of a pipeline. A stage runs once for each combination of those in its output's name.

use std::collections::HashSet;
use std::path::Path;

use flaneur_base::{DATA, Error, Result, data_folder, in_range, quote, quoted_list};
use toml::Value;

use crate::tasks::absolute;

pub(super) const MOST_RUNS: usize = 20_000;
pub(super) const SEED: &str = "seed";
const FORMS: &str = "give a list of values or of tables with a `name`, { from = 1, to = 10 }, or a pattern such as \"days/*.csv\"";

#[derive(Debug, Default)]
pub(super) struct Sweep(Vec<(String, Vec<Value>)>);

/// For each variable, the place of its value, if it has been given one.
pub(super) type Choice = Vec<Option<usize>>;

enum Piece<'a> {
    Text(&'a str),
    /// With what follows its dot.
    Variable(usize, Option<&'a str>),
}

impl Sweep {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn declare(&mut self, name: &str, values: &Value, home: &Path) -> Result<()> {
        if !is_word(name) || format!("{{{name}}}") == DATA || super::intervals::is_column(name) {
            let remedy = "use small letters, digits, - and _, and neither `data` nor a column of the sweep's table";
            return Err(Error::new(format!("a variable cannot be called {}", quote(name)), remedy));
        }
        let refusal = |cause: &str| Error::new(format!("{} {cause}", quote(name)), FORMS);
        let values = match values {
            Value::Array(own) => own.clone(),
            Value::String(pattern) => matching(pattern, home)?,
            Value::Table(own) if own.len() == 2 => {
                let [from, to] = ["from", "to"].map(|key| own.get(key).and_then(Value::as_integer));
                let (from, to) =
                    from.zip(to).ok_or_else(|| refusal("is no range of whole numbers"))?;
                (from..=to).take(MOST_RUNS + 1).map(Value::from).collect()
            }
            _ => return Err(refusal("has no values to sweep")),
        };
        in_range(&format!("the number of values of {}", quote(name)), values.len(), 1..=MOST_RUNS)?;
        let mut seen = HashSet::new();
        for own in &values {
            let label = label(own).ok_or_else(|| refusal("has a value without a name"))?;
            if name == SEED && own.as_integer().is_none_or(|own| own < 0) {
                return Err(Error::new(
                    format!("{} is no seed", quote(&label)),
                    "give whole numbers from 0",
                ));
            } else if !seen.insert(label.clone()) {
                return Err(Error::new(
                    format!("{} has the value {} twice", quote(name), quote(&label)),
                    "give it once",
                ));
            }
        }
        self.0.push((name.into(), values));
        Ok(())
    }

    pub fn place_of(&self, name: &str) -> Result<usize> {
        self.0.iter().position(|own| own.0 == name).ok_or_else(|| {
            let error = Error::new(
                format!("there is no variable {}", quote(name)),
                "give its values under [sweep]",
            );
            match self.is_empty() {
                true => error,
                false => error.or_else(&format!(
                    "use one of {}",
                    quoted_list(self.0.iter().map(|own| &own.0))
                )),
            }
        })
    }

    /// One for each run of the stage with this output.
    pub fn choices(&self, output: &str) -> Result<Vec<Choice>> {
        self.extended(&vec![None; self.0.len()], &self.pieces(output)?)
    }

    pub fn labels(&self, choice: &Choice) -> Vec<(String, String)> {
        let own = self.0.iter().zip(choice);
        own.filter_map(|((name, values), own)| Some((name.clone(), label(&values[(*own)?])?)))
            .collect()
    }

    pub fn seed(&self, choice: &Choice) -> Option<u64> {
        let own = self.place_of(SEED).ok()?;
        self.0[own].1[choice[own]?].as_integer()?.try_into().ok()
    }

    /// Puts values in the place of variables. Those that the choice leaves open give a list.
    pub fn fill(&self, value: &Value, choice: &Choice) -> Result<Value> {
        match value {
            Value::Array(items) => {
                let items =
                    items.iter().map(|own| self.fill(own, choice)).collect::<Result<Vec<_>>>()?;
                Ok(Value::Array(
                    items
                        .into_iter()
                        .flat_map(|own| own.as_array().cloned().unwrap_or(vec![own]))
                        .collect(),
                ))
            }
            Value::String(text) => {
                let pieces = self.pieces(text)?;
                match &self.extended(choice, &pieces)?[..] {
                    [only] if only == choice => self.joined(&pieces, choice),
                    all => all
                        .iter()
                        .map(|own| self.joined(&pieces, own))
                        .collect::<Result<_>>()
                        .map(Value::Array),
                }
            }
            other => Ok(other.clone()),
        }
    }

    /// The first variable changes slowest.
    fn extended(&self, choice: &Choice, pieces: &[Piece]) -> Result<Vec<Choice>> {
        let mut all = vec![choice.clone()];
        for (place, (_, values)) in self.0.iter().enumerate().filter(|own| choice[own.0].is_none())
        {
            if pieces.iter().any(|own| matches!(own, Piece::Variable(own, _) if *own == place)) {
                in_range("the number of runs", all.len() * values.len(), 1..=MOST_RUNS)?;
                let with = |mut own: Choice, value| {
                    own[place] = Some(value);
                    own
                };
                all = all
                    .iter()
                    .flat_map(|own| (0..values.len()).map(|value| with(own.clone(), value)))
                    .collect();
            }
        }
        Ok(all)
    }

    /// A variable that stands alone keeps its type.
    fn joined(&self, pieces: &[Piece], choice: &Choice) -> Result<Value> {
        let value = |piece: &Piece| match *piece {
            Piece::Text(own) => Ok(Value::from(own)),
            Piece::Variable(place, key) => {
                let (name, values) = &self.0[place];
                part_of(&values[choice[place].unwrap_or(0)], key).ok_or_else(|| {
                    let cause = format!(
                        "a value of {} has no {}",
                        quote(name),
                        quote(key.unwrap_or("name"))
                    );
                    Error::new(
                        cause,
                        "give each of its tables that key; a file name has only `stem`",
                    )
                })
            }
        };
        let text = |piece| {
            label(&value(piece)?).ok_or_else(|| {
                Error::new("a list cannot be part of a text", "let the variable stand alone")
            })
        };
        match pieces {
            [only] => value(only),
            _ => pieces.iter().map(text).collect::<Result<_>>().map(Value::String),
        }
    }

    /// Braces round anything but a word are text.
    fn pieces<'a>(&self, text: &'a str) -> Result<Vec<Piece<'a>>> {
        let (mut pieces, mut done) = (Vec::new(), 0);
        for (start, _) in text.match_indices('{').filter(|own| !text[own.0..].starts_with(DATA)) {
            let Some((inside, _)) = text[start + 1..].split_once('}') else { break };
            let (name, key) =
                inside.split_once('.').map_or((inside, None), |own| (own.0, Some(own.1)));
            if is_word(name) && key.is_none_or(is_word) {
                pieces.extend((start > done).then(|| Piece::Text(&text[done..start])));
                pieces.push(Piece::Variable(self.place_of(name)?, key));
                done = start + inside.len() + 2;
            }
        }
        pieces.extend((done < text.len()).then(|| Piece::Text(&text[done..])));
        Ok(pieces)
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(|own: char| own.is_ascii_lowercase())
        && text.chars().all(|own| matches!(own, 'a'..='z' | '0'..='9' | '-' | '_'))
}

fn part_of(value: &Value, key: Option<&str>) -> Option<Value> {
    match (value, key) {
        (Value::Table(own), key) => own.get(key.unwrap_or("name")).cloned(),
        (Value::String(path), Some("stem")) => Path::new(path.strip_suffix(".gz").unwrap_or(path))
            .file_stem()?
            .to_str()
            .map(Value::from),
        (_, key) => key.is_none().then(|| value.clone()),
    }
}

fn label(value: &Value) -> Option<String> {
    match value {
        Value::String(own) => Some(own.clone()),
        Value::Float(own) => Some(own.to_string()),
        Value::Table(own) => label(own.get("name")?),
        Value::Array(_) => None,
        other => Some(other.to_string()),
    }
}

/// In order of name, and written as the pattern is.
fn matching(pattern: &str, home: &Path) -> Result<Vec<Value>> {
    let (root, shown, rest) = match pattern.strip_prefix(&format!("{DATA}/")) {
        Some(rest) => (data_folder()?, DATA, rest),
        None => (absolute(home)?, "", pattern),
    };
    let whole = Path::new(&glob::Pattern::escape(&root.to_string_lossy())).join(rest);
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let found = glob::glob_with(&whole.to_string_lossy(), options)
        .map_err(|e| Error::new(format!("{} is no pattern: {}", quote(pattern), e.msg), FORMS))?;
    let mut values = Vec::new();
    for path in found.take(MOST_RUNS + 1) {
        let path = path.map_err(|e| Error::reading(e.path(), e.error()))?;
        let path = Path::new(shown).join(path.strip_prefix(&root).unwrap_or(&path));
        values.push(path.to_string_lossy().into_owned().into());
    }
    if values.is_empty() {
        return Err(Error::new(
            format!("no file matches {}", quote(pattern)),
            "write the pattern from the pipeline file's folder, or give a list",
        ));
    }
    Ok(values)
}

//! The variables of a pipeline's sweep, and how their values are filled into the keys of a stage.
//!
//! A stage runs once for each combination of the variables in the name of its output. The *label*
//! of a value is the text that stands for it in a file name and in the sweep's table.

use std::collections::HashSet;
use std::path::Path;

use flaneur_base::{DATA, Error, Result, data_folder, in_range, quote, quoted_list};
use toml::Value;

use super::table::is_column;
use crate::tasks::absolute;

pub(super) const MOST_RUNS: usize = 20_000;
pub(super) const SEED: &str = "seed";
/// The remedy for a variable whose values cannot be read.
const ALLOWED_FORMS: &str = "give a list of values or of tables with a `name`, { from = 1, to = 10 }, or a pattern such as \"days/*.csv\"";

/// The `[sweep]` table of a pipeline file.
#[derive(Debug, Default)]
pub(super) struct SweepVariables {
    /// They are in the order of the file.
    variables: Vec<SweepVariable>,
}

#[derive(Debug)]
struct SweepVariable {
    name: String,
    values: Vec<Value>,
}

/// For each variable, the index of its chosen value, or `None` if none is chosen.
pub(super) type Combination = Vec<Option<usize>>;

/// A part of a text such as `samples-{day.stem}.parquet`.
enum TemplatePart<'a> {
    Text(&'a str),
    /// `key` is what follows the dot, if there is one.
    Variable {
        index: usize,
        key: Option<&'a str>,
    },
}

impl SweepVariables {
    pub fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    /// Adds a variable. `values` is a list, a range, or a pattern of files within the folder `home`.
    pub fn declare(&mut self, name: &str, values: &Value, home: &Path) -> Result<()> {
        let is_reserved = format!("{{{name}}}") == DATA || is_column(name);
        if !is_word(name) || is_reserved {
            let remedy = "use small letters, digits, - and _, and neither `data` nor a column of the sweep's table";
            return Err(Error::new(format!("a variable cannot be called {}", quote(name)), remedy));
        }
        let refusal = |cause: &str| Error::new(format!("{} {cause}", quote(name)), ALLOWED_FORMS);
        let values = match values {
            Value::Array(list) => list.clone(),
            Value::String(pattern) => matching_files(pattern, home)?,
            Value::Table(range) if range.len() == 2 => {
                let [from, to] =
                    ["from", "to"].map(|key| range.get(key).and_then(Value::as_integer));
                let (from, to) =
                    from.zip(to).ok_or_else(|| refusal("is no range of whole numbers"))?;
                // One value too many is enough for the check below to refuse a huge range.
                (from..=to).take(MOST_RUNS + 1).map(Value::from).collect()
            }
            _ => return Err(refusal("has no values to sweep")),
        };
        in_range(&format!("the number of values of {}", quote(name)), values.len(), 1..=MOST_RUNS)?;
        let mut seen_labels = HashSet::new();
        for value in &values {
            let label = label(value).ok_or_else(|| refusal("has a value without a name"))?;
            if name == SEED && value.as_integer().is_none_or(|seed| seed < 0) {
                return Err(Error::new(
                    format!("{} is no seed", quote(&label)),
                    "give whole numbers from 0",
                ));
            } else if !seen_labels.insert(label.clone()) {
                return Err(Error::new(
                    format!("{} has the value {} twice", quote(name), quote(&label)),
                    "give it once",
                ));
            }
        }
        self.variables.push(SweepVariable { name: name.into(), values });
        Ok(())
    }

    /// The index of the variable with this name. The error lists the known names.
    pub fn index_of(&self, name: &str) -> Result<usize> {
        let names = || self.variables.iter().map(|variable| &variable.name);
        names().position(|known| known == name).ok_or_else(|| {
            let error = Error::new(
                format!("there is no variable {}", quote(name)),
                "give its values under [sweep]",
            );
            match self.is_empty() {
                true => error,
                false => error.or_else(&format!("use one of {}", quoted_list(names()))),
            }
        })
    }

    /// Every combination of the variables that `template` names.
    pub fn combinations_in(&self, template: &str) -> Result<Vec<Combination>> {
        self.completions(&vec![None; self.variables.len()], &self.parse_template(template)?)
    }

    /// The name of each variable that has a value in `combination`, and the label of that value.
    pub fn labels(&self, combination: &Combination) -> Vec<(String, String)> {
        let name_and_label = |(variable, chosen): (&SweepVariable, &Option<usize>)| {
            Some((variable.name.clone(), label(&variable.values[(*chosen)?])?))
        };
        self.variables.iter().zip(combination).filter_map(name_and_label).collect()
    }

    /// The value of the variable `seed`, if `combination` has one.
    pub fn seed(&self, combination: &Combination) -> Option<u64> {
        let index = self.index_of(SEED).ok()?;
        self.variables[index].values[combination[index]?].as_integer()?.try_into().ok()
    }

    /// Replaces the variables in a stage's setting by their values.
    ///
    /// If a text has a variable for which `combination` has no value, the text becomes a list. The
    /// list has one text for each value of that variable.
    pub fn fill(&self, setting: &Value, combination: &Combination) -> Result<Value> {
        match setting {
            Value::Array(elements) => {
                let mut flattened = Vec::new();
                for element in elements {
                    match self.fill(element, combination)? {
                        Value::Array(several) => flattened.extend(several),
                        single => flattened.push(single),
                    }
                }
                Ok(Value::Array(flattened))
            }
            Value::String(template) => {
                let parts = self.parse_template(template)?;
                match &self.completions(combination, &parts)?[..] {
                    // Every variable in the text has a value, so the setting stays a single value.
                    [only] if only == combination => self.substitute(&parts, combination),
                    completions => completions
                        .iter()
                        .map(|completion| self.substitute(&parts, completion))
                        .collect::<Result<_>>()
                        .map(Value::Array),
                }
            }
            other => Ok(other.clone()),
        }
    }

    /// Returns every way to complete `partial`. Each variable that occurs in `parts`, and has no
    /// value in `partial`, takes each of its values in turn. The first variable changes slowest.
    fn completions(
        &self,
        partial: &Combination,
        parts: &[TemplatePart],
    ) -> Result<Vec<Combination>> {
        let is_in_template = |wanted: usize| {
            parts.iter().any(
                |part| matches!(part, TemplatePart::Variable { index, .. } if *index == wanted),
            )
        };
        let mut combinations = vec![partial.clone()];
        for (index, variable) in self.variables.iter().enumerate() {
            if partial[index].is_none() && is_in_template(index) {
                let count = variable.values.len();
                in_range("the number of runs", combinations.len() * count, 1..=MOST_RUNS)?;
                let with_value = |mut combination: Combination, chosen| {
                    combination[index] = Some(chosen);
                    combination
                };
                combinations = combinations
                    .iter()
                    .flat_map(|start| (0..count).map(|chosen| with_value(start.clone(), chosen)))
                    .collect();
            }
        }
        Ok(combinations)
    }

    /// Replaces each variable by its value, and joins the parts into one text. If a variable is the
    /// only part, its value keeps its type, so a number stays a number.
    fn substitute(&self, parts: &[TemplatePart], combination: &Combination) -> Result<Value> {
        let value_of = |part: &TemplatePart| match *part {
            TemplatePart::Text(text) => Ok(Value::from(text)),
            TemplatePart::Variable { index, key } => {
                let SweepVariable { name, values } = &self.variables[index];
                // `fill` has chosen a value for each variable in `parts`, so the 0 is never used.
                field_of(&values[combination[index].unwrap_or(0)], key).ok_or_else(|| {
                    let key = key.unwrap_or("name");
                    Error::new(
                        format!("a value of {} has no {}", quote(name), quote(key)),
                        "give each of its tables that key; a file name has only `stem`",
                    )
                })
            }
        };
        let text_of = |part| {
            label(&value_of(part)?).ok_or_else(|| {
                Error::new("a list cannot be part of a text", "let the variable stand alone")
            })
        };
        match parts {
            [only] => value_of(only),
            _ => parts.iter().map(text_of).collect::<Result<_>>().map(Value::String),
        }
    }

    /// Splits a text at each `{name}` or `{name.key}`. Braces around anything else are plain text.
    fn parse_template<'a>(&self, text: &'a str) -> Result<Vec<TemplatePart<'a>>> {
        let mut parts = Vec::new();
        let mut parsed_to = 0;
        // `{data}` stands for the folder of the public recordings, and is not a variable.
        let braces = text.match_indices('{').map(|(start, _)| start);
        for start in braces.filter(|&start| !text[start..].starts_with(DATA)) {
            let Some((inside, _)) = text[start + 1..].split_once('}') else { break };
            let (name, key) =
                inside.split_once('.').map_or((inside, None), |(name, key)| (name, Some(key)));
            if is_word(name) && key.is_none_or(is_word) {
                if start > parsed_to {
                    parts.push(TemplatePart::Text(&text[parsed_to..start]));
                }
                parts.push(TemplatePart::Variable { index: self.index_of(name)?, key });
                parsed_to = start + inside.len() + "{}".len();
            }
        }
        if parsed_to < text.len() {
            parts.push(TemplatePart::Text(&text[parsed_to..]));
        }
        Ok(parts)
    }
}

/// Whether a text can be the name of a variable or of a key.
fn is_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_lowercase())
        && text.chars().all(|character| matches!(character, 'a'..='z' | '0'..='9' | '-' | '_'))
}

/// Returns the part of a variable's value that `{name.key}` selects: a field of a table, or the stem
/// of a file name. Without a key, it returns a table's `name`, or else the value itself.
fn field_of(value: &Value, key: Option<&str>) -> Option<Value> {
    match (value, key) {
        (Value::Table(table), key) => table.get(key.unwrap_or("name")).cloned(),
        (Value::String(path), Some("stem")) => Path::new(path.strip_suffix(".gz").unwrap_or(path))
            .file_stem()?
            .to_str()
            .map(Value::from),
        (_, key) => key.is_none().then(|| value.clone()),
    }
}

/// How a value is written in a file name and in the sweep's table. A list has no label.
fn label(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Float(number) => Some(number.to_string()),
        Value::Table(table) => label(table.get("name")?),
        Value::Array(_) => None,
        other => Some(other.to_string()),
    }
}

/// The paths that match `pattern`, sorted by name. Like the pattern, they are relative to `home` or
/// start with `{data}`.
fn matching_files(pattern: &str, home: &Path) -> Result<Vec<Value>> {
    // `prefix` takes the place of `root` in the paths that are returned.
    let (root, prefix, rest) = match pattern.strip_prefix(&format!("{DATA}/")) {
        Some(rest) => (data_folder()?, DATA, rest),
        None => (absolute(home)?, "", pattern),
    };
    let full_pattern = Path::new(&glob::Pattern::escape(&root.to_string_lossy())).join(rest);
    let options =
        glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let found = glob::glob_with(&full_pattern.to_string_lossy(), options).map_err(|e| {
        Error::new(format!("{} is no pattern: {}", quote(pattern), e.msg), ALLOWED_FORMS)
    })?;
    let mut values = Vec::new();
    // One path too many is enough for the caller to refuse the pattern.
    for path in found.take(MOST_RUNS + 1) {
        let path = path.map_err(|e| Error::reading(e.path(), e.error()))?;
        let path = Path::new(prefix).join(path.strip_prefix(&root).unwrap_or(&path));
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

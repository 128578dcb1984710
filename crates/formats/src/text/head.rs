//! Finds a table in the first lines of a text: its separator, its header and its first row.

use std::ops::ControlFlow;

use super::number::as_number;
use super::split::{Separator, bare};
use crate::heading::Headings;
use crate::role::{ColumnRole, Mapping};

/// A table may stand below a title or comments of up to this many lines.
const TITLE_LINES: usize = 200;
/// Longer lines belong to no table.
const LONGEST_LINE: usize = 1 << 16;
const SAMPLE_ROWS: usize = 1000;
/// After the first rows, the sample takes one line in this many.
const SAMPLE_STRIDE: u32 = 50;

/// What a table's start says about it.
#[derive(Debug, Default)]
pub(crate) struct Head {
    pub headings: Option<Headings>,
    /// Whether the headings stood in a comment.
    pub is_commented: bool,
    /// Whether numbers were stored as numbers, so that their decimal marks need no check.
    pub is_typed: bool,
    /// The `#` lines above the first row, without the `#`.
    pub comments: Vec<String>,
    /// The first rows, and then some rows spread over the rest of the first block of text.
    pub sample: Vec<Vec<String>>,
    /// The line of the header, or else of the first row.
    pub line: u32,
}

/// Where the rows start.
pub(super) struct TableBody {
    pub separator: Separator,
    pub offset: usize,
    pub line: u32,
    /// The number of lines skipped above a table without a header. They could be damaged rows.
    pub skipped: usize,
    pub has_known_header: bool,
}

impl Head {
    /// Finds the table in the start of a text. Returns `None` if nothing there looks like one.
    pub(super) fn find(text: &str, mapping: &Mapping) -> Option<(Self, TableBody)> {
        let lines = text.split_inclusive('\n').take(TITLE_LINES);
        let lines: Vec<_> = lines.take_while(|line| line.len() < LONGEST_LINE).collect();
        let uncommented =
            || lines.iter().copied().enumerate().filter(|(_, l)| comment(l).is_none());
        let first_row = uncommented().find_map(|(at, line)| Some((at, separator_of_row(line)?)));
        let known_header = named_header(uncommented(), mapping);
        // Without known names, the header is the line above the first row, if it has as many fields
        // and at least three words.
        let header = known_header.or_else(|| match first_row {
            Some((row, separator)) => {
                let lines_above = uncommented().take_while(|(at, _)| *at < row);
                let (at, line) = lines_above.filter(|(_, line)| !line.trim().is_empty()).last()?;
                let fields = separator.fields(line);
                let is_header =
                    fields.len() == separator.fields(lines[row]).len() && word_count(&fields) > 2;
                is_header.then_some((at, separator))
            }
            // No row was found. A line of words is still taken as the header, so that a later error
            // can list the supposed columns.
            None => uncommented().find_map(|(at, line)| Some((at, separator_of_words(line)?))),
        });
        let (top_line, separator) = header.or(first_row)?;
        let comments: Vec<_> = lines[..top_line].iter().filter_map(|line| comment(line)).collect();
        let mut head = Self { line: top_line as u32 + 1, ..Self::default() };
        let mut body_start = top_line;
        if header.is_some() {
            let mut headings = Headings::new(separator.fields(lines[top_line]));
            let has_units =
                lines.get(top_line + 1).is_some_and(|l| headings.take_units(&separator.fields(l)));
            head.headings = Some(headings);
            body_start += if has_units { 2 } else { 1 };
        } else {
            head.headings = commented_header(&comments, separator.fields(lines[top_line]).len());
            head.is_commented = head.headings.is_some();
        }
        head.comments = comments.into_iter().map(str::to_owned).collect();
        let offset = lines[..body_start].iter().map(|line| line.len()).sum();
        head.sample = sample(&text[offset..], separator);
        let is_title =
            |&(above, line): &(usize, &str)| above < top_line && !separator.fields(line).is_empty();
        let skipped = if header.is_some() { 0 } else { uncommented().filter(is_title).count() };
        Some((
            head,
            TableBody {
                separator,
                offset,
                line: body_start as u32 + 1,
                skipped,
                has_known_header: known_header.is_some(),
            },
        ))
    }

    /// The number of fields in the first row, without empty ones at its end.
    pub fn width(&self) -> usize {
        let first = self.sample.first().map_or(&[][..], Vec::as_slice);
        first.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn texts(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample.iter().filter_map(move |row| row.get(column).map(String::as_str))
    }

    pub fn numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        self.texts(column).filter_map(as_number)
    }

    /// Whether there is no header, and each of `columns` has a whole number in at least 80% of the
    /// sampled rows.
    pub fn is_bare_with_whole(&self, columns: &[usize]) -> bool {
        let is_whole = |&column: &usize| {
            let whole = self.numbers(column).filter(|value| value.fract() == 0.0).count();
            whole * 10 >= self.sample.len() * 8
        };
        self.headings.is_none() && columns.iter().all(is_whole)
    }

    /// Whether the header has all of these names.
    pub fn has(&self, names: &[&str]) -> bool {
        self.headings.as_ref().is_some_and(|all| names.iter().all(|name| all.has(&[name])))
    }

    /// The value in a comment such as `# framerate: 25 fps`.
    pub fn setting(&self, names: &[&str]) -> Option<String> {
        self.comments.iter().find_map(|comment| {
            let (name, value) = comment.split_once([':', '='])?;
            let value = value.trim().trim_end_matches([';', ',', '"', '\t']).to_lowercase();
            names.contains(&name.trim().to_lowercase().as_str()).then_some(value)
        })
    }
}

/// The text after the `#`, if the line is a comment.
fn comment(line: &str) -> Option<&str> {
    line.trim().trim_start_matches('"').strip_prefix('#').map(str::trim)
}

/// The number of fields that start with a letter.
fn word_count(fields: &[String]) -> usize {
    fields.iter().filter(|field| field.starts_with(char::is_alphabetic)).count()
}

/// Finds a separator, other than blanks, that splits the line into at least three words.
fn separator_of_words(line: &str) -> Option<Separator> {
    let mut separators = Separator::ALL.into_iter().filter(|&s| s != Separator::Blanks);
    separators.find(|separator| word_count(&separator.fields(line)) > 2)
}

/// The separator that makes the line a row of mostly numbers.
fn separator_of_row(line: &str) -> Option<Separator> {
    // The separator that gives the most numbers wins. In a tie, a separator is preferred if it does
    // not make the first field empty.
    let score_of = |separator: Separator| {
        let fields = separator.fields(line);
        let number_count = fields.iter().filter(|field| as_number(field).is_some()).count();
        let starts_empty =
            separator != Separator::Blanks && fields.first().is_some_and(String::is_empty);
        let is_row = number_count >= 2 && fields.len() > 2 && number_count >= word_count(&fields);
        is_row.then_some((number_count, !starts_empty))
    };
    // `max_by_key` takes the last of equals, so reversing lets the earlier separator win a tie.
    let scored = Separator::ALL.into_iter().rev().filter_map(|s| Some((s, score_of(s)?)));
    scored.max_by_key(|&(_, score)| score).map(|(separator, _)| separator)
}

/// Finds the line and separator that give the most known column names. The first wins a tie.
fn named_header<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    mapping: &Mapping,
) -> Option<(usize, Separator)> {
    let mut best = None::<(usize, usize, Separator)>;
    for (line_index, line) in lines {
        let has_separator = |separator: &Separator| match separator {
            Separator::Byte(byte) => line.contains(char::from(*byte)),
            Separator::Blanks => true,
        };
        // A header stands above the rows, so once a header is found, the next row ends the search.
        if best.is_some() && separator_of_row(line).is_some() {
            break;
        }
        for separator in Separator::ALL.into_iter().filter(has_separator) {
            let headings = Headings::new(separator.fields(line));
            let known =
                ColumnRole::ALL.into_iter().filter(|&role| mapping.is_named(role, &headings));
            // Each known name scores 2, and a header needs two known names. Blanks also occur
            // inside names and titles. So a line that is split at blanks loses 3 points, and needs
            // three known names.
            let penalty = if separator == Separator::Blanks { 3 } else { 0 };
            let score = (2 * known.count()).saturating_sub(penalty);
            if score >= 3 && best.is_none_or(|(best_score, ..)| score > best_score) {
                best = Some((score, line_index, separator));
            }
        }
    }
    best.map(|(_, line_index, separator)| (line_index, separator))
}

/// Finds the last comment that is a header, such as `# id frame x/cm y/cm`. It must either name all
/// `width` columns, among them a time, x and y, or start with id, frame, x and y.
fn commented_header(comments: &[&str], width: usize) -> Option<Headings> {
    comments.iter().rev().find_map(|comment| {
        Separator::ALL.into_iter().find_map(|separator| {
            let mut fields = separator.fields(comment);
            fields.retain(|field| !field.is_empty());
            let name_count = fields.len();
            fields.resize(width, String::new());
            let mut headings = Headings::new(fields);
            let mut column_of = |role: ColumnRole| headings.optional(role.names()).ok().flatten();
            let [id, frame, x, y] =
                [ColumnRole::Id, ColumnRole::Frame, ColumnRole::X, ColumnRole::Y]
                    .map(&mut column_of);
            let has_time = frame.or(column_of(ColumnRole::Time)).is_some();
            let names_all_columns = name_count == width && has_time && x.is_some() && y.is_some();
            let starts_as_usual = [id, frame, x, y] == [0, 1, 2, 3].map(Some);
            (names_all_columns || starts_as_usual).then(|| headings.unused())
        })
    })
}

/// Takes the first rows of a table, and after those a few that are evenly spread.
fn sample(body: &str, separator: Separator) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let _ = separator.for_each_row(body, |row| {
        let is_due = rows.len() < SAMPLE_ROWS || row.line.is_multiple_of(SAMPLE_STRIDE);
        if is_due && !row.starts_with_hash {
            rows.push(row.fields.iter().map(|field| bare(field).to_owned()).collect());
        }
        ControlFlow::<()>::Continue(())
    });
    rows
}

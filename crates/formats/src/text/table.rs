//! Reads a table in text. Several blocks of lines are parsed in parallel.

use std::ops::ControlFlow;

use flaneur_base::{Error, LEGACY_NOTE, Result, counted};
use rayon::prelude::*;

use super::head::{Head, TableBody};
use super::number::GROUPED;
use super::record::{CUT_OFF, DecimalMarks, TextRow};
use super::split::Separator;
use crate::heading::Headings;
use crate::input::{TextBlock, TextStream};
use crate::role::Mapping;
use crate::unit::DecimalMark;

const BLOCKS_AT_ONCE: usize = 8;

/// A table in text whose header has been found, and whose rows are still to be read.
pub(crate) struct TextTable {
    pub head: Head,
    pub decimal: Option<DecimalMark>,
    body: TableBody,
    text: TextStream,
}

impl TextTable {
    /// Finds the table at the start of a text, and moves on to its first row.
    pub fn find(mut text: TextStream, mapping: &Mapping) -> Option<Self> {
        let (head, body) = Head::find(&text.ahead.text, mapping)?;
        text.ahead =
            TextBlock { text: text.ahead.text.split_off(body.offset), first_line: body.line };
        Some(Self { head, decimal: None, body, text })
    }

    pub fn has_known_header(&self) -> bool {
        self.body.has_known_header
    }

    /// Reads all rows, and returns notes. A chunk collects the results of one block. `parse` puts
    /// each row into its chunk, on any thread, and `gather` gets the chunks in order. An error from
    /// `parse` is given the line of its row.
    pub fn read<Chunk: Default + Send>(
        mut self,
        headings: &Headings,
        parse: impl Fn(&TextRow, &mut Chunk) -> Result<()> + Sync,
        mut gather: impl FnMut(Chunk) -> Result<()> + Send,
    ) -> Result<Vec<String>> {
        let (separator, decimal) = (self.body.separator, self.decimal);
        let mut last_block = TextBlock::default();
        let mut parsed = Vec::new();
        // These are the first lines with a decimal point and with a decimal comma.
        let (mut point_line, mut comma_line) = (None, None);
        let mut blocks = self.next_blocks()?;
        // Each pass parses some blocks. Meanwhile it gathers the chunks of the pass before, and
        // reads the blocks for the next pass.
        while !blocks.is_empty() || !parsed.is_empty() {
            let earlier: Vec<Result<(Chunk, DecimalMarks)>> = parsed;
            let gather_and_read = || {
                for outcome in earlier {
                    let (chunk, marks) = outcome?;
                    point_line = point_line.or(marks.point.get());
                    comma_line = comma_line.or(marks.comma.get());
                    check_marks(point_line, comma_line)?;
                    gather(chunk)?;
                }
                self.next_blocks()
            };
            let parse_one = |block| parse_block(block, separator, decimal, headings, &parse);
            let next;
            (next, parsed) =
                rayon::join(gather_and_read, || blocks.par_iter().map(parse_one).collect());
            last_block = blocks.pop().unwrap_or(last_block);
            blocks = next?;
        }
        let mut notes = Vec::new();
        if self.text.is_legacy {
            notes.push(LEGACY_NOTE.to_owned());
        }
        if self.body.skipped > 0 {
            notes.push(format!(
                "took {} above the first row for a title",
                counted(self.body.skipped, "line")
            ));
        }
        check_ending(&last_block, &mut notes)?;
        Ok(notes)
    }

    fn next_blocks(&mut self) -> Result<Vec<TextBlock>> {
        std::iter::from_fn(|| self.text.next_block().transpose()).take(BLOCKS_AT_ONCE).collect()
    }
}

/// Parses the rows of one block into a chunk, and stops at the first error. Also returns where each
/// decimal mark was first seen.
fn parse_block<Chunk: Default>(
    block: &TextBlock,
    separator: Separator,
    decimal: Option<DecimalMark>,
    headings: &Headings,
    parse: &impl Fn(&TextRow, &mut Chunk) -> Result<()>,
) -> Result<(Chunk, DecimalMarks)> {
    let mut chunk = Chunk::default();
    let marks = DecimalMarks::default();
    let width = headings.named();
    let outcome = separator.for_each_row(&block.text, |row| {
        let record = TextRow {
            line: block.first_line + row.line,
            row,
            headings,
            width,
            marks: &marks,
            decimal,
        };
        if record.is_remark() {
            return ControlFlow::Continue(());
        }
        match parse(&record, &mut chunk) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => ControlFlow::Break(error.at_line(record.line.into())),
        }
    });
    match outcome {
        ControlFlow::Continue(()) => Ok((chunk, marks)),
        ControlFlow::Break(error) => Err(error),
    }
}

/// Refuses a table that has both decimal marks. The arguments give the line on which each mark was
/// first seen.
fn check_marks(point_line: Option<u32>, comma_line: Option<u32>) -> Result<()> {
    let (Some(point), Some(comma)) = (point_line, comma_line) else { return Ok(()) };
    let cause =
        format!("a number here has another decimal mark than one on line {}", point.min(comma));
    Err(Error::new(cause, GROUPED).at_line(point.max(comma).into()))
}

/// Checks whether a file without a last line break was cut off. Many complete files lack that
/// break, so this normally only adds a note. If the last number also has fewer decimals than the
/// numbers above it, the file was cut in the middle of that number, which is an error.
fn check_ending(last_block: &TextBlock, notes: &mut Vec<String>) -> Result<()> {
    const MOST_COMPARED: usize = 20;
    const FEWEST_COMPARED: usize = 5;
    let text = last_block.text.trim_end_matches([' ', '\t', '\x1a']);
    if text.is_empty() || text.ends_with(['\n', '\r']) {
        return Ok(());
    }
    let decimals_of_last_field = |line: &str| {
        let field = line.trim_end().rsplit([',', ';', '\t', ' ', '|']).next()?;
        let decimal_count = field.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        field.parse::<f64>().is_ok().then_some(decimal_count)
    };
    // The last line's count comes first.
    let decimal_counts: Vec<usize> =
        text.lines().rev().take(MOST_COMPARED + 1).map_while(decimals_of_last_field).collect();
    if decimal_counts.len() > FEWEST_COMPARED
        && decimal_counts[1..].iter().all(|&above| decimal_counts[0] < above)
    {
        let cause = "the last number is shorter than those above it, so the file seems cut off";
        let line = u64::from(last_block.first_line) + text.lines().count() as u64 - 1;
        return Err(Error::new(cause, CUT_OFF).at_line(line));
    }
    notes.push("the last line has no line break; check that the file is not cut off".into());
    Ok(())
}

//! Reads a table in text, several blocks at once.

use std::ops::ControlFlow;

use flaneur_base::{Error, LEGACY_NOTE, Result, counted};
use rayon::prelude::*;

use super::head::{Body, Head};
use super::record::{Marks, Record};
use super::split::Separator;
use super::{CUT_OFF, GROUPED};
use crate::DecimalMark;
use crate::heading::Headings;
use crate::input::{Block, TextStream};
use crate::role::Mapping;

const BLOCKS_AT_ONCE: usize = 8;

pub(crate) struct Table {
    pub head: Head,
    pub decimal: Option<DecimalMark>,
    body: Body,
    text: TextStream,
}

impl Table {
    pub fn find(mut text: TextStream, mapping: &Mapping) -> Option<Self> {
        let (head, body) = Head::find(&text.ahead.text, mapping)?;
        text.ahead = Block { text: text.ahead.text.split_off(body.offset), first_line: body.line };
        Some(Self { head, decimal: None, body, text })
    }

    pub fn has_known_header(&self) -> bool {
        self.body.has_known_header
    }

    /// Has `parse` put each row into a chunk, on any thread, and hands the chunks to `gather` in
    /// order. An error gets its row's line. Gives notes.
    pub fn read<Chunk: Default + Send>(
        mut self,
        headings: &Headings,
        parse: impl Fn(&Record, &mut Chunk) -> Result<()> + Sync,
        mut gather: impl FnMut(Chunk) -> Result<()> + Send,
    ) -> Result<Vec<String>> {
        let (separator, decimal) = (self.body.separator, self.decimal);
        let (mut marks, mut last, mut parsed) = ([None; 2], Block::default(), Vec::new());
        let mut blocks = self.next_blocks()?;
        while !blocks.is_empty() || !parsed.is_empty() {
            let earlier: Vec<Result<(Chunk, Marks)>> = parsed;
            let gather_and_read = || {
                for outcome in earlier {
                    let (chunk, own) = outcome?;
                    marks = [0, 1].map(|mark| marks[mark].or(own[mark].get()));
                    check_marks(marks)?;
                    gather(chunk)?;
                }
                self.next_blocks()
            };
            let parse_block = |block| parse_block(block, separator, decimal, headings, &parse);
            let next;
            (next, parsed) =
                rayon::join(gather_and_read, || blocks.par_iter().map(parse_block).collect());
            last = blocks.pop().unwrap_or(last);
            blocks = next?;
        }
        let mut notes = Vec::from_iter(self.text.is_legacy.then(|| LEGACY_NOTE.to_owned()));
        if self.body.skipped > 0 {
            notes.push(format!(
                "took {} above the first row for a title",
                counted(self.body.skipped, "line")
            ));
        }
        check_ending(&last, &mut notes)?;
        Ok(notes)
    }

    fn next_blocks(&mut self) -> Result<Vec<Block>> {
        std::iter::from_fn(|| self.text.next_block().transpose()).take(BLOCKS_AT_ONCE).collect()
    }
}

fn parse_block<Chunk: Default>(
    block: &Block,
    separator: Separator,
    decimal: Option<DecimalMark>,
    headings: &Headings,
    parse: &impl Fn(&Record, &mut Chunk) -> Result<()>,
) -> Result<(Chunk, Marks)> {
    let (mut chunk, marks, width) = (Chunk::default(), Marks::default(), headings.named());
    let outcome = separator.for_each_row(&block.text, |row| {
        let record = Record {
            line: block.first_line + row.line,
            row,
            headings,
            width,
            marks: &marks,
            decimal,
        };
        match if record.is_remark() { Ok(()) } else { parse(&record, &mut chunk) } {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => ControlFlow::Break(error.at_line(record.line.into())),
        }
    });
    outcome.break_value().map_or(Ok((chunk, marks)), Err)
}

fn check_marks(first_lines: [Option<u32>; 2]) -> Result<()> {
    let [Some(point), Some(comma)] = first_lines else { return Ok(()) };
    let cause =
        format!("a number here has another decimal mark than one on line {}", point.min(comma));
    let remedy = GROUPED;
    Err(Error::new(cause, remedy).at_line(point.max(comma).into()))
}

/// Many whole files lack the last line break, so that alone gets a note. If the last number is
/// also shorter than those above it, the file was cut in the middle of that number.
fn check_ending(last: &Block, notes: &mut Vec<String>) -> Result<()> {
    const COMPARED: usize = 20;
    let text = last.text.trim_end_matches([' ', '\t', '\x1a']);
    if text.is_empty() || text.ends_with(['\n', '\r']) {
        return Ok(());
    }
    let decimals = |line: &str| {
        let field = line.trim_end().rsplit([',', ';', '\t', ' ', '|']).next()?;
        field.parse::<f64>().ok().map(|_| field.split_once('.').map_or(0, |(_, after)| after.len()))
    };
    let lengths: Vec<usize> = text.lines().rev().take(COMPARED + 1).map_while(decimals).collect();
    if lengths.len() > COMPARED / 4 && lengths[1..].iter().all(|&above| lengths[0] < above) {
        let cause = "the last number is shorter than those above it, so the file seems cut off";
        let line = u64::from(last.first_line) + text.lines().count() as u64 - 1;
        return Err(Error::new(cause, CUT_OFF).at_line(line));
    }
    notes.push("the last line has no line break; check that the file is not cut off".into());
    Ok(())
}

//! Decodes text a block at a time, so that a large file is never in memory.

use std::io::Read;

use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};
use flaneur_base::{Error, Result, empty_file, marked_encoding};
use memchr::{memchr_iter, memrchr, memrchr_iter};

use super::bytes::{ByteStream, unreadable};

const BLOCK_BYTES: usize = 1 << 20;
/// The most bytes of text in a table.
const MAX_STREAMED: u64 = 32 << 30;
/// The most bytes in one line, and in a format that is parsed as a whole.
const MAX_WHOLE: usize = 1 << 30;

/// Whole lines, which end in LF or CRLF. Only a file's last line may lack the line break.
#[derive(Debug, Default)]
pub(crate) struct TextBlock {
    pub text: String,
    pub first_line: u32,
}

/// Decoded text, handed out in blocks of whole lines.
pub(crate) struct TextStream {
    /// The block that is given out next.
    pub ahead: TextBlock,
    /// Whether some of the text was not valid UTF-8, and so was decoded as Windows-1252.
    pub is_legacy: bool,
    /// It is `None` once the end of the input has been read.
    reader: Option<Box<dyn Read + Send>>,
    /// Without a decoder, the bytes are taken as UTF-8, or as Windows-1252 where that fails.
    decoder: Option<Decoder>,
    pending: Vec<u8>,
    /// Whether lines end in a bare CR, once that is known.
    has_bare_returns: Option<bool>,
    next_line: u32,
    total: u64,
}

impl TextStream {
    /// Starts to decode a file. If the file's first bytes show an encoding, that overrides
    /// `named_encoding`, which the user gave.
    pub fn new(input: ByteStream, named_encoding: Option<&'static Encoding>) -> Result<Self> {
        // Some programs put UTF-8's byte-order mark before other text, so that mark is ignored.
        let marked = marked_encoding(&input.head).filter(|&encoding| encoding != UTF_8);
        Self::decoding(input.into_reader(), marked.or(named_encoding))
    }

    pub fn of_text(text: String) -> Result<Self> {
        Self::decoding(std::io::Cursor::new(text), None)
    }

    /// Returns the block that was read ahead, and reads another. Returns `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<TextBlock>> {
        flaneur_base::job::fail_if_stopped()?;
        let next = self.read_block()?;
        let block = std::mem::replace(&mut self.ahead, next);
        Ok((!block.text.is_empty() || !self.ahead.text.is_empty()).then_some(block))
    }

    /// Reads all the remaining text.
    pub fn whole(&mut self) -> Result<String> {
        let mut text = String::new();
        while let Some(block) = self.next_block()? {
            text += &block.text;
            if text.len() > MAX_WHOLE {
                return Err(too_long("the file", MAX_WHOLE as u64));
            }
        }
        Ok(text)
    }

    /// Makes a stream and reads its first block. Fails if there is nothing but blanks.
    fn decoding(
        reader: impl Read + Send + 'static,
        encoding: Option<&'static Encoding>,
    ) -> Result<Self> {
        let mut stream = Self {
            ahead: TextBlock::default(),
            is_legacy: false,
            reader: Some(Box::new(reader)),
            decoder: encoding.map(Encoding::new_decoder),
            pending: Vec::new(),
            has_bare_returns: None,
            next_line: 1,
            total: 0,
        };
        stream.ahead = stream.read_block()?;
        if stream.reader.is_none() && stream.ahead.text.trim().is_empty() {
            return Err(empty_file());
        }
        Ok(stream)
    }

    /// Reads on until there is a line break or the input ends, and returns the whole rows. What
    /// follows them stays in `pending`. At the end of the input, the block is empty.
    fn read_block(&mut self) -> Result<TextBlock> {
        let end = loop {
            let searched_length = self.pending.len();
            self.fill()?;
            let is_at_end = self.reader.is_none();
            if is_at_end {
                break self.pending.len();
            } else if memrchr(b'\n', &self.pending[searched_length..]).is_some() {
                break end_of_rows(&self.pending);
            } else if self.pending.len() > MAX_WHOLE {
                return Err(too_long("the line", MAX_WHOLE as u64).at_line(self.next_line.into()));
            }
        };
        let rest = self.pending.split_off(end);
        let mut bytes = std::mem::replace(&mut self.pending, rest);
        // A byte-order mark at the start of the file is not part of the text.
        if self.next_line == 1 && bytes.starts_with("\u{feff}".as_bytes()) {
            bytes.drain(..3);
        }
        let first_line = self.next_line;
        self.next_line = first_line.saturating_add(memchr_iter(b'\n', &bytes).count() as u32);
        if self.next_line > u32::MAX / 2 {
            return Err(Error::new("the file has over two billion lines", "split it by time"));
        }
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            self.is_legacy = true;
            WINDOWS_1252.decode(error.as_bytes()).0.into_owned()
        });
        Ok(TextBlock { text, first_line })
    }

    /// Reads and decodes one more block of bytes into `pending`.
    fn fill(&mut self) -> Result<()> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        let start = self.pending.len();
        self.pending.reserve(BLOCK_BYTES);
        let count =
            reader.take(BLOCK_BYTES as u64).read_to_end(&mut self.pending).map_err(unreadable)?;
        self.total += count as u64;
        if self.total > MAX_STREAMED {
            return Err(too_long("the file", MAX_STREAMED));
        }
        let is_last_block = count < BLOCK_BYTES;
        if is_last_block {
            self.reader = None;
        }
        if let Some(decoder) = &mut self.decoder {
            // One byte decodes to at most three bytes of UTF-8. The rest is room for a character
            // that the block before left unfinished.
            let mut text = String::with_capacity(3 * count + 64);
            let _ = decoder.decode_to_string(&self.pending[start..], &mut text, is_last_block);
            self.pending.truncate(start);
            self.pending.extend(text.as_bytes());
        }
        let new_bytes = &mut self.pending[start..];
        // The first block decides whether lines end in CR alone. Each CR then becomes LF.
        let has_bare_returns = *self
            .has_bare_returns
            .get_or_insert_with(|| !new_bytes.contains(&b'\n') && new_bytes.contains(&b'\r'));
        if has_bare_returns {
            new_bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        Ok(())
    }
}

/// The offset just after the last line break outside quotes, or else after the last line break.
fn end_of_rows(bytes: &[u8]) -> usize {
    let mut quotes_before = memchr_iter(b'"', bytes).count();
    let mut previous_break = bytes.len();
    // The search runs backwards. A break is outside quotes if an even number of quote characters
    // come before it.
    let outside = memrchr_iter(b'\n', bytes).find(|&at| {
        quotes_before -= memchr_iter(b'"', &bytes[at..previous_break]).count();
        previous_break = at;
        quotes_before.is_multiple_of(2)
    });
    outside.or_else(|| memrchr(b'\n', bytes)).map_or(0, |at| at + 1)
}

fn too_long(what: &str, limit: u64) -> Error {
    Error::new(format!("{what} has more than {} GB of text", limit >> 30), "split it by time")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_hold_whole_rows_and_know_their_lines() {
        let text = "1,\"Zoë\nand\nJörg\",2\n".repeat(BLOCK_BYTES / 7);
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let wide = TextStream::decoding(std::io::Cursor::new(utf16), Some(encoding_rs::UTF_16LE));
        for mut stream in [wide.unwrap(), TextStream::of_text(text.clone()).unwrap()] {
            let (mut all, mut blocks) = (String::new(), 0);
            while let Some(block) = stream.next_block().unwrap() {
                assert!(block.text.starts_with("1,"));
                assert_eq!(block.first_line as usize, all.lines().count() + 1);
                (all, blocks) = (all + &block.text, blocks + 1);
            }
            assert!(all == text && blocks > 2 && !stream.is_legacy);
        }
    }
}

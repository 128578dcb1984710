//! Opens input files, and decodes text however it was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// The note for text that is neither UTF-8 nor UTF-16.
pub const LEGACY_NOTE: &str =
    "the file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8";

/// A decoded text file whose lines end in LF or CRLF.
#[derive(Debug)]
pub struct Text {
    pub content: String,
    /// Set when the encoding had to be assumed.
    pub note: Option<String>,
}

/// Opens a regular file that is not empty, and gives its length. It also records the path as an
/// input of the current job, even if opening fails.
pub fn open_input(path: &Path) -> Result<(File, u64)> {
    crate::job::note_input(path);
    let metadata = path.metadata().map_err(|e| Error::opening(path, &e))?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a pipe or a device" };
        return Err(Error::new(format!("this is {kind}"), "name a file").in_file(path));
    }
    if metadata.len() == 0 {
        return Err(empty_file().in_file(path));
    }
    Ok((File::open(path).map_err(|e| Error::opening(path, &e))?, metadata.len()))
}

/// Reads the first bytes of a file, which are enough to tell its format.
pub fn read_head(path: &Path) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    let (file, _) = open_input(path)?;
    file.take(HEAD as u64).read_to_end(&mut head).map_err(|e| Error::reading(path, e))?;
    Ok(head)
}

/// Reads a text file of at most `limit` bytes. `wanted` says what it should hold: "a WKT floor".
pub fn read_text(path: &Path, wanted: &str, limit: u64) -> Result<Text> {
    let wrong = |kind: &str| {
        Error::new(format!("this is {kind}"), format!("give {wanted} instead")).in_file(path)
    };
    if let Some(kind) = describe_binary(&read_head(path)?) {
        return Err(wrong(kind));
    }
    let (mut file, length) = open_input(path)?;
    if length > limit {
        let cause = format!("it has {} MB, and the limit is {} MB", length >> 20, limit >> 20);
        return Err(Error::new(cause, "split it, or thin it out").in_file(path));
    }
    let mut bytes = Vec::with_capacity(length as usize);
    file.read_to_end(&mut bytes).map_err(|e| Error::reading(path, e))?;
    let mut text = decode(bytes);
    // A file without any LF may end its lines in CR alone.
    if !text.content.contains('\n') {
        text.content = text.content.replace('\r', "\n");
    }
    if text.content.trim().is_empty() {
        return Err(empty_file().in_file(path));
    }
    Ok(text)
}

/// Describes the binary format that starts with these bytes. Returns `None` for text.
pub fn describe_binary(head: &[u8]) -> Option<&'static str> {
    const KINDS: [(&[u8], &str); 9] = [
        (b"PAR1", "a Parquet file"),
        (b"FLANEUR\x1a", "a flaneur library"),
        (b"PK\x03\x04", "a zip archive or a spreadsheet"),
        (b"\x1f\x8b", "a gzip archive"),
        (b"\x89PNG", "a PNG image"),
        (b"\xff\xd8\xff", "a JPEG image"),
        (b"%PDF", "a PDF document"),
        (b"\x89HDF", "an HDF5 file"),
        (b"SQLite format", "an SQLite database"),
    ];
    let known = KINDS.iter().find(|(magic, _)| head.starts_with(magic)).map(|(_, kind)| *kind);
    // Text has no zero bytes, unless it is UTF-16.
    let is_binary = head.contains(&0) && marked_encoding(head).is_none();
    known.or(is_binary.then_some("a binary file"))
}

/// This many bytes at the start of a file are enough to tell its format and its encoding.
const HEAD: usize = 4096;

pub fn empty_file() -> Error {
    Error::new("the file is empty", "check that the program that wrote it ran to its end")
}

/// Detects the encoding from a byte-order mark, or from the pattern of zeros in UTF-16.
pub fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(HEAD)];
    // In UTF-16, one byte of each ASCII character is zero. This tests whether over two thirds of
    // the even bytes (from 0) or of the odd bytes (from 1) are zero.
    let mostly_zero = |first| {
        let zero_count = head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        // Half of the bytes are looked at, so two thirds of that half are one third of all bytes.
        zero_count * 3 > head.len()
    };
    let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
    let (are_even_bytes_zero, are_odd_bytes_zero) = (mostly_zero(0), mostly_zero(1));
    marked.or(match (are_even_bytes_zero, are_odd_bytes_zero) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    })
}

/// Decodes text in its marked encoding, or else as UTF-8, or else as Windows-1252 with a note.
fn decode(bytes: Vec<u8>) -> Text {
    if let Some(encoding) = marked_encoding(&bytes) {
        return Text { content: encoding.decode(&bytes).0.into_owned(), note: None };
    }
    match String::from_utf8(bytes) {
        Ok(content) => Text { content, note: None },
        Err(error) => Text {
            content: WINDOWS_1252.decode(error.as_bytes()).0.into_owned(),
            note: Some(LEGACY_NOTE.into()),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decodes_every_common_encoding() {
        let text = "id,x\nZoë,1\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [&[0xff, 0xfe], &little[..]].concat();
        for bytes in [little, big, marked, format!("\u{feff}{text}").into_bytes()] {
            assert_eq!(describe_binary(&bytes), None);
            let decoded = decode(bytes);
            assert_eq!((decoded.content.as_str(), decoded.note), (text, None));
        }
        let legacy = decode(b"id,x\nZo\xeb,1\n".to_vec());
        assert_eq!(legacy.content, text);
        assert!(legacy.note.is_some());
    }

    #[test]
    fn names_binary_files() {
        assert_eq!(describe_binary(b"\x89PNG\r\n"), Some("a PNG image"));
        assert_eq!(describe_binary(&[0; 64]), Some("a binary file"));
    }
}

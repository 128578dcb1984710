//! The bytes of a file or of standard input, unpacked if they are gzip.

use std::fs::File;
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, empty_file};
use flate2::read::MultiGzDecoder;
use tempfile::NamedTempFile;

/// This many bytes are enough to tell a file's format.
const HEAD_BYTES: u64 = 4096;
/// The most bytes that are unpacked or piped into a temporary file.
const MAX_SPOOLED: u64 = 8 << 30;
/// The first bytes of a gzip file.
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Whether a path stands for standard input.
pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Bytes that are read once, from the start.
pub(crate) struct ByteStream {
    pub head: Vec<u8>,
    rest: Box<dyn Read + Send>,
    /// The file that holds exactly these bytes. It is `None` for piped or unpacked bytes.
    plain: Option<PathBuf>,
}

/// The bytes as a file, for formats whose readers jump to different places in the file.
pub(crate) enum OnDisk {
    Original(PathBuf),
    Copy(NamedTempFile),
}

impl ByteStream {
    /// Opens a file, or standard input for `-`. Gzip is unpacked as it is read.
    pub fn open(path: &Path) -> Result<Self> {
        let input = if is_standard_input(path) {
            Self::new(io::stdin(), None)?
        } else {
            let file = File::open(path).map_err(|e| Error::opening(path, &e))?;
            Self::new(file, path.is_file().then(|| path.to_owned()))?
        };
        if input.head.starts_with(GZIP_MAGIC) {
            return Self::new(MultiGzDecoder::new(input.into_reader()), None);
        }
        Ok(input)
    }

    pub fn into_reader(self) -> impl Read + Send {
        Cursor::new(self.head).chain(self.rest)
    }

    /// Gives the bytes as a file. Piped or packed bytes are first copied to a temporary one.
    pub fn on_disk(self) -> Result<OnDisk> {
        if let Some(path) = self.plain {
            return Ok(OnDisk::Original(path));
        }
        let failed = |e| Error::writing(&std::env::temp_dir(), e);
        let mut copy = NamedTempFile::new().map_err(failed)?;
        let mut reader = self.into_reader();
        let mut buffer = vec![0; 1 << 16];
        let mut total = 0;
        loop {
            let count = reader.read(&mut buffer).map_err(unreadable)?;
            if count == 0 {
                break;
            }
            total += count as u64;
            if total > MAX_SPOOLED {
                let cause = format!("it has more than {} GB", MAX_SPOOLED >> 30);
                return Err(Error::new(cause, "unpack it to a file, and name that"));
            }
            copy.write_all(&buffer[..count]).map_err(failed)?;
        }
        Ok(OnDisk::Copy(copy))
    }

    /// Reads the first bytes into `head`, so that the format can be recognised. Fails if the input
    /// is empty.
    fn new(mut reader: impl Read + Send + 'static, plain: Option<PathBuf>) -> Result<Self> {
        let mut head = Vec::new();
        reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
        if head.is_empty() {
            return Err(empty_file());
        }
        Ok(Self { head, rest: Box::new(reader), plain })
    }
}

impl OnDisk {
    pub fn path(&self) -> &Path {
        match self {
            Self::Original(path) => path,
            Self::Copy(file) => file.path(),
        }
    }
}

pub(super) fn unreadable(error: io::Error) -> Error {
    Error::new(format!("it is cut off, damaged or unreadable: {error}"), "copy or pack it again")
}

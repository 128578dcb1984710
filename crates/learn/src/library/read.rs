//! Opens a library file, and refuses one that is not whole.

use std::path::Path;

use flaneur_base::{Error, Result, describe_binary, open_input};
use memmap2::Mmap;
use xxhash_rust::xxh3::xxh3_64;

use super::contents::Contents;
use super::header::{ALIGNMENT, CHECKSUM_BYTES, Header, MAGIC, PREAMBLE, SAMPLE_BYTES, VERSION};
use super::mapped::Library;
use crate::index::WIDTH;

const REBUILD: &str = "copy it again, or build it anew with `flaneur learn build-library`";

impl Library {
    /// Maps a library file into memory. If its trees have rows of another width than [`WIDTH`],
    /// they are rebuilt in memory from its samples.
    pub fn open(path: &Path) -> Result<Self> {
        let (file, _) = open_input(path)?;
        // SAFETY: the map is only read, and flaneur replaces files by renaming, never in place.
        #[allow(unsafe_code)]
        let map = unsafe { Mmap::map(&file) }.map_err(|error| Error::reading(path, error))?;
        let (header, trees_start) = check_file(&map).map_err(|error| error.in_file(path))?;
        let mut library = Self { header, map: map.into(), trees_start, is_complete: true };
        library.header.experience = Some(library.experience());
        if library.header.row_width == WIDTH {
            return Ok(library);
        }
        Contents::of_stored(&library.header, &library.stored()).into_library()
    }
}

/// Checks the bytes of a library file. Returns its header, and where its trees start.
fn check_file(bytes: &[u8]) -> Result<(Header, usize)> {
    // A file that ends inside the magic passes this test, and is reported as cut off below.
    if !bytes.starts_with(&MAGIC[..MAGIC.len().min(bytes.len())]) {
        let kind = describe_binary(&bytes[..bytes.len().min(4096)]).unwrap_or("a text file");
        let remedy = "make one from sample files with `flaneur learn build-library`";
        return Err(Error::new(format!("this is {kind}, not a library"), remedy));
    }
    let cut_off = || Error::new("the library is cut off", REBUILD);
    let damaged = |how: &str| Error::new(format!("the library is damaged: {how}"), REBUILD);
    let u32_at =
        |offset: usize| bytes.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes);
    // The version and the header's length follow the 8 bytes of the magic.
    let (version, header_length) = u32_at(8).zip(u32_at(12)).ok_or_else(cut_off)?;
    if version != VERSION {
        let cause = format!("the library has format {version}, and this flaneur reads {VERSION}");
        return Err(Error::new(cause, "update flaneur, or build the library anew"));
    }
    let trees_start = PREAMBLE + header_length as usize;
    let json = bytes.get(PREAMBLE..trees_start).ok_or_else(cut_off)?;
    let header: Header = serde_json::from_slice(json)
        .ok()
        .filter(|header: &Header| header.is_sound() && trees_start.is_multiple_of(ALIGNMENT))
        .ok_or_else(|| damaged("its header cannot be read"))?;
    // Trees of another row width are not read, so their size need not be known.
    let has_current_width = header.row_width == WIDTH;
    let least_size = if has_current_width {
        trees_start + header.body_bytes()
    } else {
        trees_start + header.samples() * SAMPLE_BYTES + CHECKSUM_BYTES
    };
    if bytes.len() < least_size {
        return Err(cut_off());
    }
    let size = if has_current_width { least_size } else { bytes.len() };
    let checksum_start = size - CHECKSUM_BYTES;
    if bytes[checksum_start..] != xxh3_64(&bytes[..checksum_start]).to_le_bytes() {
        return Err(damaged("its checksum is wrong"));
    }
    Ok((header, trees_start))
}

//! Opens a library file, and refuses one that is not whole.

use std::path::Path;

use flaneur_base::{Error, Result, describe_binary, open_input};
use memmap2::Mmap;
use xxhash_rust::xxh3::xxh3_64;

use super::{
    ALIGNMENT, CHECKSUM, Header, Library, MAGIC, MAX_SAMPLES, PREAMBLE, SAMPLE_BYTES, VERSION,
};
use crate::Weights;

const REBUILD: &str = "copy it again, or build it anew with `flaneur learn build-library`";

impl Library {
    pub fn open(path: &Path) -> Result<Self> {
        let (file, _) = open_input(path)?;
        // SAFETY: the map is only read, and flaneur replaces files by renaming, never in place.
        #[allow(unsafe_code)]
        let map = unsafe { Mmap::map(&file) }.map_err(|e| Error::reading(path, e))?;
        let (header, body) = check(&map).map_err(|e| e.in_file(path))?;
        Ok(Self { header, map: map.into(), body })
    }
}

fn check(bytes: &[u8]) -> Result<(Header, usize)> {
    if !bytes.starts_with(&MAGIC[..MAGIC.len().min(bytes.len())]) {
        let kind = describe_binary(&bytes[..bytes.len().min(4096)]).unwrap_or("a text file");
        let remedy = "make one from sample files with `flaneur learn build-library`";
        return Err(Error::new(format!("this is {kind}, not a library"), remedy));
    }
    let cut_off = || Error::new("the library is cut off", REBUILD);
    let damaged = |how: &str| Error::new(format!("the library is damaged: {how}"), REBUILD);
    let word = |at: usize| bytes.get(at..)?.first_chunk().copied().map(u32::from_le_bytes);
    let (version, length) = word(8).zip(word(12)).ok_or_else(cut_off)?;
    if version != VERSION {
        let cause = format!("the library has format {version}, and this flaneur reads {VERSION}");
        return Err(Error::new(cause, "update flaneur, or build the library anew"));
    }
    let body = PREAMBLE + length as usize;
    let json = bytes.get(PREAMBLE..body).ok_or_else(cut_off)?;
    let header: Header = serde_json::from_slice(json)
        .ok()
        .filter(|header| is_sound(header) && body.is_multiple_of(ALIGNMENT))
        .ok_or_else(|| damaged("its header cannot be read"))?;
    let trees = header.sections().last().map_or(0, |section| section.bytes.end);
    let end = body + trees + header.samples() * SAMPLE_BYTES;
    if bytes.len() < end + CHECKSUM {
        return Err(cut_off());
    }
    if bytes[end..] != xxh3_64(&bytes[..end]).to_le_bytes() {
        return Err(damaged("its checksum is wrong"));
    }
    Ok((header, body))
}

/// Whether the layout can be worked out from this header without overflow.
fn is_sound(header: &Header) -> bool {
    let Header { gaits, avoiding, default, paper, .. } = header;
    let has_features = |weights: Weights| weights.velocity[0] != 0.0;
    !gaits.is_empty()
        && gaits.len() == avoiding.len()
        && gaits
            .iter()
            .zip(avoiding)
            .all(|(gait, &avoiding)| (avoiding.max(1)..=MAX_SAMPLES).contains(&gait.samples))
        && [default, paper].iter().all(|method| {
            method.fits_kernels() && method.refinements.is_none_or(|r| has_features(r.weights))
        })
}

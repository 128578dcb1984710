//! The HDF5 of the Jülich pedestrian data archive: a compound dataset `trajectory`, in metres.

use std::path::Path;

use flaneur_base::{Error, Result, Vec2, damaged, guarded, in_range};
use flaneur_tracks::{Id, MAX_ROWS, RawRow};
use hdf5_pure::{Datatype, DatatypeByteOrder, File};

use crate::format::{Format, Reader};
use crate::read::gathering::Reading;
use crate::read::units::{Length, Time};
use crate::unit::Unit;

pub(super) const FORMAT: Format = Format::read_only(Reader::Binary { magic: b"\x89HDF", read });

const NAME: &str = "HDF5";
const REMEDY: &str =
    "give a file of the Jülich archive: a dataset `trajectory` of id, frame, x and y";
/// Deflate cannot compress by more than this factor. A file is damaged if its stated number of rows
/// would need a higher factor.
const BEST_COMPRESSION_RATIO: u64 = 1100;

/// One field of a record: which bytes hold its number, and how the number is stored.
struct Member {
    bytes: std::ops::Range<usize>,
    is_float: bool,
    is_big_endian: bool,
}

/// Reads the records of `trajectory`, and the frame rate from its attribute `fps`.
fn read(path: &Path, reading: &mut Reading) -> Result<()> {
    let file = guarded(NAME, || File::open(path))?;
    let dataset = guarded(NAME, || file.dataset("trajectory")).map_err(|e| e.or_else(REMEDY))?;
    let (Datatype::Compound { size, members, .. }, &[row_count]) =
        (guarded(NAME, || dataset.datatype())?, &guarded(NAME, || dataset.shape())?[..])
    else {
        return Err(Error::new("`trajectory` is no list of records", REMEDY));
    };
    let member = |name: &str| {
        let found = members.iter().find(|member| member.name == name);
        let found =
            found.and_then(|member| Member::new(member.byte_offset, &member.datatype, size));
        found.ok_or_else(|| Error::new(format!("`trajectory` has no number `{name}`"), REMEDY))
    };
    let (id, frame, x, y) = (member("id")?, member("frame")?, member("x")?, member("y")?);
    in_range("the number of rows", row_count, 0..=MAX_ROWS as u64)?;
    let least_file_bytes = row_count * u64::from(size) / BEST_COMPRESSION_RATIO;
    let file_bytes = path.metadata().map_or(0, |metadata| metadata.len());
    if least_file_bytes > file_bytes {
        return Err(damaged(NAME, "it promises more rows than it can hold"));
    }
    let fps = guarded(NAME, || dataset.attrs())?
        .get("fps")
        .and_then(|fps| fps.as_f64().or(fps.as_i64().map(|n| n as f64)));
    let time = fps.map_or(Time::Frames, Time::StatedFrames);
    reading.describe("Jülich HDF5", time, Length::Usual(Unit::Metres)).has_lines = false;
    let stream = reading.stream(None)?;
    let records = guarded(NAME, || dataset.read_raw())?;
    for (line, record) in (1..).zip(records.chunks_exact(size as usize)) {
        let row = RawRow {
            time: frame.read(record),
            point: Vec2::new(x.read(record), y.read(record)),
            label: 0,
            line,
        };
        reading.push(stream, Id::Number(id.read(record) as i64), row)?;
    }
    Ok(())
}

impl Member {
    /// Returns `None` unless the member is a number of a usual size that lies within the record.
    fn new(offset: u64, datatype: &Datatype, record_size: u32) -> Option<Self> {
        let (size, order, is_float) = match datatype {
            Datatype::FixedPoint { size: size @ (2 | 4 | 8), byte_order, .. } => {
                (size, byte_order, false)
            }
            Datatype::FloatingPoint { size: size @ (4 | 8), byte_order, .. } => {
                (size, byte_order, true)
            }
            _ => return None,
        };
        let end = offset.checked_add((*size).into()).filter(|&end| end <= record_size.into())?;
        let is_big_endian = matches!(order, DatatypeByteOrder::BigEndian);
        Some(Self { bytes: offset as usize..end as usize, is_float, is_big_endian })
    }

    /// Decodes this member's number from the bytes of one record.
    fn read(&self, record: &[u8]) -> f64 {
        let bytes = record[self.bytes.clone()].iter();
        let append_byte = |bits: u64, &byte: &u8| (bits << 8) | u64::from(byte);
        // The most significant byte is appended first.
        let bits = if self.is_big_endian {
            bytes.fold(0, append_byte)
        } else {
            bytes.rfold(0, append_byte)
        };
        match (self.is_float, self.bytes.len()) {
            (true, 4) => f32::from_bits(bits as u32).into(),
            (true, _) => f64::from_bits(bits),
            (false, 2) => (bits as u16).into(),
            (false, 4) => (bits as i32).into(),
            (false, _) => bits as i64 as f64,
        }
    }
}

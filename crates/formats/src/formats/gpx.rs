//! GPX 1.0 and 1.1. Each segment is a track, numbered from 1.

use flaneur_base::{Result, Vec2};
use flaneur_tracks::{Id, RawRow, Removal};
use roxmltree::Node;

use crate::format::{Format, Reader};
use crate::read::gathering::{FileContent, Reading};
use crate::read::units::{Length, Time};
use crate::text::number;
use crate::written_time::WrittenTime;
use crate::xml;

pub(super) const FORMAT: Format = Format::read_only(Reader::Document { fits, read });

fn fits(start: &str) -> bool {
    start.starts_with('<') && start.contains("<gpx")
}

/// Reads the points of all segments. A point without a time is counted and left out.
fn read(text: &str, reading: &mut Reading) -> Result<()> {
    let document = xml::parse(text)?;
    reading.describe("GPX", Time::Seconds, Length::Degrees).kind = FileContent::Log;
    let stream = reading.stream(None)?;
    let time_zone = reading.hints.zone()?;
    let tracks = xml::children(document.root_element(), "trk");
    let (mut line, mut counted_up_to) = (1, 0);
    let segments = tracks.flat_map(|track| xml::children(track, "trkseg"));
    for (id, segment) in (1..).map(Id::Number).zip(segments) {
        // The segment counts as a track that was read, even if all its points are left out.
        reading.builder.mention(stream, id.clone());
        for point in xml::children(segment, "trkpt") {
            // Lines are counted from the previous point, so the text is scanned only once.
            line += text[counted_up_to..point.range().start].matches('\n').count() as u32;
            counted_up_to = point.range().start;
            let Some(time) = xml::children(point, "time").next().and_then(|time| time.text())
            else {
                reading.skip(None, Removal::NoTime);
                continue;
            };
            let time = WrittenTime::parse(time.trim())
                .and_then(|moment| moment.seconds(None, time_zone.as_ref()));
            let row =
                time.and_then(|time| Ok(RawRow { time, point: degrees(point)?, label: 0, line }));
            match row {
                Ok(row) => reading.push(stream, id.clone(), row)?,
                Err(error) => reading.skip_or_fail(Err(error.at_line(line.into())))?,
            }
        }
    }
    Ok(())
}

fn degrees(point: Node) -> Result<Vec2> {
    let value = |name| number(point.attribute(name).unwrap_or("").trim(), name);
    Ok(Vec2::new(value("lon")?, value("lat")?))
}

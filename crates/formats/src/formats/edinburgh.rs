//! The Edinburgh Informatics Forum's tracks, in Matlab syntax: `TRACK.R1=[[x y frame];…];`

use flaneur_base::{Error, Result, Vec2, quote};
use flaneur_tracks::{Id, RawRow};

use crate::format::{Format, Reader};
use crate::read::gathering::Reading;
use crate::read::units::{Length, Time};
use crate::text::{as_number, number};

pub(super) const FORMAT: Format = Format::read_only(Reader::Document { fits, read });

const METRES_PER_PIXEL: f64 = 0.0247;
const REMEDY: &str = "copy the file again";

fn fits(start: &str) -> bool {
    start.lines().any(|line| {
        ["TRACK.R", "Properties.R"].iter().any(|key| line.trim_start().starts_with(key))
    })
}

/// Reads one track from each `TRACK.R` line. Fails if there are fewer tracks than the file's first
/// line says.
fn read(text: &str, reading: &mut Reading) -> Result<()> {
    reading.describe("Edinburgh", Time::UsualFrames(9.0), Length::Pixels(Some(METRES_PER_PIXEL)));
    let stream = reading.stream(None)?;
    let mut track_count = 0.0;
    for (line, text) in (1u32..).zip(text.lines()) {
        let Some(track) = text.trim().strip_prefix("TRACK.R") else { continue };
        let parts =
            track.split_once("=[").and_then(|(id, rest)| Some((id, rest.strip_suffix("];")?)));
        let (id, points) =
            parts.ok_or_else(|| Error::new("the track is cut off", REMEDY).at_line(line.into()))?;
        track_count += 1.0;
        for point in points.split(';') {
            match row(point, line) {
                Ok(row) => reading.push(stream, Id::parse(id), row)?,
                Err(error) => reading.skip_or_fail(Err(error.at_line(line.into())))?,
            }
        }
    }
    // The first line may be a comment that ends in the number of tracks.
    let title = text.trim_start().lines().next().filter(|line| line.starts_with('%'));
    match title.and_then(|line| as_number(line.split_whitespace().last()?)) {
        Some(promised) if promised > track_count => Err(Error::new(
            format!(
                "the file promises {promised} tracks and has {track_count}, so it seems cut off"
            ),
            REMEDY,
        )),
        _ => Ok(()),
    }
}

fn row(text: &str, line: u32) -> Result<RawRow> {
    let words: Vec<_> = text.trim_matches(['[', ']', ' ']).split_whitespace().collect();
    let [x, y, frame] = words[..] else {
        return Err(Error::new(format!("{} is not [x y frame]", quote(text)), "correct the track"));
    };
    Ok(RawRow {
        time: number(frame, "frame")?,
        point: Vec2::new(number(x, "x")?, number(y, "y")?),
        label: 0,
        line,
    })
}

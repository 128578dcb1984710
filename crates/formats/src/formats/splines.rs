//! The UCY recordings' `.vsp`: a count of tracks, then for each a count of control points and
//! their `x y frame gaze`, in pixels from the image's centre.

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{Addition, Id, RawRow};

use crate::format::{Format, Reader};
use crate::read::gathering::Reading;
use crate::read::units::{Length, Time};
use crate::text::number;

pub(super) const FORMAT: Format = Format::read_only(Reader::Document { fits, read });

/// Rows are added at multiples of this many frames, as in the tables made from these files.
const FRAME_STEP: f64 = 10.0;
/// Control points further apart than this many frames are not joined.
const MOST_JOINED_FRAMES: f64 = 1e5;
const REMEDY: &str = "copy the file again, or correct the counts";

/// Whether the text starts with two counts and a control point.
fn fits(start: &str) -> bool {
    let widths: Vec<_> = lines(start).take(3).map(|(_, words)| words.len()).collect();
    widths == [1, 1, 4] && lines(start).take(2).all(|(_, words)| words[0].parse::<u32>().is_ok())
}

/// Reads each track's control points, and adds rows on the straight lines between them.
fn read(text: &str, reading: &mut Reading) -> Result<()> {
    reading.describe("UCY splines", Time::UsualFrames(25.0), Length::Pixels(None));
    let stream = reading.stream(None)?;
    let mut lines = lines(text);
    let mut next_numbers = |width: usize| {
        let (line, words) = lines
            .next()
            .ok_or_else(|| Error::new("the file ends before its last spline does", REMEDY))?;
        let numbers: Result<Vec<f64>> = match words.len() {
            found if found == width => words.iter().map(|word| number(word, "a value")).collect(),
            found => {
                Err(Error::new(format!("the line has {found} values in place of {width}"), REMEDY))
            }
        };
        numbers.map(|numbers| (line, numbers)).map_err(|e| e.at_line(line.into()))
    };
    let (_, track_count) = next_numbers(1)?;
    for id in (1..=track_count[0] as i64).map(Id::Number) {
        let mut previous = None::<RawRow>;
        let (_, point_count) = next_numbers(1)?;
        for _ in 0..point_count[0] as u64 {
            let (line, values) = next_numbers(4)?;
            let row =
                RawRow { time: values[2], point: Vec2::new(values[0], values[1]), label: 0, line };
            if let Some(previous) =
                previous.filter(|previous| row.time - previous.time <= MOST_JOINED_FRAMES)
            {
                let most_added_rows = (MOST_JOINED_FRAMES / FRAME_STEP) as u32;
                let steps_before = (previous.time / FRAME_STEP).floor();
                let frames =
                    (1..=most_added_rows).map(|i| (steps_before + f64::from(i)) * FRAME_STEP);
                for time in frames.take_while(|&time| time < row.time) {
                    let share = (time - previous.time) / (row.time - previous.time);
                    let point = previous.point.lerp(row.point, share);
                    reading.add(
                        stream,
                        id.clone(),
                        RawRow { time, point, ..row },
                        Addition::AlongSpline,
                    )?;
                }
            }
            reading.push(stream, id.clone(), row)?;
            previous = Some(row);
        }
    }
    // Some files list obstacles after the tracks. Those lines do not have four values, so a line
    // with four values is a control point that the counts left out.
    match lines.find(|(_, words)| words.len() == 4) {
        Some((line, _)) => {
            Err(Error::new("there are more points than the counts say", REMEDY)
                .at_line(line.into()))
        }
        None => Ok(()),
    }
}

/// The number and the words of each line that has words. A dash that stands alone starts a comment,
/// which is left out.
fn lines(text: &str) -> impl Iterator<Item = (u32, Vec<&str>)> {
    let words = |(line, text): (u32, _)| {
        (line, str::split_whitespace(text).take_while(|word| *word != "-").collect::<Vec<_>>())
    };
    (1..).zip(text.lines()).map(words).filter(|(_, words)| !words.is_empty())
}

//! TrajNet++: one JSON object on each line, a `track` (one position) or a `scene`.

use std::io::{self, Write};
use std::path::Path;

use flaneur_base::{Output, Result, Vec2, median};
use flaneur_tracks::{Id, RawRow, Source, Tracks};
use serde::Deserialize;
use serde_json::json;

use crate::format::{Format, Reader, Writer};
use crate::json::bad_json;
use crate::read::gathering::Reading;
use crate::read::units::{Length, Time};
use crate::unit::Unit;
use crate::write::frames::{FrameRow, FramedTracks, Origin};
use crate::write::options::WriteOptions;
use crate::write::text::write_text;

pub(super) const FORMAT: Format = Format {
    reader: Some(Reader::Document { fits, read }),
    writer: Some(Writer { extension: "ndjson", counts_frames: true, write }),
};

/// The frame rate of the TrajNet++ benchmark. It is the default for writing.
const FPS: f64 = 2.5;
/// A scene has nine rows to observe and twelve to predict.
const SCENE_ROWS: i64 = 21;

const NAME: &str = "TrajNet++";

#[derive(Deserialize)]
struct JsonLine {
    track: Option<Position>,
    scene: Option<SceneHeader>,
    source: Option<Source>,
}

#[derive(Deserialize)]
struct Position {
    #[serde(rename = "f")]
    frame: f64,
    #[serde(rename = "p")]
    person: i64,
    x: f64,
    y: f64,
}

#[derive(Deserialize)]
struct SceneHeader {
    /// The rows per second. Rows may be several frames apart.
    fps: Option<f64>,
}

/// Whether the text starts with a scene or a position.
pub(super) fn fits(start: &str) -> bool {
    let key = start.strip_prefix('{').map(str::trim_start);
    key.is_some_and(|key| ["\"scene\"", "\"track\""].iter().any(|name| key.starts_with(name)))
}

/// Reads the positions. The frame rate is the scenes' rows per second, times the usual number of
/// frames between two rows.
fn read(text: &str, reading: &mut Reading) -> Result<()> {
    let (mut rows, mut rows_per_second) = (Vec::new(), None);
    for (lines_before, text) in text.lines().enumerate().filter(|(_, text)| !text.trim().is_empty())
    {
        match serde_json::from_str(text) {
            Ok(JsonLine { track, scene, source }) => {
                rows.extend(track.map(|row| (row, lines_before as u32 + 1)));
                rows_per_second = rows_per_second.or(scene.and_then(|scene| scene.fps));
                if source == Some(Source::Simulated) {
                    reading.source = Source::Simulated;
                }
            }
            Err(error) => reading.skip_or_fail(Err(bad_json(&error, NAME, lines_before)))?,
        }
    }
    rows.sort_by(|(a, _), (b, _)| a.person.cmp(&b.person).then(a.frame.total_cmp(&b.frame)));
    let mut frame_steps: Vec<f64> = Vec::new();
    for ((earlier, _), (later, _)) in rows.iter().zip(rows.iter().skip(1)) {
        if earlier.person == later.person && earlier.frame < later.frame {
            frame_steps.push(later.frame - earlier.frame);
        }
    }
    let frames_per_row = median(&mut frame_steps);
    // The rate in the scenes is only a convention, and is wrong for some recordings. So it is
    // ignored if the user gives a frame rate.
    let rate = rows_per_second
        .filter(|_| reading.hints.fps.is_none())
        .map(|rate| rate * frames_per_row.unwrap_or(1.0));
    reading.describe(
        NAME,
        rate.map_or(Time::Frames, Time::StatedFrames),
        Length::Usual(Unit::Metres),
    );
    let stream = reading.stream(None)?;
    rows.into_iter().try_for_each(|(Position { frame, person, x, y }, line)| {
        reading.push(
            stream,
            Id::Number(person),
            RawRow { time: frame, point: Vec2::new(x, y), label: 0, line },
        )
    })
}

fn write(
    path: &Path,
    tracks: &Tracks,
    options: WriteOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    let frames = FramedTracks::of(tracks, options.fps.or(Some(FPS)), Origin::Clock, notes)?;
    write_text(path, |output| write_lines(output, &frames))
}

/// Writes the scenes, and then the positions in order of frame.
/// A scene is a range of frames in which one person is followed.
fn write_lines(output: &mut Output, frames: &FramedTracks) -> io::Result<()> {
    let mut scenes = Vec::new();
    for (id, segment) in &frames.segments {
        let scene_count = segment.points.len() as i64 / SCENE_ROWS;
        let starts = (0..scene_count).map(|scene| segment.first_tick + scene * SCENE_ROWS);
        scenes.extend(starts.map(|start| (start, start + SCENE_ROWS - 1, *id)));
    }
    // Only scenes hold the frame rate. So if no segment (a part of a track without a gap) is long
    // enough for a scene, the longest segment is written as a shorter scene.
    if scenes.is_empty()
        && let Some((id, longest)) =
            frames.segments.iter().max_by_key(|(_, segment)| segment.points.len())
    {
        let last_tick = longest.first_tick + longest.points.len() as i64 - 1;
        scenes.push((longest.first_tick, last_tick, *id));
    }
    scenes.sort_unstable();
    for (number, (start, end, id)) in scenes.into_iter().enumerate() {
        let scene =
            json!({"id": number, "p": id, "s": start, "e": end, "fps": frames.fps, "tag": 0});
        writeln!(output, "{}", json!({"scene": scene}))?;
    }
    for FrameRow { frame, id, point, .. } in frames.rows_by_frame() {
        writeln!(
            output,
            r#"{{"track":{{"f":{frame},"p":{id},"x":{:?},"y":{:?}}}}}"#,
            point.x, point.y
        )?;
    }
    if frames.source == Source::Simulated {
        writeln!(output, "{}", json!({"source": frames.source}))?;
    }
    Ok(())
}

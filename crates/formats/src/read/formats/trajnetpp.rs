//! TrajNet++: one JSON object on each line, a `track` (one position) or a `scene`.

use flaneur_base::{Result, Vec2, median};
use flaneur_tracks::{Id, Row, Source};
use serde::Deserialize;

use super::bad_json;
use crate::Unit;
use crate::read::reading::Reading;
use crate::read::units::{Length, Time};

const FORMAT: &str = "TrajNet++";

#[derive(Deserialize)]
struct Line {
    track: Option<Position>,
    scene: Option<Scene>,
    source: Option<Source>,
}

#[derive(Deserialize)]
struct Position {
    f: f64,
    p: i64,
    x: f64,
    y: f64,
}

#[derive(Deserialize)]
struct Scene {
    /// Counts rows, which may be several frames apart.
    fps: Option<f64>,
}

pub(in crate::read) fn fits(start: &str) -> bool {
    let key = start.strip_prefix('{').map(str::trim_start);
    key.is_some_and(|key| ["\"scene\"", "\"track\""].iter().any(|name| key.starts_with(name)))
}

pub(in crate::read) fn read(text: &str, reading: &mut Reading) -> Result<()> {
    let (mut rows, mut rows_per_second) = (Vec::new(), None);
    for (before, text) in text.lines().enumerate().filter(|(_, text)| !text.trim().is_empty()) {
        match serde_json::from_str(text) {
            Ok(Line { track, scene, source }) => {
                rows.extend(track.map(|row| (row, before as u32 + 1)));
                rows_per_second = rows_per_second.or(scene.and_then(|scene| scene.fps));
                reading.source =
                    source.filter(|&own| own == Source::Simulated).unwrap_or(reading.source);
            }
            Err(error) => reading.forgive(Err(bad_json(&error, FORMAT, before)))?,
        }
    }
    rows.sort_by(|(a, _), (b, _)| a.p.cmp(&b.p).then(a.f.total_cmp(&b.f)));
    let pairs =
        rows.windows(2).filter(|pair| pair[0].0.p == pair[1].0.p && pair[0].0.f < pair[1].0.f);
    let step = median(&mut pairs.map(|pair| pair[1].0.f - pair[0].0.f).collect::<Vec<_>>());
    // The scenes' rate is a convention, and wrong for some recordings, so --fps overrules it.
    let rate = rows_per_second
        .filter(|_| reading.hints.fps.is_none())
        .map(|rate| rate * step.unwrap_or(1.0));
    reading.describe(
        FORMAT,
        rate.map_or(Time::Frames, Time::StatedFrames),
        Length::Usual(Unit::Metres),
    );
    let stream = reading.stream(None)?;
    rows.into_iter().try_for_each(|(Position { f, p, x, y }, line)| {
        reading.push(stream, Id::Number(p), Row { time: f, point: Vec2::new(x, y), label: 0, line })
    })
}

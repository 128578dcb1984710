//! TrajNet++: the scenes, then the positions in order of frame.

use std::io::{self, Write};

use flaneur_base::Output;
use flaneur_tracks::Source;
use serde_json::json;

use super::frames::{Frames, Placed};

/// The benchmark's rate.
pub(super) const FPS: f64 = 2.5;
/// Nine rows to observe and twelve to predict.
const SCENE_ROWS: i64 = 21;

pub(super) fn write(output: &mut Output, frames: &Frames) -> io::Result<()> {
    let mut scenes = Vec::new();
    for (id, run) in &frames.runs {
        let starts =
            (0..run.points.len() as i64 / SCENE_ROWS).map(|i| run.first_tick + i * SCENE_ROWS);
        scenes.extend(starts.map(|start| (start, start + SCENE_ROWS - 1, *id)));
    }
    // Only scenes hold the frame rate, so a file without a whole one gets its longest run.
    let longest =
        frames.runs.iter().max_by_key(|(_, run)| run.points.len()).filter(|_| scenes.is_empty());
    scenes.extend(
        longest
            .map(|(id, run)| (run.first_tick, run.first_tick + run.points.len() as i64 - 1, *id)),
    );
    scenes.sort_unstable();
    for (number, (start, end, id)) in scenes.into_iter().enumerate() {
        let scene =
            json!({"id": number, "p": id, "s": start, "e": end, "fps": frames.fps, "tag": 0});
        writeln!(output, "{}", json!({"scene": scene}))?;
    }
    for Placed { frame, id, point, .. } in frames.by_frame() {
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

//! Checks the units of a stream (one camera in one file) by the speeds that result from them.

use flaneur_base::{Error, Result, median, quote};
use flaneur_tracks::{StepsAndSpeeds, Track};

use super::gathering::CameraStream;
use super::units::GroundMapping;

/// No crowd has a higher median speed, in m/s.
const IMPOSSIBLE_SPEED: f64 = 15.0;
/// Above this median speed, metres must be stated and are not assumed.
const SUSPECT_SPEED: f64 = 6.0;
/// Below this median speed, the times may not be seconds.
const STANDSTILL_SPEED: f64 = 0.01;
/// Above this median speed, an assumed frame rate gets a note, because walkers are slower.
const BRISK_SPEED: f64 = 2.0;
/// A person who is faster than this counts as walking.
const WALKING_SPEED: f64 = 0.3;
/// Above this median speed, the remedy suggests millimetres in place of centimetres.
const MILLIMETRE_SPEED: f64 = 400.0;
/// Rows that are fewer seconds apart than this suggest that the times count days.
const TINY_STEP: f64 = 2e-4;

/// Fails if the speeds are impossible for people, and adds a note if they are unlikely.
pub(crate) fn check_speed(
    stream: &CameraStream,
    tracks: &[Track],
    notes: &mut Vec<String>,
) -> Result<()> {
    const ENOUGH_ROWS: usize = 20_000;
    let scale = &stream.scale;
    let StepsAndSpeeds { mut steps, mut speeds } = StepsAndSpeeds::sample(tracks, ENOUGH_ROWS);
    // Speeds mean nothing while the times are still frame numbers.
    if scale.ticks_per_second.is_none() {
        return Ok(());
    }
    let Some(speed) = median(&mut speeds) else { return Ok(()) };
    let likely_unit = if speed > MILLIMETRE_SPEED { "mm" } else { "cm" };
    let unit_remedy = format!(
        "the right unit, perhaps <<unit {likely_unit}>>, or <<scale>> or <<rig>> for pixels"
    );
    let (limit, remedy) = match scale.ground {
        GroundMapping::Unknown(_) | GroundMapping::Degrees => return Ok(()),
        GroundMapping::AssumedMetres => (SUSPECT_SPEED, unit_remedy),
        GroundMapping::Lengths(_) => (IMPOSSIBLE_SPEED, unit_remedy),
        GroundMapping::Image { .. } => {
            (IMPOSSIBLE_SPEED, "the right scale, or the rig's right `unit`".into())
        }
    };
    let in_camera = stream
        .camera
        .as_deref()
        .map_or(String::new(), |name| format!(" in camera {}", quote(name)));
    if let Some(step) = median(&mut steps).filter(|&step| speed > limit && step < TINY_STEP) {
        let cause = format!(
            "rows are {step:.1e} s apart{in_camera}, so the times may be a spreadsheet's day numbers"
        );
        return Err(Error::new(
            cause,
            "format them as dates with seconds, or give the right <<time_unit>> or <<fps>>",
        ));
    }
    if speed > limit {
        let cause = format!("read this way, people move at {speed:.0} m/s (median){in_camera}");
        return Err(Error::new(
            cause,
            format!("give `flaneur tracks ingest` {remedy}; or the right <<fps>>"),
        ));
    }
    // If most people stand, the median is low. Then only the walkers show that the units are
    // pixels: more than ten of the speeds, and more than 5% of them, are impossible.
    let impossible_count = speeds.iter().filter(|&&speed| speed > IMPOSSIBLE_SPEED).count();
    let has_whole_positions = stream.sample.iter().all(|point| *point == point.round());
    let has_many_impossible = impossible_count > 10 && impossible_count > speeds.len() / 20;
    if scale.ground == GroundMapping::AssumedMetres && has_whole_positions && has_many_impossible {
        let cause = format!(
            "positions{in_camera} are whole numbers, and as metres {impossible_count} steps are over {IMPOSSIBLE_SPEED} m/s"
        );
        return Err(Error::new(cause, format!("give `flaneur tracks ingest` {remedy}")));
    }
    if scale.is_rate_usual && speed > BRISK_SPEED {
        notes.push(format!(
            "people move at {speed:.1} m/s (median), so the rate may be wrong: the benchmark's \
             copy of ETH, for one, runs 1.67 times too fast and needs <<fps 15>>"
        ));
    }
    // In a queue most people stand, but some walk. So the note is added only if fewer than 1% of
    // the speeds are walking speeds.
    let walking_count = speeds.iter().filter(|&&speed| speed > WALKING_SPEED).count();
    if speed < STANDSTILL_SPEED && 100 * walking_count < speeds.len() {
        notes.push(format!(
            "the median speed{in_camera} is only {speed:.4} m/s; check <<time_unit>>, <<fps>> and <<unit>>"
        ));
    }
    Ok(())
}

//! Checks a stream's units by the speeds that they give.

use flaneur_base::{Error, Result, median, quote};
use flaneur_tracks::{StepsAndSpeeds, Track};

use super::gathering::CameraStream;
use super::units::GroundMapping;

/// No crowd has a higher median speed, in m/s.
const IMPOSSIBLE_SPEED: f64 = 15.0;
/// Above this median speed, metres must be stated and are not assumed.
const SUSPECT_SPEED: f64 = 6.0;
/// Below this median speed, the times may not be seconds.
const STANDSTILL: f64 = 0.01;
/// No crowd of walkers has a median speed above this.
const BRISK: f64 = 2.0;

/// Fails if the speeds are impossible for people, and adds a note if they are unlikely.
pub(crate) fn check_speed(
    stream: &CameraStream,
    tracks: &[Track],
    notes: &mut Vec<String>,
) -> Result<()> {
    const ENOUGH_ROWS: usize = 20_000;
    let scale = &stream.scale;
    let StepsAndSpeeds { mut steps, mut speeds } = StepsAndSpeeds::sample(tracks, ENOUGH_ROWS);
    let (Some(_), Some(speed)) = (scale.ticks_per_second, median(&mut speeds)) else {
        return Ok(());
    };
    let likely = if speed > 400.0 { "mm" } else { "cm" };
    let lengths =
        format!("the right unit, perhaps <<unit {likely}>>, or <<scale>> or <<rig>> for pixels");
    let (limit, remedy) = match scale.ground {
        GroundMapping::Unknown(_) | GroundMapping::Degrees => return Ok(()),
        GroundMapping::AssumedMetres => (SUSPECT_SPEED, lengths),
        GroundMapping::Lengths(_) => (IMPOSSIBLE_SPEED, lengths),
        GroundMapping::Image { .. } => {
            (IMPOSSIBLE_SPEED, "the right scale, or the rig's right `unit`".into())
        }
    };
    let whose = stream
        .camera
        .as_deref()
        .map_or(String::new(), |name| format!(" in camera {}", quote(name)));
    if let Some(step) = median(&mut steps).filter(|&step| speed > limit && step < 2e-4) {
        let cause = format!(
            "rows are {step:.1e} s apart{whose}, so the times may be a spreadsheet's day numbers"
        );
        return Err(Error::new(
            cause,
            "format them as dates with seconds, or give the right <<time_unit>> or <<fps>>",
        ));
    }
    if speed > limit {
        let cause = format!("read this way, people move at {speed:.0} m/s (median){whose}");
        return Err(Error::new(
            cause,
            format!("give `flaneur tracks ingest` {remedy}; or the right <<fps>>"),
        ));
    }
    // If most people stand, the median is low. Then only the walkers show that the units are pixels.
    let racing = speeds.iter().filter(|&&speed| speed > IMPOSSIBLE_SPEED).count();
    let is_whole = stream.sample.iter().all(|point| *point == point.round());
    if scale.ground == GroundMapping::AssumedMetres
        && is_whole
        && racing > 10.max(speeds.len() / 20)
    {
        let cause = format!(
            "positions{whose} are whole numbers, and as metres {racing} steps are over {IMPOSSIBLE_SPEED} m/s"
        );
        return Err(Error::new(cause, format!("give `flaneur tracks ingest` {remedy}")));
    }
    if scale.is_rate_usual && speed > BRISK {
        notes.push(format!(
            "people move at {speed:.1} m/s (median), so the rate may be wrong: the benchmark's \
             copy of ETH, for one, runs 1.67 times too fast and needs <<fps 15>>"
        ));
    }
    // In a queue most people stand, but some walk.
    let walking = speeds.iter().filter(|&&speed| speed > 0.3).count();
    if speed < STANDSTILL && 100 * walking < speeds.len() {
        notes.push(format!(
            "the median speed{whose} is only {speed:.4} m/s; check <<time_unit>>, <<fps>> and <<unit>>"
        ));
    }
    Ok(())
}

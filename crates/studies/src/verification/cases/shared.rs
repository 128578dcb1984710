//! What several cases need to build their scenarios and to read their results.

use flaneur_base::Vec2;
use flaneur_continuous::{Ending, Outcome};
use flaneur_scenario::{FloorSpec, Scenario, ShapeSpec};
use flaneur_tracks::Track;

/// A scenario that lasts at most `duration` seconds, on an empty floor with this outline.
pub(super) fn empty_scenario(outline: ShapeSpec, duration: f64) -> Scenario {
    Scenario { duration: Some(duration), ..Scenario::on(FloorSpec::outline(outline)) }
}

/// Returns a text that says how many people are still on the floor, or `None` if everyone arrived.
pub(super) fn left_behind(outcome: &Outcome) -> Option<String> {
    if outcome.ending == Ending::AllArrived {
        return None;
    }
    let state =
        if outcome.ending == Ending::Deadlock { "are deadlocked" } else { "are still inside" };
    Some(format!("{} {state} after {:.0} s", outcome.not_arrived.len(), outcome.end))
}

/// Returns the time at which a track first passes `x`, going towards higher x. The time is
/// interpolated between the rows before and after.
pub(super) fn time_of_passing(track: &Track, x: f64) -> Option<f64> {
    let row = track.points.windows(2).position(|pair| pair[0].x < x && pair[1].x >= x)?;
    let share = (x - track.points[row].x) / (track.points[row + 1].x - track.points[row].x);
    Some(track.times[row] + share * (track.times[row + 1] - track.times[row]))
}

/// Lists the y of each point of a curve, with commas between them.
pub(super) fn list_y_values(curve: &[Vec2]) -> String {
    Vec::from_iter(curve.iter().map(|point| format!("{:.2}", point.y))).join(", ")
}

//! Two streams that meet in a corridor form lanes, and get through.

use std::ops::Range;

use flaneur_base::{Result, Vec2};
use flaneur_scenario::{Scenario, ShapeSpec, SourceSpec};
use flaneur_tracks::Tracks;

use super::shared::{empty_scenario, left_behind};
use crate::verification::case::VerificationCase;
use crate::verification::finding::Finding;
use crate::verification::model_under_test::ModelUnderTest;

pub(super) const CASE: VerificationCase = VerificationCase {
    name: "counterflow",
    title: "Counterflow",
    rule: "150 people enter each end of a 4 m corridor, 100 in a minute. All get through, and in its middle at least 70% of those in someone's lane go their way. Without lanes it would be half.",
    reference_curve: None,
    run,
};

/// Lanes are measured at each of these seconds, when both streams are strong.
const BUSY_SECONDS: Range<i32> = 30..80;
/// Lanes are measured within this many metres of the middle of the corridor.
const MIDDLE_HALF_LENGTH: f64 = 10.0;

fn scenario() -> Scenario {
    let mut scenario = empty_scenario(ShapeSpec::rectangle(-20.0, 0.0, 20.0, 4.0), 400.0);
    scenario.ground.zones.insert("west", ShapeSpec::rectangle(-20.0, 0.0, -18.0, 4.0));
    scenario.ground.zones.insert("east", ShapeSpec::rectangle(18.0, 0.0, 20.0, 4.0));
    for (entry, exit) in [("west", "east"), ("east", "west")] {
        let stream = SourceSpec::stream(entry, 100.0).going_to(exit);
        scenario.sources.push(SourceSpec { count: Some(150), ..stream });
    }
    scenario
}

fn run(model: &ModelUnderTest) -> Result<Finding> {
    let (simulated, outcome) = model.simulate(scenario())?;
    let finding = if let Some(text) = left_behind(&outcome) {
        Finding::failure(text)
    } else {
        let share = lane_share(&simulated.tracks);
        let text = format!("{:.0}% in lane, clear after {:.0} s", 100.0 * share, outcome.end);
        Finding::measured(share >= 0.7, share, text)
    };
    Ok(Finding { simulated: Some(simulated), ..finding })
}

/// Someone in the corridor at one moment.
struct CorridorWalker {
    position: Vec2,
    goes_east: bool,
}

/// Looks at the pairs of people who are in one lane, in the middle of the corridor and while both
/// streams are strong. Returns the share of those pairs in which both go the same way.
fn lane_share(crowd: &Tracks) -> f64 {
    // The count of pairs starts just above zero, so that the share is a number even without any.
    let (mut same_way, mut pairs) = (0.0, 1e-9);
    for time in BUSY_SECONDS.map(f64::from) {
        let walkers: Vec<_> = (crowd.tracks.iter())
            .filter(|track| (track.start()..track.end()).contains(&time))
            .map(|track| CorridorWalker {
                position: track.at(time),
                goes_east: track.points[0].x < 0.0,
            })
            .filter(|walker| walker.position.x.abs() < MIDDLE_HALF_LENGTH)
            .collect();
        for walker in &walkers {
            for other in &walkers {
                let offset = other.position - walker.position;
                let is_in_same_lane = (1.0..5.0).contains(&offset.x) && offset.y.abs() < 0.25;
                if is_in_same_lane {
                    same_way += f64::from(walker.goes_east == other.goes_east);
                    pairs += 1.0;
                }
            }
        }
    }
    same_way / pairs
}

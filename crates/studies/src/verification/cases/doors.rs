//! A room takes twice as long to empty when half of its doors are closed.

use flaneur_base::{Result, Vec2};
use flaneur_continuous::scenario::Choose;
use flaneur_scenario::{ChoiceSpec, Scenario, ShapeSpec, SourceSpec};

use super::shared::{empty_scenario, left_behind};
use crate::verification::case::VerificationCase;
use crate::verification::finding::Finding;
use crate::verification::model_under_test::ModelUnderTest;

pub(super) const CASE: VerificationCase = VerificationCase {
    name: "doors",
    title: "Four doors and two",
    rule: "1,000 people leave a 30 × 20 m room by four 1 m doors, and take 1.7 to 2.3 times as long by two.",
    reference_curve: None,
    run,
};

/// The name and the western end of each door. The first two are in the southern wall.
const DOORS: [(&str, Vec2); 4] = [
    ("a", Vec2::new(7.0, 0.0)),
    ("b", Vec2::new(22.0, 0.0)),
    ("c", Vec2::new(7.0, 20.0)),
    ("d", Vec2::new(22.0, 20.0)),
];

fn scenario(door_count: usize) -> Scenario {
    let room = ShapeSpec::rectangle(0.0, 0.0, 30.0, 20.0);
    let mut scenario = empty_scenario(room.clone(), 1500.0);
    for &(name, western_end) in &DOORS[..door_count] {
        scenario.ground.doors.insert(name, [western_end, western_end + Vec2::X]);
    }
    scenario.ground.zones.insert("room", room);
    let any_door = ChoiceSpec::any_of(scenario.ground.doors.names());
    let crowd = SourceSpec::crowd("room", 1000).going_to(any_door);
    scenario.sources.push(SourceSpec { choose: Some(Choose::Distance), ..crowd });
    scenario
}

fn run(model: &ModelUnderTest) -> Result<Finding> {
    let by_four = model.outcome_of(scenario(4))?;
    if let Some(text) = left_behind(&by_four) {
        return Ok(Finding::failure(text));
    }
    let by_two = model.outcome_of(scenario(2))?;
    if let Some(text) = left_behind(&by_two) {
        return Ok(Finding::failure(text));
    }
    let slowdown = by_two.end / by_four.end;
    let text = format!("{:.0} s and {:.0} s: {slowdown:.2} times", by_four.end, by_two.end);
    Ok(Finding::measured((1.7..=2.3).contains(&slowdown), slowdown, text))
}

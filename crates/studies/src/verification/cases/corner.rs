//! A group walks round a corner, and stays out of the walls.

use flaneur_base::{Result, Vec2};
use flaneur_scenario::{Scenario, ShapeSpec, SourceSpec};
use flaneur_tracks::Track;

use super::shared::{empty_scenario, left_behind};
use crate::verification::case::VerificationCase;
use crate::verification::finding::Finding;
use crate::verification::model_under_test::ModelUnderTest;

pub(super) const CASE: VerificationCase = VerificationCase {
    name: "corner",
    title: "Round a corner",
    rule: "20 people round a right angle in a 2 m corridor within a minute, and nobody cuts through a wall.",
    reference_curve: None,
    run,
};

fn scenario() -> Scenario {
    let corners = [[0.0, 0.0], [12.0, 0.0], [12.0, 12.0], [10.0, 12.0], [10.0, 2.0], [0.0, 2.0]];
    let mut scenario =
        empty_scenario(ShapeSpec::Corners(corners.map(Vec2::from_array).into()), 60.0);
    scenario.ground.zones.insert("start", ShapeSpec::rectangle(0.0, 0.0, 6.0, 2.0));
    scenario.ground.zones.insert("end", ShapeSpec::rectangle(10.0, 11.5, 12.0, 12.0));
    scenario.sources.push(SourceSpec::crowd("start", 20).going_to("end"));
    scenario
}

fn run(model: &ModelUnderTest) -> Result<Finding> {
    let (simulated, outcome) = model.simulate(scenario())?;
    let finding = if let Some(text) = left_behind(&outcome) {
        Finding::failure(text)
    } else {
        let crosses_wall = |track: &&Track| {
            track.points.windows(2).any(|pair| !simulated.floor.sees(pair[0], pair[1]))
        };
        let through_walls = simulated.tracks.tracks.iter().filter(crosses_wall).count();
        let text = format!("all round in {:.1} s, {through_walls} through a wall", outcome.end);
        Finding::measured(through_walls == 0, outcome.end, text)
    };
    Ok(Finding { simulated: Some(simulated), ..finding })
}

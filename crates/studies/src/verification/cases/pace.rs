//! One person keeps a desired speed along a corridor.

use flaneur_base::{Result, Vec2};
use flaneur_scenario::{Amount, KindSpec, Scenario, ShapeSpec, SourceSpec};

use super::shared::{empty_scenario, time_of_passing};
use crate::verification::case::VerificationCase;
use crate::verification::finding::Finding;
use crate::verification::model_under_test::ModelUnderTest;

pub(super) const CASE: VerificationCase = VerificationCase {
    name: "pace",
    title: "Keeping a pace",
    rule: "One person with a pace of 1.33 m/s takes 26 to 34 s for 40 m of a 2 m corridor.",
    reference_curve: None,
    run,
};

fn scenario() -> Scenario {
    let mut scenario = empty_scenario(ShapeSpec::rectangle(-3.0, 0.0, 44.0, 2.0), 120.0);
    scenario.ground.spots.insert("start", vec![Vec2::new(-2.0, 1.0)]);
    scenario.ground.spots.insert("end", vec![Vec2::new(43.0, 1.0)]);
    let walker = KindSpec { pace: Some(Amount::Fixed(1.33)), ..KindSpec::default() };
    scenario.kinds.insert("walker", walker);
    scenario.sources.push(SourceSpec::crowd("start", 1).going_to("end"));
    scenario
}

fn run(model: &ModelUnderTest) -> Result<Finding> {
    let (simulated, _) = model.simulate(scenario())?;
    let walker = &simulated.tracks.tracks[0];
    let (Some(start), Some(end)) = (time_of_passing(walker, 0.0), time_of_passing(walker, 40.0))
    else {
        return Ok(Finding::failure("never gets there".into()));
    };
    let seconds = end - start;
    Ok(Finding::measured((26.0..=34.0).contains(&seconds), seconds, format!("{seconds:.1} s")))
}

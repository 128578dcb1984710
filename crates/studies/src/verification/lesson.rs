//! A library for verifying the learned model when there is no recording to learn from.

use std::path::Path;

use flaneur_base::Result;
use flaneur_continuous::Model;
use flaneur_learn::{Library, Method, featurize};
use flaneur_perception::Settings;
use flaneur_scenario::Scenario;

use super::model_under_test::ModelUnderTest;

/// Builds a library from simulated social-force agents, who walk the scenario in `lesson.toml`.
pub fn taught_library() -> Result<Library> {
    let scenario = Scenario::parse(include_str!("lesson.toml"), None)?;
    let (lesson, _) = ModelUnderTest::new(Model::SocialForce).simulate(scenario)?;
    let samples = featurize(&lesson.tracks, &lesson.floor, Settings::default())?.samples;
    Library::build_default_trees(&[(Path::new("the lesson"), &samples)], Method::DEFAULT)
}

//! A place, the people who come to it, and what they do there.

use std::path::Path;

use flaneur_base::{Error, Result, quote};
use flaneur_scenario::{LoadedScenario, ShapeSpec};

use super::choices::Model;
use super::notes::spelled;
use super::site::{Site, corners_of_polygon};

/// A scenario that can be read, changed and written back. Its text keeps its comments and its order
/// wherever it was not changed. A change that is refused changes nothing.
///
/// ```
/// let mut scenario = flaneur::Scenario::parse(
///     r#"version = 1
///     floor.outline = [0, 0, 20, 4]
///     zones = { west = [0, 0, 2, 4], east = [18, 0, 20, 4] }
///     [[sources]]
///     at = "west"
///     to = "east"
///     per-minute = 30  # counted on a Monday
///     until = 60"#,
/// )?;
/// scenario.set_number("sources.1.per-minute", 45.0)?;
/// assert!(scenario.to_toml()?.contains("per-minute = 45  # counted on a Monday"));
/// # Ok::<(), flaneur::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) inner: LoadedScenario,
    notes: Vec<String>,
}

impl Scenario {
    /// Reads a scenario file, with the floor that it names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let mut notes = Vec::new();
        Self::load(flaneur_scenario::Scenario::read(path.as_ref(), &mut notes)?, notes)
    }

    /// Reads a scenario from TOML text. Its relative paths count from the current folder.
    pub fn parse(text: &str) -> Result<Self> {
        Self::load(flaneur_scenario::Scenario::parse(text, None)?, Vec::new())
    }

    /// The scenario as TOML.
    pub fn to_toml(&self) -> Result<String> {
        self.inner.to_toml()
    }

    /// Writes the scenario to a file. Its relative paths are changed so that they work from there.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.inner.save(path.as_ref())
    }

    /// The floor with its doors, obstacles and named places.
    pub fn site(&self) -> Site {
        Site::new(self.inner.site().clone(), Vec::new())
    }

    /// The rates, times, speeds and shares that the scenario states. Each has the name by which it
    /// is set and calibrated, such as `services.tellers.time.mean`.
    pub fn numbers(&self) -> Vec<(String, f64)> {
        self.inner.numbers().into_iter().map(|number| (number.name, number.value)).collect()
    }

    /// Changes one of the [`numbers`](Self::numbers).
    pub fn set_number(&mut self, name: &str, value: f64) -> Result<()> {
        let Some(number) = self.inner.numbers().into_iter().find(|number| number.name == name)
        else {
            let cause = format!("the scenario states no number {}", quote(name));
            return Err(Error::new(cause, "use one of the names that `numbers` gives"));
        };
        let has_unwanted_fraction = number.is_whole && value.fract() != 0.0;
        if !value.is_finite() || has_unwanted_fraction {
            let remedy =
                if number.is_whole { "give a whole number" } else { "give a finite number" };
            return Err(Error::new(format!("{} cannot be {value}", quote(name)), remedy));
        }
        self.edit(|scenario| scenario.set_numbers(|other| (other == name).then_some(value)))
    }

    /// Sets the seconds after which a run ends.
    pub fn set_duration(&mut self, seconds: f64) -> Result<()> {
        self.edit(|scenario| scenario.duration = Some(seconds))
    }

    /// Sets the default model. A kind of person that names its own model keeps that model.
    pub fn set_model(&mut self, model: Model) -> Result<()> {
        self.edit(|scenario| scenario.model = Some(model.spec()))
    }

    /// Takes the polygon of these corners out of the floor.
    pub fn add_obstacle(&mut self, corners: &[[f64; 2]]) -> Result<()> {
        let shape = ShapeSpec::Corners(corners_of_polygon(corners)?);
        if self.inner.ground.floor.is_none() {
            let cause = "the scenario has pictures or storeys, and no [floor] of its own";
            return Err(Error::new(cause, "add the obstacle to the picture or to the storey"));
        }
        self.edit(|scenario| {
            // The check above has made sure that there is a floor.
            if let Some(floor) = &mut scenario.ground.floor {
                floor.obstacles.push(shape);
            }
        })
    }

    /// What was skipped or assumed in reading it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn load(scenario: flaneur_scenario::Scenario, mut notes: Vec<String>) -> Result<Self> {
        scenario.validate()?;
        Ok(Self { inner: scenario.load(&mut notes)?, notes: spelled(notes) })
    }

    /// Applies `change` to a copy of the scenario. If the copy is valid, it replaces this scenario.
    fn edit(&mut self, change: impl FnOnce(&mut flaneur_scenario::Scenario)) -> Result<()> {
        let mut scenario = self.inner.clone().into_scenario();
        change(&mut scenario);
        self.inner = Self::load(scenario, Vec::new())?.inner;
        Ok(())
    }
}

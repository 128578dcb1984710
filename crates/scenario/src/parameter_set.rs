//! All the numbers of a run that can be set by name.

use flaneur_base::{Error, Result, quote};
use flaneur_continuous::{Parameter, Tuning};
use flaneur_grid::Rules;

use crate::loaded::LoadedScenario;
use crate::node::unknown_name;
use crate::numbers::set_parameter;

/// Everything that a run takes numbers from: the motion models, the grid and the scenario.
#[derive(Debug, Clone)]
pub struct ParameterSet {
    pub tuning: Tuning,
    pub grid: Rules,
    pub scenario: Option<LoadedScenario>,
    /// Whether the library is still to be built, so that its weights can be set too.
    pub builds_library: bool,
}

impl ParameterSet {
    pub fn new(tuning: Tuning, scenario: Option<LoadedScenario>) -> Self {
        Self { tuning, grid: Rules::default(), scenario, builds_library: false }
    }

    /// Every number with its name and its value.
    pub fn parameters(&self) -> Vec<Parameter> {
        // `visit_model_parameters` needs mutable access, so it runs on a copy. The copy does not
        // need the scenario.
        let mut without_scenario = Self::new(self.tuning, None);
        without_scenario.grid.clone_from(&self.grid);
        let mut parameters = Vec::new();
        without_scenario.visit_model_parameters(|parameter| parameters.push(parameter.clone()));
        parameters.extend(self.scenario.iter().flat_map(|scenario| scenario.numbers()));
        parameters
    }

    /// Returns the parameter with this name. If the name is a group, such as `orca`, it returns all
    /// parameters in that group. The result is never empty.
    pub fn find(&self, name: &str) -> Result<Vec<Parameter>> {
        let group = format!("{name}.");
        let (mut found, others): (Vec<_>, Vec<_>) = (self.parameters().into_iter())
            .partition(|parameter| parameter.name == name || parameter.name.starts_with(&group));
        if found.is_empty() {
            // The name may be missing because its table in the scenario has a fault. Reporting that
            // fault helps the user more.
            self.scenario.iter().try_for_each(|scenario| scenario.validate())?;
            let known = Vec::from_iter(others.iter().map(|parameter| &parameter.name));
            let error = unknown_name("parameter", name, &known);
            return Err(error.or_else("write the number into the scenario first"));
        }
        // A built-in parameter is fixed when a library is built, so it can only be set before that.
        found.retain(|parameter| self.builds_library || !parameter.is_built_in);
        if found.is_empty() {
            let cause = format!("{} is built into a library", quote(name));
            return Err(Error::new(cause, "fit it with `flaneur learn tune`"));
        }
        Ok(found)
    }

    /// Sets each parameter for whose name `value_of` has a value.
    pub fn set(&mut self, value_of: impl Fn(&str) -> Option<f64>) {
        self.visit_model_parameters(|parameter| set_parameter(parameter, &value_of));
        if let Some(scenario) = &mut self.scenario {
            scenario.set_numbers(value_of);
        }
    }

    /// Shows each number of the motion models and of the grid to `visit`, which may change it.
    fn visit_model_parameters(&mut self, mut visit: impl FnMut(&mut Parameter)) {
        self.tuning.for_each_parameter(&mut visit);
        for (name, value, limits) in self.grid.parameters_mut() {
            let name = format!("grid.{name}");
            let limits = Some(limits);
            let mut parameter =
                Parameter { name, value: *value, limits, is_whole: false, is_built_in: false };
            visit(&mut parameter);
            *value = parameter.value;
        }
    }
}

//! Which parameters are fitted, within which bounds, and from which values.

use flaneur_base::{Error, Result, in_range, quote};
use flaneur_continuous::{Model, Parameter};
use flaneur_geometry::Planner;
use flaneur_scenario::{ModelSpec, Overrides, ParameterSet};
use flaneur_search::{ValueBounds, scattered};

use super::stored_order::in_stored_order;

const MOST_PARAMETERS: usize = 200;
/// If no bounds are given, a scenario's number may become this many times larger or smaller.
const USUAL_FACTOR: f64 = 3.0;

/// The parameters that are fitted. A list of values for them is in the order of their names.
#[derive(Debug, Clone)]
pub struct SearchSpace {
    pub(super) names: Vec<String>,
    pub(super) bounds: Vec<ValueBounds>,
    pub(super) start: Vec<f64>,
    /// It holds the scenario, if there is one, and the values of all that is not fitted.
    pub(super) base: ParameterSet,
}

/// The groups of parameters that are fitted if none is named.
pub fn usual_groups(model: ModelSpec) -> Vec<&'static str> {
    match model {
        ModelSpec::Grid => vec!["grid"],
        ModelSpec::Continuous(Model::Learned) => vec!["learned", "guard"],
        ModelSpec::Continuous(model) => vec![model.name()],
    }
}

impl SearchSpace {
    /// Builds the space of the `wanted` parameters, which start from their values in `base`.
    ///
    /// Each wanted text is `NAME` or `NAME=LOW:HIGH`, and names a parameter or a group of them. If a
    /// parameter is named twice, the later bounds are used.
    pub fn new<'a>(base: ParameterSet, wanted: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let mut space = Self { names: Vec::new(), bounds: Vec::new(), start: Vec::new(), base };
        for text in wanted {
            space.add(text).map_err(|error| error.about(format!("<<fit>> {}", quote(text))))?;
        }
        in_range("the number of parameters", space.names.len(), 1..=MOST_PARAMETERS)?;
        Ok(space)
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The names of the parameters that `wanted` stands for, with each group written out.
    pub fn names_of<'a>(&self, wanted: impl IntoIterator<Item = &'a str>) -> Result<Vec<String>> {
        Self::new(self.base.clone(), wanted).map(|space| space.names)
    }

    /// Moves each starting value at random, by up to `share` of itself.
    pub fn scatter_start(&mut self, share: f64, seed: u64) {
        self.start = scattered(&self.bounds, &self.start, share, seed);
    }

    /// Returns all parameters of a run, with the fitted parameters set to `values`.
    pub fn with_values(&self, values: &[f64]) -> ParameterSet {
        let mut parameters = self.base.clone();
        parameters.set(|name| self.index_of(name).map(|index| values[index]));
        parameters
    }

    /// Returns the parameters to write to a file: the fitted ones, set to `values`, and the
    /// parameters that `others` names.
    pub fn parameters_to_store(&self, values: &[f64], others: &[&str]) -> Vec<Parameter> {
        let mut parameters = in_stored_order(&self.with_values(values));
        parameters.retain(|parameter| {
            self.names.contains(&parameter.name) || others.contains(&parameter.name.as_str())
        });
        parameters
    }

    /// Checks that the scenario is valid with the starting values, and with each parameter in turn at
    /// its lower and its upper bound.
    pub(super) fn check_against_scenario(&self) -> Result<()> {
        let Some(scenario) = &self.base.scenario else { return Ok(()) };
        let planner = Planner::new(&scenario.site().floor);
        // Any duration will do. The scenario may have none, because a fit gives it one.
        let overrides = Overrides { duration: Some(86_400.0), multiply: None };
        let check = |values: &[f64]| match self.with_values(values).scenario {
            Some(changed) if changed.is_for_grid() => {
                changed.mall(&mut Vec::new())?.demand(1.0).map(drop)
            }
            Some(changed) => changed.check(&planner, overrides, &mut Vec::new()).map(drop),
            None => Ok(()),
        };
        check(&self.start)?;
        for (index, (name, bounds)) in self.names.iter().zip(&self.bounds).enumerate() {
            for bound in [bounds.low, bounds.high] {
                let mut values = self.start.clone();
                values[index] = bound;
                check(&values).map_err(|error| {
                    let error = error.about(format!("with {name} at its bound of {bound}"));
                    error.or_else("give <<fit NAME=LOW:HIGH>>")
                })?;
            }
        }
        Ok(())
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// Adds the parameter or the group that `text` names, as `NAME` or `NAME=LOW:HIGH`.
    fn add(&mut self, text: &str) -> Result<()> {
        let (name, given_bounds) = match text.rsplit_once('=') {
            Some((name, bounds)) => (name, Some(parse_bounds(bounds)?)),
            None => (text, None),
        };
        for parameter in self.base.find(name.trim())? {
            let bounds = bounds_of(&parameter, given_bounds)?;
            match self.index_of(&parameter.name) {
                Some(index) => self.bounds[index] = bounds,
                None => {
                    self.names.push(parameter.name);
                    self.bounds.push(bounds);
                    self.start.push(parameter.value);
                }
            }
        }
        Ok(())
    }
}

/// Reads `LOW:HIGH`.
fn parse_bounds(text: &str) -> Result<[f64; 2]> {
    let number = |digits: &str| digits.trim().parse::<f64>().ok().filter(|end| end.is_finite());
    let bounds = text.split_once(':').and_then(|(low, high)| Some([number(low)?, number(high)?]));
    bounds.filter(|[low, high]| low < high).ok_or_else(|| {
        Error::new("these are no bounds", "write NAME=LOW:HIGH, the lower one first")
    })
}

/// Returns the bounds within which a parameter is searched: the `given` ones, or else its limits,
/// or else a range around its starting value. Fails if the starting value is outside them.
fn bounds_of(parameter: &Parameter, given: Option<[f64; 2]>) -> Result<ValueBounds> {
    let &Parameter { value: start, limits, is_whole, .. } = parameter;
    let [low, high] = given.or(limits).unwrap_or([start / USUAL_FACTOR, start * USUAL_FACTOR]);
    let [low, high] = if is_whole { [low.ceil(), high.floor()] } else { [low, high] };
    let name = quote(&parameter.name);
    if low >= high {
        let cause = format!("{name} has no room to change");
        return Err(Error::new(cause, "give it bounds, as NAME=LOW:HIGH"));
    }
    if let Some([least, most]) = limits
        && (low < least || high > most)
    {
        let remedy = format!("give bounds within {least} and {most}");
        return Err(Error::new(format!("{name} cannot go that far"), remedy));
    }
    if !(low..=high).contains(&start) {
        let cause = format!("{name} starts at {start}, outside its bounds");
        return Err(Error::new(cause, "widen them, or give another start with <<params>>"));
    }
    Ok(ValueBounds { low, high, is_whole })
}

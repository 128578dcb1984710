//! Which parameters are fitted, within which bounds, and from where.

use flaneur_base::{Error, Result, quote};
use flaneur_scenario::ParameterSet;
use flaneur_search::ValueBounds;

const MOST_PARAMETERS: usize = 200;
/// Without bounds, a scenario's number may become this many times larger or smaller.
const USUAL_FACTOR: f64 = 3.0;

#[derive(Debug, Clone)]
pub(super) struct Space {
    pub names: Vec<String>,
    pub axes: Vec<ValueBounds>,
    pub start: Vec<f64>,
    /// With the values of all that is not fitted.
    pub setup: ParameterSet,
}

impl Space {
    /// Each of `wanted` is `NAME` or `NAME=LOW:HIGH`. A later one narrows an earlier group's bounds.
    pub fn new<'a>(setup: ParameterSet, wanted: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let mut space = Self { names: Vec::new(), axes: Vec::new(), start: Vec::new(), setup };
        for text in wanted {
            space.add(text).map_err(|e| e.about(format!("--fit {}", quote(text))))?;
        }
        flaneur_base::in_range("the number of parameters", space.names.len(), 1..=MOST_PARAMETERS)?;
        Ok(space)
    }

    /// The setup with these values for the fitted parameters.
    pub fn at(&self, values: &[f64]) -> ParameterSet {
        let mut setup = self.setup.clone();
        setup.set(|name| Some(values[self.names.iter().position(|own| own == name)?]));
        setup
    }

    fn add(&mut self, text: &str) -> Result<()> {
        let (name, bounds) = text.rsplit_once('=').map_or((text, None), |own| (own.0, Some(own.1)));
        let bounds = bounds.map(|own| {
            let number = |own: &str| own.trim().parse().ok().filter(|own: &f64| own.is_finite());
            let pair =
                own.split_once(':').and_then(|(low, high)| Some([number(low)?, number(high)?]));
            pair.filter(|[low, high]| low < high).ok_or_else(|| {
                Error::new("these are no bounds", "write NAME=LOW:HIGH, the lower one first")
            })
        });
        let bounds = bounds.transpose()?;
        for parameter in self.setup.find(name.trim())? {
            let usual = parameter
                .limits
                .unwrap_or([parameter.value / USUAL_FACTOR, parameter.value * USUAL_FACTOR]);
            let [low, high] = bounds.unwrap_or(usual);
            let [low, high] =
                if parameter.is_whole { [low.ceil(), high.floor()] } else { [low, high] };
            let name = quote(&parameter.name);
            if low >= high {
                return Err(Error::new(
                    format!("{name} has no room to change"),
                    "give it bounds, as NAME=LOW:HIGH",
                ));
            } else if parameter.limits.is_some() && (low < usual[0] || high > usual[1]) {
                return Err(Error::new(
                    format!("{name} cannot go that far"),
                    format!("give bounds within {} and {}", usual[0], usual[1]),
                ));
            } else if !(low..=high).contains(&parameter.value) {
                return Err(Error::new(
                    format!("{name} starts at {}, outside its bounds", parameter.value),
                    "widen them, or give another start with --params",
                ));
            }
            let axis = ValueBounds { low, high, is_whole: parameter.is_whole };
            match self.names.iter().position(|own| *own == parameter.name) {
                Some(known) => self.axes[known] = axis,
                None => {
                    self.names.push(parameter.name);
                    self.axes.push(axis);
                    self.start.push(parameter.value);
                }
            }
        }
        Ok(())
    }
}

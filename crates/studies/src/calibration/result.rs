//! What a calibration found.

use flaneur_metrics::Interval;

/// The result of a calibration.
#[derive(Debug, Clone)]
pub struct Calibration {
    /// The objective, as in `visits=2,dwell`.
    pub objective: String,
    /// The parameters are in the order of the search space.
    pub parameters: Vec<FittedParameter>,
    /// The check against the excerpts that were fitted to.
    pub on_fresh_seeds: GainCheck,
    /// The check against the excerpts that were held back, if there are any.
    pub on_held_back: Option<GainCheck>,
    /// The effect that a parameter needed in order to be fitted, if the parameters were screened.
    /// The screen is a first test of how much each parameter changes the error.
    pub screen_threshold: Option<f64>,
    pub evaluations: usize,
    /// Why the search ended, as the end of a sentence.
    pub ending: &'static str,
    /// The error of the starting values, and then that of each candidate of the search.
    pub errors: Vec<f64>,
}

/// The errors before and after calibration, on seeds that the search did not use.
#[derive(Debug, Clone)]
pub struct GainCheck {
    pub before: f64,
    pub after: f64,
    /// The error of the true values, if they are known.
    pub truth: Option<f64>,
    /// By how much the error fell, with its 95% interval.
    pub gain: Interval,
}

/// One parameter, before and after calibration.
#[derive(Debug, Clone)]
pub struct FittedParameter {
    pub name: String,
    pub lower_bound: f64,
    pub upper_bound: f64,
    pub start: f64,
    pub value: f64,
    pub truth: Option<f64>,
    /// How much the parameter changed the error when it was screened.
    pub effect: Option<f64>,
    /// Whether it passed the screen. A parameter that did not pass keeps its starting value.
    pub matters: bool,
    /// Whether the search moved it to a bound, or close to one.
    pub is_at_bound: bool,
}

impl Calibration {
    /// The fitted values, in the order of the search space.
    pub fn values(&self) -> Vec<f64> {
        self.parameters.iter().map(|parameter| parameter.value).collect()
    }

    /// The check that decides whether there is a gain.
    pub fn deciding_check(&self) -> &GainCheck {
        self.on_held_back.as_ref().unwrap_or(&self.on_fresh_seeds)
    }

    /// How many of the parameters with these names ended at a value other than their starting
    /// value.
    pub fn count_moved(&self, names: &[String]) -> usize {
        let named = self.parameters.iter().filter(|parameter| names.contains(&parameter.name));
        named.filter(|parameter| parameter.value != parameter.start).count()
    }
}

/// A score is one minus the error. For the star graph, that is the score of Jitapunkul (2010).
impl GainCheck {
    pub fn score_before(&self) -> f64 {
        1.0 - self.before
    }

    pub fn score_after(&self) -> f64 {
        1.0 - self.after
    }

    pub fn score_of_truth(&self) -> Option<f64> {
        self.truth.map(|error| 1.0 - error)
    }
}

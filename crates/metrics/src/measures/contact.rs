//! The share of positions at which a person touches someone else.

use crate::compare::measure::{Definition, DisplayUnit, Measure, Quantity, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Observations, SetMean};
use crate::compare::sample::CONTACT;

pub(crate) struct ContactShare;

impl MeasureMethod for ContactShare {
    fn means(&self, set: &Observations) -> Vec<SetMean> {
        let measure = Measure::Fault(Definition {
            unit: DisplayUnit::PERCENT,
            tolerance: 0.001,
            maximum: 1.0,
            reason: Some(Reason::direction("People touch less often", "People touch more often")),
            ..Definition::new("contact", "Contacts", "Positions under 0.25 m from someone else.")
        });
        vec![set.mean_over_steps(measure, Quantity::Spacing, |gap| f64::from(gap < CONTACT))]
    }
}

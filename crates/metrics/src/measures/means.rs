//! The mean size of speed, acceleration, turning and spacing, whatever the sign.

use crate::compare::measure::{Definition, Measure, Quantity};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Observations, SetMean};

pub(crate) struct QuantityMeans;

impl MeasureMethod for QuantityMeans {
    fn means(&self, set: &Observations) -> Vec<SetMean> {
        let mean = |quantity| set.mean_over_steps(measure_of(quantity), quantity, f64::abs);
        Quantity::SCALARS.map(mean).into()
    }
}

fn measure_of(quantity: Quantity) -> Measure {
    let meaning = match quantity {
        Quantity::Speed => "Over everyone and every step.",
        Quantity::Acceleration => "How hard people speed up and slow down.",
        Quantity::Turning => "The angle between two steps, left or right.",
        Quantity::Spacing => "The distance to the nearest other person, up to 2 m.",
    };
    Measure::Mean(Definition {
        unit: quantity.unit(),
        tolerance: quantity.tolerance(),
        ..Definition::new(quantity.mean_key(), format!("Mean {}", quantity.name()), meaning)
    })
}

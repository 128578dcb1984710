//! How a model offers its numbers to users.

use std::ops::RangeInclusive;

/// One number of a model, with the name that users know it by and its allowed range.
#[derive(Debug)]
pub struct Tunable<'a> {
    pub name: &'static str,
    pub value: &'a mut f64,
    pub range: RangeInclusive<f64>,
}

impl<'a> Tunable<'a> {
    pub fn new(name: &'static str, value: &'a mut f64, range: RangeInclusive<f64>) -> Self {
        Self { name, value, range }
    }
}

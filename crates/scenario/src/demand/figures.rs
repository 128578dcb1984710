//! What is found in a recording. These types are the JSON of `flaneur tracks demand`.
//!
//! A *gate* is an area where people come and go. A *stop* is an area where they stand for a while.

use serde::{Serialize, Serializer};

use crate::spec::{RateStep, Scenario};

#[derive(Debug, Clone, Serialize)]
pub struct Derived {
    /// The scenario with these figures. Its text has comments on what to edit.
    #[serde(skip)]
    pub scenario: Scenario,
    pub people: usize,
    pub seconds: f64,
    /// In m/s.
    pub pace: MeanAndDeviation,
    pub gates: Vec<DerivedGate>,
    /// The origin-destination table: for each gate, how many went from it to each gate.
    pub trips: Vec<Vec<usize>>,
    pub stops: Vec<DerivedStop>,
}

#[derive(Debug, Clone, Serialize)]
pub struct DerivedGate {
    pub name: String,
    /// Two opposite corners, as `[x0, y0, x1, y1]`.
    pub zone: [f64; 4],
    #[serde(serialize_with = "serialize_as_pairs")]
    pub rates: Vec<RateStep>,
    /// For each stop, how many people came in at this gate and then stood at that stop.
    pub stoppers: Vec<usize>,
}

#[derive(Debug, Clone, Serialize)]
pub struct DerivedStop {
    pub name: String,
    /// Two opposite corners, as `[x0, y0, x1, y1]`.
    pub zone: [f64; 4],
    pub people: usize,
    /// The dwell time, in seconds.
    pub stay: MeanAndDeviation,
}

/// A mean and a standard deviation. In JSON it is a list of the two.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MeanAndDeviation {
    pub mean: f64,
    pub deviation: f64,
}

impl MeanAndDeviation {
    pub(super) fn of(samples: &[f64]) -> Self {
        let count = samples.len().max(1) as f64;
        let mean = samples.iter().sum::<f64>() / count;
        let variance = samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>() / count;
        Self { mean, deviation: variance.sqrt() }
    }
}

impl Serialize for MeanAndDeviation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [self.mean, self.deviation].serialize(serializer)
    }
}

fn serialize_as_pairs<S: Serializer>(steps: &[RateStep], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(steps.iter().map(|step| [step.time, step.per_minute]))
}

//! The figures of a run, kept in memory that does not grow with its length.

use serde::Serialize;

use crate::scenario::{CheckedScenario, Service};

/// Each bin of durations is this many times as wide as the one before.
const GROWTH: f64 = 1.01;
/// Durations are binned in hundredths of a second.
const UNITS_PER_SECOND: f64 = 100.0;

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Statistics {
    /// From the alarm, or from the start if everyone is there by then, until the last person has
    /// left or come to rest. It is `None` if the run has no such start, or if people were still
    /// moving at its end.
    pub evacuation_time: Option<f64>,
    /// From entering to leaving.
    pub journey: Durations,
    pub services: Vec<ServiceFigures>,
    pub states: Vec<StateFigures>,
    pub exits: Vec<ExitFigures>,
    /// How often someone found no way to their target, and stood instead.
    pub without_way: usize,
    /// People who were due but still had no room to enter at the end.
    pub kept_out: usize,
}

/// A summary of some durations, in seconds.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Durations {
    pub count: usize,
    pub mean: Option<f64>,
    /// To within one part in a hundred.
    pub percentile_95: Option<f64>,
    pub longest: Option<f64>,
    #[serde(skip)]
    bins: Vec<u32>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct ServiceFigures {
    pub name: String,
    pub servers: usize,
    pub served: usize,
    pub gave_up: usize,
    pub throughput_per_hour: f64,
    /// From joining the queue to the start of the service, without `walk_up`.
    pub wait: Durations,
    /// The time spent walking between the call and the start of the service.
    pub walk_up: Durations,
    /// From the start of the service to its end.
    pub service: Durations,
    /// The mean number of parties who wait, in the line or short of a server, over the whole run.
    pub mean_queue: f64,
    pub longest_queue: usize,
    pub queue_places: usize,
    /// The share of the time that a server is serving.
    pub utilisation: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct StateFigures {
    pub name: String,
    /// The stays that have ended. Each party counts once.
    pub stay: Durations,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct ExitFigures {
    pub name: String,
    pub people: usize,
    /// When the last of them left.
    pub last: f64,
}

impl Statistics {
    pub(crate) fn new(scenario: &CheckedScenario) -> Self {
        let of_state =
            |name: &String| StateFigures { name: name.clone(), stay: Durations::default() };
        let of_exit = |name: &String| ExitFigures { name: name.clone(), people: 0, last: 0.0 };
        Self {
            states: scenario.states.iter().map(|state| of_state(&state.name)).collect(),
            exits: scenario.places.iter().map(|place| of_exit(&place.name)).collect(),
            ..Self::default()
        }
    }

    /// Turns the sums of a run that lasted `seconds` into means, and drops unused entries.
    pub(crate) fn finish(&mut self, seconds: f64) {
        self.exits.retain(|exit| exit.people > 0);
        self.states.retain(|state| state.stay.count > 0);
        self.states.iter_mut().for_each(|state| state.stay.finish());
        self.services.iter_mut().for_each(|service| service.finish(seconds.max(1e-9)));
        self.journey.finish();
    }
}

impl Durations {
    /// Adds one duration to the mean, the maximum and a histogram with logarithmic bins.
    pub(crate) fn add(&mut self, seconds: f64) {
        let units = seconds.max(0.0) * UNITS_PER_SECOND;
        let bin = (units.ln_1p() / GROWTH.ln()) as usize;
        if bin >= self.bins.len() {
            self.bins.resize(bin + 1, 0);
        }
        self.bins[bin] += 1;
        self.count += 1;
        let mean = self.mean.get_or_insert(0.0);
        *mean += (seconds - *mean) / self.count as f64;
        self.longest = Some(self.longest.unwrap_or(0.0).max(seconds));
    }

    /// Sets the 95th percentile to the lower edge of the bin in which it lies.
    fn finish(&mut self) {
        let mut seen = 0.0;
        let bin = self.bins.iter().position(|&count| {
            seen += f64::from(count);
            seen >= 0.95 * self.count as f64
        });
        self.percentile_95 = bin.map(|bin| (GROWTH.powi(bin as i32) - 1.0) / UNITS_PER_SECOND);
    }
}

impl ServiceFigures {
    pub(crate) fn new(service: &Service) -> Self {
        let (servers, queue_places) = (service.servers.len(), service.queue.len());
        Self { name: service.name.clone(), servers, queue_places, ..Self::default() }
    }

    /// Records a period of `seconds` in which `queuing` parties waited and `busy` servers were
    /// serving.
    pub(crate) fn observe(&mut self, queuing: usize, busy: usize, seconds: f64) {
        // These two fields hold sums until `finish` turns them into means.
        self.mean_queue += queuing as f64 * seconds;
        self.utilisation += busy as f64 * seconds;
        self.longest_queue = self.longest_queue.max(queuing);
    }

    /// Turns the sums of a run that lasted `seconds` into rates and means.
    fn finish(&mut self, seconds: f64) {
        self.served = self.service.count;
        self.throughput_per_hour = 3600.0 * self.served as f64 / seconds;
        self.mean_queue /= seconds;
        self.utilisation /= seconds * self.servers as f64;
        self.wait.finish();
        self.walk_up.finish();
        self.service.finish();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thousand_durations() {
        let mut durations = Durations::default();
        (1..=1000).for_each(|seconds| durations.add(seconds.into()));
        durations.finish();
        assert_eq!((durations.mean, durations.longest), (Some(500.5), Some(1000.0)));
        assert!((durations.percentile_95.unwrap() / 950.0 - 1.0).abs() < 0.01);
    }
}

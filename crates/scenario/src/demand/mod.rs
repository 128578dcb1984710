//! Derives a scenario from a recording: where people come and go, how often, how fast, and where
//! they stop.
//!
//! A *gate* is an area where people come and go. A *stop* is an area where they stand for a while.

mod figures;
mod gates;
mod scenario;
mod trips;

use flaneur_base::{Error, Result, counted};
use flaneur_geometry::{Floor, Planner};
use flaneur_site::Site;
use flaneur_tracks::Tracks;

pub use figures::{Derived, MeanAndDeviation};
use figures::{DerivedGate, DerivedStop};
use gates::{BusyArea, busy_areas, nearest};
use trips::{RecordedTrip, trips_of};

use crate::limits::MAX_DURATION;
use crate::spec::{RateStep, Scenario};

/// Each rate is taken from about this many people.
const PEOPLE_PER_PERIOD: usize = 15;
const MOST_PERIODS: usize = 24;
/// Without a site, the floor reaches this many metres beyond the tracks.
const BORDER: f64 = 2.0;
/// The default radius of a gate is this share of the tracks' extent, and at least this many metres.
const GATE_RADIUS_SHARE: f64 = 0.1;
const LEAST_GATE_RADIUS: f64 = 1.5;
/// The radius of a stop, as a share of a gate's radius.
const STOP_RADIUS_SHARE: f64 = 0.7;
/// A gate with fewer people than this has one rate for the whole recording.
const FEW_PEOPLE: usize = 5;
/// A gate also has one rate for the whole recording if it has a single period, and that period
/// lasts more than this share of the recording.
const LONG_PERIOD_SHARE: f64 = 0.3;
const SECONDS_PER_MINUTE: f64 = 60.0;

/// Finds the gates, the stops, the rates and the speeds of a recording, and makes a scenario of
/// them.
///
/// `name` is what the scenario's title calls the recording. `gate_radius` is in metres.
pub fn derive(
    tracks: &Tracks,
    name: &str,
    site: Option<Site>,
    gate_radius: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<Derived> {
    let (low, high) = tracks.bounds();
    let (start, end) = tracks.period();
    let floor = match site {
        Some(site) => site.floor,
        None => Floor::rectangle((low - BORDER).floor(), (high + BORDER).ceil()),
    };
    let trips = trips_of(tracks, &floor, notes)?;
    let planner = Planner::new(&floor);
    let extent = (high - low).max_element();
    let radius = gate_radius.unwrap_or((GATE_RADIUS_SHARE * extent).max(LEAST_GATE_RADIUS));
    let trip_ends = Vec::from_iter(trips.iter().flat_map(|trip| [trip.origin, trip.destination]));
    let stop_positions = Vec::from_iter(trips.iter().filter_map(|trip| Some(trip.stop?.position)));
    let gates = busy_areas(&trip_ends, radius, &planner);
    let stops = busy_areas(&stop_positions, STOP_RADIUS_SHARE * radius, &planner);

    let counts = TripCounts::of(&trips, start, &gates, &stops, &planner);
    let people = counts.entry_times.iter().map(Vec::len).sum();
    if people == 0 {
        return Err(Error::new(
            "nobody goes from one gate to another",
            "check the units with `flaneur tracks info`, or give a smaller <<gate_radius>>",
        ));
    } else if people < trips.len() {
        notes.push(format!(
            "left out {} that begin and end at one gate, or have no way",
            counted(trips.len() - people, "trip")
        ));
    }
    let seconds = (end - start).min(MAX_DURATION);
    let describe_gate = |index: usize| DerivedGate {
        name: format!("gate-{}", index + 1),
        zone: gates[index].corners(),
        rates: arrival_rates(&counts.entry_times[index], seconds),
        stoppers: counts.stoppers[index].clone(),
    };
    let describe_stop = |index: usize| DerivedStop {
        name: format!("stop-{}", index + 1),
        zone: stops[index].corners(),
        people: counts.dwell_times[index].len(),
        stay: MeanAndDeviation::of(&counts.dwell_times[index]),
    };
    let mut derived = Derived {
        scenario: Scenario::default(),
        people,
        seconds,
        pace: MeanAndDeviation::of(&Vec::from_iter(trips.iter().map(|trip| trip.pace))),
        gates: (0..gates.len()).map(describe_gate).collect(),
        stops: (0..stops.len()).map(describe_stop).collect(),
        trips: counts.between_gates,
    };
    let title = format!("A simulated crowd like that of {name} ({})", tracks.source.name());
    derived.scenario = scenario::with_hints(&scenario::scenario_of(&derived, &floor, title))?;
    Ok(derived)
}

/// The trips of a recording, sorted by gate and by stop.
struct TripCounts {
    /// For each gate, how many went from it to each gate.
    between_gates: Vec<Vec<usize>>,
    /// For each gate, when people came in there, in seconds from the start of the recording.
    entry_times: Vec<Vec<f64>>,
    /// For each gate, how many of its people stopped at each stop.
    stoppers: Vec<Vec<usize>>,
    /// For each stop, how long each person stayed.
    dwell_times: Vec<Vec<f64>>,
}

impl TripCounts {
    /// Counts each trip at the gates and the stop that are nearest to it. `start` is the time at
    /// which the recording begins.
    fn of(
        trips: &[RecordedTrip],
        start: f64,
        gates: &[BusyArea],
        stops: &[BusyArea],
        planner: &Planner,
    ) -> Self {
        let mut counts = Self {
            between_gates: vec![vec![0; gates.len()]; gates.len()],
            entry_times: vec![Vec::new(); gates.len()],
            stoppers: vec![vec![0; stops.len()]; gates.len()],
            dwell_times: vec![Vec::new(); stops.len()],
        };
        for trip in trips {
            let ends = nearest(gates, trip.origin).zip(nearest(gates, trip.destination));
            let Some((from, to)) = ends else { continue };
            // An agent whose goal is its own gate would leave at once, so such a trip is left out.
            if from == to || !gates[from].has_way_to(&gates[to], planner) {
                continue;
            }
            counts.between_gates[from][to] += 1;
            counts.entry_times[from].push(trip.start_time - start);
            if let Some(stop) = trip.stop
                && let Some(stop_index) = nearest(stops, stop.position)
                && gates[from].has_way_to(&stops[stop_index], planner)
            {
                counts.stoppers[from][stop_index] += 1;
                counts.dwell_times[stop_index].push(stop.seconds);
            }
        }
        counts
    }
}

/// Splits the time from the first entry to the last into equal periods, and returns the rate of
/// arrivals in each. A last rate of 0 ends the arrivals.
fn arrival_rates(entry_times: &[f64], recording_seconds: f64) -> Vec<RateStep> {
    if entry_times.is_empty() {
        return Vec::new();
    }
    let periods = (entry_times.len() / PEOPLE_PER_PERIOD).clamp(1, MOST_PERIODS);
    let first = entry_times.iter().copied().fold(recording_seconds, f64::min);
    let last = entry_times.iter().copied().fold(0.0, f64::max);
    // A few people say little about when others might come, so their rate covers the whole recording.
    let has_few_people = entry_times.len() < FEW_PEOPLE;
    let has_one_long_period = periods == 1 && last - first > LONG_PERIOD_SHARE * recording_seconds;
    let (first, last) = if has_few_people || has_one_long_period {
        (0.0, recording_seconds)
    } else {
        (first.floor(), last.min(recording_seconds))
    };
    let period_length = ((last - first) / periods as f64).ceil().max(1.0);
    // The extra count stays 0. It becomes the last rate, which ends the arrivals.
    let mut counts = vec![0.0; periods + 1];
    for time in entry_times {
        let period = ((time - first) / period_length) as usize;
        // A time at or after the end counts in the last period.
        counts[period.min(periods - 1)] += 1.0;
    }
    let rate_of_period = |(period, count): (usize, f64)| RateStep {
        time: (first + period as f64 * period_length).min(MAX_DURATION),
        per_minute: SECONDS_PER_MINUTE * count / period_length,
    };
    counts.into_iter().enumerate().map(rate_of_period).collect()
}

//! Turns the figures of a recording into a scenario that is easy to edit.
//!
//! A *gate* is an area where the recorded people come and go. A *stop* is an area where they stand
//! for a while, and its *stoppers* are the people who do so.

use flaneur_base::Result;
use flaneur_geometry::Floor;
use toml_edit::{Array, Item, Value};

use super::figures::{Derived, DerivedGate, DerivedStop, MeanAndDeviation};
use crate::spec::{
    Amount, ChoiceSpec, FloorSpec, KindSpec, RateSpec, RateStep, Scenario, ShapeSpec, SourceSpec,
    StateSpec, TransitionSpec,
};
use crate::write::{encode, new_document};

/// Builds a scenario from the `figures` of a recording.
///
/// It has a zone for each gate, and for each stop where someone stood. It has a source for each gate
/// where people came in.
pub(super) fn scenario_of(figures: &Derived, floor: &Floor, title: String) -> Scenario {
    // In WKT text, each outline or hole is in brackets. Each gets a line of its own, which makes
    // the file easier to edit.
    let floor_text = floor.to_wkt().replace("),(", "),\n(");
    let mut scenario = Scenario::on(FloorSpec::outline(ShapeSpec::Wkt(floor_text)));
    scenario.title = Some(title);
    // A factor of 1 changes nothing. It is set so that the file has the key, for the user to edit.
    scenario.multiply = Some(1.0);
    let pace = Amount::normal(rounded(figures.pace.mean, 2), rounded(figures.pace.deviation, 2));
    scenario.kinds.insert("person", KindSpec { pace: Some(pace), ..KindSpec::default() });

    let mut add_zone = |name: &str, [x0, y0, x1, y1]: [f64; 4]| {
        scenario.ground.zones.insert(name, ShapeSpec::rectangle(x0, y0, x1, y1));
    };
    for gate in &figures.gates {
        add_zone(&gate.name, gate.zone);
    }
    for stop in figures.stops.iter().filter(|stop| stop.people > 0) {
        add_zone(&stop.name, stop.zone);
    }
    for (gate, trips) in figures.gates.iter().zip(&figures.trips) {
        let has_arrivals = !gate.rates.is_empty();
        if has_arrivals {
            add_source(&mut scenario, gate, trips, figures);
        }
    }
    scenario
}

/// Adds the source of a gate. If some of its people stop on the way, it also adds two states.
/// `trips` has the number of people who went from this gate to each gate.
fn add_source(scenario: &mut Scenario, gate: &DerivedGate, trips: &[usize], figures: &Derived) {
    let rounded_step =
        |step: &RateStep| RateStep { per_minute: (step.per_minute * 1e4).round() / 1e4, ..*step };
    let source = SourceSpec {
        at: gate.name.as_str().into(),
        per_minute: Some(RateSpec::Steps(gate.rates.iter().map(rounded_step).collect())),
        ..SourceSpec::default()
    };
    let exits = choice_by_counts(figures.gates.iter().map(|exit| &exit.name), trips);
    let people: usize = trips.iter().sum();
    let stoppers: usize = gate.stoppers.iter().sum();
    if stoppers == 0 {
        return scenario.sources.push(source.going_to(exits));
    }
    // In the state `passing`, people walk to an exit. In `stopping`, they first stay at a stop.
    let passing = format!("from-{}", gate.name);
    let stopping = format!("stopping-from-{}", gate.name);
    let first_states = [(&passing, (people - stoppers) as f64), (&stopping, stoppers as f64)];
    scenario.sources.push(source.beginning_in(ChoiceSpec::weighted(first_states)));

    let stay = pooled_stay(&figures.stops, &gate.stoppers);
    let stayed = Some(Amount::log_normal(rounded(stay.mean, 1), rounded(stay.deviation, 1)));
    let walk_on = TransitionSpec { stayed, ..TransitionSpec::to(passing.as_str()) };
    let stops = choice_by_counts(figures.stops.iter().map(|stop| &stop.name), &gate.stoppers);
    scenario.states.insert(passing, StateSpec::going_to(exits));
    scenario.states.insert(stopping, StateSpec::going_to(stops).then(walk_on));
}

/// A choice among the names whose count is above 0, with the counts as weights.
fn choice_by_counts<'a>(names: impl Iterator<Item = &'a String>, counts: &[usize]) -> ChoiceSpec {
    let used = names.zip(counts).filter(|&(_, &count)| count > 0);
    ChoiceSpec::weighted(used.map(|(name, &count)| (name, count as f64)))
}

/// The dwell time over several stops, each weighted by its number of `stoppers`.
fn pooled_stay(stops: &[DerivedStop], stoppers: &[usize]) -> MeanAndDeviation {
    let weighted_mean = |figure: fn(MeanAndDeviation) -> f64| {
        let terms =
            stops.iter().zip(stoppers).map(|(stop, &count)| figure(stop.stay) * count as f64);
        terms.sum::<f64>() / stoppers.iter().sum::<usize>() as f64
    };
    let mean = weighted_mean(|stay| stay.mean);
    // Variances cannot be averaged when the means differ, but mean squares can.
    let mean_square = weighted_mean(|stay| stay.mean * stay.mean + stay.deviation * stay.deviation);
    MeanAndDeviation { mean, deviation: (mean_square - mean * mean).max(0.0).sqrt() }
}

/// Rounds a number by printing and parsing it. Multiplying by a power of ten would not be exact.
fn rounded(number: f64, decimals: usize) -> f64 {
    format!("{number:.decimals$}").parse().unwrap_or(number)
}

/// Returns the same scenario, with comments at the keys that a user is most likely to change.
pub(super) fn with_hints(scenario: &Scenario) -> Result<Scenario> {
    let hinted =
        |value: Value, hint: &str| Item::Value(value.decorated(" ", format!("  # {hint}")));
    let mut document = new_document(&encode(scenario));
    document["multiply"] = hinted(1.into(), "2 for twice as many people");
    document["floor"]["obstacles"] = hinted(Array::new().into(), "add a wall: [[x0, y0, x1, y1]]");
    document["floor"]["openings"] = hinted(Array::new().into(), "take one away");
    Scenario::parse(&document.to_string(), None)
}

//! Turns the figures of a recording into a scenario that is easy to edit.

use flaneur_base::Result;
use flaneur_geometry::Floor;
use toml_edit::{Array, Item, Value};

use super::figures::{Derived, DerivedGate, DerivedStop, MeanAndDeviation};
use crate::spec::{
    Amount, ChoiceSpec, FloorSpec, KindSpec, RateSpec, RateStep, Scenario, ShapeSpec, SourceSpec,
    StateSpec, TransitionSpec,
};
use crate::write::{encode, new_document};

/// The scenario with a zone for each gate and each used stop, and a source for each gate where
/// people came in.
pub(super) fn scenario_of(derived: &Derived, floor: &Floor, title: String) -> Scenario {
    let one_ring_per_line = floor.to_wkt().replace("),(", "),\n(");
    let mut scenario = Scenario::on(FloorSpec::outline(ShapeSpec::Wkt(one_ring_per_line)));
    scenario.title = Some(title);
    scenario.multiply = Some(1.0);
    let pace = Amount::normal(rounded(derived.pace.mean, 2), rounded(derived.pace.deviation, 2));
    scenario.kinds.insert("person", KindSpec { pace: Some(pace), ..KindSpec::default() });

    let gate_zones = derived.gates.iter().map(|gate| (&gate.name, gate.zone));
    let used_stops = derived.stops.iter().filter(|stop| stop.people > 0);
    for (name, [x0, y0, x1, y1]) in gate_zones.chain(used_stops.map(|stop| (&stop.name, stop.zone)))
    {
        scenario.ground.zones.insert(name, ShapeSpec::rectangle(x0, y0, x1, y1));
    }
    for (gate, trips) in derived.gates.iter().zip(&derived.trips) {
        if !gate.rates.is_empty() {
            add_source(&mut scenario, gate, trips, derived);
        }
    }
    scenario
}

/// Adds the source of a gate. If some of its people stop on the way, it also adds two states.
/// `trips` has the number of people who went from this gate to each gate.
fn add_source(scenario: &mut Scenario, gate: &DerivedGate, trips: &[usize], derived: &Derived) {
    let rounded_step =
        |step: &RateStep| RateStep { per_minute: (step.per_minute * 1e4).round() / 1e4, ..*step };
    let source = SourceSpec {
        at: gate.name.as_str().into(),
        per_minute: Some(RateSpec::Steps(gate.rates.iter().map(rounded_step).collect())),
        ..SourceSpec::default()
    };
    let exits = by_count(derived.gates.iter().map(|exit| &exit.name), trips);
    let (people, stoppers) = (trips.iter().sum::<usize>(), gate.stoppers.iter().sum::<usize>());
    if stoppers == 0 {
        return scenario.sources.push(source.going_to(exits));
    }
    let (passing, stopping) =
        (format!("from-{}", gate.name), format!("stopping-from-{}", gate.name));
    let first_states = [(&passing, (people - stoppers) as f64), (&stopping, stoppers as f64)];
    scenario.sources.push(source.beginning_in(ChoiceSpec::weighted(first_states)));

    let stay = pooled_stay(&derived.stops, &gate.stoppers);
    let stayed = Some(Amount::log_normal(rounded(stay.mean, 1), rounded(stay.deviation, 1)));
    let walk_on = TransitionSpec { stayed, ..TransitionSpec::to(passing.as_str()) };
    let stops = by_count(derived.stops.iter().map(|stop| &stop.name), &gate.stoppers);
    scenario.states.insert(passing, StateSpec::going_to(exits));
    scenario.states.insert(stopping, StateSpec::going_to(stops).then(walk_on));
}

/// A choice among the names whose count is above 0, with the counts as weights.
fn by_count<'a>(names: impl Iterator<Item = &'a String>, counts: &[usize]) -> ChoiceSpec {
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

/// Rounds as printing does, which is exact where multiplying by a power of ten is not.
fn rounded(number: f64, decimals: usize) -> f64 {
    format!("{number:.decimals$}").parse().unwrap_or(number)
}

/// The same scenario, with comments at the keys that a user is most likely to change.
pub(super) fn with_hints(scenario: &Scenario) -> Result<Scenario> {
    let hinted =
        |value: Value, hint: &str| Item::Value(value.decorated(" ", format!("  # {hint}")));
    let mut document = new_document(&encode(scenario));
    document["multiply"] = hinted(1.into(), "2 for twice as many people");
    document["floor"]["obstacles"] = hinted(Array::new().into(), "add a wall: [[x0, y0, x1, y1]]");
    document["floor"]["openings"] = hinted(Array::new().into(), "take one away");
    Scenario::parse(&document.to_string(), None)
}

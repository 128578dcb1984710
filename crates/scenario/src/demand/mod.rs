//! Derives a scenario from a recording: where people come and go, how often, how fast, and where
//! they stop.

mod gates;
mod text;

use flaneur_base::{Error, Result, Vec2, counted, median};
use flaneur_geometry::{Floor, Planner};
use flaneur_learn::jammed;
use flaneur_site::Site;
use flaneur_tracks::{Clock, Segment, Tracks, legs};
use serde::Serialize;

use gates::Gates;

/// Tracks are looked at every so many seconds.
const STEP: f64 = 0.4;
/// Shorter trips, in metres, are left out.
const LEAST_TRAVEL: f64 = 2.0;
/// A rate is taken from about this many people, for at most so many periods.
const PER_PERIOD: usize = 15;
const MOST_PERIODS: usize = 24;
/// Without a floor, the ground reaches this many metres beyond the tracks.
const BORDER: f64 = 2.0;

#[derive(Debug, Clone, Serialize)]
pub struct Derived {
    /// The scenario file.
    #[serde(skip)]
    pub text: String,
    pub people: usize,
    pub seconds: f64,
    /// The mean and the standard deviation, in m/s.
    pub pace: [f64; 2],
    pub gates: Vec<Gate>,
    /// For each gate, how many went from it to each gate.
    pub trips: Vec<Vec<usize>>,
    pub stops: Vec<Stop>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Gate {
    pub name: String,
    /// Two opposite corners.
    pub zone: [f64; 4],
    /// Each is a time, and the people for each minute from then on.
    pub rates: Vec<[f64; 2]>,
    /// How many of those who came in here stopped at each stop.
    pub stoppers: Vec<usize>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Stop {
    pub name: String,
    pub zone: [f64; 4],
    pub people: usize,
    /// The mean and the standard deviation, in seconds.
    pub stay: [f64; 2],
}

struct Trip {
    time: f64,
    ends: [Vec2; 2],
    pace: f64,
    /// Where the longest stop was, and the seconds of all stops together.
    stop: Option<(Vec2, f64)>,
}

/// `radius` is that of a gate, in metres.
pub fn derive(
    table: &Tracks,
    name: &str,
    plan: Option<Site>,
    radius: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<Derived> {
    let ((low, high), (start, end)) = (table.bounds(), table.period());
    let plan = plan.unwrap_or_else(|| {
        Site::new(Floor::rectangle((low - BORDER).floor(), (high + BORDER).ceil()))
    });
    let trips = trips(table, &plan.floor, notes)?;
    let (planner, radius) =
        (Planner::new(&plan.floor), radius.unwrap_or((0.1 * (high - low).max_element()).max(1.5)));
    let gates =
        Gates::among(&Vec::from_iter(trips.iter().flat_map(|own| own.ends)), radius, &planner);
    let stops = Gates::among(
        &Vec::from_iter(trips.iter().filter_map(|own| Some(own.stop?.0))),
        0.7 * radius,
        &planner,
    );

    let (count, seconds) = (gates.zones.len(), (end - start).min(crate::MAX_DURATION));
    let (mut table_of_trips, mut times) = (vec![vec![0; count]; count], vec![Vec::new(); count]);
    let (mut stoppers, mut stays) =
        (vec![vec![0; stops.zones.len()]; count], vec![Vec::new(); stops.zones.len()]);
    for trip in &trips {
        let [Some(from), Some(to)] = trip.ends.map(|own| gates.nearest(own)) else { continue };
        let stop = trip.stop.and_then(|(place, stay)| Some((stops.nearest(place)?, stay)));
        // To come and go by one gate without a stop is no trip that an agent could make.
        if from != to && gates.connects(from, gates.spots[to], &planner) {
            table_of_trips[from][to] += 1;
            times[from].push(trip.time - start);
            if let Some((stop, stay)) =
                stop.filter(|own| gates.connects(from, stops.spots[own.0], &planner))
            {
                stoppers[from][stop] += 1;
                stays[stop].push(stay);
            }
        }
    }
    let people = times.iter().map(Vec::len).sum();
    if people == 0 {
        return Err(Error::new(
            "nobody goes from one gate to another",
            "check the units with `flaneur tracks info`, or give a smaller --gate-radius",
        ));
    } else if people < trips.len() {
        notes.push(format!(
            "left out {} that begin and end at one gate, or have no way",
            counted(trips.len() - people, "trip")
        ));
    }
    let gate = |own: usize| Gate {
        name: format!("gate-{}", own + 1),
        zone: gates.zones[own],
        rates: rates(&times[own], seconds),
        stoppers: stoppers[own].clone(),
    };
    let stop = |own: usize| Stop {
        name: format!("stop-{}", own + 1),
        zone: stops.zones[own],
        people: stays[own].len(),
        stay: moments(&stays[own]),
    };
    let mut derived = Derived {
        text: String::new(),
        people,
        seconds,
        pace: moments(&Vec::from_iter(trips.iter().map(|own| own.pace))),
        gates: (0..count).map(gate).collect(),
        trips: table_of_trips,
        stops: (0..stops.zones.len()).map(stop).collect(),
    };
    derived.text =
        text::scenario(&derived, &plan.floor, &format!("{name} ({})", table.source.name()));
    Ok(derived)
}

fn trips(table: &Tracks, floor: &Floor, notes: &mut Vec<String>) -> Result<Vec<Trip>> {
    let (clock, (start, end)) = (Clock::fitted_to(&table.tracks, STEP), table.period());
    let runs = clock.runs(&table.tracks)?;
    let runs = Vec::from_iter(runs.iter().zip(jammed(&runs, STEP)));
    let each = runs.chunk_by(|a, b| a.0.track == b.0.track);
    let mut all: Vec<_> =
        each.filter_map(|own| Some((own[0].0.track, trip(own, table, floor)?))).collect();
    let few = table.tracks.len() - all.len();
    notes.extend((few > 0).then(|| {
        format!(
            "left out {} that end within {LEAST_TRAVEL} m of their start, or are off the floor",
            counted(few, "track")
        )
    }));
    // Who is there when a long recording begins or ends came, or went, by no gate.
    let is_whole = |track: usize| {
        table.tracks[track].start() > start + STEP && table.tracks[track].end() < end - STEP
    };
    let cut = all.iter().filter(|own| !is_whole(own.0)).count();
    if cut > 0 && 4 * cut < all.len() {
        all.retain(|own| is_whole(own.0));
        notes.push(format!(
            "left out {} that the start or the end of the recording cuts off",
            counted(cut, "track")
        ));
    }
    if all.is_empty() {
        return Err(Error::new(
            "no track goes anywhere on the floor",
            "check the units with `flaneur tracks info`, and that the floor fits the tracks",
        ));
    }
    Ok(all.into_iter().map(|own| own.1).collect())
}

/// Of the runs of one track, with whether each point is in a crush.
fn trip(runs: &[(&Segment, Vec<bool>)], table: &Tracks, floor: &Floor) -> Option<Trip> {
    let mut points = runs.iter().flat_map(|run| &run.0.points).filter_map(|&own| floor.admit(own));
    let ends = [points.next()?, points.next_back()?];
    let (mut speeds, mut stops) = (Vec::new(), Vec::new());
    for (Segment { points, .. }, is_jammed) in runs {
        for leg in legs(points, STEP, |point| is_jammed[point]) {
            match leg.is_stop {
                true => stops.extend(
                    floor
                        .admit(points[leg.steps.start])
                        .map(|own| (own, leg.steps.len() as f64 * STEP)),
                ),
                false => speeds.extend(leg.steps.map(|i| points[i].distance(points[i + 1]) / STEP)),
            }
        }
    }
    speeds.retain(|&speed| speed > 0.2);
    let longest = stops.iter().max_by(|a, b| a.1.total_cmp(&b.1));
    let stop = longest.map(|own| (own.0, stops.iter().map(|own| own.1).sum()));
    let trip = Trip {
        time: table.tracks[runs[0].0.track].start(),
        ends,
        pace: median(&mut speeds)?.min(12.0),
        stop,
    };
    (ends[0].distance(ends[1]) >= LEAST_TRAVEL).then_some(trip)
}

/// Over equal periods from the first person to the last.
fn rates(times: &[f64], seconds: f64) -> Vec<[f64; 2]> {
    if times.is_empty() {
        return Vec::new();
    }
    let periods = (times.len() / PER_PERIOD).clamp(1, MOST_PERIODS);
    let (first, last) =
        times.iter().fold((seconds, 0.0f64), |all, &own| (all.0.min(own), all.1.max(own)));
    // A few people say little of when they might have come.
    let (first, last) = if periods == 1 && last - first > 0.3 * seconds || times.len() < 5 {
        (0.0, seconds)
    } else {
        (first.floor(), last.min(seconds))
    };
    let length = ((last - first) / periods as f64).ceil().max(1.0);
    let mut counts = vec![0.0; periods + 1];
    times
        .iter()
        .for_each(|time| counts[(((time - first) / length) as usize).min(periods - 1)] += 1.0);
    let step = |(i, count): (usize, f64)| {
        [(first + i as f64 * length).min(crate::MAX_DURATION), 60.0 * count / length]
    };
    counts.into_iter().enumerate().map(step).collect()
}

fn moments(values: &[f64]) -> [f64; 2] {
    let count = values.len().max(1) as f64;
    let mean = values.iter().sum::<f64>() / count;
    [mean, (values.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / count).sqrt()]
}

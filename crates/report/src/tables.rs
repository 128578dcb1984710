//! The page's tables.

use std::collections::BTreeMap;

use flaneur_metrics::{Flow, Grade, Interval, Measure, Origins, Stays, TripCount, ZoneMeasures};
use maud::{Markup, html};

use crate::number::{NumberFormat, TOO_SHORT};
use crate::wording::{Words, score_words, trait_words};
use crate::{Report, TrackSet};

/// An origin-destination table shows at most this many rows, and this many columns.
const MOST_PLACES: usize = 12;

/// A column of a table that has a row for each place. `T` holds the numbers of one place.
pub(crate) struct PlaceColumn<T> {
    pub title: &'static str,
    /// The small print under the title.
    pub meaning: &'static str,
    pub cell: fn(&T) -> String,
}

impl<T> PlaceColumn<T> {
    pub const fn new(title: &'static str, meaning: &'static str, cell: fn(&T) -> String) -> Self {
        Self { title, meaning, cell }
    }
}

pub(crate) const ZONE_COLUMNS: [PlaceColumn<ZoneMeasures>; 7] = [
    PlaceColumn::new("Area", "", |zone| NumberFormat::named(" m²").show(zone.area)),
    PlaceColumn::new("Classic density", "heads over area", |zone| {
        NumberFormat::named(" /m²").show_or(zone.classic_density, TOO_SHORT)
    }),
    PlaceColumn::new("Voronoi density", "by each one's own space", |zone| {
        NumberFormat::named(" /m²").show_or(zone.voronoi_density, TOO_SHORT)
    }),
    PlaceColumn::new("Peak", "Voronoi", |zone| {
        NumberFormat::named(" /m²").show_or(zone.peak_voronoi_density, TOO_SHORT)
    }),
    PlaceColumn::new("Speed", "mean", |zone| {
        NumberFormat::named(" m/s").show_or(zone.mean_speed, "none")
    }),
    PlaceColumn::new("Visits", "and visitors", |zone| {
        format!("{} by {}", zone.visits, zone.visitors)
    }),
    PlaceColumn::new("Dwell time", "median of visits", |zone| {
        NumberFormat::named(" s").show_or(zone.median_dwell, "none")
    }),
];

pub(crate) const LINE_COLUMNS: [PlaceColumn<Flow>; 5] = [
    PlaceColumn::new("Length", "", |line| NumberFormat::named(" m").show(line.length)),
    PlaceColumn::new("Forward", "along the arrow", |line| line.forward.to_string()),
    PlaceColumn::new("Backward", "against it", |line| line.backward.to_string()),
    PlaceColumn::new("Flow, 1/s", "people a second", |line| {
        NumberFormat::NONE.show_or(line.flow_per_s, "none")
    }),
    PlaceColumn::new("Specific flow, 1/(m·s)", "for each metre of line", |line| {
        NumberFormat::NONE.show_or(line.specific_flow_per_m_s, "none")
    }),
];

pub(crate) fn grade_name(grade: Grade) -> &'static str {
    match grade {
        Grade::Close => "close",
        Grade::Near => "near",
        Grade::Off => "off",
    }
}

/// Shows the score of each simulation by each of `measures`. The last column shows the score of one
/// half of the reference against the other half.
pub(crate) fn scores(report: &Report, measures: &[&Measure]) -> Markup {
    let (comparisons, profiles) = (&report.evaluation.comparisons, &report.evaluation.profiles);
    let rows = html! { @for measure in measures {
        @let (key, words) = (measure.key(), score_words(measure));
        @let halves = comparisons.iter().find_map(|comparison| comparison.get(key)?.halves);
        tr {
            th { (words.name) small { (words.meaning) } }
            @for (comparison, profile) in comparisons.iter().zip(&profiles[1..]) {
                td { @if let Some(score) = comparison.get(key) {
                    @if let Some(grade) = score.grade().map(grade_name) { span.grade.(grade) { (grade) } }
                    (estimate_cell(score.estimate, &words))
                    @if let Some((simulated, real)) = profile.get(key).zip(profiles[0].get(key)) {
                        small { (words.unit.show_without_unit(simulated.value, simulated.value)) " against " (words.unit.show_without_unit(real.value, real.value)) }
                    }
                } @else { "no replay" } }
            }
            td.faint { (estimate_cell(halves, &Words { missing: "none", ..words })) }
        }
    } };
    let heading = html! {
        th { "Measure" }
        @for set in &report.exhibit.sets[1..] { (set_heading(set)) }
        th { "Halves" small { "of the reference" } }
    };
    table("measures", heading, rows)
}

/// Shows the value of each of `measures` in each set.
pub(crate) fn traits(report: &Report, measures: &[&Measure]) -> Markup {
    let rows = html! { @for measure in measures {
        @let words = trait_words(measure);
        tr {
            th { (words.name) small { (words.meaning) } }
            @for profile in &report.evaluation.profiles { td { (estimate_cell(profile.get(measure.key()), &words)) } }
        }
    } };
    table(
        "measures",
        html! { th { "Measure" } @for set in &report.exhibit.sets { (set_heading(set)) } },
        rows,
    )
}

/// Shows one row for each place and set. `places_by_set` lists the same places for every set, each
/// with its name. `noun` is the heading of the column of names.
pub(crate) fn places<T>(
    noun: &str,
    columns: &[PlaceColumn<T>],
    sets: &[TrackSet],
    places_by_set: &[Vec<(&str, &T)>],
) -> Markup {
    let place_count = places_by_set[0].len();
    let rows = html! { @for index in 0..place_count { @for (set, places) in sets.iter().zip(places_by_set) {
        @let (name, place) = places[index];
        tr {
            th { (name) @if sets.len() > 1 { small { (set.label()) } } }
            @for column in columns { td { ((column.cell)(place)) } }
        }
    } } };
    let heading = html! { th { (noun) } @for column in columns { th { (column.title) small { (column.meaning) } } } };
    html! { @if place_count > 0 { (table("sites", heading, rows)) } }
}

/// Shows the origin-destination table of each set. All tables have the same rows and columns.
pub(crate) fn origins(sets: &[TrackSet], tables: &[&Origins]) -> Markup {
    let mut origins = places_by_traffic(tables, |trip| trip.origin);
    let mut destinations = places_by_traffic(tables, |trip| trip.destination);
    let is_truncated = origins.len().max(destinations.len()) > MOST_PLACES;
    origins.truncate(MOST_PLACES);
    destinations.truncate(MOST_PLACES);
    html! {
        @if is_truncated { p.hint { "The " (MOST_PLACES) " busiest are shown; the JSON has all." } }
        .row.two { @for (set, counts) in sets.iter().zip(tables) { .wide { table {
            caption { (set.label()) @if counts.in_no_zone > 0 { " " small { (counts.in_no_zone) " in no zone" } } }
            thead { tr { th { "From ↓ to →" } @for &destination in &destinations { th { (counts.places[destination]) } } } }
            tbody { @for &origin in &origins { tr {
                th { (counts.places[origin]) }
                @for &destination in &destinations {
                    @let trip = counts.trips.iter().find(|trip| (trip.origin, trip.destination) == (origin, destination));
                    @if let Some(trip) = trip { td { (trip.people) } } @else { td.faint { "·" } }
                }
            } } }
        } } } }
    }
}

/// Returns the places that occur at one end of the trips, with the busiest first.
fn places_by_traffic(tables: &[&Origins], end_of: fn(&TripCount) -> usize) -> Vec<usize> {
    let mut totals = BTreeMap::<_, usize>::new();
    for trip in tables.iter().flat_map(|counts| &counts.trips) {
        *totals.entry(end_of(trip)).or_default() += trip.people;
    }
    let mut places = Vec::from_iter(totals.keys().copied());
    places.sort_by_key(|place| std::cmp::Reverse(totals[place]));
    places
}

/// Shows, for each set that has states, how long people stay in each state.
pub(crate) fn states(sets: &[TrackSet], states_by_set: &[&[Stays]]) -> Markup {
    let seconds = |value| NumberFormat::named(" s").show(value);
    html! { @for (set, states) in sets.iter().zip(states_by_set).filter(|(_, states)| !states.is_empty()) {
        .wide { table {
            caption { (set.label()) }
            thead { tr { @for heading in ["State", "Stays", "Mean stay", "Longest stay", "Most at once"] { th { (heading) } } } }
            @for stays in *states {
                tr { th { (stays.state) } td { (stays.stays) } td { (seconds(stays.mean)) } td { (seconds(stays.longest)) } td { (stays.most_at_once) } }
            }
        } }
    } }
}

/// Wraps a heading and rows in a table that scrolls sideways on a narrow screen.
pub(crate) fn table(class: &str, heading: Markup, rows: Markup) -> Markup {
    html! { .wide { table.(class) { thead { tr { (heading) } } tbody { (rows) } } } }
}

fn set_heading(set: &TrackSet) -> Markup {
    html! { th { (set.name) small { (set.tracks.source.name()) } } }
}

/// Shows a value, with its interval in small print.
fn estimate_cell(estimate: Option<Interval>, words: &Words) -> Markup {
    html! {
        (words.unit.show_or(estimate.map(|interval| interval.value), words.missing))
        @if let Some(range) = estimate.and_then(|interval| words.unit.range(interval)) { small { (range) } }
    }
}

//! The page's tables.

use std::collections::BTreeMap;

use flaneur_metrics::{Flow, Grade, Interval, Measure, Origins, Stays, ZoneMeasures};
use maud::{Markup, html};

use crate::number::{TOO_SHORT, Unit};
use crate::wording::{Words, score_words, words};
use crate::{Report, Side};

/// Of an origin-destination table's rows, and of its columns.
const MOST_PLACES: usize = 12;

/// A column's heading, what it means, and its value for a zone or a line.
pub(crate) type Column<T> = (&'static str, &'static str, fn(&T) -> String);

pub(crate) const ZONE_COLUMNS: [Column<ZoneMeasures>; 7] = [
    ("Area", "", |own| Unit::named(" m²").show(own.area)),
    ("Classic density", "heads over area", |own| {
        Unit::named(" /m²").show_or(own.classic_density, TOO_SHORT)
    }),
    ("Voronoi density", "by each one's own space", |own| {
        Unit::named(" /m²").show_or(own.voronoi_density, TOO_SHORT)
    }),
    ("Peak", "Voronoi", |own| Unit::named(" /m²").show_or(own.peak_voronoi_density, TOO_SHORT)),
    ("Speed", "mean", |own| Unit::named(" m/s").show_or(own.mean_speed, "none")),
    ("Visits", "and visitors", |own| format!("{} by {}", own.visits, own.visitors)),
    ("Dwell time", "median of visits", |own| Unit::named(" s").show_or(own.median_dwell, "none")),
];

pub(crate) const LINE_COLUMNS: [Column<Flow>; 5] = [
    ("Length", "", |own| Unit::named(" m").show(own.length)),
    ("Forward", "along the arrow", |own| own.forward.to_string()),
    ("Backward", "against it", |own| own.backward.to_string()),
    ("Flow, 1/s", "people a second", |own| Unit::NONE.show_or(own.flow_per_s, "none")),
    ("Specific flow, 1/(m·s)", "for each metre of line", |own| {
        Unit::NONE.show_or(own.specific_flow_per_m_s, "none")
    }),
];

pub(crate) fn grade_name(grade: Grade) -> &'static str {
    match grade {
        Grade::Close => "close",
        Grade::Near => "near",
        Grade::Off => "off",
    }
}

pub(crate) fn scores(report: &Report, measures: &[&Measure]) -> Markup {
    let (all, profiles) = (&report.evaluation.comparisons, &report.evaluation.profiles);
    let rows = html! { @for measure in measures {
        @let words = score_words(measure);
        tr {
            th { (words.name) small { (words.meaning) } }
            @for (score, profile) in all.iter().map(|own| own.get(measure)).zip(&profiles[1..]) {
                td { @if let Some(score) = score {
                    @if let Some(grade) = score.grade().map(grade_name) { span.grade.(grade) { (grade) } }
                    (value(score.estimate, &words))
                    @if let Some((own, real)) = profile.get(measure).zip(profiles[0].get(measure)) {
                        small { (words.unit.bare(own.value, own.value)) " against " (words.unit.bare(real.value, real.value)) }
                    }
                } @else { "no replay" } }
            }
            td.faint { (value(all.iter().find_map(|own| own.get(measure)?.halves), &Words { missing: "none", ..words })) }
        }
    } };
    let heading = html! {
        th { "Measure" }
        @for side in &report.scene.sides[1..] { (side_heading(side)) }
        th { "Halves" small { "of the reference" } }
    };
    table("measures", heading, rows)
}

pub(crate) fn traits(report: &Report, measures: &[&Measure]) -> Markup {
    let rows = html! { @for measure in measures {
        @let words = words(measure);
        tr {
            th { (words.name) small { (words.meaning) } }
            @for profile in &report.evaluation.profiles { td { (value(profile.get(measure), &words)) } }
        }
    } };
    table(
        "measures",
        html! { th { "Measure" } @for side in &report.scene.sides { (side_heading(side)) } },
        rows,
    )
}

/// Zones or lines: `sites` has each side's, with their names.
pub(crate) fn sites<T>(
    kind: &str,
    columns: &[Column<T>],
    sides: &[Side],
    sites: &[Vec<(&str, &T)>],
) -> Markup {
    let rows = html! { @for site in 0..sites[0].len() { @for (side, own) in sides.iter().zip(sites) {
        tr {
            th { (own[site].0) @if sides.len() > 1 { small { (side.label()) } } }
            @for column in columns { td { (column.2(own[site].1)) } }
        }
    } } };
    let heading =
        html! { th { (kind) } @for column in columns { th { (column.0) small { (column.1) } } } };
    html! { @if !sites[0].is_empty() { (table("sites", heading, rows)) } }
}

/// With the same rows and columns for every side.
pub(crate) fn origins(sides: &[Side], all: &[&Origins]) -> Markup {
    let [(from, origins), (to, destinations)] = [0, 1].map(|end| {
        let mut totals = BTreeMap::<_, usize>::new();
        all.iter()
            .flat_map(|own| &own.trips)
            .for_each(|trip| *totals.entry(trip[end]).or_default() += trip[2]);
        let mut places = Vec::from_iter(totals.keys().copied());
        places.sort_by_key(|place| std::cmp::Reverse(totals[place]));
        places.truncate(MOST_PLACES);
        (places, totals.len())
    });
    let count = |own: &Origins, ends: [usize; 2]| {
        own.trips.iter().find(|trip| trip[..2] == ends).map(|trip| trip[2])
    };
    html! {
        @if origins.max(destinations) > MOST_PLACES { p.hint { "The " (MOST_PLACES) " busiest are shown; the JSON has all." } }
        .row.two { @for (side, own) in sides.iter().zip(all) { .wide { table {
            caption { (side.label()) @if own.in_no_zone > 0 { " " small { (own.in_no_zone) " in no zone" } } }
            thead { tr { th { "From ↓ to →" } @for &place in &to { th { (own.places[place]) } } } }
            tbody { @for &origin in &from { tr {
                th { (own.places[origin]) }
                @for &place in &to {
                    @if let Some(count) = count(own, [origin, place]) { td { (count) } } @else { td.faint { "·" } }
                }
            } } }
        } } } }
    }
}

pub(crate) fn table(class: &str, heading: Markup, rows: Markup) -> Markup {
    html! { .wide { table.(class) { thead { tr { (heading) } } tbody { (rows) } } } }
}

fn side_heading(side: &Side) -> Markup {
    html! { th { (side.name) small { (side.tracks.source.name()) } } }
}

fn value(estimate: Option<Interval>, words: &Words) -> Markup {
    html! {
        (words.unit.show_or(estimate.map(|own| own.value), words.missing))
        @if let Some(range) = estimate.and_then(|own| words.unit.range(own)) { small { (range) } }
    }
}

pub(crate) fn states(sides: &[Side], all: &[&[Stays]]) -> Markup {
    let seconds = |value| Unit::named(" s").show(value);
    html! { @for (side, states) in sides.iter().zip(all).filter(|own| !own.1.is_empty()) {
        .wide { table {
            caption { (side.label()) }
            thead { tr { @for heading in ["State", "Stays", "Mean stay", "Longest stay", "Most at once"] { th { (heading) } } } }
            @for own in *states {
                tr { th { (own.state) } td { (own.stays) } td { (seconds(own.mean)) } td { (seconds(own.longest)) } td { (own.most_at_once) } }
            }
        } }
    } }
}

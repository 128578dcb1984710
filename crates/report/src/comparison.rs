//! The page that sets two sets of tracks side by side.

use flaneur_floor::Floor;
use flaneur_metrics::Comparison;
use flaneur_tracks::{Source, Tracks};
use maud::{Markup, html};

use crate::histogram::histogram;
use crate::page::{notes, page};
use crate::plan::Canvas;
use crate::table::{Line, distances, properties};

/// One of the two sets of tracks.
#[derive(Debug, Clone, Copy)]
pub struct Side<'a> {
    pub name: &'a str,
    pub tracks: &'a Tracks,
}

impl Side<'_> {
    fn label(&self) -> Markup {
        html! { (self.name) " (" (self.tracks.source.name()) ")" }
    }
}

pub fn comparison_page(
    title: Option<&str>,
    real: Side,
    simulated: Side,
    floor: &Floor,
    comparison: &Comparison,
) -> String {
    let canvas = Canvas::around(floor, [real.tracks, simulated.tracks]);
    let key = html! { span.real { "■ " } "reference " span.simulated { "━ " } "compared" };
    let charts = [
        ("Speed", "m/s", 1.0, &comparison.histograms.speed),
        (
            "Turning",
            "degrees per step, left is positive",
            1f64.to_degrees(),
            &comparison.histograms.turning,
        ),
    ];
    let body = html! {
        p {
            @if let Some(replay) = comparison.replay {
                (replay.arrived) " of " (replay.people) " people arrive. "
            }
            @if let Some(errors) = comparison.errors {
                "On average each is " (format!("{:.2} m", errors.path)) " from their counterpart in the reference, "
                "and their travel time is off by " (format!("{:.0}%", 100.0 * errors.travel)) ". "
            }
            @if real.tracks.source == Source::Simulated {
                strong { "The reference is itself simulated, so this page says nothing about real people." }
            }
        }
        .pair {
            @for (role, side) in [("Reference", real), ("Compared", simulated)] {
                figure { figcaption { strong { (role) ": " } (side.label()) } (canvas.plan(floor, side.tracks)) }
            }
        }
        p.hint { "Colour shows the direction from a track's start to its end." }
        h2 { "How far apart they are" }
        (table(&["Lower is better"], distances(comparison)))
        h2 { "How each moves" }
        (table(&["Reference", "Compared"], properties(comparison)))
        h2 { "Distributions" }
        .pair {
            @for (name, unit, scale, bins) in charts {
                @if let Some(bins) = bins {
                    figure { figcaption { strong { (name) } " " small { (key) } } (histogram(name, bins, unit, scale)) }
                }
            }
        }
        (notes(&comparison.notes))
    };
    page(title.unwrap_or(&format!("{} against {}", simulated.name, real.name)), body)
}

fn table(columns: &[&str], lines: Vec<Line>) -> Markup {
    html! {
        table {
            thead { tr { th { "Measure" } @for column in columns { th { (column) } } } }
            tbody {
                @for line in lines {
                    tr { th { (line.name) small { (line.meaning) } } @for value in line.values { td { (value) } } }
                }
            }
        }
    }
}

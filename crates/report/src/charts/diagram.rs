//! The fundamental diagram, with Weidmann's curve.

use flaneur_base::Vec2;
use flaneur_metrics::{Bin, Diagram, weidmann};
use maud::html;

use super::legend::{chart_of_sets, colour};
use crate::axes::Axes;
use crate::figure::KeyLine;
use crate::{Exhibit, Figure};

/// The sets together get at most this many dots.
const MOST_DOTS: usize = 1600;
/// A bin is drawn only if its share of the diagram's points is at least 1 divided by this number.
const RAREST_BIN: usize = 500;
/// Weidmann's curve is drawn as this many straight pieces.
const CURVE_PIECES: u32 = 80;
/// The x axis reaches at least this many people per m².
const LEAST_DENSITY_RANGE: f64 = 1.5;

/// Draws speed against density, for the diagram of each set.
pub fn diagram_chart(exhibit: &Exhibit, diagrams: &[&Diagram]) -> Figure {
    let figure =
        chart_against_density(exhibit, diagrams, "speed, m/s", |_, speed| speed, |bin| bin.speed);
    Figure { name: "fundamental-diagram".into(), title: "Speed against density".into(), ..figure }
}

/// Draws specific flow against density, for the diagram of each set.
pub(crate) fn flow_chart(exhibit: &Exhibit, diagrams: &[&Diagram]) -> Figure {
    let flow = |density, speed| speed * density;
    let figure = chart_against_density(exhibit, diagrams, "specific flow, 1/(m·s)", flow, |bin| {
        bin.specific_flow
    });
    Figure {
        name: "fundamental-diagram-flow".into(),
        title: "Flow against density".into(),
        ..figure
    }
}

/// Draws a value against density. Each set gets dots, a line through the means of its bins, and a
/// band between their quartiles. `y_of` turns a density and a speed into the value that is drawn,
/// and `mean_of` gives the mean of that value in a bin.
fn chart_against_density(
    exhibit: &Exhibit,
    diagrams: &[&Diagram],
    y_label: &str,
    y_of: fn(f64, f64) -> f64,
    mean_of: fn(&Bin) -> f64,
) -> Figure {
    // An outlying bin with few points would stretch the axes and crowd the other bins together, so
    // it is left out.
    let shown_bins = |diagram: &&Diagram| {
        let bins = diagram.bins.iter().copied();
        Vec::from_iter(bins.filter(|bin| RAREST_BIN * bin.points >= diagram.points.len()))
    };
    let bins_by_set: Vec<_> = diagrams.iter().map(shown_bins).collect();
    let all_bins = || bins_by_set.iter().flatten();
    let densest =
        all_bins().fold(LEAST_DENSITY_RANGE, |most: f64, bin| most.max(1.1 * bin.density));
    let point = |density: f64, speed: f64| Vec2::new(density, y_of(density, speed));
    let weidmann_curve: Vec<_> = (0..=CURVE_PIECES)
        .map(|piece| densest * f64::from(piece) / f64::from(CURVE_PIECES))
        .map(|density| point(density, weidmann(density)))
        .collect();
    let lower_quartile = |bin: &Bin| point(bin.density, bin.speed_quartiles[0]);
    let upper_quartile = |bin: &Bin| point(bin.density, bin.speed_quartiles[1]);
    let upper_points = all_bins().map(upper_quartile).chain(weidmann_curve.clone());
    let top = upper_points.fold(0.0, |top: f64, point| top.max(point.y));
    let axes = Axes::chart((0.0, densest), (0.0, 1.25 * top), ["density, 1/m²", y_label]);
    // A dot is a very short line with round ends.
    let dot = |position: Vec2| axes.path([position], 0.0) + "h.1";
    let scatter = |diagram: &Diagram| -> String {
        let dots_per_set = MOST_DOTS / diagrams.len();
        let stride = diagram.points.len().div_ceil(dots_per_set).max(1);
        let drawn = diagram.points.iter().step_by(stride);
        drawn.map(|sample| dot(point(sample.density.into(), sample.speed.into()))).collect()
    };
    let content = html! {
        @for (set, diagram) in diagrams.iter().enumerate() { path.stroke.(colour(set)) stroke-width="2" opacity="0.3" d=(scatter(diagram)) {} }
        path.stroke.ink stroke-width="1.5" stroke-dasharray="5 5" d=(axes.path(weidmann_curve, 0.0)) {}
        @for (set, bins) in bins_by_set.iter().enumerate() {
            @let band = bins.iter().map(lower_quartile).chain(bins.iter().rev().map(upper_quartile));
            @let means = || bins.iter().map(|bin| Vec2::new(bin.density, mean_of(bin)));
            g.(colour(set)) {
                path.fill opacity="0.15" d=(axes.path(band, 0.0)) {}
                path.stroke stroke-width="2" d=(axes.path(means(), 0.0)) {}
                path.stroke stroke-width="5.5" d=(means().map(dot).collect::<String>()) {}
            }
        }
    };
    let mut figure = chart_of_sets(exhibit, String::new(), String::new(), &axes, content);
    figure.key.push(KeyLine::coloured("ink", "Weidmann (1993), dashed"));
    figure
}

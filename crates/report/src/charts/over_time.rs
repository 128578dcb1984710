//! Density in zones, and N-t curves at lines. An N-t curve is the count of crossings against time.

use flaneur_base::Vec2;
use flaneur_metrics::{CrowdMeasures, Flow};
use maud::html;

use super::legend::{chart_of_sets, colour};
use crate::axes::Axes;
use crate::{Exhibit, Figure};

/// Only this many zones, and this many lines, get a chart. The busiest are chosen.
const MOST_CHARTS: usize = 6;
/// A curve of density has at most this many points.
const MOST_POINTS: usize = 400;

/// Draws a chart for each zone and line, with one curve for the crowd of each set.
pub fn crowd_charts(exhibit: &Exhibit, crowds: &[&CrowdMeasures]) -> Vec<Figure> {
    let chart = |name, title, y_label: &str, curves: Vec<Vec<Vec2>>| {
        let top = curves.iter().flatten().fold(0.0, |top: f64, point| top.max(point.y));
        let axes =
            Axes::chart(exhibit.period(), (0.0, 1.05 * top), [&exhibit.time_label(), y_label]);
        let content = html! { @for (set, curve) in curves.into_iter().enumerate() {
            path.stroke.(colour(set)) stroke-width="1.5" d=(axes.path(curve, 0.7)) {}
        } };
        chart_of_sets(exhibit, name, title, &axes, content)
    };
    let reference = crowds[0];
    let sets = || crowds.iter().zip(&exhibit.time_origins);
    let density_charts =
        indices_of_busiest(reference.zones.iter().map(|zone| zone.visits)).map(|zone| {
            let curves =
                sets().map(|(crowd, &time_origin)| density_curve(crowd, zone, time_origin));
            let name = format!("density-in-zone-{}", zone + 1);
            let title = format!("Density in {}", reference.zones[zone].name);
            chart(name, title, "Voronoi density, 1/m²", curves.collect())
        });
    let crossing_charts = indices_of_busiest(reference.lines.iter().map(|line| line.crossings))
        .map(|line| {
            let curves =
                sets().map(|(crowd, &time_origin)| count_curve(&crowd.lines[line], time_origin));
            let title = format!("N-t curve at {}", reference.lines[line].name);
            chart(format!("n-t-at-line-{}", line + 1), title, "crossings so far", curves.collect())
        });
    density_charts.chain(crossing_charts).collect()
}

/// Returns the density in a zone over time. Frames are averaged in groups, to keep the points few.
fn density_curve(crowd: &CrowdMeasures, zone: usize, time_origin: f64) -> Vec<Vec2> {
    let densities = &crowd.zones[zone].series.voronoi_density;
    let group_size = densities.len().div_ceil(MOST_POINTS).max(1);
    let point = |(times, group): (&[f64], &[f64])| {
        let middle_time = times[times.len() / 2] - time_origin;
        let mean_density = group.iter().sum::<f64>() / group.len() as f64;
        Vec2::new(middle_time, mean_density)
    };
    crowd.times.chunks(group_size).zip(densities.chunks(group_size)).map(point).collect()
}

/// Returns a staircase that rises by one at each crossing.
fn count_curve(line: &Flow, time_origin: f64) -> Vec<Vec2> {
    let stairs = (0..).zip(&line.events).flat_map(|(before, crossing)| {
        [before, before + 1].map(|count| Vec2::new(crossing.time - time_origin, count.into()))
    });
    stairs.collect()
}

/// Returns the indices of the largest counts, in their original order.
fn indices_of_busiest(counts: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    let mut indexed: Vec<_> = counts.enumerate().collect();
    indexed.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    indexed.truncate(MOST_CHARTS);
    indexed.sort_unstable();
    indexed.into_iter().map(|(index, _)| index)
}

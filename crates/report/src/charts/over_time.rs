//! Density in zones, and N-t curves at lines.

use flaneur_base::Vec2;
use flaneur_metrics::Crowd;
use maud::html;

use super::{colour, of_all_sides};
use crate::axes::Axes;
use crate::{Exhibit, Figure};

/// Of the zones, and of the lines. The busiest are drawn.
const MOST_CHARTS: usize = 6;
const MOST_POINTS: usize = 400;

pub fn crowd_charts(scene: &Exhibit, crowds: &[&Crowd]) -> Vec<Figure> {
    let chart = |name, title, label: &str, curves: Vec<Vec<Vec2>>| {
        let top = curves.iter().flatten().fold(0.0, |a: f64, point| a.max(point.y));
        let axes = Axes::chart(scene.period(), (0.0, 1.05 * top), [&scene.time_label(), label]);
        let content = html! { @for (side, curve) in curves.into_iter().enumerate() {
            path.stroke.(colour(side)) stroke-width="1.5" d=(axes.path(curve, 0.7)) {}
        } };
        of_all_sides(scene, name, title, &axes, content)
    };
    let sides = || crowds.iter().zip(&scene.zeros);
    let densities = busiest(crowds[0].zones.iter().map(|zone| zone.visits)).map(|zone| {
        let curves = sides().map(|(crowd, zero)| {
            let values = &crowd.zones[zone].series.voronoi_density;
            let size = values.len().div_ceil(MOST_POINTS).max(1);
            let mean = |(times, own): (&[f64], &[f64])| {
                Vec2::new(times[times.len() / 2] - zero, own.iter().sum::<f64>() / own.len() as f64)
            };
            crowd.times.chunks(size).zip(values.chunks(size)).map(mean).collect()
        });
        let title = format!("Density in {}", crowds[0].zones[zone].name);
        chart(
            format!("density-in-zone-{}", zone + 1),
            title,
            "Voronoi density, 1/m²",
            curves.collect(),
        )
    });
    let counts = busiest(crowds[0].lines.iter().map(|line| line.crossings)).map(|line| {
        let curves = sides().map(|(crowd, zero)| {
            let events = (0..).zip(&crowd.lines[line].events);
            events
                .flat_map(|(n, own)| [n, n + 1].map(|n| Vec2::new(own.time - zero, n.into())))
                .collect()
        });
        let title = format!("N-t curve at {}", crowds[0].lines[line].name);
        chart(format!("n-t-at-line-{}", line + 1), title, "crossings so far", curves.collect())
    });
    densities.chain(counts).collect()
}

/// Their places, in the order given.
fn busiest(counts: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    let mut all: Vec<_> = counts.enumerate().collect();
    all.sort_by_key(|own| std::cmp::Reverse(own.1));
    all.truncate(MOST_CHARTS);
    all.sort_unstable();
    all.into_iter().map(|own| own.0)
}

//! The fundamental diagram, with Weidmann's curve.

use flaneur_base::Vec2;
use flaneur_metrics::{Bin, Diagram, weidmann};
use maud::html;

use super::{colour, of_all_sides};
use crate::axes::Axes;
use crate::{Exhibit, Figure};

const MOST_DOTS: usize = 1600;

pub fn diagram_chart(scene: &Exhibit, all: &[&Diagram]) -> Figure {
    let figure = chart(scene, all, "speed, m/s", |_| 1.0, |bin| bin.speed);
    Figure { name: "fundamental-diagram".into(), title: "Speed against density".into(), ..figure }
}

pub(crate) fn flow_chart(scene: &Exhibit, all: &[&Diagram]) -> Figure {
    let figure =
        chart(scene, all, "specific flow, 1/(m·s)", |density| density, |bin| bin.specific_flow);
    Figure {
        name: "fundamental-diagram-flow".into(),
        title: "Flow against density".into(),
        ..figure
    }
}

/// `scale` gives what a speed is multiplied by at a density.
fn chart(
    scene: &Exhibit,
    all: &[&Diagram],
    label: &str,
    scale: fn(f64) -> f64,
    mean: fn(&Bin) -> f64,
) -> Figure {
    // A stray bin of a few points would squeeze all the others.
    let shown = |own: &Diagram| {
        Vec::from_iter(own.bins.iter().copied().filter(|bin| 500 * bin.points >= own.points.len()))
    };
    let bins: Vec<_> = all.iter().map(|own| shown(own)).collect();
    let densest = bins.iter().flatten().fold(1.5, |most: f64, bin| most.max(1.1 * bin.density));
    let point = |density: f64, speed: f64| Vec2::new(density, speed * scale(density));
    let curve: Vec<_> = (0..=80)
        .map(|i| densest * f64::from(i) / 80.0)
        .map(|own| point(own, weidmann(own)))
        .collect();
    let edge = |bin: &Bin, which: usize| point(bin.density, bin.speed_quartiles[which]);
    let top = bins
        .iter()
        .flatten()
        .map(|bin| edge(bin, 1))
        .chain(curve.clone())
        .fold(0.0, |a: f64, p| a.max(p.y));
    let axes = Axes::chart((0.0, densest), (0.0, 1.25 * top), ["density, 1/m²", label]);
    let dots = |own: &Diagram| -> String {
        let some =
            own.points.iter().step_by(own.points.len().div_ceil(MOST_DOTS / all.len()).max(1));
        some.map(|p| axes.path([point(p[0].into(), p[1].into())], 0.0) + "h.1").collect()
    };
    let content = html! {
        @for (side, own) in all.iter().enumerate() { path.stroke.(colour(side)) stroke-width="2" opacity="0.3" d=(dots(own)) {} }
        path.stroke.ink stroke-width="1.5" stroke-dasharray="5 5" d=(axes.path(curve, 0.0)) {}
        @for (side, bins) in bins.iter().enumerate() {
            @let band = bins.iter().map(|bin| edge(bin, 0)).chain(bins.iter().rev().map(|bin| edge(bin, 1)));
            @let means = || bins.iter().map(|bin| Vec2::new(bin.density, mean(bin)));
            g.(colour(side)) {
                path.fill opacity="0.15" d=(axes.path(band, 0.0)) {}
                path.stroke stroke-width="2" d=(axes.path(means(), 0.0)) {}
                path.stroke stroke-width="5.5" d=(means().map(|own| axes.path([own], 0.0) + "h.1").collect::<String>()) {}
            }
        }
    };
    let mut figure = of_all_sides(scene, String::new(), String::new(), &axes, content);
    figure.key.push((Some("ink".into()), "Weidmann (1993), dashed".into()));
    figure
}

//! The chart of several calibrations that differ in one setting.

use flaneur_base::Vec2;
use maud::html;
use serde::Serialize;

use crate::Figure;
use crate::axes::Axes;
use crate::charts::colour;
use crate::figure::KeyLine;

/// The scores of one of the calibrations.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Point {
    /// The value of the setting that is varied.
    pub value: f64,
    pub score_before: f64,
    pub score_after: f64,
    /// The score of the true parameters, if they are known.
    pub score_truth: Option<f64>,
}

/// Draws the scores against the setting that `label` names. A curve that is empty, or equal to the
/// curve of the starting parameters, is left out.
pub fn variation_chart(label: &str, points: &[Point]) -> Figure {
    let curve_of = |score: fn(&Point) -> Option<f64>| {
        Vec::from_iter(
            points.iter().filter_map(|point| Some(Vec2::new(point.value, score(point)?))),
        )
    };
    let start_curve = curve_of(|point| Some(point.score_before));
    let mut curves = vec![
        ("fitted", curve_of(|point| Some(point.score_after))),
        ("truth", curve_of(|point| point.score_truth)),
    ];
    curves.retain(|(_, curve)| !curve.is_empty() && *curve != start_curve);
    curves.insert(0, ("start", start_curve));
    let all_points = || curves.iter().flat_map(|(_, curve)| curve);
    let right = all_points().map(|point| point.x).fold(0.0, f64::max);
    let bottom = all_points().map(|point| point.y).fold(0.0, f64::min);
    let axes = Axes::chart((0.0, 1.05 * right), (bottom, 1.0), [label, "score on fresh seeds"]);
    let content = html! { @for (index, (_, curve)) in curves.iter().enumerate() {
        path.stroke.(colour(index)) stroke-width="1.5" d=(axes.path(curve.iter().copied(), 0.0)) {}
        path.stroke.(colour(index)) stroke-width="6" d=(String::from_iter(curve.iter().map(|&point| axes.path([point], 0.0) + "h.1"))) {}
    } };
    let key =
        curves.iter().enumerate().map(|(index, &(name, _))| KeyLine::coloured(colour(index), name));
    Figure {
        name: "variation".into(),
        title: format!("Score of simulations against {label}"),
        key: key.collect(),
        height: axes.height(),
        body: axes.draw_around(content),
    }
}

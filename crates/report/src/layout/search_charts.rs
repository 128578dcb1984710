//! The charts of a search for better layouts.

use flaneur_base::Vec2;
use flaneur_design::SearchResult;
use maud::html;

use crate::Figure;
use crate::axes::Axes;
use crate::charts::colour;
use crate::figure::KeyLine;

/// The palette has this many colours for curves.
const COLOURS: usize = 9;
/// The chart of predicted against simulated costs has at most this many dots.
const MOST_DOTS: usize = 3000;

/// Draws the simulated cost of each chain, round by round. A chain is one independent run of the
/// search.
pub(super) fn progress_chart(search: &SearchResult) -> Figure {
    let top = search.progress.iter().flatten().map(|round| round.current).fold(0.0, f64::max);
    let axes = Axes::chart(
        (0.0, search.progress[0].len() as f64),
        (0.0, 1.05 * top),
        ["round", "simulated cost"],
    );
    let content = html! { @for (chain, rounds) in search.progress.iter().enumerate() {
        @let points = (1..).zip(rounds).map(|(round, costs)| Vec2::new(round.into(), costs.current));
        path.stroke.(colour(chain % COLOURS)) stroke-width="1.2" d=(axes.path(points, 0.7)) {}
    } };
    Figure {
        name: "progress".into(),
        title: "Progress of each chain".into(),
        key: Vec::new(),
        height: axes.height(),
        body: axes.draw_around(content),
    }
}

/// Draws the predicted costs against the simulated ones. The predictions come from the surrogate,
/// which is a fast estimate of the costs. Returns `None` if the search had no surrogate.
pub(super) fn surrogate_chart(search: &SearchResult) -> Option<Figure> {
    let (error, _) = search.surrogate_error()?;
    let points = Vec::from_iter(
        search
            .progress
            .iter()
            .flatten()
            .filter_map(|round| Some(Vec2::new(round.simulated, round.predicted?))),
    );
    let (low, high) = points.iter().fold((f64::MAX, 0.0_f64), |(low, high), point| {
        (low.min(point.min_element()), high.max(point.max_element()))
    });
    let axes = Axes::chart((low, high), (low, high), ["simulated cost", "the surrogate's"]);
    let stride = 1 + points.len() / MOST_DOTS;
    // A dot is a very short line with round ends.
    let dots = String::from_iter(
        points.iter().step_by(stride).map(|&point| axes.path([point], 0.0) + "h.01"),
    );
    let content = html! {
        path.stroke.faint d=(axes.path([Vec2::splat(low), Vec2::splat(high)], 0.0)) {}
        path.stroke.s0 stroke-width="3" opacity="0.5" d=(dots) {}
    };
    let key = vec![KeyLine::plain(format!(
        "Before it learned of them, it was off by {error:.3} on average."
    ))];
    Some(Figure {
        name: "surrogate".into(),
        title: "The proposals".into(),
        key,
        height: axes.height(),
        body: axes.draw_around(content),
    })
}

//! How many people are in each state, over time.

use flaneur_base::Vec2;
use flaneur_metrics::Stays;
use maud::html;

use super::colour;
use crate::axes::Axes;
use crate::figure::LINE_LENGTH;
use crate::scene::shortened;
use crate::{Exhibit, Figure};

/// There are no more colours. The states that people spend the most time in are drawn.
const MOST_STATES: usize = 9;

pub(crate) fn state_charts(scene: &Exhibit, all: &[&[Stays]]) -> Vec<Figure> {
    let mut by_time: Vec<_> = all.iter().copied().flatten().collect();
    by_time.sort_by_key(|own| std::cmp::Reverse((own.mean * own.stays as f64).to_bits()));
    let mut names = Vec::new();
    for own in by_time {
        names.extend(
            (names.len() < MOST_STATES && !names.contains(&&own.state)).then_some(&own.state),
        );
    }
    let top = all
        .iter()
        .copied()
        .flatten()
        .flat_map(|own| &own.series)
        .fold(0.0, |top: f64, own| top.max(own[1]));
    let axes = Axes::chart(scene.period(), (0.0, 1.05 * top), [&scene.time_label(), "people"]);
    let chart = |(side, states): (usize, &&[Stays])| {
        let drawn = || {
            states.iter().filter_map(|own| {
                Some((colour(names.iter().position(|name| **name == own.state)?), own))
            })
        };
        let content = html! { @for (class, own) in drawn() {
            @let points = own.series.iter().map(|&[time, people]| Vec2::new(time - scene.zeros[side], people));
            path.stroke.(class) stroke-width="1.5" d=(axes.path(points, 0.7)) {}
        } };
        let key = drawn().map(|(class, own)| (Some(class), shortened(&own.state, LINE_LENGTH)));
        Figure {
            name: format!("states-{side}"),
            title: "People in each state".into(),
            key: [(None, scene.sides[side].short_label(LINE_LENGTH))]
                .into_iter()
                .chain(key)
                .collect(),
            height: axes.height(),
            body: axes.around(content),
        }
    };
    all.iter().enumerate().filter(|own| !own.1.is_empty()).map(chart).collect()
}

//! How many people are in each state, over time.

use flaneur_base::Vec2;
use flaneur_metrics::Stays;
use maud::html;

use super::legend::colour;
use crate::axes::Axes;
use crate::figure::{KeyLine, LINE_LENGTH};
use crate::shorten::shortened;
use crate::{Exhibit, Figure};

/// There are colours for only this many states. The states in which people spend the most time are
/// drawn.
const MOST_STATES: usize = 9;

/// Draws one chart for each set that has states. A state has the same colour in all of them.
pub(crate) fn state_charts(exhibit: &Exhibit, states_by_set: &[&[Stays]]) -> Vec<Figure> {
    let mut stays_by_total_time: Vec<_> = states_by_set.iter().copied().flatten().collect();
    // This sorts by total time. The times are not negative, so their bits have the same order as
    // their values.
    stays_by_total_time
        .sort_by_key(|stays| std::cmp::Reverse((stays.mean * stays.stays as f64).to_bits()));
    // The place of a state in this list decides its colour.
    let mut names = Vec::new();
    for stays in &stays_by_total_time {
        if names.len() < MOST_STATES && !names.contains(&&stays.state) {
            names.push(&stays.state);
        }
    }
    let points = stays_by_total_time.iter().flat_map(|stays| &stays.series);
    let top = points.fold(0.0, |top: f64, &[_, people]| top.max(people));
    let axes = Axes::chart(exhibit.period(), (0.0, 1.05 * top), [&exhibit.time_label(), "people"]);
    let chart = |(set, states): (usize, &&[Stays])| {
        let coloured_states = || {
            states.iter().filter_map(|stays| {
                let colour_index = names.iter().position(|name| **name == stays.state)?;
                Some((colour(colour_index), stays))
            })
        };
        let content = html! { @for (class, stays) in coloured_states() {
            @let points = stays.series.iter().map(|&[time, people]| Vec2::new(time - exhibit.time_origins[set], people));
            path.stroke.(class) stroke-width="1.5" d=(axes.path(points, 0.7)) {}
        } };
        let mut key = vec![KeyLine::plain(exhibit.sets[set].short_label(LINE_LENGTH))];
        key.extend(
            coloured_states().map(|(class, stays)| {
                KeyLine::coloured(class, shortened(&stays.state, LINE_LENGTH))
            }),
        );
        Figure {
            name: format!("states-{set}"),
            title: "People in each state".into(),
            key,
            height: axes.height(),
            body: axes.draw_around(content),
        }
    };
    states_by_set.iter().enumerate().filter(|(_, states)| !states.is_empty()).map(chart).collect()
}

//! Figures of one number against another.

mod diagram;
mod distribution;
mod over_time;
mod space_time;
mod states;

pub use diagram::diagram_chart;
pub(crate) use diagram::flow_chart;
pub(crate) use distribution::distribution;
pub use over_time::crowd_charts;
pub(crate) use space_time::space_time;
pub(crate) use states::state_charts;

use maud::Markup;

use crate::axes::Axes;
use crate::figure::LINE_LENGTH;
use crate::{Exhibit, Figure};

pub(crate) fn colour(side: usize) -> String {
    format!("s{side}")
}

/// A chart in which each side has its colour.
fn of_all_sides(
    scene: &Exhibit,
    name: String,
    title: String,
    axes: &Axes,
    content: Markup,
) -> Figure {
    let key = scene
        .sides
        .iter()
        .enumerate()
        .map(|(i, side)| (Some(colour(i)), side.short_label(LINE_LENGTH)));
    Figure { name, title, key: key.collect(), height: axes.height(), body: axes.around(content) }
}

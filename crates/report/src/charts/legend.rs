//! The colours of a chart's curves, and the key that explains them.

use maud::Markup;

use crate::axes::Axes;
use crate::figure::{KeyLine, LINE_LENGTH};
use crate::{Exhibit, Figure};

/// Returns the CSS class that gives the curve with this index its colour.
pub(crate) fn colour(index: usize) -> String {
    format!("s{index}")
}

/// Makes a chart whose key gives the colour of each set.
pub(super) fn chart_of_sets(
    exhibit: &Exhibit,
    name: String,
    title: String,
    axes: &Axes,
    content: Markup,
) -> Figure {
    let sets = exhibit.sets.iter().enumerate();
    let key =
        sets.map(|(index, set)| KeyLine::coloured(colour(index), set.short_label(LINE_LENGTH)));
    Figure {
        name,
        title,
        key: key.collect(),
        height: axes.height(),
        body: axes.draw_around(content),
    }
}

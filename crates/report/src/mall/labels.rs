//! The names that are written on the plan of a mall.

use flaneur_base::Vec2;
use flaneur_grid::{AttractorForm, Cell, Map};

use crate::shorten::shortened;

/// With more shops than this, no shop's name is shown, since the names would hide the plan.
const MOST_SHOP_LABELS: usize = 40;
/// A name is cut to this many characters.
const LONGEST_LABEL: usize = 24;
/// A storey's name is written this many cells above the storey.
const STOREY_LABEL_GAP: i32 = 3;

/// Returns the names of the shops and storeys, each with the cell where it is written.
pub(super) fn place_labels(map: &Map) -> Vec<(String, Cell)> {
    let mut shops = Vec::from_iter(
        map.attractors.iter().filter(|attractor| attractor.form == AttractorForm::Shop),
    );
    if shops.len() > MOST_SHOP_LABELS {
        shops.clear();
    }
    let middle = |cells: &[Cell]| {
        (cells.iter().map(|cell| cell.as_dvec2()).sum::<Vec2>() / cells.len() as f64).as_ivec2()
    };
    let storeys = map.levels.iter().map(|level| {
        (&level.name, level.low + Cell::new(level.size.x / 2, level.size.y + STOREY_LABEL_GAP))
    });
    let labels = shops.into_iter().map(|shop| (&shop.name, middle(&shop.cells))).chain(storeys);
    labels
        .filter(|(name, _)| !name.is_empty())
        .map(|(name, cell)| (shortened(name, LONGEST_LABEL), cell))
        .collect()
}

//! Plans as ASCII art: `#` is a wall, a dot or a space is floor, and a letter is a zone.

use std::collections::BTreeSet;

use flaneur_base::{Error, Result, quote};

use crate::Site;
use crate::raster::floor_of_cells;

const MOST_CELLS: usize = 16_000_000;
const WALLS: &str = "#+-|=█";

pub(crate) fn is_one(text: &str) -> bool {
    !text.contains('(')
        && text.lines().filter(|line| line.contains(|own| "#|█".contains(own))).count() >= 2
}

/// A letter is `scale` metres wide and high. Spaces before and after a line's text are outside.
pub fn from_ascii(text: &str, scale: f64) -> Result<Site> {
    let is_known =
        |own: &char| own.is_alphanumeric() || ". ".contains(*own) || WALLS.contains(*own);
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(stray) = line.trim_end().chars().find(|own| !is_known(own)) {
            let remedy =
                "draw walls with #, floor with dots or spaces, and zones with letters; use no tabs";
            let cause =
                format!("{} means nothing in a plan", quote(&stray.escape_debug().to_string()));
            return Err(Error::new(cause, remedy).at_line(number));
        }
    }
    let lines: Vec<_> =
        text.trim_end().lines().map(str::trim_end).skip_while(|own| own.is_empty()).collect();
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let margin =
        lines.iter().filter(|own| !own.is_empty()).map(|own| indent(own)).min().unwrap_or(0);
    let row = |line: &&str| {
        let outside = std::iter::repeat_n('#', indent(line).saturating_sub(margin));
        outside.chain(line.trim_start_matches(' ').chars()).collect::<Vec<_>>()
    };
    let rows: Vec<_> = lines.iter().rev().map(row).collect();
    let size = (rows.iter().map(Vec::len).max().unwrap_or(0), rows.len());
    let letters = BTreeSet::from_iter(rows.iter().flatten().filter(|own| own.is_alphanumeric()));
    if size.0 * size.1 * (1 + letters.len() / 10) > MOST_CELLS {
        return Err(Error::new("the drawing is too large", "give it as an image or as polygons"));
    }
    let shape = |is_in: &dyn Fn(char) -> bool| {
        floor_of_cells(size, scale, |x, y| rows[y].get(x).is_some_and(|&own| is_in(own)))
    };
    let mut plan = Site::new(shape(&|own| !WALLS.contains(own))?);
    for &letter in letters {
        let small = |_| {
            Error::new(
                format!("the zone `{letter}` is under 0.1 m²"),
                "draw it larger, or raise the scale",
            )
        };
        plan.places.add_zone(&letter.to_string(), shape(&|own| own == letter).map_err(small)?)?;
    }
    Ok(plan)
}

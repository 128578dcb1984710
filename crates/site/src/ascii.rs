//! Floor plans as ASCII art: `#` is a wall, a dot or a space is floor, and a letter is a zone.

use std::collections::BTreeSet;

use flaneur_base::{Error, Result, quote};

use crate::raster::floor_of_cells;
use crate::site::Site;

const MOST_CELLS: usize = 16_000_000;
const WALLS: &str = "#+-|=█";

/// Whether a text has walls on at least two lines. A text with `(` does not fit, because it may be
/// WKT.
pub(crate) fn fits(text: &str) -> bool {
    !text.contains('(')
        && text.lines().filter(|line| line.contains(|symbol| "#|█".contains(symbol))).count() >= 2
}

/// Reads ASCII art as a site. A letter is `scale` metres wide and high. Spaces before and after the
/// text of a line are outside the floor.
pub fn from_ascii(text: &str, scale: f64) -> Result<Site> {
    let is_known = |symbol: &char| {
        symbol.is_alphanumeric() || ". ".contains(*symbol) || WALLS.contains(*symbol)
    };
    for (number, line) in (1..).zip(text.lines()) {
        if let Some(stray) = line.trim_end().chars().find(|symbol| !is_known(symbol)) {
            let remedy =
                "draw walls with #, floor with dots or spaces, and zones with letters; use no tabs";
            let cause =
                format!("{} means nothing in a plan", quote(&stray.escape_debug().to_string()));
            return Err(Error::new(cause, remedy).at_line(number));
        }
    }
    let lines: Vec<_> =
        text.trim_end().lines().map(str::trim_end).skip_while(|line| line.is_empty()).collect();
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let common_indent =
        lines.iter().filter(|line| !line.is_empty()).map(|line| indent(line)).min().unwrap_or(0);
    // The spaces that indent a line are outside the floor, so they become walls.
    let symbols_of = |line: &&str| {
        let outside = std::iter::repeat_n('#', indent(line).saturating_sub(common_indent));
        outside.chain(line.trim_start_matches(' ').chars()).collect::<Vec<_>>()
    };
    // The last line is row 0, because y points up.
    let rows: Vec<_> = lines.iter().rev().map(symbols_of).collect();
    let (width, height) = (rows.iter().map(Vec::len).max().unwrap_or(0), rows.len());
    let letters =
        BTreeSet::from_iter(rows.iter().flatten().filter(|symbol| symbol.is_alphanumeric()));
    // Each zone takes another pass over all cells, so many zones lower the limit.
    if width * height * (1 + letters.len() / 10) > MOST_CELLS {
        return Err(Error::new("the drawing is too large", "give it as an image or as polygons"));
    }
    let area_of = |is_included: &dyn Fn(char) -> bool| {
        floor_of_cells((width, height), scale, |x, y| {
            rows[y].get(x).is_some_and(|&symbol| is_included(symbol))
        })
    };
    let mut site = Site::new(area_of(&|symbol| !WALLS.contains(symbol))?);
    for &letter in letters {
        let too_small = |_| {
            Error::new(
                format!("the zone `{letter}` is under 0.1 m²"),
                "draw it larger, or raise the scale",
            )
        };
        site.places.add_zone(
            &letter.to_string(),
            area_of(&|symbol| symbol == letter).map_err(too_small)?,
        )?;
    }
    Ok(site)
}

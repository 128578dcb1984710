//! The outlines of the marked cells of a grid.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::{Floor, Patch};

const MOST_CORNERS: usize = 2_000_000;
/// East, north, west and south. Adding one to an index turns left.
const DIRECTIONS: [(i64, i64); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];
/// The index of east in [`DIRECTIONS`].
const EAST: usize = 0;
const NORTH: usize = 1;
const WEST: usize = 2;
/// What a left turn adds to a direction.
const LEFT_TURN: usize = 1;
/// Three left turns make a right turn.
const RIGHT_TURN: usize = 3;

/// The floor that the marked cells make. Each cell is `scale` metres wide, and the origin is at the
/// lower left corner.
pub fn floor_of_cells(
    size: (usize, usize),
    scale: f64,
    is_marked: impl Fn(usize, usize) -> bool,
) -> Result<Floor> {
    let mut rings = outlines(size, is_marked)?;
    rings.iter_mut().flatten().for_each(|point| *point *= scale);
    Floor::combined(&[Patch::inside(&rings)], &[])
}

/// Traces rings around the marked cells, with the marked side on their left. Coordinates count
/// cells. Cells that touch only at a corner are separate, so a slanted wall has no leaks.
pub(crate) fn outlines(
    (width, height): (usize, usize),
    is_marked: impl Fn(usize, usize) -> bool,
) -> Result<Vec<Vec<Vec2>>> {
    let is_marked_at = |x: i64, y: i64| {
        (0..width as i64).contains(&x)
            && (0..height as i64).contains(&y)
            && is_marked(x as usize, y as usize)
    };
    // Take the edge that leaves a corner in a direction. This says whether the cell on its left is
    // marked. The corner (x, y) is the lower left one of the cell (x, y).
    let is_left_marked = |(x, y): (i64, i64), direction: usize| match direction {
        EAST => is_marked_at(x, y),
        NORTH => is_marked_at(x - 1, y),
        WEST => is_marked_at(x - 1, y - 1),
        _ => is_marked_at(x, y - 1),
    };
    let mut is_lower_edge_traced = vec![false; width * height];
    let mut rings = Vec::new();
    let mut corner_count = 0;
    for cell in 0..width * height {
        let (column, row) = (cell % width, cell / width);
        let start = (column as i64, row as i64);
        // Every ring runs east along the lower edge of some marked cell, so it can start there.
        if is_lower_edge_traced[cell]
            || !is_marked_at(start.0, start.1)
            || is_marked_at(start.0, start.1 - 1)
        {
            continue;
        }
        let (mut here, mut direction) = (start, EAST);
        let mut ring = Vec::new();
        // Each edge of an outline has one successor and one predecessor, so this loop comes back to
        // its start.
        loop {
            if direction == EAST {
                let cell_above = here.1 as usize * width + here.0 as usize;
                is_lower_edge_traced[cell_above] = true;
            }
            let (dx, dy) = DIRECTIONS[direction];
            here = (here.0 + dx, here.1 + dy);
            let turn = if !is_left_marked(here, direction) {
                LEFT_TURN
            } else if is_left_marked(here, (direction + RIGHT_TURN) % 4) {
                RIGHT_TURN
            } else {
                0
            };
            if turn != 0 {
                ring.push(Vec2::new(here.0 as f64, here.1 as f64));
            }
            direction = (direction + turn) % 4;
            if (here, direction) == (start, EAST) {
                break;
            }
        }
        corner_count += ring.len();
        if corner_count > MOST_CORNERS {
            let cause = format!("the picture's shapes have over {MOST_CORNERS} corners");
            return Err(Error::new(
                cause,
                "give a plain plan: dark walls on white, without hatching or text",
            ));
        }
        rings.push(ring);
    }
    Ok(rings)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn the_rings_hold_as_much_as_is_marked() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..50 {
            let cells: Vec<bool> = (0..13 * 9).map(|_| rng.random()).collect();
            let rings = outlines((13, 9), |x, y| cells[13 * y + x]).unwrap();
            let area: f64 = rings.iter().map(|ring| flaneur_geometry::area(ring)).sum();
            assert_eq!(area, cells.iter().filter(|&&is_marked| is_marked).count() as f64);
        }
    }
}

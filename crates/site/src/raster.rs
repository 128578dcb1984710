//! The outlines of the marked cells of a grid.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::{Floor, Patch};

const MOST_CORNERS: usize = 2_000_000;
/// East, north, west and south. Adding one to an index turns left.
const DIRECTIONS: [(i64, i64); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

/// The floor that the marked cells make. Each is `scale` metres wide, and the origin is at the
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
    // Whether the cell is marked that lies left of the edge from a corner in a direction.
    let is_left_marked = |(x, y): (i64, i64), direction: usize| {
        is_marked_at(x - i64::from(direction == 1 || direction == 2), y - i64::from(direction >= 2))
    };
    let (mut is_traced, mut rings, mut corners) = (vec![false; width * height], Vec::new(), 0);
    for cell in 0..width * height {
        let start = ((cell % width) as i64, (cell / width) as i64);
        if is_traced[cell] || !is_marked_at(start.0, start.1) || is_marked_at(start.0, start.1 - 1)
        {
            continue;
        }
        let (mut here, mut direction, mut ring) = (start, 0, Vec::new());
        loop {
            if direction == 0 {
                is_traced[here.1 as usize * width + here.0 as usize] = true;
            }
            let (dx, dy) = DIRECTIONS[direction];
            here = (here.0 + dx, here.1 + dy);
            let turn = if !is_left_marked(here, direction) {
                1
            } else if is_left_marked(here, (direction + 3) % 4) {
                3
            } else {
                0
            };
            if turn != 0 {
                ring.push(Vec2::new(here.0 as f64, here.1 as f64));
            }
            direction = (direction + turn) % 4;
            if (here, direction) == (start, 0) {
                break;
            }
        }
        corners += ring.len();
        if corners > MOST_CORNERS {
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

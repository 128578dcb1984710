//! The outlines of the marked cells of a grid.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::{Floor, Patch};

const MOST_CORNERS: usize = 2_000_000;
const WAYS: [(i64, i64); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

/// The marked cells, each `scale` metres wide, with the origin at the lower left corner.
pub fn floor_of_cells(
    size: (usize, usize),
    scale: f64,
    is_marked: impl Fn(usize, usize) -> bool,
) -> Result<Floor> {
    let mut rings = outlines(size, is_marked)?;
    rings.iter_mut().flatten().for_each(|point| *point *= scale);
    Floor::combined(&[Patch::inside(&rings)], &[])
}

/// Rings in cells from the lower left corner, with the marked side on their left.
/// Cells that touch only at a corner are apart, so a slanted wall has no leaks.
pub(crate) fn outlines(
    (width, height): (usize, usize),
    is_marked: impl Fn(usize, usize) -> bool,
) -> Result<Vec<Vec<Vec2>>> {
    let at = |x: i64, y: i64| {
        (0..width as i64).contains(&x)
            && (0..height as i64).contains(&y)
            && is_marked(x as usize, y as usize)
    };
    // The cell on the left of the edge that leaves a corner in a way.
    let left_of = |(x, y): (i64, i64), way: usize| {
        at(x - i64::from(way == 1 || way == 2), y - i64::from(way >= 2))
    };
    let (mut is_traced, mut rings, mut corners) = (vec![false; width * height], Vec::new(), 0);
    for cell in 0..width * height {
        let start = ((cell % width) as i64, (cell / width) as i64);
        if is_traced[cell] || !at(start.0, start.1) || at(start.0, start.1 - 1) {
            continue;
        }
        let (mut here, mut way, mut ring) = (start, 0, Vec::new());
        loop {
            if way == 0 {
                is_traced[here.1 as usize * width + here.0 as usize] = true;
            }
            here = (here.0 + WAYS[way].0, here.1 + WAYS[way].1);
            let turn = if !left_of(here, way) {
                1
            } else if left_of(here, (way + 3) % 4) {
                3
            } else {
                0
            };
            if turn != 0 {
                ring.push(Vec2::new(here.0 as f64, here.1 as f64));
            }
            way = (way + turn) % 4;
            if (here, way) == (start, 0) {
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
            assert_eq!(area, cells.iter().filter(|&&own| own).count() as f64);
        }
    }
}

//! A value for each cell of a rectangle, and the eight ways from a cell.

use std::ops::{Index, IndexMut};

/// Columns count from the left, and rows from the bottom.
pub type Cell = glam::IVec2;

#[derive(Debug, Clone, PartialEq)]
pub struct Cells<T> {
    size: Cell,
    /// Row by row.
    values: Vec<T>,
}

impl<T> Cells<T> {
    pub fn from_fn(size: Cell, value: impl FnMut(Cell) -> T) -> Self {
        Self { size, values: within(Cell::ZERO, size).map(value).collect() }
    }

    pub fn size(&self) -> Cell {
        self.size
    }

    pub fn get(&self, cell: Cell) -> Option<&T> {
        (cell.cmpge(Cell::ZERO).all() && cell.cmplt(self.size).all()).then(|| &self[cell])
    }

    /// Row by row, from the bottom.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<T> {
        within(Cell::ZERO, self.size)
    }

    pub fn map<U>(&self, value: impl FnMut(&T) -> U) -> Cells<U> {
        Cells { size: self.size, values: self.values.iter().map(value).collect() }
    }

    /// The groups of cells that `is_in` holds for and that the `ways` join.
    pub(crate) fn groups(&self, ways: &[Way], is_in: impl Fn(&T) -> bool) -> Vec<Vec<Cell>> {
        let (mut is_left, mut groups) = (self.map(is_in), Vec::new());
        for seed in self.cells() {
            if !std::mem::take(&mut is_left[seed]) {
                continue;
            }
            let (mut group, mut done) = (vec![seed], 0);
            while let Some(&cell) = group.get(done) {
                for next in ways.iter().map(|way| cell + way.step()) {
                    if is_left.get(next) == Some(&true) {
                        is_left[next] = false;
                        group.push(next);
                    }
                }
                done += 1;
            }
            groups.push(group);
        }
        groups
    }
}

impl<T> Default for Cells<T> {
    fn default() -> Self {
        Self { size: Cell::ZERO, values: Vec::new() }
    }
}

impl<T> Index<Cell> for Cells<T> {
    type Output = T;

    fn index(&self, cell: Cell) -> &T {
        &self.values[(cell.y * self.size.x + cell.x) as usize]
    }
}

impl<T> IndexMut<Cell> for Cells<T> {
    fn index_mut(&mut self, cell: Cell) -> &mut T {
        &mut self.values[(cell.y * self.size.x + cell.x) as usize]
    }
}

/// From `low` up to, but without, `high`.
pub(crate) fn within(low: Cell, high: Cell) -> impl Iterator<Item = Cell> {
    (low.y..high.y).flat_map(move |y| (low.x..high.x).map(move |x| Cell::new(x, y)))
}

pub(crate) fn distance(a: Cell, b: Cell) -> f32 {
    (a - b).as_vec2().length()
}

/// In eighths of a turn, anticlockwise from +x.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Way(pub u8);

impl Way {
    pub const ALL: [Self; 8] =
        [Self(0), Self(1), Self(2), Self(3), Self(4), Self(5), Self(6), Self(7)];
    pub const SQUARE: [Self; 4] = [Self(0), Self(2), Self(4), Self(6)];

    /// The nearest of the eight.
    pub fn towards(offset: Cell) -> Self {
        let size = offset.abs();
        // Five twelfths is about the tangent of 22.5°.
        if 12 * size.y < 5 * size.x || 12 * size.x < 5 * size.y {
            return Self::square_towards(offset);
        }
        Self([[1, 7], [3, 5]][usize::from(offset.x < 0)][usize::from(offset.y < 0)])
    }

    /// The nearest of the four.
    pub fn square_towards(offset: Cell) -> Self {
        match offset.x.abs() >= offset.y.abs() {
            true => Self(if offset.x < 0 { 4 } else { 0 }),
            false => Self(if offset.y < 0 { 6 } else { 2 }),
        }
    }

    pub fn step(self) -> Cell {
        const STEPS: [[i32; 2]; 8] =
            [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
        STEPS[usize::from(self.0 & 7)].into()
    }

    pub fn is_diagonal(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn length(self) -> f32 {
        if self.is_diagonal() { std::f32::consts::SQRT_2 } else { 1.0 }
    }

    /// To the left, by so many eighths.
    pub fn turned(self, eighths: i32) -> Self {
        Self(((i32::from(self.0) + eighths) & 7) as u8)
    }

    /// The shorter turn onto `other`, from -3 to 4 eighths.
    pub fn turn_to(self, other: Self) -> i32 {
        ((i32::from(other.0) - i32::from(self.0) + 3) & 7) - 3
    }

    pub fn apart(self, other: Self) -> i32 {
        self.turn_to(other).abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_way_towards_a_cell_is_the_nearest_by_angle() {
        for offset in within(Cell::splat(-9), Cell::splat(10)).filter(|&own| own != Cell::ZERO) {
            let eighths = offset.as_dvec2().to_angle().to_degrees() / 45.0;
            assert_eq!(Way::towards(offset), Way(0).turned(eighths.round() as i32), "{offset}");
        }
        assert_eq!([1, 4, 5].map(|own| Way(7).turn_to(Way(own))), [2, -3, -2]);
    }
}

//! A value for each cell of a rectangle, and the eight directions from a cell.

use std::ops::{Index, IndexMut};

/// Columns count from the left, and rows from the bottom.
pub type Cell = glam::IVec2;

#[derive(Debug, Clone, PartialEq)]
pub struct Cells<T> {
    size: Cell,
    /// The values are stored row by row.
    values: Vec<T>,
}

impl<T> Cells<T> {
    pub fn from_fn(size: Cell, value_of: impl FnMut(Cell) -> T) -> Self {
        Self { size, values: within(Cell::ZERO, size).map(value_of).collect() }
    }

    pub fn size(&self) -> Cell {
        self.size
    }

    pub fn get(&self, cell: Cell) -> Option<&T> {
        (cell.cmpge(Cell::ZERO).all() && cell.cmplt(self.size).all()).then(|| &self[cell])
    }

    /// All values, row by row from the bottom.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<T> {
        within(Cell::ZERO, self.size)
    }

    pub fn map<U>(&self, value_of: impl FnMut(&T) -> U) -> Cells<U> {
        Cells { size: self.size, values: self.values.iter().map(value_of).collect() }
    }

    /// The connected groups of the cells for which `is_in` is true. Steps in the `directions`
    /// connect them.
    pub(crate) fn groups(
        &self,
        directions: &[Direction],
        is_in: impl Fn(&T) -> bool,
    ) -> Vec<Vec<Cell>> {
        let mut is_unvisited = self.map(is_in);
        let mut groups = Vec::new();
        for start in self.cells() {
            if !is_unvisited[start] {
                continue;
            }
            is_unvisited[start] = false;
            // This is a breadth-first search, and the group itself is its queue.
            let mut group = vec![start];
            let mut expanded = 0;
            while let Some(&cell) = group.get(expanded) {
                for next in directions.iter().map(|direction| cell + direction.offset()) {
                    if is_unvisited.get(next) == Some(&true) {
                        is_unvisited[next] = false;
                        group.push(next);
                    }
                }
                expanded += 1;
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

/// The cells of a rectangle, from `low` up to but not including `high`.
pub(crate) fn within(low: Cell, high: Cell) -> impl Iterator<Item = Cell> {
    (low.y..high.y).flat_map(move |y| (low.x..high.x).map(move |x| Cell::new(x, y)))
}

pub(crate) fn distance(a: Cell, b: Cell) -> f32 {
    (a - b).as_vec2().length()
}

/// One of the eight directions on the grid, in eighths of a turn anticlockwise from +x.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Direction(pub u8);

impl Direction {
    pub const ALL: [Self; 8] =
        [Self(0), Self(1), Self(2), Self(3), Self(4), Self(5), Self(6), Self(7)];
    pub const ORTHOGONAL: [Self; 4] = [Self(0), Self(2), Self(4), Self(6)];

    /// The direction whose angle is nearest to the angle of `offset`.
    pub fn towards(offset: Cell) -> Self {
        let size = offset.abs();
        // Five twelfths is about the tangent of 22.5°.
        let is_near_axis = 12 * size.y < 5 * size.x || 12 * size.x < 5 * size.y;
        if is_near_axis {
            return Self::orthogonal_towards(offset);
        }
        if offset.x < 0 {
            Self(if offset.y < 0 { 5 } else { 3 })
        } else {
            Self(if offset.y < 0 { 7 } else { 1 })
        }
    }

    /// The nearest of the four directions along the axes.
    pub fn orthogonal_towards(offset: Cell) -> Self {
        if offset.x.abs() >= offset.y.abs() {
            Self(if offset.x < 0 { 4 } else { 0 })
        } else {
            Self(if offset.y < 0 { 6 } else { 2 })
        }
    }

    /// The offset to the next cell in this direction.
    pub fn offset(self) -> Cell {
        const OFFSETS: [[i32; 2]; 8] =
            [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
        OFFSETS[usize::from(self.0 & 7)].into()
    }

    pub fn is_diagonal(self) -> bool {
        self.0 % 2 == 1
    }

    /// The length of a step in this direction, in cells.
    pub fn length(self) -> f32 {
        if self.is_diagonal() { std::f32::consts::SQRT_2 } else { 1.0 }
    }

    /// This direction, turned left by some eighths of a turn.
    pub fn turned(self, eighths: i32) -> Self {
        Self((i32::from(self.0) + eighths).rem_euclid(8) as u8)
    }

    /// The shorter turn onto `other`, from -3 to 4 eighths.
    pub fn turn_to(self, other: Self) -> i32 {
        let eighths_left = (i32::from(other.0) - i32::from(self.0)).rem_euclid(8);
        if eighths_left > 4 { eighths_left - 8 } else { eighths_left }
    }

    /// The angle between two directions, from 0 to 4 eighths of a turn.
    pub fn eighths_from(self, other: Self) -> i32 {
        self.turn_to(other).abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_direction_towards_a_cell_is_the_nearest_by_angle() {
        for offset in
            within(Cell::splat(-9), Cell::splat(10)).filter(|&offset| offset != Cell::ZERO)
        {
            let eighths = offset.as_dvec2().to_angle().to_degrees() / 45.0;
            assert_eq!(
                Direction::towards(offset),
                Direction(0).turned(eighths.round() as i32),
                "{offset}"
            );
        }
        assert_eq!([1, 4, 5].map(|eighths| Direction(7).turn_to(Direction(eighths))), [2, -3, -2]);
    }
}

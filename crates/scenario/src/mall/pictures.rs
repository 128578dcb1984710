//! Storeys that are given as pictures, with one pixel for each cell.

use std::path::Path;

use flaneur_base::Result;
use flaneur_grid::{Cell, MOST_CELLS, Picture, Storey, USUAL_CELL, is_wall_picture};
use flaneur_site::{Site, floor_of_cells, is_image, read_image};

/// Reads a site from a picture that uses the grid's colours for walls and floor, and adds a note
/// about its scale. For any other file it returns `None`.
pub fn read_wall_picture(path: &Path, notes: &mut Vec<String>) -> Result<Option<Site>> {
    let picture = if is_image(path)? { read_picture(path).ok() } else { None };
    let Some(walls) = picture.filter(is_wall_picture) else { return Ok(None) };
    notes.push(format!(
        "read the floor as a layout of the grid model, with {USUAL_CELL} m for a pixel"
    ));
    let storey = Storey::from_pictures((&walls, path), None, USUAL_CELL, notes)?;
    site_of_cells(&storey, USUAL_CELL).map(Some).map_err(|e| e.in_file(path))
}

/// Reads an image, with its bottom row as row 0. A pixel that is more than half transparent counts
/// as black.
pub(super) fn read_picture(path: &Path) -> Result<Picture> {
    let image = read_image(path, MOST_CELLS as u64).map_err(|e| e.in_file(path))?.into_rgba8();
    let size = Cell::new(image.width() as i32, image.height() as i32);
    Ok(Picture::from_fn(size, |cell| {
        let row_from_top = size.y - 1 - cell.y;
        match image[(cell.x as u32, row_from_top as u32)].0 {
            [red, green, blue, 128..=255] => [red, green, blue],
            _ => [0; 3],
        }
    }))
}

/// A site whose floor is the walkable cells of a storey. `cell` is their side in metres.
pub(super) fn site_of_cells(storey: &Storey, cell: f64) -> Result<Site> {
    let is_floor = storey.floor_cells();
    let size = (is_floor.size().x as usize, is_floor.size().y as usize);
    floor_of_cells(size, cell, |x, y| is_floor[Cell::new(x as i32, y as i32)]).map(Site::new)
}

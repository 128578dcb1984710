//! Turns two pictures into a storey, and a map into two pictures. They are coloured as in Kłeczek and Rzepecki (2012).
//!
//! The *layout* is the picture of the walls and the floor. The *features* are the picture of the
//! entrances and the attractors. A cell's *hold time* is how long a visitor stays there, and a low
//! *cost factor* attracts routes to it.

use std::path::Path;

use flaneur_base::{Error, Result, Vec2, counted};

use super::cell_map::{Map, pixel};
use super::places::{AttractorForm, Level};
use super::storey::Storey;
use super::tile::{NONE, Rule, Tile};
use crate::cells::{Cell, Cells};

/// The window that stands for a shop covers the cells up to this squared distance from its middle.
const SHOP_WINDOW_RADIUS_SQUARED: i32 = 10;
/// The colour of that window. Its green gives a strong attraction, and its blue a stay of 16 s.
const SHOP_WINDOW_COLOUR: [u8; 3] = [0x7F, 0xEE, 0xA0];

/// The red, green and blue of each pixel. Transparent pixels are black.
pub type Picture = Cells<[u8; 3]>;

/// The three values of red that have a meaning. `Half` is 7F in hexadecimal, or 80, which is the
/// middle grey of drawing programs.
#[derive(Clone, Copy, PartialEq)]
enum Red {
    None,
    Half,
    Full,
}

fn red(colour: [u8; 3]) -> Option<Red> {
    match colour[0] {
        0x00 => Some(Red::None),
        0x7F | 0x80 => Some(Red::Half),
        0xFF => Some(Red::Full),
        _ => None,
    }
}

/// Whether every pixel has a red value that a layout allows, and at least one has `Red::Half`. So a
/// plain black and white picture does not count.
pub fn is_wall_picture(picture: &Picture) -> bool {
    let reds = || picture.values().iter().map(|&colour| red(colour));
    reds().all(|red| red.is_some()) && reds().any(|red| red == Some(Red::Half))
}

/// Names a pixel and its colour, for messages.
fn describe_pixel(picture: &Picture, cell: Cell) -> String {
    let [red, green, blue] = picture[cell];
    format!("{} is {red:02X}{green:02X}{blue:02X}", pixel(cell, picture.size()))
}

impl Storey {
    /// Reads a storey from its layout and its features. Each picture comes with its file, for messages.
    pub fn from_pictures(
        (layout, layout_file): (&Picture, &Path),
        features: Option<(&Picture, &Path)>,
        cell: f64,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        check_reds(layout, "00 for a wall, 7F for Ped-4 or FF for social force")
            .map_err(|e| e.in_file(layout_file))?;
        let mut tiles = layout.map(|&colour| match red(colour) {
            Some(Red::Half) => Tile { rule: Rule::Ped4, ..Tile::WALL },
            Some(Red::Full) => Tile { rule: Rule::SocialForce, ..Tile::WALL },
            _ => Tile::WALL,
        });
        if !tiles.values().iter().any(Tile::is_floor) {
            let cause = format!(
                "all is wall: {}, and no other has red",
                describe_pixel(layout, Cell::ZERO)
            );
            return Err(Error::new(cause, "draw the floor in white or grey").in_file(layout_file));
        }
        if let Some((features, file)) = features {
            apply_features(&mut tiles, features, notes).map_err(|e| e.in_file(file))?;
        }
        Ok(Self::new(cell, Vec2::ZERO, tiles, true))
    }

    /// The error for a storey that nobody can enter. It names the pixel whose colour is most like
    /// an entrance's.
    pub fn no_entrance_error(features: &Picture) -> Error {
        let redness = |cell: &Cell| {
            let [red, green, blue] = features[*cell].map(i32::from);
            2 * red - green - blue
        };
        let reddest = features.cells().max_by_key(redness).unwrap_or_default();
        let remedy = "paint floor cells FF7F7F in the features, and check that the two pictures are not swapped";
        let fault = match red(features[reddest]) {
            Some(Red::Full) => "but the layout has a wall there",
            _ => "and none is redder",
        };
        Error::new(
            format!("there is no entrance: {}, {fault}", describe_pixel(features, reddest)),
            remedy,
        )
    }

    pub fn has_entrance(&self) -> bool {
        // Until the map numbers them, all entrances of a picture have the index 0.
        !self.entrances.is_empty() || self.tiles.values().iter().any(|tile| tile.entrance == 0)
    }
}

impl Map {
    /// The layout and the features of the first storey. A picture cannot show a shop, so each shop
    /// is drawn as a window in its middle.
    pub fn pictures(&self) -> [Picture; 2] {
        let Level { low, size, .. } = self.levels[0];
        let layout = Cells::from_fn(size, |cell| match self.tiles[low + cell].rule {
            Rule::Wall => [0x00; 3],
            Rule::Ped4 => [0x7F; 3],
            Rule::SocialForce => [0xFF; 3],
        });
        let mut features = Cells::from_fn(size, |cell| match &self.tiles[low + cell] {
            tile if !tile.is_floor() => [0x00; 3],
            tile if tile.entrance != NONE => [0xFF, 0x7F, 0x7F],
            // Green is the cost factor and blue the hold time. A picture has both inverted.
            tile => [0x7F, !tile.factor, !tile.hold],
        });
        for (_, shop) in self.attractors_of(AttractorForm::Shop) {
            let middle = shop.cells.iter().max_by_key(|&&cell| self.tiles[cell].clearance);
            for &cell in &shop.cells {
                let is_near_middle = middle.is_some_and(|middle| {
                    middle.distance_squared(cell) <= SHOP_WINDOW_RADIUS_SQUARED
                });
                if is_near_middle && self.tiles[cell].entrance == NONE {
                    features[cell - low] = SHOP_WINDOW_COLOUR;
                }
            }
        }
        [layout, features]
    }
}

/// Refuses a picture with a red that has no meaning. `wanted` lists the meanings, for the remedy.
fn check_reds(picture: &Picture, wanted: &str) -> Result<()> {
    let mut strays = picture.cells().filter(|&cell| red(picture[cell]).is_none());
    let Some(first) = strays.next() else { return Ok(()) };
    let more = match strays.count() {
        0 => String::new(),
        more => format!(", nor has that of {}", counted(more, "other pixel")),
    };
    Err(Error::new(
        format!("{}, whose red has no meaning{more}", describe_pixel(picture, first)),
        format!("make red {wanted}; draw without smoothing, and save as BMP or PNG"),
    ))
}

/// Copies the cost factors, hold times and entrances of the features onto the floor's tiles.
fn apply_features(
    tiles: &mut Cells<Tile>,
    features: &Picture,
    notes: &mut Vec<String>,
) -> Result<()> {
    let (size, features_size) = (tiles.size(), features.size());
    if size != features_size {
        let unmatched_pixel = if size.x == features_size.x {
            (0, size.y.min(features_size.y))
        } else {
            (size.x.min(features_size.x), 0)
        };
        let cause = format!(
            "it has {} × {} pixels and the layout {} × {}, so pixel {unmatched_pixel:?} is in only one",
            features_size.x, features_size.y, size.x, size.y
        );
        return Err(Error::new(cause, "give two pictures of one size"));
    }
    check_reds(features, "7F for an attractor, FF for an entrance or 00 for nothing")?;
    let mut on_walls = Vec::new();
    for cell in features.cells() {
        let tile = &mut tiles[cell];
        let [_, green, blue] = features[cell];
        match red(features[cell]) {
            Some(Red::Half | Red::Full) if !tile.is_floor() => on_walls.push(cell),
            // Kłeczek and Rzepecki's program stores green and blue inverted, which their paper does
            // not say.
            Some(Red::Half) => (tile.factor, tile.hold) = (!green, !blue),
            Some(Red::Full) => tile.entrance = 0,
            _ => {}
        }
    }
    // White is an entrance here, but floor in a layout. If over a fifth of the floor is white, the
    // pictures were probably swapped.
    let floor_count = tiles.values().iter().filter(|tile| tile.is_floor()).count();
    let is_white = |cell: &Cell| tiles[*cell].is_floor() && features[*cell] == [0xFF; 3];
    if let Some(first) = features.cells().find(is_white)
        && 5 * features.cells().filter(is_white).count() > floor_count
    {
        let cause = format!(
            "{}, like much of the floor, and all that would be entrance",
            describe_pixel(features, first)
        );
        return Err(Error::new(
            cause,
            "check that the two pictures are not swapped; plain floor is 7F88FF or black",
        ));
    }
    if let Some(&first) = on_walls.first() {
        let what = counted(on_walls.len(), "feature");
        notes.push(format!("left out {what} on walls, the first at {}", pixel(first, size)));
    }
    Ok(())
}

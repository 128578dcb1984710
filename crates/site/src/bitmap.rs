//! Floor plans as images: what is light can be walked on, and what is dark or transparent cannot.

use std::io::Cursor;
use std::path::Path;

use flaneur_base::guarded;
use flaneur_base::{Error, Result, Vec2, counted};
use flaneur_geometry::{Floor, Patch, area};
use geo::{LineString, Simplify};
use image::{DynamicImage, ImageReader};

use crate::file::read_bytes;
use crate::raster::outlines;
use crate::site::Site;

const MOST_PIXELS: u64 = 100_000_000;
/// How far straightening may move an outline, in pixels.
const STRAIGHTENING_TOLERANCE: f64 = 0.6;
/// Specks of less than this many m² are taken to be dirt or printed text, and are left out.
const SPECK_AREA: f64 = 0.005;
/// A pixel is floor if both its brightness and its opacity reach this value.
const LIGHT: u8 = 128;

/// Whether a file starts like a BMP, PNG or JPEG image.
pub(crate) fn fits(head: &[u8]) -> bool {
    let is_bmp = head.starts_with(b"BM") && head.get(6..10) == Some(&[0; 4]);
    is_bmp || head.starts_with(b"\x89PNG") || head.starts_with(b"\xff\xd8\xff")
}

pub fn is_image(path: &Path) -> Result<bool> {
    Ok(fits(&flaneur_base::read_head(path)?))
}

/// Decodes an image. Its size is checked first, so that a huge one is never decoded.
pub fn read_image(path: &Path, most_pixels: u64) -> Result<DynamicImage> {
    if !is_image(path)? {
        return Err(Error::new("this is no picture", "give a BMP or a PNG file"));
    }
    let bytes = read_bytes(path)?;
    let reader = || ImageReader::new(Cursor::new(&bytes)).with_guessed_format();
    let (width, height) = guarded("image", || reader()?.into_dimensions())?;
    if !(1..=most_pixels).contains(&(u64::from(width) * u64::from(height))) {
        let cause =
            format!("the image has {width} × {height} pixels, and the limit is {most_pixels}");
        return Err(Error::new(cause, "shrink it, and raise the scale"));
    }
    guarded("image", || reader()?.decode())
}

/// Encodes an image as PNG, or as BMP if the path has that extension. `pixel` gives the colour at
/// a column and a row, counted from the top left.
pub fn encode_image(
    path: &Path,
    [width, height]: [u32; 2],
    pixel: impl Fn(u32, u32) -> [u8; 3],
) -> Result<Vec<u8>> {
    let image = image::RgbImage::from_fn(width, height, |x, y| pixel(x, y).into());
    let mut bytes = Cursor::new(Vec::new());
    let format = image::ImageFormat::from_path(path).unwrap_or(image::ImageFormat::Png);
    image.write_to(&mut bytes, format).map_err(|e| Error::writing(path, e))?;
    Ok(bytes.into_inner())
}

/// Traces the light parts of an image, and makes them the floor of a site.
pub(crate) fn read(path: &Path, metres_per_pixel: f64, notes: &mut Vec<String>) -> Result<Site> {
    let image = read_image(path, MOST_PIXELS)?.into_luma_alpha8();
    let (width, height) = image.dimensions();
    // The rows of an image count from the top, but y counts from the bottom.
    let is_free = |x: usize, y: usize| {
        let image_row = height - 1 - y as u32;
        let brightness_and_opacity = image[(x as u32, image_row)].0;
        brightness_and_opacity.iter().all(|&channel| channel >= LIGHT)
    };
    let mut rings = outlines((width as usize, height as usize), is_free)?;
    let traced_count = rings.len();
    rings.retain(|ring| area(ring).abs() * metres_per_pixel * metres_per_pixel >= SPECK_AREA);
    if traced_count > rings.len() {
        notes.push(format!(
            "left out {} of under {SPECK_AREA} m²",
            counted(traced_count - rings.len(), "speck")
        ));
    }
    let rings: Vec<Vec<_>> = rings
        .iter()
        .map(|ring| straightened(ring).into_iter().map(|point| point * metres_per_pixel).collect())
        .collect();
    Ok(Site::new(Floor::combined(&[Patch::inside(&rings)], &[])?))
}

/// Turns staircases of pixels into slanted lines, and keeps true corners as they are.
fn straightened(ring: &[Vec2]) -> Vec<Vec2> {
    let corner = |i: usize| ring[i % ring.len()];
    let edge = |i: usize| corner(i + 1) - corner(i);
    // A riser is one step of a staircase: an edge of one pixel between two edges that run the same
    // way. Its two corners are replaced by its midpoint.
    let is_riser = |i: usize| edge(i).length() == 1.0 && edge(i - 1).dot(edge(i + 1)) > 0.0;
    // The indices start at `ring.len()`, so that subtracting from them cannot underflow. `corner`
    // wraps them around.
    let mut line: LineString = (ring.len()..2 * ring.len())
        .filter_map(|i| match (is_riser(i - 1), is_riser(i)) {
            (_, true) => Some(corner(i).midpoint(corner(i + 1))),
            (true, false) => None,
            (false, false) => Some(corner(i)),
        })
        .map(|point| (point.x, point.y))
        .collect();
    line.close();
    let line = line.simplify(STRAIGHTENING_TOLERANCE);
    // A closed line repeats its first point, so four corners take five points.
    let has_too_few_corners = line.0.len() < 5;
    if has_too_few_corners {
        ring.to_vec()
    } else {
        line.0.iter().map(|c| Vec2::new(c.x, c.y)).collect()
    }
}

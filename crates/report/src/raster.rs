//! Draws on pictures made of pixels, and reduces their colours to the palette of a GIF.
//!
//! Colours are named as in the style sheet. A corner is a pixel, counted from the top left.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use rayon::prelude::*;
use tiny_skia::{Paint, Pixmap};

use crate::palette::rgb;

const FONT_WEIGHT: FontWeight = FontWeight::Regular;
const FONT_HEIGHT: RasterHeight = RasterHeight::Size16;
/// The last index of the palette, which is kept for transparent pixels.
pub(crate) const TRANSPARENT: u8 = 255;

pub(crate) fn paint(colour: &str, alpha: u8) -> Paint<'static> {
    let [red, green, blue] = rgb(colour);
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

/// Makes a new picture in one colour.
pub(crate) fn filled((width, height): (u32, u32), colour: &str) -> Pixmap {
    let mut picture =
        Pixmap::new(width.max(1), height.max(1)).expect("the size is small and not zero");
    let [red, green, blue] = rgb(colour);
    picture.fill(tiny_skia::Color::from_rgba8(red, green, blue, 255));
    picture
}

/// Copies `part` into `picture`, with its top left corner at the given pixel.
pub(crate) fn paste(picture: &mut Pixmap, part: &Pixmap, (left, top): (u32, u32)) {
    let width = picture.width() as usize;
    let rows = picture.pixels_mut().chunks_mut(width).skip(top as usize);
    for (row, part_row) in rows.zip(part.pixels().chunks(part.width() as usize)) {
        row[left as usize..][..part_row.len()].copy_from_slice(part_row);
    }
}

/// Returns the width of every character, in pixels.
pub(crate) fn glyph_width() -> usize {
    get_raster_width(FONT_WEIGHT, FONT_HEIGHT)
}

/// Draws one line of text. A character that the font lacks becomes `?`.
pub(crate) fn draw_text(picture: &mut Pixmap, text: &str, (left, top): (u32, u32)) {
    let width = picture.width() as usize;
    let ink = rgb("ink");
    let glyph_of = |character| get_raster(character, FONT_WEIGHT, FONT_HEIGHT);
    let glyphs = text.chars().filter_map(|character| glyph_of(character).or_else(|| glyph_of('?')));
    for (index, glyph) in glyphs.enumerate() {
        let glyph_left = left as usize + index * glyph.width();
        for (y, row) in (top as usize..).zip(glyph.raster()) {
            for (x, &coverage) in (glyph_left..width).zip(*row) {
                // A pixel has four bytes. Its three colour bytes are blended with the ink, and its
                // alpha stays.
                let first_byte = 4 * (y * width + x);
                let channels = picture.data_mut().iter_mut().skip(first_byte);
                for (channel, ink) in channels.zip(ink) {
                    *channel = blend(*channel, ink, f64::from(coverage) / 255.0);
                }
            }
        }
    }
}

fn blend(from: u8, to: u8, share: f64) -> u8 {
    (f64::from(from) + (f64::from(to) - f64::from(from)) * share).round() as u8
}

/// The colours of an animation. Each colour of a line is blended with the ground in five strengths,
/// for smooth edges.
pub(crate) struct GifPalette {
    pub colours: Vec<[u8; 3]>,
    /// For each [`coarse_colour`], the index of the nearest of `colours`.
    nearest: Vec<u8>,
}

impl GifPalette {
    /// Builds the palette, and a table of the nearest entry for every coarse colour. A coarse
    /// colour keeps only six bits of each channel.
    pub fn new() -> Self {
        let ground = rgb("ground");
        let mut colours = vec![rgb("page"), ground, rgb("solid")];
        let heading_colours = (0..8).map(|octant| rgb(&format!("h{octant}")));
        for colour in heading_colours.chain([rgb("ink"), rgb("faint")]) {
            colours.extend((1..=5).map(|fifths| {
                let strength = f64::from(fifths) / 5.0;
                [0, 1, 2].map(|channel| blend(ground[channel], colour[channel], strength))
            }));
        }
        let nearest_to = |coarse: usize| {
            // This undoes `coarse_colour`. Each six-bit number stands for four byte values, and
            // adding 2 gives their middle.
            let wanted = [12, 6, 0].map(|shift| {
                let six_bits = (coarse >> shift & 63) as i32;
                six_bits * 4 + 2
            });
            let squared_distance = |colour: &[u8; 3]| -> i32 {
                colour.iter().zip(wanted).map(|(&has, wants)| (i32::from(has) - wants).pow(2)).sum()
            };
            let nearest = (0..).zip(&colours).min_by_key(|(_, colour)| squared_distance(colour));
            nearest.map_or(0, |(index, _)| index)
        };
        // A coarse colour has three channels of six bits.
        let nearest = (0..1 << 18).into_par_iter().map(nearest_to).collect();
        colours.resize(usize::from(TRANSPARENT) + 1, [0; 3]);
        Self { colours, nearest }
    }

    /// Returns the index of the nearest colour for each pixel of a picture.
    pub fn indices_of(&self, picture: &Pixmap) -> Vec<u8> {
        let colours =
            picture.pixels().iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]);
        colours.map(|colour| self.nearest[coarse_colour(colour)]).collect()
    }
}

/// Joins the top six bits of each channel into one number.
fn coarse_colour(colour: [u8; 3]) -> usize {
    colour.iter().fold(0, |bits, channel| bits << 6 | usize::from(channel >> 2))
}

//! The busiest stretch of a scene as a GIF.

use flaneur_base::{Error, Result, Vec2};
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use rayon::prelude::*;
use tiny_skia::{FillRule, Paint, PathBuilder, Pixmap, Stroke, Transform};

use crate::Exhibit;
use crate::axes::round_step;
use crate::palette::rgb;
use crate::scene::heading;

const PANEL_WIDTH: u32 = 450;
const GAP: u32 = 8;
/// The height of a line of text.
const LINE: u32 = 22;
const SECONDS: f64 = 24.0;
/// Seconds of the scene in one frame, which is shown for half as long.
const STEP: f64 = 0.16;
const TRAIL: f64 = 2.0;
const BODY_RADIUS: f64 = 0.22;
const FONT: (FontWeight, RasterHeight) = (FontWeight::Regular, RasterHeight::Size16);
/// The palette's last entry, for pixels that do not change.
const CLEAR: u8 = 255;

pub fn animation(scene: &Exhibit) -> Result<Vec<u8>> {
    let failed = |e: gif::EncodingError| {
        Error::new(format!("the GIF cannot be made: {e}"), "write a .html page instead")
    };
    let (stage, (start, end)) = (Stage::new(scene), scene.busiest(SECONDS));
    let (palette, nearest) = palette();
    let pictures: Vec<Vec<u8>> = (0..=((end - start) / STEP) as u32)
        .into_par_iter()
        .map(|frame| {
            let picture = stage.picture(start + STEP * f64::from(frame));
            picture
                .pixels()
                .iter()
                .map(|own| nearest[coarse([own.red(), own.green(), own.blue()])])
                .collect()
        })
        .collect();
    let (width, height) = (stage.backdrop.width() as u16, stage.backdrop.height() as u16);
    let mut encoder =
        Encoder::new(Vec::new(), width, height, palette.as_flattened()).map_err(failed)?;
    encoder.set_repeat(Repeat::Infinite).map_err(failed)?;
    for (index, picture) in pictures.iter().enumerate() {
        let changes = |(&new, &old): (&u8, &u8)| if index > 0 && new == old { CLEAR } else { new };
        let pixels: Vec<_> =
            picture.iter().zip(&pictures[index.saturating_sub(1)]).map(changes).collect();
        let frame = Frame::from_indexed_pixels(width, height, pixels, Some(CLEAR));
        let frame = Frame { delay: (50.0 * STEP) as u16, dispose: DisposalMethod::Keep, ..frame };
        encoder.write_frame(&frame).map_err(failed)?;
    }
    encoder.into_inner().map_err(failed)
}

struct Stage<'a> {
    scene: &'a Exhibit<'a>,
    top_left: Vec2,
    pixels_per_metre: f64,
    columns: u32,
    floor: Pixmap,
    backdrop: Pixmap,
}

impl<'a> Stage<'a> {
    fn new(scene: &'a Exhibit) -> Self {
        let (low, high) = scene.view_shaped((0.35, 1.0));
        let pixels_per_metre = f64::from(PANEL_WIDTH) / (high.x - low.x);
        let (sides, height) =
            (scene.sides.len() as u32, ((high.y - low.y) * pixels_per_metre).ceil() as u32);
        let columns = if sides == 4 { 2 } else { sides.min(3) };
        let size = (
            columns * (PANEL_WIDTH + GAP) + GAP,
            sides.div_ceil(columns) * (height + LINE + GAP) + LINE,
        );
        let ground = if scene.floor.bounds().is_some() { "solid" } else { "ground" };
        let (floor, backdrop) = (filled((PANEL_WIDTH, height), ground), filled(size, "page"));
        let mut stage = Self {
            scene,
            top_left: Vec2::new(low.x, high.y),
            pixels_per_metre,
            columns,
            floor,
            backdrop,
        };

        let mut walls = PathBuilder::new();
        for ring in scene.floor.rings() {
            stage.trace(&mut walls, ring.iter().copied());
            walls.close();
        }
        if let Some(walls) = walls.finish() {
            stage.floor.fill_path(
                &walls,
                &paint("ground", 255),
                FillRule::EvenOdd,
                Transform::identity(),
                None,
            );
            stage.floor.stroke_path(
                &walls,
                &paint("faint", 255),
                &Stroke::default(),
                Transform::identity(),
                None,
            );
        }
        let room = PANEL_WIDTH as usize / get_raster_width(FONT.0, FONT.1);
        for (index, side) in scene.sides.iter().enumerate() {
            let (x, y) = stage.corner(index);
            write(&mut stage.backdrop, &side.short_label(room), (x, y - LINE + 3));
        }
        let metres = round_step(90.0 / pixels_per_metre);
        let (bar, y) = ((metres * pixels_per_metre) as u32, size.1 - LINE + 3);
        stage.backdrop =
            pasted(stage.backdrop, &filled((bar, 2), "ink"), (size.0 - GAP - bar, y + 8));
        let label = format!("{:>8} m", metres as f32);
        let label_width = (label.len() * get_raster_width(FONT.0, FONT.1)) as u32;
        write(&mut stage.backdrop, &label, (size.0 - 2 * GAP - bar - label_width, y));
        stage
    }

    fn corner(&self, side: usize) -> (u32, u32) {
        let (column, row) = (side as u32 % self.columns, side as u32 / self.columns);
        (
            GAP + column * (PANEL_WIDTH + GAP),
            LINE + GAP / 2 + row * (self.floor.height() + LINE + GAP),
        )
    }

    fn place(&self, point: Vec2) -> [f32; 2] {
        ((point - self.top_left) * Vec2::new(1.0, -1.0) * self.pixels_per_metre)
            .as_vec2()
            .to_array()
    }

    fn trace(&self, path: &mut PathBuilder, points: impl Iterator<Item = Vec2>) {
        for (index, [x, y]) in points.map(|point| self.place(point)).enumerate() {
            if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
        }
    }

    fn picture(&self, time: f64) -> Pixmap {
        let mut picture = self.backdrop.clone();
        for (side, zero) in self.scene.zeros.iter().enumerate() {
            picture = pasted(picture, &self.panel(side, time + zero), self.corner(side));
        }
        let place = (GAP, picture.height() - LINE + 3);
        write(&mut picture, &format!("{time:.1} s, at twice the speed"), place);
        picture
    }

    fn panel(&self, side: usize, time: f64) -> Pixmap {
        let mut paths: [[PathBuilder; 2]; 8] = Default::default();
        for track in self.scene.sides[side]
            .tracks
            .tracks
            .iter()
            .filter(|own| (own.start()..=own.end()).contains(&time))
        {
            let Some((first, _)) =
                track.unbroken().into_iter().find(|own| (own.0..=own.1).contains(&time))
            else {
                continue;
            };
            let ([trails, bodies], [x, y]) =
                (&mut paths[heading(track)], self.place(track.at(time)));
            self.trace(
                trails,
                (0..=8).map(|i| track.at(first.max(time - TRAIL * f64::from(i) / 8.0))),
            );
            bodies.push_circle(x, y, (BODY_RADIUS * self.pixels_per_metre).max(1.5) as f32);
        }
        let mut panel = self.floor.clone();
        for (heading, [trails, bodies]) in paths.into_iter().enumerate() {
            let (colour, flat) = (format!("h{heading}"), Transform::identity());
            if let Some((trails, bodies)) = trails.finish().zip(bodies.finish()) {
                panel.stroke_path(&trails, &paint(&colour, 130), &Stroke::default(), flat, None);
                panel.fill_path(&bodies, &paint(&colour, 255), FillRule::Winding, flat, None);
            }
        }
        panel
    }
}

fn paint(colour: &str, alpha: u8) -> Paint<'static> {
    let ([red, green, blue], mut paint) = (rgb(colour), Paint::default());
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

fn filled((width, height): (u32, u32), colour: &str) -> Pixmap {
    let mut picture =
        Pixmap::new(width.max(1), height.max(1)).expect("the size is small and not zero");
    let [red, green, blue] = rgb(colour);
    picture.fill(tiny_skia::Color::from_rgba8(red, green, blue, 255));
    picture
}

fn pasted(mut picture: Pixmap, part: &Pixmap, (x, y): (u32, u32)) -> Pixmap {
    let width = picture.width() as usize;
    let rows = picture.pixels_mut().chunks_mut(width).skip(y as usize);
    for (row, own) in rows.zip(part.pixels().chunks(part.width() as usize)) {
        row[x as usize..][..own.len()].copy_from_slice(own);
    }
    picture
}

fn write(picture: &mut Pixmap, text: &str, (left, top): (u32, u32)) {
    let (width, ink) = (picture.width() as usize, rgb("ink"));
    let glyphs = text.chars().filter_map(|own| {
        get_raster(own, FONT.0, FONT.1).or_else(|| get_raster('?', FONT.0, FONT.1))
    });
    for (index, glyph) in glyphs.enumerate() {
        for (y, row) in (top as usize..).zip(glyph.raster()) {
            for (x, &cover) in (left as usize + index * glyph.width()..width).zip(*row) {
                let pixel = picture.data_mut().iter_mut().skip(4 * (y * width + x));
                pixel
                    .zip(ink)
                    .for_each(|(own, ink)| *own = blend(*own, ink, f64::from(cover) / 255.0));
            }
        }
    }
}

fn blend(from: u8, to: u8, share: f64) -> u8 {
    (f64::from(from) + (f64::from(to) - f64::from(from)) * share).round() as u8
}

/// The top six bits of each channel.
fn coarse(colour: [u8; 3]) -> usize {
    colour.iter().fold(0, |all, own| all << 6 | usize::from(own >> 2))
}

/// Every colour in a few strengths, and the nearest of those for each [`coarse`] colour.
fn palette() -> (Vec<[u8; 3]>, Vec<u8>) {
    let mut colours = vec![rgb("page"), rgb("ground"), rgb("solid")];
    for name in (0..8).map(|own| format!("h{own}")).chain(["ink".into(), "faint".into()]) {
        let strength = |i: u8| {
            [0, 1, 2].map(|own| blend(rgb("ground")[own], rgb(&name)[own], f64::from(i) / 5.0))
        };
        colours.extend((1..=5).map(strength));
    }
    let nearest = |index: usize| {
        let wanted = [12, 6, 0].map(|shift| (index >> shift & 63) as i32 * 4 + 2);
        let apart = |own: &[u8; 3]| {
            own.iter().zip(wanted).map(|(&a, b)| (i32::from(a) - b).pow(2)).sum::<i32>()
        };
        (0..).zip(&colours).min_by_key(|own| apart(own.1)).map_or(0, |own| own.0)
    };
    let nearest = (0..1 << 18).into_par_iter().map(nearest).collect();
    colours.resize(usize::from(CLEAR) + 1, [0; 3]);
    (colours, nearest)
}

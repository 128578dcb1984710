//! Draws the busiest period of an exhibit as a GIF. An exhibit is the sets of tracks that a report
//! shows, with their floor.

use flaneur_base::{Error, Result, Vec2};
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use rayon::prelude::*;
use tiny_skia::{FillRule, PathBuilder, Pixmap, Stroke, Transform};

use crate::Exhibit;
use crate::axes::round_step;
use crate::exhibit::heading_octant;
use crate::raster::{GifPalette, TRANSPARENT, draw_text, filled, glyph_width, paint, paste};

/// The width of the picture of one set, in pixels.
const PANEL_WIDTH: u32 = 450;
/// The space between panels, in pixels.
const GAP: u32 = 8;
/// The height of a line of text, in pixels.
const LINE_HEIGHT: u32 = 22;
/// At most this many seconds of the tracks are shown.
const SHOWN_SECONDS: f64 = 24.0;
/// The seconds of the tracks between two frames. A frame is shown for half as long.
const FRAME_STEP: f64 = 0.16;
/// A trail shows where a person was during this many past seconds.
const TRAIL_SECONDS: f64 = 2.0;
/// People are drawn with this radius, in metres.
const BODY_RADIUS: f64 = 0.22;
/// A trail is drawn as this many straight pieces.
const TRAIL_PIECES: u32 = 8;
/// The opacity of a trail, out of 255.
const TRAIL_ALPHA: u8 = 130;
/// However far the view is zoomed out, a person has a radius of at least this many pixels.
const LEAST_BODY_PIXELS: f64 = 1.5;
/// The scale bar is at most this many pixels long.
const LONGEST_SCALE_BAR: f64 = 90.0;
/// A panel's height is at least this share of its width.
const LEAST_HEIGHT_RATIO: f64 = 0.35;

/// Returns the bytes of a GIF that shows all sets side by side, at twice the real speed.
pub fn animation(exhibit: &Exhibit) -> Result<Vec<u8>> {
    let to_error = |e: gif::EncodingError| {
        Error::new(format!("the GIF cannot be made: {e}"), "write a .html page instead")
    };
    let painter = FramePainter::new(exhibit);
    let (start, end) = exhibit.busiest_period(SHOWN_SECONDS);
    let palette = GifPalette::new();
    let last_frame = ((end - start) / FRAME_STEP) as u32;
    let pictures: Vec<Vec<u8>> = (0..=last_frame)
        .into_par_iter()
        .map(|frame| palette.indices_of(&painter.frame_at(start + FRAME_STEP * f64::from(frame))))
        .collect();
    let (width, height) = (painter.background.width() as u16, painter.background.height() as u16);
    let mut encoder = Encoder::new(Vec::new(), width, height, palette.colours.as_flattened())
        .map_err(to_error)?;
    encoder.set_repeat(Repeat::Infinite).map_err(to_error)?;
    for (index, picture) in pictures.iter().enumerate() {
        // A pixel that is the same as in the frame before is left transparent, which compresses well.
        let if_changed = |(&new, &old): (&u8, &u8)| if new == old { TRANSPARENT } else { new };
        let pixels: Vec<u8> = if index == 0 {
            picture.clone()
        } else {
            picture.iter().zip(&pictures[index - 1]).map(if_changed).collect()
        };
        let frame = Frame::from_indexed_pixels(width, height, pixels, Some(TRANSPARENT));
        // A GIF counts in hundredths of a second, so 50 for each second gives twice the speed.
        let hundredths = (50.0 * FRAME_STEP) as u16;
        let frame = Frame { delay: hundredths, dispose: DisposalMethod::Keep, ..frame };
        encoder.write_frame(&frame).map_err(to_error)?;
    }
    encoder.into_inner().map_err(to_error)
}

/// Draws the frames of an animation. A frame has one panel for each set of tracks.
struct FramePainter<'a> {
    exhibit: &'a Exhibit<'a>,
    /// The point of the floor at the top left corner of a panel.
    top_left: Vec2,
    pixels_per_metre: f64,
    columns: u32,
    /// A panel without any people.
    empty_panel: Pixmap,
    /// A frame with only the names of the sets and the scale bar.
    background: Pixmap,
}

/// The shapes of the people in one panel who have the same colour.
#[derive(Default)]
struct PeopleShapes {
    trails: PathBuilder,
    bodies: PathBuilder,
}

impl<'a> FramePainter<'a> {
    /// Lays out the panels, and draws all that is the same in every frame.
    fn new(exhibit: &'a Exhibit) -> Self {
        let (low, high) = exhibit.view_with_ratio(LEAST_HEIGHT_RATIO);
        let pixels_per_metre = f64::from(PANEL_WIDTH) / (high.x - low.x);
        let panel_height = ((high.y - low.y) * pixels_per_metre).ceil() as u32;
        let panels = exhibit.sets.len() as u32;
        // Four panels make a square. Any other number of panels is arranged in rows of up to three.
        let columns = if panels == 4 { 2 } else { panels.min(3) };
        let width = columns * (PANEL_WIDTH + GAP) + GAP;
        let height = panels.div_ceil(columns) * (panel_height + LINE_HEIGHT + GAP) + LINE_HEIGHT;
        let has_walls = exhibit.floor.bounds().is_some();
        let outside_colour = if has_walls { "solid" } else { "ground" };
        let mut painter = Self {
            exhibit,
            top_left: Vec2::new(low.x, high.y),
            pixels_per_metre,
            columns,
            empty_panel: filled((PANEL_WIDTH, panel_height), outside_colour),
            background: filled((width, height), "page"),
        };
        painter.draw_floor();
        painter.draw_names();
        painter.draw_scale_bar();
        painter
    }

    /// Draws the floor and its walls on the empty panel.
    fn draw_floor(&mut self) {
        let mut walls = PathBuilder::new();
        for ring in self.exhibit.floor.rings() {
            self.add_polyline(&mut walls, ring.iter().copied());
            walls.close();
        }
        if let Some(walls) = walls.finish() {
            let panel = &mut self.empty_panel;
            let identity = Transform::identity();
            panel.fill_path(&walls, &paint("ground", 255), FillRule::EvenOdd, identity, None);
            panel.stroke_path(&walls, &paint("faint", 255), &Stroke::default(), identity, None);
        }
    }

    fn draw_names(&mut self) {
        let most_characters = PANEL_WIDTH as usize / glyph_width();
        for (index, set) in self.exhibit.sets.iter().enumerate() {
            let (x, y) = self.panel_corner(index);
            let label = set.short_label(most_characters);
            draw_text(&mut self.background, &label, (x, y - LINE_HEIGHT + 3));
        }
    }

    /// Draws a bar of a round length, with its label, in the bottom right corner.
    fn draw_scale_bar(&mut self) {
        let bar_metres = round_step(LONGEST_SCALE_BAR / self.pixels_per_metre);
        let bar_width = (bar_metres * self.pixels_per_metre) as u32;
        let bar_left = self.background.width() - GAP - bar_width;
        let top = self.background.height() - LINE_HEIGHT + 3;
        paste(&mut self.background, &filled((bar_width, 2), "ink"), (bar_left, top + 8));
        let label = format!("{:>8} m", bar_metres as f32);
        let label_width = (label.len() * glyph_width()) as u32;
        draw_text(&mut self.background, &label, (bar_left - GAP - label_width, top));
    }

    /// Returns the pixel of a frame at which the panel of a set has its top left corner.
    fn panel_corner(&self, set: usize) -> (u32, u32) {
        let (column, row) = (set as u32 % self.columns, set as u32 / self.columns);
        let column_width = PANEL_WIDTH + GAP;
        let row_height = self.empty_panel.height() + LINE_HEIGHT + GAP;
        (GAP + column * column_width, LINE_HEIGHT + GAP / 2 + row * row_height)
    }

    /// Converts a point of the floor to pixels of a panel, in which y points down.
    fn to_pixels(&self, point: Vec2) -> [f32; 2] {
        ((point - self.top_left) * Vec2::new(1.0, -1.0) * self.pixels_per_metre)
            .as_vec2()
            .to_array()
    }

    fn add_polyline(&self, path: &mut PathBuilder, points: impl Iterator<Item = Vec2>) {
        for (index, [x, y]) in points.map(|point| self.to_pixels(point)).enumerate() {
            if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) }
        }
    }

    /// Draws all panels and the clock. `time` is on the clock that is shown.
    fn frame_at(&self, time: f64) -> Pixmap {
        let mut frame = self.background.clone();
        for (set, time_origin) in self.exhibit.time_origins.iter().enumerate() {
            paste(&mut frame, &self.panel_at(set, time + time_origin), self.panel_corner(set));
        }
        let clock_corner = (GAP, frame.height() - LINE_HEIGHT + 3);
        draw_text(&mut frame, &format!("{time:.1} s, at twice the speed"), clock_corner);
        frame
    }

    /// Draws the people of one set, each with a trail. `time` is on the clock of that set's tracks.
    fn panel_at(&self, set: usize, time: f64) -> Pixmap {
        // Each of eight headings has a colour, which the palette calls `h0` to `h7`.
        let mut shapes_by_octant: [PeopleShapes; 8] = Default::default();
        let tracks = &self.exhibit.sets[set].tracks.tracks;
        for track in tracks.iter().filter(|track| (track.start()..=track.end()).contains(&time)) {
            // Nobody is drawn during a gap in their track, and no trail reaches back across a gap.
            let is_now = |&(first, last): &(f64, f64)| (first..=last).contains(&time);
            let Some((seen_since, _)) = track.unbroken().into_iter().find(is_now) else { continue };
            let shapes = &mut shapes_by_octant[heading_octant(track)];
            let trail_times = (0..=TRAIL_PIECES)
                .map(|piece| time - TRAIL_SECONDS * f64::from(piece) / f64::from(TRAIL_PIECES));
            let trail = trail_times.map(|earlier| track.at(seen_since.max(earlier)));
            self.add_polyline(&mut shapes.trails, trail);
            let [x, y] = self.to_pixels(track.at(time));
            let radius = (BODY_RADIUS * self.pixels_per_metre).max(LEAST_BODY_PIXELS);
            shapes.bodies.push_circle(x, y, radius as f32);
        }
        let mut panel = self.empty_panel.clone();
        for (octant, shapes) in shapes_by_octant.into_iter().enumerate() {
            let colour = format!("h{octant}");
            let identity = Transform::identity();
            if let Some((trails, bodies)) = shapes.trails.finish().zip(shapes.bodies.finish()) {
                panel.stroke_path(
                    &trails,
                    &paint(&colour, TRAIL_ALPHA),
                    &Stroke::default(),
                    identity,
                    None,
                );
                panel.fill_path(&bodies, &paint(&colour, 255), FillRule::Winding, identity, None);
            }
        }
        panel
    }
}

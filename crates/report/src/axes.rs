//! Two labelled axes, and the mapping from data to the units of a figure.

use std::fmt::Write;

use flaneur_base::Vec2;
use maud::{Markup, html};

/// The width of every figure.
pub(crate) const WIDTH: f64 = 440.0;
const CHART_HEIGHT: f64 = 210.0;
/// The top edge and the right edge of the plot area, which is the area between the axes.
const TOP: f64 = 8.0;
const RIGHT: f64 = WIDTH - 14.0;
/// The space under the plot area, for the ticks (the numbered marks) and the label of the x axis.
const BOTTOM_MARGIN: f64 = 42.0;
const DIGIT_WIDTH: f64 = 8.0;
/// A point's coordinates are limited to this many times the size of the plot area. This keeps the
/// numbers in the SVG short.
const FURTHEST_SHARE: f64 = 1e3;
/// An axis has at most this many ticks.
const MOST_TICKS: usize = 20;
/// The room for the label of the y axis, left of its ticks.
const Y_LABEL_WIDTH: f64 = 24.0;
/// The wanted distance between two ticks of the y axis, in the figure's units.
const Y_TICK_SPACING: f64 = 70.0;

#[derive(Debug, Clone)]
pub(crate) struct Axes {
    /// The data at the lower left corner of the plot area.
    low: Vec2,
    /// The data at its upper right corner.
    high: Vec2,
    /// The left edge of the plot area, which leaves room for the ticks of the y axis.
    left: f64,
    size: Vec2,
    x_label: String,
    y_label: String,
}

impl Axes {
    /// Makes axes for a chart whose data lie in the ranges `x` and `y`. An empty range is widened to 1.
    pub fn chart(x: (f64, f64), y: (f64, f64), labels: [&str; 2]) -> Self {
        let widened =
            |(low, high): (f64, f64)| (low, if high - low > 1e-9 { high } else { low + 1.0 });
        let ((left, right), (bottom, top)) = (widened(x), widened(y));
        Self::new((Vec2::new(left, bottom), Vec2::new(right, top)), labels)
    }

    /// Makes axes for a plan, which is a figure of the floor. On it, a metre has the same length in
    /// x and in y.
    pub fn plan((low, high): (Vec2, Vec2)) -> Self {
        let mut axes = Self::new((low, high), ["x, m", "y, m"]);
        axes.size.y = axes.size.x * (high - low).y / (high - low).x;
        axes
    }

    #[must_use]
    pub fn labelled(self, [x_label, y_label]: [&str; 2]) -> Self {
        Self { x_label: x_label.into(), y_label: y_label.into(), ..self }
    }

    /// Makes axes for the data from `low` to `high`, with room for the longest number on the y
    /// axis.
    fn new((low, high): (Vec2, Vec2), [x_label, y_label]: [&str; 2]) -> Self {
        let y_ticks = ticks(low.y, high.y, 3.0);
        let digits = y_ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0);
        let left = Y_LABEL_WIDTH + DIGIT_WIDTH * digits.max(3) as f64;
        let size = Vec2::new(RIGHT - left, CHART_HEIGHT);
        Self { low, high, left, size, x_label: x_label.into(), y_label: y_label.into() }
    }

    /// Returns the height of the plot area together with its margins.
    pub fn height(&self) -> f64 {
        (TOP + self.size.y + BOTTOM_MARGIN).ceil()
    }

    /// Returns the size of the plot area.
    pub fn size(&self) -> Vec2 {
        self.size
    }

    /// Returns where a point of the data is drawn, measured from the top left corner of the plot area.
    ///
    /// This is not left to an SVG transform, because browsers lose the last digits of map coordinates.
    pub fn place(&self, point: Vec2) -> Vec2 {
        let share = ((point - self.low) / (self.high - self.low))
            .clamp(Vec2::splat(-FURTHEST_SHARE), Vec2::splat(FURTHEST_SHARE));
        Vec2::new(share.x, 1.0 - share.y) * self.size
    }

    /// Builds an SVG path through `points`. A point that would be drawn nearer than `spacing` to
    /// the last drawn point is skipped, unless it is the last.
    pub fn path(&self, points: impl IntoIterator<Item = Vec2>, spacing: f64) -> String {
        // Starting infinitely far away means that the first point is always drawn.
        let mut last_drawn = Vec2::INFINITY;
        let mut path = String::new();
        let mut places = points.into_iter().map(|point| self.place(point)).peekable();
        while let Some(place) = places.next() {
            let is_last = places.peek().is_none();
            if place.distance(last_drawn) >= spacing || is_last {
                let prefix = if path.is_empty() { "M" } else { " " };
                let _ = write!(path, "{prefix}{:.1} {:.1}", place.x, place.y);
                last_drawn = place;
            }
        }
        path
    }

    /// Draws the axes with their ticks and labels around `content`, which is clipped to the plot area.
    pub fn draw_around(&self, content: Markup) -> Markup {
        let bottom = TOP + self.size.y;
        let one_decimal = |length: f64| format!("{length:.1}");
        let x_digits = self.low.x.abs().max(self.high.x.abs()).log10();
        // Long numbers need more room, so they get fewer ticks.
        let least_x_ticks = if x_digits < 3.0 { 4.0 } else { 2.0 };
        let least_y_ticks = (self.size.y / Y_TICK_SPACING).clamp(1.5, 3.0);
        html! {
            @for (value, label) in ticks(self.low.y, self.high.y, least_y_ticks) {
                @let y = one_decimal(TOP + self.place(Vec2::new(self.low.x, value)).y);
                path.rule d={ "M" (self.left - 4.0) " " (y) "H" (RIGHT) } {}
                text x=(self.left - 6.0) y=(y) dy="4" text-anchor="end" { (label) }
            }
            @for (value, label) in ticks(self.low.x, self.high.x, least_x_ticks) {
                @let x = one_decimal(self.left + self.place(Vec2::new(value, self.low.y)).x);
                path.rule d={ "M" (x) " " (TOP) "V" (one_decimal(bottom + 4.0)) } {}
                text x=(x) y=(one_decimal(bottom + 18.0)) text-anchor="middle" { (label) }
            }
            text x=(self.left + 0.5 * self.size.x) y=(one_decimal(bottom + 36.0)) text-anchor="middle" { (self.x_label) }
            text transform={ "translate(12 " (one_decimal(TOP + 0.5 * self.size.y)) ") rotate(-90)" } text-anchor="middle" { (self.y_label) }
            svg x=(self.left) y=(TOP) width=(self.size.x) height=(one_decimal(self.size.y)) { (content) }
        }
    }
}

/// Returns the marks of an axis from `low` to `high`. They are round values, each with its label.
/// They are so close together that at least `least` intervals fit.
fn ticks(low: f64, high: f64, least: f64) -> Vec<(f64, String)> {
    let step = round_step((high - low) / least);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let first_multiple = (low / step).ceil() as i64;
    let last_multiple = (high / step).floor() as i64;
    let values =
        (first_multiple..=last_multiple).take(MOST_TICKS).map(|multiple| multiple as f64 * step);
    values.map(|value| (value, format!("{value:.decimals$}").replace('-', "−"))).collect()
}

/// Returns the largest of 1, 2 and 5 times a power of ten that is not above `most`.
pub(crate) fn round_step(most: f64) -> f64 {
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|factor| factor * power).find(|&step| step <= most).unwrap_or(power)
}

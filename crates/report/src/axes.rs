//! Two labelled axes, and the way from data to a figure's own units.

use std::fmt::Write;

use flaneur_base::Vec2;
use maud::{Markup, html};

/// Of every figure.
pub(crate) const WIDTH: f64 = 440.0;
const CHART_HEIGHT: f64 = 210.0;
const TOP: f64 = 8.0;
const RIGHT: f64 = WIDTH - 14.0;
const BELOW: f64 = 42.0;
const DIGIT: f64 = 8.0;

#[derive(Debug, Clone)]
pub(crate) struct Axes {
    low: Vec2,
    high: Vec2,
    left: f64,
    size: Vec2,
    labels: [String; 2],
}

impl Axes {
    pub fn chart(x: (f64, f64), y: (f64, f64), labels: [&str; 2]) -> Self {
        let roomy = |(low, high): (f64, f64)| if high - low > 1e-9 { high } else { low + 1.0 };
        Self::new((Vec2::new(x.0, y.0), Vec2::new(roomy(x), roomy(y))), labels)
    }

    /// A metre is as long across as it is up.
    pub fn plan(view: (Vec2, Vec2)) -> Self {
        let mut axes = Self::new(view, ["x, m", "y, m"]);
        axes.size.y = axes.size.x * (view.1 - view.0).y / (view.1 - view.0).x;
        axes
    }

    #[must_use]
    pub fn labelled(self, labels: [&str; 2]) -> Self {
        Self { labels: labels.map(String::from), ..self }
    }

    fn new((low, high): (Vec2, Vec2), labels: [&str; 2]) -> Self {
        let digits = ticks(low.y, high.y, 3.0).iter().map(|tick| tick.1.len()).max().unwrap_or(0);
        let left = 24.0 + DIGIT * digits.max(3) as f64;
        Self {
            low,
            high,
            left,
            size: Vec2::new(RIGHT - left, CHART_HEIGHT),
            labels: labels.map(String::from),
        }
    }

    pub fn height(&self) -> f64 {
        (TOP + self.size.y + BELOW).ceil()
    }

    /// Of the area between the axes.
    pub fn size(&self) -> Vec2 {
        self.size
    }

    /// From the top left corner of that area, as browsers lose the digits of map coordinates.
    pub fn place(&self, point: Vec2) -> Vec2 {
        let share = ((point - self.low) / (self.high - self.low))
            .clamp(Vec2::splat(-1e3), Vec2::splat(1e3));
        Vec2::new(share.x, 1.0 - share.y) * self.size
    }

    /// Skips points nearer than `spacing` to the one before, except the last.
    pub fn path(&self, points: impl IntoIterator<Item = Vec2>, spacing: f64) -> String {
        let (mut path, mut before) = (String::new(), Vec2::INFINITY);
        let mut places = points.into_iter().map(|point| self.place(point)).peekable();
        while let Some(place) = places.next() {
            if place.distance(before) >= spacing || places.peek().is_none() {
                let _ = write!(
                    path,
                    "{}{:.1} {:.1}",
                    if path.is_empty() { "M" } else { " " },
                    place.x,
                    place.y
                );
                before = place;
            }
        }
        path
    }

    /// `content` is cut off at the axes.
    pub fn around(&self, content: Markup) -> Markup {
        let (bottom, tenth) = (TOP + self.size.y, |value: f64| format!("{value:.1}"));
        let digits = self.low.x.abs().max(self.high.x.abs()).log10();
        html! {
            @for (value, label) in ticks(self.low.y, self.high.y, (self.size.y / 70.0).clamp(1.5, 3.0)) {
                @let y = tenth(TOP + self.place(Vec2::new(self.low.x, value)).y);
                path.rule d={ "M" (self.left - 4.0) " " (y) "H" (RIGHT) } {}
                text x=(self.left - 6.0) y=(y) dy="4" text-anchor="end" { (label) }
            }
            @for (value, label) in ticks(self.low.x, self.high.x, if digits < 3.0 { 4.0 } else { 2.0 }) {
                @let x = tenth(self.left + self.place(Vec2::new(value, self.low.y)).x);
                path.rule d={ "M" (x) " " (TOP) "V" (tenth(bottom + 4.0)) } {}
                text x=(x) y=(tenth(bottom + 18.0)) text-anchor="middle" { (label) }
            }
            text x=(self.left + 0.5 * self.size.x) y=(tenth(bottom + 36.0)) text-anchor="middle" { (self.labels[0]) }
            text transform={ "translate(12 " (tenth(TOP + 0.5 * self.size.y)) ") rotate(-90)" } text-anchor="middle" { (self.labels[1]) }
            svg x=(self.left) y=(TOP) width=(self.size.x) height=(tenth(self.size.y)) { (content) }
        }
    }
}

/// At least `least` round values, with their labels.
fn ticks(low: f64, high: f64, least: f64) -> Vec<(f64, String)> {
    let step = round_step((high - low) / least);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let values = ((low / step).ceil() as i64..=(high / step).floor() as i64)
        .take(20)
        .map(|i| i as f64 * step);
    values.map(|value| (value, format!("{value:.decimals$}").replace('-', "−"))).collect()
}

/// The largest of 1, 2 and 5 times a power of ten that is not above `most`.
pub(crate) fn round_step(most: f64) -> f64 {
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|factor| factor * power).find(|&step| step <= most).unwrap_or(power)
}

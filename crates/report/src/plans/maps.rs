//! Maps of density and speed, and of their differences from the reference.

use std::fmt::Write;

use flaneur_base::Vec2;
use flaneur_metrics::{Evaluation, Grid};
use maud::{Markup, html};

use super::floor_plan::{FloorPlan, PlanContent};
use crate::axes::{WIDTH, round_step};
use crate::figure::{KeyLine, LINE_LENGTH};
use crate::{Exhibit, Figure};

const SHADES: usize = 9;
/// The colours of speed, from slow to fast.
const VIRIDIS: [&str; SHADES] = [
    "#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30",
    "#fde725",
];
/// The top of the scale for differences is at least about this share of the top of the scale for
/// values.
const LEAST_DIFFERENCE_SHARE: f64 = 0.4;
/// The room under a map for its legend.
const LEGEND_HEIGHT: f64 = 34.0;
/// The width of one shade in the legend.
const SHADE_WIDTH: f64 = 18.0;

/// The value of each cell of a map, row by row. The value may be `None` where nobody passed.
type CellValues = Vec<Option<f64>>;

/// The range of colours that a scale uses.
#[derive(Clone, Copy)]
enum Ramp {
    /// One colour that fades out at zero. This suits both a light page and a dark one.
    Amount,
    Speed,
    /// One colour below zero and another above it.
    Difference,
}

/// Gives each value of a map one of a few shades.
struct ColourScale {
    ramp: Ramp,
    top: f64,
    unit: &'static str,
}

/// One quantity that is mapped for every set of tracks.
struct MappedQuantity {
    /// The file name of each of its maps starts with this.
    name: &'static str,
    title: &'static str,
    unit: &'static str,
    ramp: Ramp,
    values_by_set: Vec<CellValues>,
}

/// Draws a row of figures for density and one for speed. With only one set, they share a row.
pub(crate) fn maps(exhibit: &Exhibit, evaluation: &Evaluation) -> Vec<Vec<Figure>> {
    let plan = FloorPlan::new(exhibit);
    let maps_by_set = || evaluation.profiles.iter().map(|profile| &profile.maps);
    let density = MappedQuantity {
        name: "density",
        title: "Density",
        unit: "/m²",
        ramp: Ramp::Amount,
        values_by_set: maps_by_set()
            .map(|maps| maps.density.iter().copied().map(Some).collect())
            .collect(),
    };
    let speed = MappedQuantity {
        name: "speed",
        title: "Speed",
        unit: "m/s",
        ramp: Ramp::Speed,
        values_by_set: maps_by_set().map(|maps| maps.speed.clone()).collect(),
    };
    let rows = [density, speed].map(|quantity| row_of_maps(&plan, &evaluation.grid, quantity));
    if exhibit.sets.len() == 1 { vec![rows.concat()] } else { rows.into() }
}

/// Draws the map of each set, and then the difference of each later set from the reference.
fn row_of_maps(plan: &FloorPlan, grid: &Grid, quantity: MappedQuantity) -> Vec<Figure> {
    let MappedQuantity { name, title, unit, ramp, values_by_set } = quantity;
    let minus_reference = |values: &CellValues| {
        let pairs = values.iter().zip(&values_by_set[0]);
        pairs.map(|(value, reference)| Some((*value)? - (*reference)?)).collect()
    };
    let differences: Vec<CellValues> = values_by_set[1..].iter().map(minus_reference).collect();
    let scale = ColourScale::new(ramp, &values_by_set, unit);
    // The top of the scale has a minimum, so that small differences stay pale.
    let mut difference_scale = ColourScale::new(Ramp::Difference, &differences, unit);
    difference_scale.top = difference_scale.top.max(round_step(LEAST_DIFFERENCE_SHARE * scale.top));

    let draw = |name: &str, title: &str, set, values, scale: &ColourScale| {
        let content = PlanContent::UnderWalls(scale.draw_cells(plan, grid, values));
        let figure = plan.figure(name, title, set, content);
        Figure {
            body: html! { (figure.body) (scale.draw_legend(figure.height)) },
            height: figure.height + LEGEND_HEIGHT,
            ..figure
        }
    };
    let mut figures = Vec::new();
    for (set, values) in values_by_set.iter().enumerate() {
        figures.push(draw(&format!("{name}-map"), title, set, values, &scale));
    }
    let reference_label = plan.exhibit.sets[0].short_label(LINE_LENGTH - "less ".len());
    for (set, values) in (1..).zip(&differences) {
        let (name, title) = (format!("{name}-difference"), format!("{title}, difference"));
        let mut figure = draw(&name, &title, set, values, &difference_scale);
        figure.key.push(KeyLine::plain(format!("less {reference_label}")));
        figures.push(figure);
    }
    figures
}

impl ColourScale {
    /// Makes one scale for all `maps`. Its top is the 98th percentile of the absolute values,
    /// raised to a round number. Zeros are not counted.
    fn new(ramp: Ramp, maps: &[CellValues], unit: &'static str) -> Self {
        let values = maps.iter().flatten().flatten();
        let mut sizes: Vec<_> =
            values.map(|value| value.abs()).filter(|&size| size > 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let percentile_index = sizes.len() * 98 / 100;
        let percentile = sizes.get(percentile_index).map_or(1.0, |size| size.max(1e-6));
        let step = round_step(0.25 * percentile);
        Self { ramp, top: (percentile / step).ceil() * step, unit }
    }

    fn bottom(&self) -> f64 {
        if matches!(self.ramp, Ramp::Difference) { -self.top } else { 0.0 }
    }

    /// Fills an SVG path with one of the shades.
    fn fill(&self, shade: usize, path: &str) -> Markup {
        let share = shade as f64 / (SHADES - 1) as f64;
        let two_decimals = |opacity: f64| format!("{opacity:.2}");
        html! { @match self.ramp {
            Ramp::Speed => path fill=(VIRIDIS[shade]) d=(path) {},
            Ramp::Amount => path.fill.more opacity=(two_decimals(0.07 + 0.93 * share)) d=(path) {},
            Ramp::Difference => path.fill.(if share < 0.5 { "s0" } else { "more" }) opacity=(two_decimals((2.0 * share - 1.0).abs())) d=(path) {},
        } }
    }

    /// Returns the index of the shade for a value. A cell without a value gets no shade. Neither
    /// does a zero, unless it is a speed.
    fn shade_of(&self, value: Option<f64>) -> Option<usize> {
        let value = value.filter(|&value| value != 0.0 || matches!(self.ramp, Ramp::Speed))?;
        let share = (value - self.bottom()) / (self.top - self.bottom());
        let shade = (share * SHADES as f64) as usize;
        // Values at or above the top of the scale get the last shade.
        Some(shade.min(SHADES - 1))
    }

    /// Draws the cells of a map. To keep the page small, each shade is one path, and equal
    /// neighbours in a row are one rectangle.
    fn draw_cells(&self, plan: &FloorPlan, grid: &Grid, values: &CellValues) -> Markup {
        let mut paths = [const { String::new() }; SHADES];
        for (row, row_values) in values.chunks(grid.columns).enumerate() {
            let mut column = 0;
            for stretch in
                row_values.chunk_by(|&left, &right| self.shade_of(left) == self.shade_of(right))
            {
                if let Some(shade) = self.shade_of(stretch[0]) {
                    let _ = write!(paths[shade], "M{column} {row}h{0}v1h-{0}z", stretch.len());
                }
                column += stretch.len();
            }
        }
        // The paths are in units of one cell, so they are moved and scaled onto the plan.
        let corner = plan.axes.place(grid.corner.into());
        let cell = plan.axes.place(Vec2::from(grid.corner) + grid.cell) - corner;
        html! {
            g shape-rendering="crispEdges" transform=(format!("translate({:.2} {:.2}) scale({:.4} {:.4})", corner.x, corner.y, cell.x, cell.y)) {
                @for (shade, path) in paths.iter().enumerate().filter(|(_, path)| !path.is_empty()) { (self.fill(shade, path)) }
            }
        }
    }

    /// Draws a bar of all shades with the values at its ends, just below the coordinate `y`.
    fn draw_legend(&self, y: f64) -> Markup {
        const LEFT: f64 = 0.5 * WIDTH - 70.0;
        let label = |value: f64| (value as f32).to_string().replace('-', "−");
        html! {
            @for shade in 0..SHADES { (self.fill(shade, &format!("M{} {}h{SHADE_WIDTH}v12h-{SHADE_WIDTH}z", LEFT + SHADE_WIDTH * shade as f64, y + 6.0))) }
            text x=(LEFT - 6.0) y=(y + 17.0) text-anchor="end" { (label(self.bottom())) }
            text x=(LEFT + SHADE_WIDTH * SHADES as f64 + 6.0) y=(y + 17.0) { (label(self.top)) " " (self.unit) }
        }
    }
}

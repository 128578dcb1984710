//! Maps of density and speed, and of their differences from the reference.

use std::fmt::Write;

use flaneur_base::Vec2;
use flaneur_metrics::{Evaluation, Grid};
use maud::{Markup, html};

use super::Plan;
use crate::axes::{WIDTH, round_step};
use crate::figure::LINE_LENGTH;
use crate::{Exhibit, Figure};

const SHADES: usize = 9;
/// From slow to fast.
const VIRIDIS: [&str; SHADES] = [
    "#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30",
    "#fde725",
];

type Cells = Vec<Option<f64>>;

#[derive(Clone, Copy)]
enum Ramp {
    /// One colour that fades out at zero, and so suits a light page and a dark one.
    Amount,
    Speed,
    Difference,
}

struct Scale {
    ramp: Ramp,
    top: f64,
    unit: &'static str,
}

/// Rows of figures.
pub(crate) fn maps(scene: &Exhibit, evaluation: &Evaluation) -> Vec<Vec<Figure>> {
    let (plan, maps) = (Plan::new(scene), || evaluation.profiles.iter().map(|own| &own.maps));
    let densities: Vec<Cells> =
        maps().map(|own| own.density.iter().copied().map(Some).collect()).collect();
    let speeds = maps().map(|own| own.speed.clone()).collect();
    let kinds = [
        ("density", "Density", "/m²", Ramp::Amount, densities),
        ("speed", "Speed", "m/s", Ramp::Speed, speeds),
    ];
    let rows = kinds.map(|(name, title, unit, ramp, all)| {
        let less =
            |own: &Cells| own.iter().zip(&all[0]).map(|(a, b)| Some((*a)? - (*b)?)).collect();
        let differences: Vec<Cells> = all[1..].iter().map(less).collect();
        let scale = Scale::new(ramp, &all, unit);
        // Small differences stay pale, and are not blown up to fill the scale.
        let mut wide = Scale::new(Ramp::Difference, &differences, unit);
        wide.top = wide.top.max(round_step(0.4 * scale.top));
        let draw = |name: &str, title: &str, side, cells, scale: &Scale| {
            let figure = plan.figure(
                name,
                title,
                side,
                [scale.cells(&plan, &evaluation.grid, cells), html! {}],
            );
            Figure {
                body: html! { (figure.body) (scale.bar(figure.height)) },
                height: figure.height + 34.0,
                ..figure
            }
        };
        let own = all
            .iter()
            .enumerate()
            .map(|(side, cells)| draw(&format!("{name}-map"), title, side, cells, &scale));
        let apart = (1..).zip(&differences).map(|(side, cells)| {
            let mut figure = draw(
                &format!("{name}-difference"),
                &format!("{title}, difference"),
                side,
                cells,
                &wide,
            );
            figure
                .key
                .push((None, format!("less {}", scene.sides[0].short_label(LINE_LENGTH - 5))));
            figure
        });
        own.chain(apart).collect::<Vec<_>>()
    });
    if scene.sides.len() == 1 { vec![rows.concat()] } else { rows.into() }
}

impl Scale {
    /// Its top is a round number that all but a few cells lie under.
    fn new(ramp: Ramp, all: &[Cells], unit: &'static str) -> Self {
        let mut sizes: Vec<_> =
            all.iter().flatten().flatten().map(|own| own.abs()).filter(|&own| own > 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let most = sizes.get(sizes.len() * 98 / 100).map_or(1.0, |own| own.max(1e-6));
        let step = round_step(0.25 * most);
        Self { ramp, top: (most / step).ceil() * step, unit }
    }

    fn bottom(&self) -> f64 {
        if matches!(self.ramp, Ramp::Difference) { -self.top } else { 0.0 }
    }

    fn shade(&self, shade: usize, path: &str) -> Markup {
        let (share, tenth) = (shade as f64 / (SHADES - 1) as f64, |own: f64| format!("{own:.2}"));
        html! { @match self.ramp {
            Ramp::Speed => path fill=(VIRIDIS[shade]) d=(path) {},
            Ramp::Amount => path.fill.more opacity=(tenth(0.07 + 0.93 * share)) d=(path) {},
            Ramp::Difference => path.fill.(if share < 0.5 { "s0" } else { "more" }) opacity=(tenth((2.0 * share - 1.0).abs())) d=(path) {},
        } }
    }

    fn cells(&self, plan: &Plan, grid: &Grid, cells: &Cells) -> Markup {
        let shade = |value: &Option<f64>| {
            let value = value.filter(|&own| own != 0.0 || matches!(self.ramp, Ramp::Speed))?;
            Some(
                (((value - self.bottom()) / (self.top - self.bottom()) * SHADES as f64) as usize)
                    .min(SHADES - 1),
            )
        };
        let mut paths = [const { String::new() }; SHADES];
        for (row, values) in cells.chunks(grid.columns).enumerate() {
            let mut column = 0;
            for run in values.chunk_by(|a, b| shade(a) == shade(b)) {
                if let Some(own) = shade(&run[0]) {
                    let _ = write!(paths[own], "M{column} {row}h{0}v1h-{0}z", run.len());
                }
                column += run.len();
            }
        }
        let corner = plan.axes.place(grid.corner.into());
        let cell = plan.axes.place(Vec2::from(grid.corner) + grid.cell) - corner;
        html! {
            g shape-rendering="crispEdges" transform=(format!("translate({:.2} {:.2}) scale({:.4} {:.4})", corner.x, corner.y, cell.x, cell.y)) {
                @for (shade, path) in paths.iter().enumerate().filter(|own| !own.1.is_empty()) { (self.shade(shade, path)) }
            }
        }
    }

    fn bar(&self, y: f64) -> Markup {
        const LEFT: f64 = 0.5 * WIDTH - 70.0;
        let label = |value: f64| (value as f32).to_string().replace('-', "−");
        html! {
            @for shade in 0..SHADES { (self.shade(shade, &format!("M{} {}h18v12h-18z", LEFT + 18.0 * shade as f64, y + 6.0))) }
            text x=(LEFT - 6.0) y=(y + 17.0) text-anchor="end" { (label(self.bottom())) }
            text x=(LEFT + 18.0 * SHADES as f64 + 6.0) y=(y + 17.0) { (label(self.top)) " " (self.unit) }
        }
    }
}

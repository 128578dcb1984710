//! A layout's plan, and the maps of its crowd and its costs.

use flaneur_base::Vec2;
use flaneur_design::{Brief, EntrancePlace, Layout, LayoutScore, Plot, ScoredLayout};
use maud::{Markup, html};

use crate::Figure;
use crate::axes::{Axes, round_step};
use crate::charts::colour;
use crate::figure::KeyLine;
use crate::shorten::shortened;

/// The palette has this many colours. The last is grey, and marks plots that are closed to
/// shoppers.
const COLOURS: usize = 9;
/// A name is written only if all of it fits, or if at least this many of its letters fit.
const LEAST_LETTERS: usize = 7;
/// The width of a letter of a plot's name, in the figure's units.
const LETTER_WIDTH: f64 = 3.2;
/// The length of an entrance's arrow, in the figure's units.
const ARROW_LENGTH: f64 = 7.0;
/// The colour scale covers this percentage of the values, so that a few outliers do not stretch the
/// scale.
const SCALE_PERCENTILE: usize = 97;

/// What a map shows.
#[derive(Debug, Clone, Copy)]
pub(super) enum CrowdMap {
    Density,
    Mobility,
    Accessibility,
    Coziness,
}

/// Draws the plots, coloured by type, with their doors and the entrances.
pub fn layout_plan(title: &str, layout: &Layout, brief: &Brief) -> Figure {
    let canvas = PlanCanvas::new(layout);
    let class = |plot_type: usize| {
        let is_open_to_shoppers = brief.plot_types[plot_type].need.is_some();
        if is_open_to_shoppers { colour(plot_type % (COLOURS - 1)) } else { colour(COLOURS - 1) }
    };
    let fill = |_, plot: &Plot| plot.plot_type.map(|plot_type| (class(plot_type), 0.3));
    let labels = html! { @for plot in layout.plots.iter().filter(|_| !layout.is_bare()) {
        @let name = if plot.name.is_empty() { plot.plot_type.map_or("atrium", |plot_type| &brief.plot_types[plot_type].name) } else { &plot.name };
        @let (place, room) = (canvas.axes.place(plot.middle()), canvas.letters_across(plot));
        @if room >= name.chars().count().min(LEAST_LETTERS) {
            text.label.tiny x=(one_decimal(place.x)) y=(one_decimal(place.y + 1.8)) text-anchor="middle" { (shortened(name, room)) }
        }
    } };
    let counts = layout.plot_counts(brief.plot_types.len());
    let key = brief.plot_types.iter().enumerate().filter(|&(index, _)| counts[index] > 0);
    let key = key.map(|(index, plot_type)| {
        KeyLine::coloured(
            class(index),
            format!("{} × {}", counts[index], shortened(&plot_type.name, 40)),
        )
    });
    canvas.figure(title, key.collect(), brief, fill, labels)
}

impl CrowdMap {
    pub const ALL: [Self; 4] = [Self::Density, Self::Mobility, Self::Accessibility, Self::Coziness];

    pub fn heading_and_hint(self) -> [&'static str; 2] {
        match self {
            Self::Density => {
                ["Density", "The mean number of people on a m², in the sites and on the paths."]
            }
            Self::Mobility => ["Mobility", "The share of their pace that walkers lose."],
            Self::Accessibility => {
                ["Accessibility", "How far people walk from each site to meet their next need."]
            }
            Self::Coziness => {
                ["Coziness", "How far each site is from the ideal density of its type."]
            }
        }
    }

    /// Returns the values to show: first a list for the plots, and then a list for the pieces of
    /// the paths.
    fn values(self, score: &LayoutScore) -> [Vec<Option<f64>>; 2] {
        let of_plot = |plot: &flaneur_design::PlotScore| match self {
            Self::Density => Some(plot.density),
            Self::Mobility => None,
            Self::Accessibility => plot.walk,
            Self::Coziness => plot.coziness,
        };
        let of_piece = |piece: &flaneur_design::PathPiece| match self {
            Self::Density => Some(piece.density),
            Self::Mobility => Some(100.0 * piece.mobility),
            _ => None,
        };
        [score.plots.iter().map(of_plot).collect(), score.pieces.iter().map(of_piece).collect()]
    }

    /// Draws one map for each layout, all on the same scale.
    pub fn figures(self, layouts: &[ScoredLayout], brief: &Brief) -> Vec<Figure> {
        let mut all_values = Vec::from_iter(
            layouts.iter().flat_map(|scored| self.values(scored.score)).flatten().flatten(),
        );
        all_values.sort_by(f64::total_cmp);
        let percentile_index = all_values.len() * SCALE_PERCENTILE / 100;
        let percentile = all_values.get(percentile_index).map_or(1.0, |size| size.max(1e-3));
        let (top, unit) = match self {
            Self::Coziness => (1.0, ""),
            Self::Mobility => (percentile.max(5.0), "%"),
            Self::Density => (percentile, " /m²"),
            Self::Accessibility => (percentile, " m"),
        };
        // The top of the scale is raised to a round number.
        let step = round_step(0.2 * top);
        let top = (top / step).ceil() * step;
        let map = |&ScoredLayout { name, layout, score }: &ScoredLayout| {
            let canvas = PlanCanvas::new(layout);
            let [plot_values, piece_values] = self.values(score);
            let opacity = |value: f64| 0.9 * (value / top).min(1.0);
            let fill = |index: usize, plot: &Plot| {
                let is_too_empty = matches!(self, Self::Coziness)
                    && score.plots[index].density < brief.plot_types[plot.plot_type?].ideal_density;
                Some((
                    if is_too_empty { "s0" } else { "more" }.into(),
                    opacity(plot_values[index]?),
                ))
            };
            let paths = html! { @for (piece, value) in score.pieces.iter().zip(piece_values).filter_map(|(piece, value)| Some((piece, value?))) {
                path.stroke.flat.more opacity=(format!("{:.2}", opacity(value))) stroke-width=(one_decimal(0.8 * piece.width * canvas.scale)) d=(canvas.axes.path(piece.points.iter().copied(), 0.0)) {}
            } };
            let key = match self {
                Self::Coziness => vec![
                    KeyLine::coloured("s0", "too empty"),
                    KeyLine::coloured("more", "too full"),
                ],
                _ => {
                    vec![KeyLine::coloured("more", format!("full colour at {}{unit}", top as f32))]
                }
            };
            canvas.figure(&format!("{name}, simulated"), key, brief, fill, paths)
        };
        layouts.iter().map(map).collect()
    }
}

fn one_decimal(value: f64) -> String {
    format!("{value:.1}")
}

/// The axes on which one layout is drawn.
struct PlanCanvas<'a> {
    layout: &'a Layout,
    axes: Axes,
    /// How many of the figure's units make a metre.
    scale: f64,
}

impl<'a> PlanCanvas<'a> {
    /// Fits axes around the boundary, with a margin.
    fn new(layout: &'a Layout) -> Self {
        let (low, high) =
            layout.boundary.iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), &corner| {
                (low.min(corner), high.max(corner))
            });
        let size = high - low + 0.08 * (high - low).max_element();
        // The view is widened until its height is from 0.25 to 1.2 times its width.
        let half = 0.5 * Vec2::new(size.x.max(size.y / 1.2), size.y.max(0.25 * size.x));
        let axes = Axes::plan((low.midpoint(high) - half, low.midpoint(high) + half));
        Self { layout, scale: axes.size().x / (2.0 * half.x), axes }
    }

    /// Returns how many letters fit across a plot, at its middle.
    fn letters_across(&self, plot: &Plot) -> usize {
        let (middle, ring) = (plot.middle(), plot.outline());
        // These sides cross the horizontal line through the middle. The nearest side limits the
        // width of the text.
        let crossing_sides = ring
            .iter()
            .zip(ring.iter().cycle().skip(1))
            .filter(|(a, b)| (a.y < middle.y) != (b.y < middle.y));
        let distances = crossing_sides.map(|(a, b)| {
            let crossing_x = a.x + (b.x - a.x) * (middle.y - a.y) / (b.y - a.y);
            (crossing_x - middle.x).abs()
        });
        let half_width = distances.fold(1e3, f64::min);
        (2.0 * half_width * self.scale / LETTER_WIDTH) as usize
    }

    /// Draws the layout. `fill` gives a plot's colour and opacity, and `overlay` is drawn on top.
    fn figure(
        &self,
        title: &str,
        key: Vec<KeyLine>,
        brief: &Brief,
        fill: impl Fn(usize, &Plot) -> Option<(String, f64)>,
        overlay: Markup,
    ) -> Figure {
        let (layout, axes) = (self.layout, &self.axes);
        let ring = |points: &[Vec2]| axes.path(points.iter().copied(), 0.0) + "Z";
        let plots = || layout.plots.iter().enumerate().filter(|_| !layout.is_bare());
        // A plot whose type serves none of the shoppers' needs is closed to shoppers, and so has no
        // door.
        let is_open = |plot: &Plot| {
            plot.plot_type.is_some_and(|plot_type| brief.plot_types[plot_type].need.is_some())
        };
        let doors =
            plots().filter(|(_, plot)| is_open(plot)).filter_map(|(_, plot)| layout.door(plot));
        let doors = String::from_iter(doors.map(|door| {
            axes.path([door.position - 0.5 * door.along, door.position + 0.5 * door.along], 0.0)
        }));
        let arrow = |EntrancePlace { position, inward, .. }| {
            let back = inward.normalize() * ARROW_LENGTH / self.scale;
            ring(&[
                position,
                position - back + 0.6 * back.perp(),
                position - back - 0.6 * back.perp(),
            ])
        };
        let content = html! {
            rect.paper width=(axes.size().x.ceil()) height=(axes.size().y.ceil()) {}
            path.ground d=(ring(&layout.boundary)) {}
            @for ((index, plot), name) in plots().zip(layout.plot_names(brief)) {
                @let (class, opacity) = fill(index, plot).unwrap_or(("faint".into(), 0.0));
                path.fill.(class) fill-opacity=(format!("{opacity:.2}")) d=(ring(plot.outline())) { title { (name) ", " (plot.area().round()) " m²" } }
                path.stroke.ink stroke-width="0.6" stroke-dasharray=[plot.plot_type.is_none().then_some("2 2")] d=(ring(plot.outline())) {}
            }
            path.gap d=(doors) {}
            (overlay)
            path.stroke.ink stroke-width="1.5" d=(ring(&layout.boundary)) {}
            path.fill.ink d=(String::from_iter(layout.entrances().map(arrow))) {}
        };
        Figure {
            name: "layout".into(),
            title: title.into(),
            key,
            height: axes.height(),
            body: axes.draw_around(content),
        }
    }
}

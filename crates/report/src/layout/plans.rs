//! A layout's plan, and the maps of its crowd and its costs.

use flaneur_base::Vec2;
use flaneur_design::{Brief, Layout, Plot, Score};
use maud::{Markup, html};

use crate::Figure;
use crate::axes::{Axes, round_step};
use crate::charts::colour;
use crate::scene::shortened;

const COLOURS: usize = 9;

/// What a map shows.
#[derive(Debug, Clone, Copy)]
pub(super) enum View {
    Density,
    Mobility,
    Accessibility,
    Coziness,
}

/// The sites by type, with their doors and the entrances.
pub fn layout_plan(title: &str, layout: &Layout, brief: &Brief) -> Figure {
    let sheet = Sheet::new(layout);
    let class = |sort: usize| {
        if brief.sorts[sort].need.is_some() {
            colour(sort % (COLOURS - 1))
        } else {
            colour(COLOURS - 1)
        }
    };
    let fill = |_, site: &Plot| site.sort.map(|own| (class(own), 0.3));
    let labels = html! { @for site in layout.sites.iter().filter(|_| !layout.is_bare()) {
        @let name = if site.name.is_empty() { site.sort.map_or("atrium", |own| &brief.sorts[own].name) } else { &site.name };
        @let (place, room) = (sheet.axes.place(site.middle()), sheet.room(site));
        @if room >= name.chars().count().min(7) {
            text.label.tiny x=(tenth(place.x)) y=(tenth(place.y + 1.8)) text-anchor="middle" { (shortened(name, room)) }
        }
    } };
    let counts = layout.counts(brief.sorts.len());
    let key = brief.sorts.iter().enumerate().filter(|own| counts[own.0] > 0);
    let key = key.map(|(index, own)| {
        (Some(class(index)), format!("{} × {}", counts[index], shortened(&own.name, 40)))
    });
    sheet.figure(title, key.collect(), brief, fill, labels)
}

impl View {
    pub const ALL: [Self; 4] = [Self::Density, Self::Mobility, Self::Accessibility, Self::Coziness];

    pub fn words(self) -> [&'static str; 2] {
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

    /// Of each site, and of each piece of path.
    fn values(self, score: &Score) -> [Vec<Option<f64>>; 2] {
        let site = |own: &flaneur_design::SiteScore| match self {
            Self::Density => Some(own.density),
            Self::Mobility => None,
            Self::Accessibility => own.walk,
            Self::Coziness => own.coziness,
        };
        let piece = |own: &flaneur_design::Piece| match self {
            Self::Density => Some(own.density),
            Self::Mobility => Some(100.0 * own.mobility),
            _ => None,
        };
        [score.sites.iter().map(site).collect(), score.pieces.iter().map(piece).collect()]
    }

    /// One map for each, on one scale.
    pub fn maps(self, all: &[(&str, &Layout, &Score)], brief: &Brief) -> Vec<Figure> {
        let mut sizes =
            Vec::from_iter(all.iter().flat_map(|own| self.values(own.2)).flatten().flatten());
        sizes.sort_by(f64::total_cmp);
        let most = sizes.get(sizes.len() * 97 / 100).map_or(1.0, |own| own.max(1e-3));
        let (top, unit) = match self {
            Self::Coziness => (1.0, ""),
            Self::Mobility => (most.max(5.0), "%"),
            Self::Density => (most, " /m²"),
            Self::Accessibility => (most, " m"),
        };
        let top = (top / round_step(0.2 * top)).ceil() * round_step(0.2 * top);
        let map = |&(name, layout, score): &(&str, &Layout, &Score)| {
            let (sheet, [sites, pieces]) = (Sheet::new(layout), self.values(score));
            let opacity = |value: f64| 0.9 * (value / top).min(1.0);
            let fill = |index: usize, site: &Plot| {
                let is_empty = matches!(self, Self::Coziness)
                    && score.sites[index].density < brief.sorts[site.sort?].ideal_density;
                Some((if is_empty { "s0" } else { "more" }.into(), opacity(sites[index]?)))
            };
            let paths = html! { @for (own, value) in score.pieces.iter().zip(pieces).filter_map(|(own, value)| Some((own, value?))) {
                path.stroke.flat.more opacity=(format!("{:.2}", opacity(value))) stroke-width=(tenth(0.8 * own.width * sheet.scale)) d=(sheet.axes.path(own.points.iter().copied(), 0.0)) {}
            } };
            let key = match self {
                Self::Coziness => vec![
                    (Some("s0".into()), "too empty".into()),
                    (Some("more".into()), "too full".into()),
                ],
                _ => {
                    vec![(Some("more".into()), format!("full colour at {}{unit}", top as f32))]
                }
            };
            sheet.figure(&format!("{name}, simulated"), key, brief, fill, paths)
        };
        all.iter().map(map).collect()
    }
}

fn tenth(value: f64) -> String {
    format!("{value:.1}")
}

struct Sheet<'a> {
    layout: &'a Layout,
    axes: Axes,
    /// The figure's units for a metre.
    scale: f64,
}

impl<'a> Sheet<'a> {
    fn new(layout: &'a Layout) -> Self {
        let (low, high) = layout
            .boundary
            .iter()
            .fold((Vec2::MAX, Vec2::MIN), |all, &own| (all.0.min(own), all.1.max(own)));
        let size = high - low + 0.08 * (high - low).max_element();
        let half = 0.5 * Vec2::new(size.x.max(size.y / 1.2), size.y.max(0.25 * size.x));
        let axes = Axes::plan((low.midpoint(high) - half, low.midpoint(high) + half));
        Self { layout, scale: axes.size().x / (2.0 * half.x), axes }
    }

    /// How many letters fit across a site, at its middle.
    fn room(&self, site: &Plot) -> usize {
        let (middle, ring) = (site.middle(), site.outline());
        let sides = ring
            .iter()
            .zip(ring.iter().cycle().skip(1))
            .filter(|(a, b)| (a.y < middle.y) != (b.y < middle.y));
        let apart = sides
            .map(|(a, b)| (a.x + (b.x - a.x) * (middle.y - a.y) / (b.y - a.y) - middle.x).abs());
        (2.0 * apart.fold(1e3, f64::min) * self.scale / 3.2) as usize
    }

    /// `fill` gives a site's colour and its opacity.
    fn figure(
        &self,
        title: &str,
        key: Vec<(Option<String>, String)>,
        brief: &Brief,
        fill: impl Fn(usize, &Plot) -> Option<(String, f64)>,
        over: Markup,
    ) -> Figure {
        let (layout, axes) = (self.layout, &self.axes);
        let ring = |own: &[Vec2]| axes.path(own.iter().copied(), 0.0) + "Z";
        let sites = || layout.sites.iter().enumerate().filter(|_| !layout.is_bare());
        let is_open = |own: &Plot| own.sort.is_some_and(|own| brief.sorts[own].need.is_some());
        let doors = sites().filter(|own| is_open(own.1)).filter_map(|own| layout.door(own.1));
        let doors = String::from_iter(
            doors.map(|own| axes.path([own.at - 0.5 * own.along, own.at + 0.5 * own.along], 0.0)),
        );
        let arrow = |(_, at, way): (&str, Vec2, Vec2)| {
            let back = way.normalize() * 7.0 / self.scale;
            ring(&[at, at - back + 0.6 * back.perp(), at - back - 0.6 * back.perp()])
        };
        let content = html! {
            rect.paper width=(axes.size().x.ceil()) height=(axes.size().y.ceil()) {}
            path.ground d=(ring(&layout.boundary)) {}
            @for ((index, site), name) in sites().zip(layout.names(brief)) {
                @let (class, opacity) = fill(index, site).unwrap_or(("faint".into(), 0.0));
                path.fill.(class) fill-opacity=(format!("{opacity:.2}")) d=(ring(site.outline())) { title { (name) ", " (site.area().round()) " m²" } }
                path.stroke.ink stroke-width="0.6" stroke-dasharray=[site.sort.is_none().then_some("2 2")] d=(ring(site.outline())) {}
            }
            path.gap d=(doors) {}
            (over)
            path.stroke.ink stroke-width="1.5" d=(ring(&layout.boundary)) {}
            path.fill.ink d=(String::from_iter(layout.entrances().map(arrow))) {}
        };
        Figure {
            name: "layout".into(),
            title: title.into(),
            key,
            height: axes.height(),
            body: axes.around(content),
        }
    }
}

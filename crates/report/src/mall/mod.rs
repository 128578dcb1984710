//! The page of one run of the grid model.

mod backdrop;
mod layers;

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Places};
use flaneur_grid::{Cell, Footfall, Form, Line, Map, Outcome};
use flaneur_metrics::Sites;
use flaneur_tracks::Tracks;
use maud::{Markup, html};

pub(crate) use backdrop::Backdrop;
use layers::Layer;

use crate::axes::Axes;
use crate::charts::colour;
use crate::figure::LINE_LENGTH;
use crate::number::Unit;
use crate::page::{notes, page};
use crate::player::player;
use crate::scene::shortened;
use crate::tables::{Column, sites};
use crate::{Exhibit, Figure, Side};

/// Of a table. The others are folded away.
const MOST_ROWS: usize = 20;
const MOST_LABELS: usize = 40;
const MOST_CURVES: usize = 5;
const SECONDS: Unit = Unit::named(" s");

const FOOTFALL: [Column<Footfall>; 4] = [
    ("Type", "", |own| own.sort.clone()),
    ("Footfall", "visits", |own| own.footfall.to_string()),
    ("Dwell time", "mean", |own| SECONDS.show_or(own.mean_dwell, "none")),
    ("Longest", "dwell time", |own| SECONDS.show_or(own.longest_dwell, "none")),
];
const LINES: [Column<Line>; 6] = [
    ("Served", "", |own| own.served.to_string()),
    ("Mean wait", "", |own| SECONDS.show_or(own.mean_wait, "none")),
    ("Longest wait", "", |own| SECONDS.show_or(own.longest_wait, "none")),
    ("Mean line", "people", |own| format!("{:.1}", own.mean_queue)),
    ("Longest line", "people", |own| own.longest_queue.to_string()),
    ("Gave up", "too long a line", |own| own.gave_up.to_string()),
];

#[derive(Debug)]
pub struct MallReport<'a> {
    pub title: Option<&'a str>,
    /// Of the tracks.
    pub name: &'a str,
    pub map: &'a Map,
    pub floor: &'a Floor,
    pub tracks: &'a Tracks,
    pub outcome: &'a Outcome,
    pub notes: &'a [String],
}

/// The entrances, links and attractors of a map, with the names of its shops and storeys.
pub fn mall_plan(title: &str, map: &Map) -> Figure {
    Layer::zones(map).figure("zones", title, map, &labels(map))
}

/// The names of the shops and storeys, unless they are so many that they would hide the plan.
fn labels(map: &Map) -> Vec<(String, Cell)> {
    let shops = map.attractors.iter().filter(|own| own.form == Form::Shop);
    let middle = |cells: &[Cell]| {
        (cells.iter().map(|own| own.as_dvec2()).sum::<Vec2>() / cells.len() as f64).as_ivec2()
    };
    let shops = Some(shops).filter(|own| own.clone().count() <= MOST_LABELS).into_iter().flatten();
    let storeys = map
        .levels
        .iter()
        .map(|own| (&own.name, own.low + Cell::new(own.size.x / 2, own.size.y + 3)));
    let all = shops.map(|own| (&own.name, middle(&own.cells))).chain(storeys);
    all.filter(|own| !own.0.is_empty()).map(|(name, cell)| (shortened(name, 24), cell)).collect()
}

impl MallReport<'_> {
    pub fn page(&self) -> String {
        let (outcome, map) = (self.outcome, self.map);
        let places = Sites::given(Places::default(), self.tracks, self.floor);
        let side = Side { name: self.name, tracks: self.tracks };
        let scene = Exhibit {
            outcome: Some(outcome),
            ..Exhibit::new(vec![side], self.floor, &places).on_grid(Some(map))
        };
        let footfall = |heading: &str, all: &[Footfall]| {
            ranked(heading, &FOOTFALL, side, all.iter().map(|own| (&own.name[..], own)), |own| {
                own.footfall
            })
        };
        let lines = |heading: &str, all: &[Line]| {
            ranked(heading, &LINES, side, all.iter().map(|own| (&own.name[..], own)), |own| {
                own.longest_queue
            })
        };
        let figures = |all: &[Figure]| html! { .row.two { @for own in all { (own.in_page("")) } } };
        let body = html! {
            .verdict {
                p.lead { strong { "A simulated crowd of " (outcome.people) " over " (format!("{:.0}", (outcome.end - outcome.start) / 60.0)) " minutes" } }
                p {
                    (outcome.arrived) " left"
                    @if let Some(mean) = outcome.mean_journey { ", after " (format!("{:.1}", mean / 60.0)) " minutes on average" }
                    @if let inside @ 1.. = outcome.not_arrived.len() { ", and " (inside) " were still there at the end" }
                    ". At most " (outcome.most_at_once)
                    " were there at once. They walked on " (format!("{:.1}%", 100.0 * outcome.coverage)) " of the reachable floor."
                }
            }
            (notes(self.notes))
            (player(&scene))
            @if !outcome.shops.is_empty() { h2 #shops { "Shops" } (footfall("Shop", &outcome.shops)) }
            @if outcome.queues.len() + outcome.links.len() > 0 {
                h2 #lines { "Queues" }
                p.hint { "A line is those who wait, without those who are served. Means are over the whole run." }
                (figures(&Vec::from_iter([("queues", &outcome.queues), ("links", &outcome.links)].into_iter().filter_map(|own| self.line_chart(own)))))
                (lines("Queue", &outcome.queues))
                (lines("Escalator or stairs", &outcome.links))
            }
            @if outcome.windows.len() + outcome.benches.len() > 0 {
                h2 #stops { "Windows and benches" }
                (footfall("Window", &outcome.windows))
                (footfall("Bench", &outcome.benches))
            }
            h2 #coverage { "Coverage" }
            p.hint { "How often each cell was stepped on, and the share of the reachable cells that had been by each moment." }
            (figures(&[Layer::visits(&outcome.visits).figure("visits", "Simulated visits", map, &[]), self.coverage_chart()]))
            h2 #map { "Map" }
            @if map.levels.len() > 1 { p.hint { "Each storey lies above the one before, here as in the tracks." } }
            (figures(&[mall_plan("Special zones", map), Layer::rules(map).figure("rules", "Movement rule", map, &[])]))
        };
        page(self.title.unwrap_or("A simulated mall"), body)
    }

    fn line_chart(&self, (name, all): (&str, &Vec<Line>)) -> Option<Figure> {
        let mut longest = Vec::from_iter(all);
        longest.sort_by(|a, b| b.mean_queue.total_cmp(&a.mean_queue));
        longest.truncate(MOST_CURVES);
        let top = longest.iter().flat_map(|own| &own.series).max()?;
        let curves = longest
            .iter()
            .map(|own| (&own.name[..], own.series.iter().map(|&own| own.into()).collect()));
        Some(self.chart(
            &format!("The longest lines at {name}"),
            ("people", f64::from(*top) + 0.5),
            curves.collect(),
        ))
    }

    fn coverage_chart(&self) -> Figure {
        let curve = self.outcome.series.iter().map(|own| 100.0 * own[1]).collect();
        self.chart("Coverage", ("floor walked on, %", 100.0), vec![("simulated", curve)])
    }

    /// Each curve has a value for each time of the outcome's series.
    fn chart(
        &self,
        title: &str,
        (label, top): (&str, f64),
        curves: Vec<(&str, Vec<f64>)>,
    ) -> Figure {
        let Outcome { start, end, series, .. } = self.outcome;
        let axes = Axes::chart((0.0, (end - start) / 60.0), (0.0, top), ["time, minutes", label]);
        let content = html! { @for (index, (_, values)) in curves.iter().enumerate() {
            @let points = series.iter().zip(values).map(|(at, &value)| Vec2::new((at[0] - start) / 60.0, value));
            path.stroke.(colour(index)) stroke-width="1.2" d=(axes.path(points, 0.7)) {}
        } };
        let key = curves
            .iter()
            .enumerate()
            .map(|(index, own)| (Some(colour(index)), shortened(own.0, LINE_LENGTH)));
        Figure {
            name: "chart".into(),
            title: title.into(),
            key: key.collect(),
            height: axes.height(),
            body: axes.around(content),
        }
    }
}

/// A table with the greatest first.
fn ranked<'a, T: 'a>(
    heading: &str,
    columns: &[Column<T>],
    side: Side,
    rows: impl Iterator<Item = (&'a str, &'a T)>,
    rank: impl Fn(&T) -> usize,
) -> Markup {
    let mut first = Vec::from_iter(rows);
    first.sort_by_key(|own| std::cmp::Reverse(rank(own.1)));
    let rest = first.split_off(first.len().min(MOST_ROWS));
    html! {
        (sites(heading, columns, &[side], &[first]))
        @if !rest.is_empty() { details { summary { (rest.len()) " more" } (sites(heading, columns, &[side], &[rest])) } }
    }
}

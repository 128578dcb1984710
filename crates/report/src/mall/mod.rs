//! The page of one run of the grid model.

mod backdrop;
mod labels;
mod layers;

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Places};
use flaneur_grid::{Footfall, GridOutcome, Map, QueueFigures};
use flaneur_metrics::MeasuredPlaces;
use flaneur_tracks::Tracks;
use maud::{Markup, html};

pub(crate) use backdrop::Backdrop;
use labels::place_labels;
use layers::CellLayer;

use crate::axes::Axes;
use crate::charts::colour;
use crate::figure::{KeyLine, LINE_LENGTH};
use crate::number::NumberFormat;
use crate::page::{notes, page};
use crate::player::player;
use crate::shorten::shortened;
use crate::tables::{self, PlaceColumn};
use crate::{Exhibit, Figure, TrackSet};

/// A table shows this many rows. The other rows are hidden until the reader opens them.
const MOST_ROWS: usize = 20;
/// A chart of queues shows only this many queues: the longest on average.
const MOST_CURVES: usize = 5;
const IN_SECONDS: NumberFormat = NumberFormat::named(" s");

const FOOTFALL_COLUMNS: [PlaceColumn<Footfall>; 4] = [
    PlaceColumn::new("Type", "", |visits| visits.type_name.clone()),
    PlaceColumn::new("Footfall", "visits", |visits| visits.footfall.to_string()),
    PlaceColumn::new("Dwell time", "mean", |visits| IN_SECONDS.show_or(visits.mean_dwell, "none")),
    PlaceColumn::new("Longest", "dwell time", |visits| {
        IN_SECONDS.show_or(visits.longest_dwell, "none")
    }),
];
const QUEUE_COLUMNS: [PlaceColumn<QueueFigures>; 6] = [
    PlaceColumn::new("Served", "", |queue| queue.served.to_string()),
    PlaceColumn::new("Mean wait", "", |queue| IN_SECONDS.show_or(queue.mean_wait, "none")),
    PlaceColumn::new("Longest wait", "", |queue| IN_SECONDS.show_or(queue.longest_wait, "none")),
    PlaceColumn::new("Mean line", "people", |queue| format!("{:.1}", queue.mean_queue)),
    PlaceColumn::new("Longest line", "people", |queue| queue.longest_queue.to_string()),
    PlaceColumn::new("Gave up", "too long a line", |queue| queue.gave_up.to_string()),
];

#[derive(Debug)]
pub struct MallReport<'a> {
    pub title: Option<&'a str>,
    /// The name of the tracks.
    pub name: &'a str,
    pub map: &'a Map,
    pub floor: &'a Floor,
    pub tracks: &'a Tracks,
    pub outcome: &'a GridOutcome,
    pub notes: &'a [String],
}

/// Draws the entrances, links and attractors of a map, with the names of its shops and storeys.
pub fn mall_plan(title: &str, map: &Map) -> Figure {
    CellLayer::zones(map).figure("zones", title, map, &place_labels(map))
}

impl MallReport<'_> {
    /// Returns the HTML page: a summary, the player, tables of the shops and queues, and maps.
    pub fn page(&self) -> String {
        let (outcome, map) = (self.outcome, self.map);
        let places = MeasuredPlaces::given(Places::default(), self.tracks, self.floor);
        let set = TrackSet { name: self.name, tracks: self.tracks };
        let exhibit = Exhibit {
            outcome: Some(outcome),
            ..Exhibit::new(vec![set], self.floor, &places).on_grid(Some(map))
        };
        let footfall_table = |heading: &str, places: &[Footfall]| {
            ranked_table(
                heading,
                &FOOTFALL_COLUMNS,
                set,
                places.iter().map(|visits| (&visits.name[..], visits)),
                |visits| visits.footfall,
            )
        };
        let queue_table = |heading: &str, queues: &[QueueFigures]| {
            ranked_table(
                heading,
                &QUEUE_COLUMNS,
                set,
                queues.iter().map(|queue| (&queue.name[..], queue)),
                |queue| queue.longest_queue,
            )
        };
        let figures = |figures: &[Figure]| html! { .row.two { @for figure in figures { (figure.in_page("")) } } };
        let body = html! {
            .verdict {
                p.lead { strong { "A simulated crowd of " (outcome.people) " over " (format!("{:.0}", (outcome.end - outcome.start) / 60.0)) " minutes" } }
                p {
                    (outcome.arrived) " left"
                    @if let Some(mean) = outcome.mean_journey { ", after " (format!("{:.1}", mean / 60.0)) " minutes on average" }
                    @if !outcome.not_arrived.is_empty() { ", and " (outcome.not_arrived.len()) " were still there at the end" }
                    ". At most " (outcome.most_at_once)
                    " were there at once. They walked on " (format!("{:.1}%", 100.0 * outcome.coverage)) " of the reachable floor."
                }
            }
            (notes(self.notes))
            (player(&exhibit))
            @if !outcome.shops.is_empty() { h2 #shops { "Shops" } (footfall_table("Shop", &outcome.shops)) }
            @if outcome.queues.len() + outcome.links.len() > 0 {
                h2 #lines { "Queues" }
                p.hint { "A line is those who wait, without those who are served. Means are over the whole run." }
                (figures(&Vec::from_iter([("queues", &outcome.queues), ("links", &outcome.links)].into_iter().filter_map(|group| self.queue_chart(group)))))
                (queue_table("Queue", &outcome.queues))
                (queue_table("Escalator or stairs", &outcome.links))
            }
            @if outcome.windows.len() + outcome.benches.len() > 0 {
                h2 #stops { "Windows and benches" }
                (footfall_table("Window", &outcome.windows))
                (footfall_table("Bench", &outcome.benches))
            }
            h2 #coverage { "Coverage" }
            p.hint { "How often each cell was stepped on, and the share of the reachable cells that had been by each moment." }
            (figures(&[CellLayer::visits(&outcome.visits).figure("visits", "Simulated visits", map, &[]), self.coverage_chart()]))
            h2 #map { "Map" }
            @if map.levels.len() > 1 { p.hint { "Each storey lies above the one before, here as in the tracks." } }
            (figures(&[mall_plan("Special zones", map), CellLayer::rules(map).figure("rules", "Movement rule", map, &[])]))
        };
        page(self.title.unwrap_or("A simulated mall"), body)
    }

    /// Charts the lengths of the longest queues over time, if there are any queues.
    fn queue_chart(&self, (name, queues): (&str, &Vec<QueueFigures>)) -> Option<Figure> {
        let mut longest = Vec::from_iter(queues);
        longest.sort_by(|a, b| b.mean_queue.total_cmp(&a.mean_queue));
        longest.truncate(MOST_CURVES);
        let most_people = longest.iter().flat_map(|queue| &queue.series).max()?;
        let curves = longest.iter().map(|queue| {
            (&queue.name[..], queue.series.iter().map(|&length| length.into()).collect())
        });
        Some(self.chart_over_time(
            &format!("The longest lines at {name}"),
            ("people", f64::from(*most_people) + 0.5),
            curves.collect(),
        ))
    }

    /// Charts the share of the floor that has been walked on, over time.
    fn coverage_chart(&self) -> Figure {
        let curve = self.outcome.series.iter().map(|sample| 100.0 * sample.coverage).collect();
        self.chart_over_time("Coverage", ("floor walked on, %", 100.0), vec![("simulated", curve)])
    }

    /// Draws curves over time. Each curve has one value for each entry of `outcome.series`.
    fn chart_over_time(
        &self,
        title: &str,
        (label, top): (&str, f64),
        curves: Vec<(&str, Vec<f64>)>,
    ) -> Figure {
        let GridOutcome { start, end, series, .. } = self.outcome;
        let axes = Axes::chart((0.0, (end - start) / 60.0), (0.0, top), ["time, minutes", label]);
        let content = html! { @for (index, (_, values)) in curves.iter().enumerate() {
            @let points = series.iter().zip(values).map(|(sample, &value)| Vec2::new((sample.time - start) / 60.0, value));
            path.stroke.(colour(index)) stroke-width="1.2" d=(axes.path(points, 0.7)) {}
        } };
        let key = curves.iter().enumerate().map(|(index, (name, _))| {
            KeyLine::coloured(colour(index), shortened(name, LINE_LENGTH))
        });
        Figure {
            name: "chart".into(),
            title: title.into(),
            key: key.collect(),
            height: axes.height(),
            body: axes.draw_around(content),
        }
    }
}

/// Builds a table whose rows are in falling order of `rank`. Rows after the first [`MOST_ROWS`] are
/// hidden until the reader opens them.
fn ranked_table<'a, T: 'a>(
    heading: &str,
    columns: &[PlaceColumn<T>],
    set: TrackSet,
    rows: impl Iterator<Item = (&'a str, &'a T)>,
    rank: impl Fn(&T) -> usize,
) -> Markup {
    let mut top_rows = Vec::from_iter(rows);
    top_rows.sort_by_key(|&(_, row)| std::cmp::Reverse(rank(row)));
    let rest = top_rows.split_off(top_rows.len().min(MOST_ROWS));
    html! {
        (tables::places(heading, columns, &[set], &[top_rows]))
        @if !rest.is_empty() { details { summary { (rest.len()) " more" } (tables::places(heading, columns, &[set], &[rest])) } }
    }
}

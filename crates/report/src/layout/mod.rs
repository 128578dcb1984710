//! The page of one layout, or of a search for better ones.

mod plans;

use flaneur_base::Vec2;
use flaneur_design::{Annealing, Brief, Costs, Layout, Score};
use maud::{Markup, html};

use plans::View;
pub use plans::layout_plan;

use crate::Figure;
use crate::axes::Axes;
use crate::charts::colour;
use crate::page::{notes, page};
use crate::tables::table;

const MEANINGS: [&str; 6] = [
    "pace that walkers lose",
    "the walk to meet a need, over the diagonal",
    "how empty or packed the sites are",
    "sites too many or too few, over 100",
    "the same for each type",
    "how far the sites' share of the area is off",
];

#[derive(Debug)]
pub struct LayoutReport<'a> {
    pub title: &'a str,
    pub brief: &'a Brief,
    /// Each with its name. Of a search, the start and then the best.
    pub layouts: Vec<(&'a str, &'a Layout, &'a Score)>,
    pub search: Option<&'a Annealing>,
    pub notes: &'a [String],
}

impl LayoutReport<'_> {
    pub fn page(&self) -> String {
        let (main, others) = self.layouts.split_at(self.layouts.len().min(2));
        let row = |all: Vec<Figure>| html! { .row.two.grand[all.len() == 1] style="--ratio:1.3" { @for own in all { (own.in_page("")) } } };
        let plans = |all: &[(&str, &Layout, &Score)]| {
            row(all.iter().map(|own| layout_plan(own.0, own.1, self.brief)).collect())
        };
        let body = html! {
            .verdict { p.lead { strong { (self.lead()) } } p { (self.crowd()) } }
            (notes(self.notes))
            (plans(main))
            h2 #costs { "Costs" }
            p.hint { "Each is from 0 to 1, and less is better. The first three come from simulated shoppers, and the others from the wishes." }
            (self.costs())
            @for view in View::ALL {
                @let [heading, hint] = view.words();
                h2 { (heading) }
                p.hint { (hint) }
                (row(view.maps(main, self.brief)))
            }
            @if !others.is_empty() { h2 #others { "Other good layouts" } (plans(others)) }
            @if let Some(search) = self.search {
                h2 #search { "The search" }
                p.hint { "Each chain starts on its own. The surrogate proposes, and a chain goes on only from what the simulation has confirmed." }
                (row([Some(progress_chart(search)), surrogate_chart(search)].into_iter().flatten().collect()))
            }
            h2 #sites { "Sites" }
            (self.counts())
            @for own in main { details { summary { "Each site: " (own.0) } (self.sites(own.1, own.2)) } }
        };
        page(self.title, body)
    }

    /// The same in plain text.
    pub fn text(&self) -> String {
        let line = |name: &str, value: &dyn Fn(&Score) -> String| {
            format!(
                "\n{name:<15}{}",
                String::from_iter(self.layouts.iter().map(|own| format!("{:>10}", value(own.2))))
            )
        };
        let names = String::from_iter(
            self.layouts.iter().map(|own| format!("{:>10}", crate::scene::shortened(own.0, 9))),
        );
        let costs =
            (0..6).map(|cost| line(Costs::NAMES[cost], &|own| format!("{:.3}", own.costs.0[cost])));
        let total = line("total", &|own| format!("{:.3}", own.costs.total(self.brief)));
        let head =
            if self.layouts.len() > 1 { format!("\n{:<15}{names}", "") } else { String::new() };
        format!("{}\n{}\n{head}{}{total}", self.lead(), self.crowd(), String::from_iter(costs))
    }

    fn lead(&self) -> String {
        match &Vec::from_iter(self.layouts.iter().map(|own| own.2.costs.total(self.brief)))[..] {
            [before, after, ..] if after < before => {
                format!(
                    "The cost falls by {:.0}%, from {before:.3} to {after:.3}.",
                    100.0 * (1.0 - after / before)
                )
            }
            [before, _, ..] => {
                format!("Nothing was found that costs less than the start's {before:.3}.")
            }
            all => format!("The layout costs {:.3}.", all.first().unwrap_or(&0.0)),
        }
    }

    fn crowd(&self) -> String {
        let (runs, minutes) = (self.layouts[0].2.totals.len(), self.brief.duration / 60.0);
        let seeds = if self.search.is_some() { " on seeds that the search never saw" } else { "" };
        format!(
            "That is with {} simulated shoppers at once, in {} of {minutes:.0} minutes{seeds}.",
            self.brief.shoppers,
            flaneur_base::counted(runs, "run")
        )
    }

    fn heading(&self, first: &str, last: &str) -> Markup {
        html! { th { (first) } @for own in &self.layouts { th { (own.0) } } th { (last) } }
    }

    fn costs(&self) -> Markup {
        let rows = html! {
            @for (cost, (name, meaning)) in Costs::NAMES.iter().zip(MEANINGS).enumerate() { tr {
                th { (name) small { (meaning) } }
                @for own in &self.layouts { td { (format!("{:.3}", own.2.costs.0[cost])) } }
                td.faint { (self.brief.weights.0[cost]) }
            } }
            tr { th { "total" small { "and its range over the runs" } } @for (_, _, own) in &self.layouts {
                @let (low, high) = own.totals.iter().fold((f64::MAX, 0.0), |all: (f64, f64), &own| (all.0.min(own), all.1.max(own)));
                td { strong { (format!("{:.3}", own.costs.total(self.brief))) } small { (format!("{low:.3} to {high:.3}")) } }
            } td {} }
            tr { th { "The walk to meet a need" } @for own in &self.layouts { td { (format!("{:.1} m", own.2.walk)) } } td {} }
        };
        table("sites", self.heading("Cost", "Weight"), rows)
    }

    fn counts(&self) -> Markup {
        let counts =
            Vec::from_iter(self.layouts.iter().map(|own| own.1.counts(self.brief.sorts.len())));
        let is_there = |&(sort, _): &(usize, _)| {
            self.brief.wishes[sort] > 0 || counts.iter().any(|own| own[sort] > 0)
        };
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
        let rows = html! {
            @for (sort, own) in self.brief.sorts.iter().enumerate().filter(is_there) {
                tr { th { (own.name) } @for own in &counts { td { (own[sort]) } } td.faint { (self.brief.wishes[sort]) } }
            }
            tr { th { "Share of the area" } @for own in &self.layouts { td { (percent(own.1.site_ratio())) } } td.faint { (percent(self.brief.site_ratio)) } }
        };
        table("sites", self.heading("Type", "Wished"), rows)
    }

    fn sites(&self, layout: &Layout, score: &Score) -> Markup {
        let all = layout.sites.iter().zip(layout.names(self.brief)).zip(&score.sites);
        let rows = html! { @for ((site, name), own) in all { @if let Some(sort) = site.sort.map(|own| &self.brief.sorts[own]) { tr {
            th { (name) } td { (sort.name) } td { (site.area().round()) " m²" } td { (own.visits_per_hour.round()) }
            td { (format!("{:.2}", own.density)) } td.faint { (sort.ideal_density) }
        } } } };
        table(
            "sites",
            html! { @for own in ["Site", "Type", "Area", "Visits an hour", "People per m²", "Ideal"] { th { (own) } } },
            rows,
        )
    }
}

fn progress_chart(search: &Annealing) -> Figure {
    let top = search.progress.iter().flatten().map(|own| own.current).fold(0.0, f64::max);
    let axes = Axes::chart(
        (0.0, search.progress[0].len() as f64),
        (0.0, 1.05 * top),
        ["round", "simulated cost"],
    );
    let content = html! { @for (chain, own) in search.progress.iter().enumerate() {
        @let points = (1..).zip(own).map(|(round, own)| Vec2::new(round.into(), own.current));
        path.stroke.(colour(chain % 9)) stroke-width="1.2" d=(axes.path(points, 0.7)) {}
    } };
    Figure {
        name: "progress".into(),
        title: "Progress of each chain".into(),
        key: Vec::new(),
        height: axes.height(),
        body: axes.around(content),
    }
}

fn surrogate_chart(search: &Annealing) -> Option<Figure> {
    let (error, _) = search.surrogate_error()?;
    let points = Vec::from_iter(
        search
            .progress
            .iter()
            .flatten()
            .filter_map(|own| Some(Vec2::new(own.simulated, own.predicted?))),
    );
    let range = points.iter().fold((f64::MAX, 0.0), |all: (f64, f64), own| {
        (all.0.min(own.min_element()), all.1.max(own.max_element()))
    });
    let axes = Axes::chart(range, range, ["simulated cost", "the surrogate's"]);
    let dots = String::from_iter(
        points.iter().step_by(1 + points.len() / 3000).map(|&own| axes.path([own], 0.0) + "h.01"),
    );
    let content = html! {
        path.stroke.faint d=(axes.path([Vec2::splat(range.0), Vec2::splat(range.1)], 0.0)) {}
        path.stroke.s0 stroke-width="3" opacity="0.5" d=(dots) {}
    };
    let key =
        vec![(None, format!("Before it learned of them, it was off by {error:.3} on average."))];
    Some(Figure {
        name: "surrogate".into(),
        title: "The proposals".into(),
        key,
        height: axes.height(),
        body: axes.around(content),
    })
}

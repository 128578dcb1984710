//! The page of one layout, or of a search for better ones.

mod plans;
mod search_charts;

use flaneur_design::{Brief, Costs, Layout, LayoutScore, ScoredLayout, SearchResult};
use maud::{Markup, html};

use plans::CrowdMap;
pub use plans::layout_plan;
use search_charts::{progress_chart, surrogate_chart};

use crate::Figure;
use crate::page::{notes, page};
use crate::tables::table;

/// What each cost means, in the order of [`Costs::NAMES`].
const MEANINGS: [&str; 6] = [
    "pace that walkers lose",
    "the walk to meet a need, over the diagonal",
    "how empty or packed the sites are",
    "sites too many or too few, over 100",
    "the same for each type",
    "how far the sites' share of the area is off",
];

/// The report on one or more scored layouts.
#[derive(Debug)]
pub struct LayoutReport<'a> {
    pub title: &'a str,
    pub brief: &'a Brief,
    /// The layouts to show. For a search, the starting layout comes first, and then the best
    /// layout.
    pub layouts: Vec<ScoredLayout<'a>>,
    pub search: Option<&'a SearchResult>,
    pub notes: &'a [String],
}

impl LayoutReport<'_> {
    /// Returns the HTML page.
    pub fn page(&self) -> String {
        // Only the first two layouts, which are the start and the best, get maps and tables of
        // their plots.
        let (main, others) = self.layouts.split_at(self.layouts.len().min(2));
        let row = |figures: Vec<Figure>| html! { .row.two.grand[figures.len() == 1] style="--ratio:1.3" { @for figure in figures { (figure.in_page("")) } } };
        let plans = |layouts: &[ScoredLayout]| {
            row(layouts
                .iter()
                .map(|scored| layout_plan(scored.name, scored.layout, self.brief))
                .collect())
        };
        let body = html! {
            .verdict { p.lead { strong { (self.verdict()) } } p { (self.simulation_sentence()) } }
            (notes(self.notes))
            (plans(main))
            h2 #costs { "Costs" }
            p.hint { "Each is from 0 to 1, and less is better. The first three come from simulated shoppers, and the others from the wishes." }
            (self.cost_table())
            @for map in CrowdMap::ALL {
                @let [heading, hint] = map.heading_and_hint();
                h2 { (heading) }
                p.hint { (hint) }
                (row(map.figures(main, self.brief)))
            }
            @if !others.is_empty() { h2 #others { "Other good layouts" } (plans(others)) }
            @if let Some(search) = self.search {
                h2 #search { "The search" }
                p.hint { "Each chain starts on its own. The surrogate proposes, and a chain goes on only from what the simulation has confirmed." }
                (row([Some(progress_chart(search)), surrogate_chart(search)].into_iter().flatten().collect()))
            }
            h2 #sites { "Sites" }
            (self.count_table())
            @for scored in main { details { summary { "Each site: " (scored.name) } (self.plot_table(scored.layout, scored.score)) } }
        };
        page(self.title, body)
    }

    /// Returns the verdict and the costs as plain text.
    pub fn text(&self) -> String {
        let line = |name: &str, value: &dyn Fn(&LayoutScore) -> String| {
            let cells = self.layouts.iter().map(|scored| format!("{:>10}", value(scored.score)));
            format!("\n{name:<15}{}", String::from_iter(cells))
        };
        let names = String::from_iter(
            self.layouts
                .iter()
                .map(|scored| format!("{:>10}", crate::shorten::shortened(scored.name, 9))),
        );
        let costs = (0..Costs::NAMES.len()).map(|cost| {
            line(Costs::NAMES[cost], &|score| format!("{:.3}", score.costs.values[cost]))
        });
        let total = line("total", &|score| format!("{:.3}", score.costs.total(self.brief)));
        let head =
            if self.layouts.len() > 1 { format!("\n{:<15}{names}", "") } else { String::new() };
        format!(
            "{}\n{}\n{head}{}{total}",
            self.verdict(),
            self.simulation_sentence(),
            String::from_iter(costs)
        )
    }

    /// Returns one sentence on the total cost, or on how much the search lowered it.
    fn verdict(&self) -> String {
        let totals =
            Vec::from_iter(self.layouts.iter().map(|scored| scored.score.costs.total(self.brief)));
        match &totals[..] {
            [before, after, ..] if after < before => {
                format!(
                    "The cost falls by {:.0}%, from {before:.3} to {after:.3}.",
                    100.0 * (1.0 - after / before)
                )
            }
            [before, _, ..] => {
                format!("Nothing was found that costs less than the start's {before:.3}.")
            }
            _ => format!("The layout costs {:.3}.", totals.first().unwrap_or(&0.0)),
        }
    }

    /// Returns one sentence on how the costs were simulated.
    fn simulation_sentence(&self) -> String {
        let runs = self.layouts[0].score.totals.len();
        let minutes = self.brief.duration / 60.0;
        let seeds = if self.search.is_some() { " on seeds that the search never saw" } else { "" };
        format!(
            "That is with {} simulated shoppers at once, in {} of {minutes:.0} minutes{seeds}.",
            self.brief.shoppers,
            flaneur_base::counted(runs, "run")
        )
    }

    /// Returns the head of a table that has a column for each layout.
    fn heading(&self, first: &str, last: &str) -> Markup {
        html! { th { (first) } @for scored in &self.layouts { th { (scored.name) } } th { (last) } }
    }

    /// Shows each cost of each layout with its weight, and then the totals.
    fn cost_table(&self) -> Markup {
        let rows = html! {
            @for (cost, (name, meaning)) in Costs::NAMES.iter().zip(MEANINGS).enumerate() { tr {
                th { (name) small { (meaning) } }
                @for scored in &self.layouts { td { (format!("{:.3}", scored.score.costs.values[cost])) } }
                td.faint { (self.brief.weights.values[cost]) }
            } }
            tr { th { "total" small { "and its range over the runs" } } @for ScoredLayout { score, .. } in &self.layouts {
                @let (low, high) = score.totals.iter().fold((f64::MAX, 0.0_f64), |(low, high), &total| (low.min(total), high.max(total)));
                td { strong { (format!("{:.3}", score.costs.total(self.brief))) } small { (format!("{low:.3} to {high:.3}")) } }
            } td {} }
            tr { th { "The walk to meet a need" } @for scored in &self.layouts { td { (format!("{:.1} m", scored.score.walk)) } } td {} }
        };
        table("sites", self.heading("Cost", "Weight"), rows)
    }

    /// Shows how many plots of each type the layouts have, beside the number that the brief asks
    /// for.
    fn count_table(&self) -> Markup {
        let counts_by_layout = Vec::from_iter(
            self.layouts
                .iter()
                .map(|scored| scored.layout.plot_counts(self.brief.plot_types.len())),
        );
        let is_wished_or_present = |&(plot_type, _): &(usize, _)| {
            self.brief.wishes[plot_type] > 0
                || counts_by_layout.iter().any(|counts| counts[plot_type] > 0)
        };
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
        let rows = html! {
            @for (index, plot_type) in self.brief.plot_types.iter().enumerate().filter(is_wished_or_present) {
                tr { th { (plot_type.name) } @for counts in &counts_by_layout { td { (counts[index]) } } td.faint { (self.brief.wishes[index]) } }
            }
            tr { th { "Share of the area" } @for scored in &self.layouts { td { (percent(scored.layout.plot_share())) } } td.faint { (percent(self.brief.plot_share)) } }
        };
        table("sites", self.heading("Type", "Wished"), rows)
    }

    /// Shows the area, the visits and the density of each plot that has a type.
    fn plot_table(&self, layout: &Layout, score: &LayoutScore) -> Markup {
        let plots = layout.plots.iter().zip(layout.plot_names(self.brief)).zip(&score.plots);
        let rows = html! { @for ((plot, name), score) in plots { @if let Some(plot_type) = plot.plot_type.map(|plot_type| &self.brief.plot_types[plot_type]) { tr {
            th { (name) } td { (plot_type.name) } td { (plot.area().round()) " m²" } td { (score.visits_per_hour.round()) }
            td { (format!("{:.2}", score.density)) } td.faint { (plot_type.ideal_density) }
        } } } };
        table(
            "sites",
            html! { @for heading in ["Site", "Type", "Area", "Visits an hour", "People per m²", "Ideal"] { th { (heading) } } },
            rows,
        )
    }
}

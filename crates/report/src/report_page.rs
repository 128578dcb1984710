//! The page of one recording, or of a recording and its simulations.

use flaneur_metrics::{Quantity, Tolerance};
use maud::{Markup, html};

use crate::page::{notes, page};
use crate::player::player;
use crate::tables::{self, LINE_COLUMNS, ZONE_COLUMNS};
use crate::verdict::{remarks, verdicts};
use crate::wording::is_main;
use crate::{Figure, Report, charts, plans};

struct PageSection {
    id: &'static str,
    heading: &'static str,
    /// The sentences under the heading that say how to read the figures.
    hint: String,
    rows: Vec<Vec<Figure>>,
    /// Tables and other content that follow the figures.
    after_figures: Markup,
}

impl Report<'_> {
    /// Returns the HTML page.
    pub fn page(&self) -> String {
        let names: Vec<_> = self.exhibit.sets.iter().map(|set| set.name).collect();
        let title = match names[..] {
            [only] => format!("How people move in {only}"),
            _ => format!("{} against {}", names[1..].join(", "), names[0]),
        };
        page(self.title.unwrap_or(&title), self.body())
    }

    /// Returns the content of the page: the verdicts, the main table, the player and the sections.
    pub(crate) fn body(&self) -> Markup {
        let sections = self.sections();
        let sets = &self.exhibit.sets;
        html! {
            @if sets.len() > 1 { p.hint { "The reference is " (sets[0].label()) "." } }
            @for verdict in verdicts(self) {
                .verdict {
                    p.lead { strong { (verdict.lead) } }
                    p { (verdict.detail) }
                    @if !verdict.findings.is_empty() { ul { @for finding in &verdict.findings { li { (finding) } } } }
                }
            }
            @for remark in remarks(self) { p { strong { (remark) } } }
            nav { a href="#player" { "Player" } @for section in &sections { a href={ "#" (section.id) } { (section.heading) } } }
            (self.main_table())
            (player(self.exhibit))
            @for section in &sections {
                h2 id=(section.id) { (section.heading) }
                p.hint { (section.hint) }
                @for row in &section.rows { .row.two[row.len() == 4] { @for figure in row { (figure.in_page(section.heading)) } } }
                (section.after_figures)
            }
        }
    }

    /// Returns every figure of the page, so that each can be written to a file.
    pub fn figures(&self) -> Vec<Figure> {
        self.sections().into_iter().flat_map(|section| section.rows).flatten().collect()
    }

    /// Builds the table at the top: the main scores. If there is only one set, it shows that set's
    /// main measures instead.
    fn main_table(&self) -> Markup {
        let is_single_set = self.evaluation.comparisons.is_empty();
        if is_single_set {
            return html! {
                (tables::traits(self, &self.main_traits()))
                p.hint { "The small figures are 95% intervals." }
            };
        }
        let main_scores = Vec::from_iter(self.scored_measures().filter(|measure| is_main(measure)));
        html! {
            (tables::scores(self, &main_scores))
            p.hint {
                "Less is better, and the small figures are 95% intervals. “Halves” is what one half of the "
                "reference scores against the other, so it shows what good is: "
                span.grade.close { "close" } "is at least as good as the halves usually are, or too small to matter; "
                span.grade.near { "near" } "is within their range; and " span.grade.off { "off" } "is beyond it."
            }
        }
    }

    /// Returns the sections below the player, in their order on the page.
    fn sections(&self) -> Vec<PageSection> {
        let (exhibit, evaluation) = (self.exhibit, self.evaluation);
        let section = |id, heading, hint: &str, rows| PageSection {
            id,
            heading,
            hint: hint.into(),
            rows,
            after_figures: html! {},
        };
        let diagrams: Vec<_> =
            evaluation.profiles.iter().map(|profile| &profile.crowd.diagram).collect();
        let basis = match diagrams[0].basis {
            "zones" => "A dot is one zone at one moment",
            _ => "A dot is one person at one moment, with the density of their own Voronoi cell",
        };
        let distributions = (0..Quantity::SCALARS.len())
            .map(|quantity_index| charts::distribution(exhibit, evaluation, quantity_index));
        let mut sections = vec![
            section(
                "tracks",
                "Tracks",
                "Colour shows the direction from a track's start to its end. Zones and lines are dashed.",
                vec![plans::track_plans(exhibit)],
            ),
            section(
                "maps",
                "Maps",
                "Density is the mean over all of the time. Speed is the mean of those who passed.",
                plans::maps(exhibit, evaluation),
            ),
            section(
                "distributions",
                "Distributions",
                "How often each value occurs. The outer bars take all that lies beyond.",
                vec![distributions.collect()],
            ),
            section(
                "diagram",
                "Fundamental diagram",
                &format!(
                    "How people slow down as it gets crowded. {basis}. Lines are means, and bands hold the middle half."
                ),
                vec![vec![
                    charts::diagram_chart(exhibit, &diagrams),
                    charts::flow_chart(exhibit, &diagrams),
                ]],
            ),
            section(
                "star",
                "Star graph",
                "Paths snapped to a few nodes. An edge is as wide as it is used, and a node as large as people stay there.",
                vec![plans::star_graphs(exhibit, evaluation)],
            ),
            section(
                "space-time",
                "Space and time",
                "The busiest minute, along the axis that people move on most. Steep is fast, and level is standing.",
                vec![charts::space_time(exhibit)],
            ),
            self.crowd_section(),
            self.details_section(),
        ];
        let has_states = evaluation.profiles.iter().any(|profile| !profile.states.is_empty());
        if has_states {
            sections.insert(0, self.states_section());
        }
        sections
    }

    /// Shows how many people are in each state of a scenario, and for how long.
    fn states_section(&self) -> PageSection {
        let states: Vec<_> =
            self.evaluation.profiles.iter().map(|profile| &profile.states[..]).collect();
        let hint = "What people are doing. The time in a queue's state is the waiting time, and the \
                    people in it are the queue.";
        PageSection {
            id: "states",
            heading: "States",
            hint: hint.into(),
            rows: vec![charts::state_charts(self.exhibit, &states)],
            after_figures: tables::states(&self.exhibit.sets, &states),
        }
    }

    /// Shows the charts and tables of the zones and lines, and the origin-destination tables.
    fn crowd_section(&self) -> PageSection {
        let sets = &self.exhibit.sets;
        let crowds = Vec::from_iter(self.evaluation.profiles.iter().map(|profile| &profile.crowd));
        let zones: Vec<_> = crowds
            .iter()
            .map(|crowd| crowd.zones.iter().map(|zone| (&zone.name[..], zone)).collect())
            .collect();
        let lines: Vec<_> = crowds
            .iter()
            .map(|crowd| crowd.lines.iter().map(|line| (&line.name[..], line)).collect())
            .collect();
        let origins: Vec<_> = crowds.iter().map(|crowd| &crowd.origins).collect();
        let after_figures = html! {
            (tables::places("Zone", &ZONE_COLUMNS, sets, &zones))
            (tables::places("Line", &LINE_COLUMNS, sets, &lines))
            h3 { "Origins and destinations" }
            p.hint { @match origins[0].basis {
                "zones" => "People, by the first and the last zone that they are in.",
                _ => "People, by the part of the tracked area where they start and end. North is +y. Give two zones or more to count by zone.",
            } }
            (tables::origins(sets, &origins))
        };
        let hint =
            "Density over time, and the count of crossings over time, whose slope is the flow.";
        PageSection {
            id: "crowd",
            heading: "Zones and lines",
            hint: hint.into(),
            rows: vec![charts::crowd_charts(self.exhibit, &crowds)],
            after_figures,
        }
    }

    /// Shows the options that were used, the measures that the main table leaves out, and the
    /// notes.
    fn details_section(&self) -> PageSection {
        let options = &self.evaluation.options;
        let tolerance = match options.path.tolerance {
            Tolerance::Absolute([speed, acceleration, turning]) => {
                format!("{speed:.3} m/s, {acceleration:.3} m/s² and {:.2}°", turning.to_degrees())
            }
            Tolerance::Deviations(share) => format!("{share} standard deviations"),
        };
        let hint = format!(
            "Every set is sampled each {} s. Dividers run from {} to {} m. Entropy has patterns of {} and tolerances of {tolerance}. \
             The star graph has {} nodes.",
            options.path.step,
            options.path.dividers[0],
            options.path.dividers[1],
            options.path.pattern,
            self.evaluation.nodes.len()
        );
        let other_measures =
            Vec::from_iter(self.scored_measures().filter(|measure| !is_main(measure)));
        let after_figures = html! {
            details { summary { "Every measure of each set" } (tables::traits(self, &Vec::from_iter(self.traits()))) }
            @if !other_measures.is_empty() {
                details { summary { "More scores: KL, Jensen-Shannon and the rest" } (tables::scores(self, &other_measures)) }
            }
            (notes(self.notes))
        };
        PageSection { id: "details", heading: "Details", hint, rows: Vec::new(), after_figures }
    }
}

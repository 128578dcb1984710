//! The page of one recording, or of a recording and its simulations.

use flaneur_metrics::{Evaluation, Measure, Quantity, Tolerance};
use maud::{Markup, html};

use crate::page::{notes, page};
use crate::player::player;
use crate::tables::{self, LINE_COLUMNS, ZONE_COLUMNS};
use crate::verdict::{remarks, verdicts};
use crate::wording::main_and_other;
use crate::{Exhibit, Figure, charts, plans};

#[derive(Debug)]
pub struct Report<'a> {
    pub title: Option<&'a str>,
    pub scene: &'a Exhibit<'a>,
    pub evaluation: &'a Evaluation,
    pub notes: &'a [String],
}

struct Section {
    id: &'static str,
    heading: &'static str,
    hint: String,
    rows: Vec<Vec<Figure>>,
    /// What follows the figures.
    rest: Markup,
}

impl Report<'_> {
    pub fn page(&self) -> String {
        let names: Vec<_> = self.scene.sides.iter().map(|side| side.name).collect();
        let title = match names[..] {
            [only] => format!("How people move in {only}"),
            _ => format!("{} against {}", names[1..].join(", "), names[0]),
        };
        page(self.title.unwrap_or(&title), self.body())
    }

    pub(crate) fn body(&self) -> Markup {
        let (sections, sides) = (self.sections(), &self.scene.sides);
        html! {
            @if sides.len() > 1 { p.hint { "The reference is " (sides[0].label()) "." } }
            @for verdict in verdicts(self) {
                .verdict {
                    p.lead { strong { (verdict.lead) } }
                    p { (verdict.detail) }
                    @if !verdict.findings.is_empty() { ul { @for own in &verdict.findings { li { (own) } } } }
                }
            }
            @for remark in remarks(self) { p { strong { (remark) } } }
            nav { a href="#player" { "Player" } @for own in &sections { a href={ "#" (own.id) } { (own.heading) } } }
            (self.main_table())
            (player(self.scene))
            @for section in &sections {
                h2 id=(section.id) { (section.heading) }
                p.hint { (section.hint) }
                @for row in &section.rows { .row.two[row.len() == 4] { @for figure in row { (figure.in_page(section.heading)) } } }
                (section.rest)
            }
        }
    }

    pub fn figures(&self) -> Vec<Figure> {
        self.sections().into_iter().flat_map(|section| section.rows).flatten().collect()
    }

    /// Of the side that has the most: a replay has three more than others.
    pub(crate) fn scored(&self) -> impl Iterator<Item = &Measure> {
        let fullest = self.evaluation.comparisons.iter().max_by_key(|own| own.scores.len());
        fullest.into_iter().flat_map(|own| &own.scores).map(|score| &score.measure)
    }

    fn traits(&self) -> impl Iterator<Item = &Measure> {
        self.evaluation.profiles[0].traits.iter().map(|own| &own.measure)
    }

    pub(crate) fn main_traits(&self) -> Vec<&Measure> {
        let means = self.traits().filter(|own| matches!(own, Measure::Mean(_)));
        let [main, _] = main_and_other(self.traits());
        means.chain(main).collect()
    }

    fn main_table(&self) -> Markup {
        if self.evaluation.comparisons.is_empty() {
            return html! {
                (tables::traits(self, &self.main_traits()))
                p.hint { "The small figures are 95% intervals." }
            };
        }
        html! {
            (tables::scores(self, &main_and_other(self.scored())[0]))
            p.hint {
                "Less is better, and the small figures are 95% intervals. “Halves” is what one half of the "
                "reference scores against the other, so it shows what good is: "
                span.grade.close { "close" } "is at least as good as the halves usually are, or too small to matter; "
                span.grade.near { "near" } "is within their range; and " span.grade.off { "off" } "is beyond it."
            }
        }
    }

    fn sections(&self) -> Vec<Section> {
        let (scene, evaluation) = (self.scene, self.evaluation);
        let section = |id, heading, hint: &str, rows| Section {
            id,
            heading,
            hint: hint.into(),
            rows,
            rest: html! {},
        };
        let diagrams: Vec<_> = evaluation.profiles.iter().map(|own| &own.crowd.diagram).collect();
        let basis = match diagrams[0].basis {
            "zones" => "A dot is one zone at one moment",
            _ => "A dot is one person at one moment, with the density of their own Voronoi cell",
        };
        let distributions =
            (0..Quantity::SCALARS.len()).map(|part| charts::distribution(scene, evaluation, part));
        let mut sections = vec![
            section(
                "tracks",
                "Tracks",
                "Colour shows the direction from a track's start to its end. Zones and lines are dashed.",
                vec![plans::track_plans(scene)],
            ),
            section(
                "maps",
                "Maps",
                "Density is the mean over all of the time. Speed is the mean of those who passed.",
                plans::maps(scene, evaluation),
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
                    charts::diagram_chart(scene, &diagrams),
                    charts::flow_chart(scene, &diagrams),
                ]],
            ),
            section(
                "star",
                "Star graph",
                "Paths snapped to a few nodes. An edge is as wide as it is used, and a node as large as people stay there.",
                vec![plans::star_graphs(scene, evaluation)],
            ),
            section(
                "space-time",
                "Space and time",
                "The busiest minute, along the axis that people move on most. Steep is fast, and level is standing.",
                vec![charts::space_time(scene)],
            ),
            self.crowd_section(),
            self.last_section(),
        ];
        if evaluation.profiles.iter().any(|own| !own.states.is_empty()) {
            sections.insert(0, self.states_section());
        }
        sections
    }

    fn states_section(&self) -> Section {
        let all: Vec<_> = self.evaluation.profiles.iter().map(|own| &own.states[..]).collect();
        let hint = "What people are doing. The time in a queue's state is the waiting time, and the \
                    people in it are the queue.";
        Section {
            id: "states",
            heading: "States",
            hint: hint.into(),
            rows: vec![charts::state_charts(self.scene, &all)],
            rest: tables::states(&self.scene.sides, &all),
        }
    }

    fn crowd_section(&self) -> Section {
        let (sides, crowds) = (
            &self.scene.sides,
            Vec::from_iter(self.evaluation.profiles.iter().map(|own| &own.crowd)),
        );
        let zones: Vec<_> =
            crowds.iter().map(|own| own.zones.iter().map(|z| (&z.name[..], z)).collect()).collect();
        let lines: Vec<_> =
            crowds.iter().map(|own| own.lines.iter().map(|l| (&l.name[..], l)).collect()).collect();
        let origins: Vec<_> = crowds.iter().map(|own| &own.origins).collect();
        let rest = html! {
            (tables::sites("Zone", &ZONE_COLUMNS, sides, &zones))
            (tables::sites("Line", &LINE_COLUMNS, sides, &lines))
            h3 { "Origins and destinations" }
            p.hint { @match origins[0].basis {
                "zones" => "People, by the first and the last zone that they are in.",
                _ => "People, by the part of the tracked area where they start and end. North is +y. Give two zones or more to count by zone.",
            } }
            (tables::origins(sides, &origins))
        };
        let hint =
            "Density over time, and the count of crossings over time, whose slope is the flow.";
        Section {
            id: "crowd",
            heading: "Zones and lines",
            hint: hint.into(),
            rows: vec![charts::crowd_charts(self.scene, &crowds)],
            rest,
        }
    }

    fn last_section(&self) -> Section {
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
        let [_, others] = main_and_other(self.scored());
        let rest = html! {
            details { summary { "Every measure of each set" } (tables::traits(self, &Vec::from_iter(self.traits()))) }
            @if !others.is_empty() {
                details { summary { "More scores: KL, Jensen-Shannon and the rest" } (tables::scores(self, &others)) }
            }
            (notes(self.notes))
        };
        Section { id: "details", heading: "Details", hint, rows: Vec::new(), rest }
    }
}

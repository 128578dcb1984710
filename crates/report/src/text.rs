//! The main figures as plain text, for a terminal.

use flaneur_metrics::{Crowd, Diagram, Interval, PathMeasures};

use crate::Report;
use crate::number::{TOO_SHORT, Unit};
use crate::scene::shortened;
use crate::tables::{Column, LINE_COLUMNS, ZONE_COLUMNS, grade_name};
use crate::verdict::{remarks, verdicts};
use crate::wording::{Words, main_and_other, score_words, words};

const WIDEST_CELL: usize = 48;
const MOST_TRIPS: usize = 10;

impl Report<'_> {
    pub fn text(&self) -> String {
        let mut lines = Vec::new();
        for verdict in verdicts(self) {
            lines.extend([verdict.lead, verdict.detail].into_iter().filter(|own| !own.is_empty()));
            lines.extend(verdict.findings.iter().map(|finding| format!("- {finding}")));
        }
        lines.extend(remarks(self));
        let lines: Vec<_> = lines.iter().map(|line| shortened(line, usize::MAX)).collect();
        let table = if self.evaluation.comparisons.is_empty() {
            self.trait_rows()
        } else {
            self.score_rows()
        };
        format!("{}\n\n{}", lines.join("\n"), aligned(&table))
    }

    fn trait_rows(&self) -> Vec<Vec<String>> {
        let profile = &self.evaluation.profiles[0];
        let row =
            |measure| vec![words(measure).name, with_range(profile.get(measure), &words(measure))];
        self.main_traits().into_iter().map(row).collect()
    }

    fn score_rows(&self) -> Vec<Vec<String>> {
        let (all, sides) = (&self.evaluation.comparisons, &self.scene.sides);
        let names = sides[1..].iter().map(|side| side.short_label(WIDEST_CELL));
        let halves = format!("halves of {}", sides[0].short_label(WIDEST_CELL - 10));
        let mut rows = vec![[String::new()].into_iter().chain(names).chain([halves]).collect()];
        for measure in &main_and_other(self.scored())[0] {
            let words = score_words(measure);
            let cells = all.iter().map(|own| {
                own.get(measure).map_or("no replay".into(), |score| {
                    format!(
                        "{:<6}{}",
                        score.grade().map_or("", grade_name),
                        with_range(score.estimate, &words)
                    )
                })
            });
            let halves = all.iter().find_map(|own| own.get(measure)?.halves);
            let halves = with_range(halves, &Words { missing: "none", ..score_words(measure) });
            rows.push([words.name.clone()].into_iter().chain(cells).chain([halves]).collect());
        }
        rows
    }
}

pub fn crowd_text(crowd: &Crowd) -> String {
    fn table<'a, T: 'a>(
        kind: &str,
        columns: &[Column<T>],
        all: impl Iterator<Item = (&'a String, &'a T)>,
    ) -> Vec<Vec<String>> {
        let heading =
            [kind].into_iter().chain(columns.iter().map(|own| own.0)).map(String::from).collect();
        let row = |(name, site): (&String, &T)| {
            [name.clone()].into_iter().chain(columns.iter().map(|own| own.2(site))).collect()
        };
        [heading].into_iter().chain(all.map(row)).collect()
    }
    let (mut trips, places) = (crowd.origins.trips.clone(), &crowd.origins.places);
    trips.sort_by_key(|trip| std::cmp::Reverse(trip[2]));
    let trip = |&[from, to, count]: &[usize; 3]| {
        vec![places[from].clone(), places[to].clone(), count.to_string()]
    };
    let heading = ["Most trips from", "To", "People"].map(String::from).into();
    let tables = [
        table("Zone", &ZONE_COLUMNS, crowd.zones.iter().map(|own| (&own.name, own))),
        table("Line", &LINE_COLUMNS, crowd.lines.iter().map(|own| (&own.name, own))),
        [heading].into_iter().chain(trips.iter().take(MOST_TRIPS).map(trip)).collect(),
    ];
    tables
        .iter()
        .filter(|rows| rows.len() > 1)
        .map(|rows| aligned(rows))
        .collect::<Vec<_>>()
        .join("\n\n")
}

pub fn diagram_text(diagram: &Diagram) -> String {
    let heading =
        ["Density, 1/m²", "Speed, m/s", "Weidmann, m/s", "Specific flow, 1/(m·s)", "Points"];
    let rows = diagram.bins.iter().map(|bin| {
        let values = [bin.density, bin.speed, bin.weidmann_speed, bin.specific_flow];
        values.iter().map(|value| format!("{value:.2}")).chain([bin.points.to_string()]).collect()
    });
    aligned(&[heading.map(String::from).into()].into_iter().chain(rows).collect::<Vec<_>>())
}

/// The medians of a few measures.
pub fn paths_text(all: &[PathMeasures]) -> String {
    type Pick = fn(&PathMeasures) -> Option<f64>;
    let picks: [(&str, Unit, Pick); 7] = [
        ("length", Unit::named(" m"), |own| Some(own.length)),
        ("duration", Unit::named(" s"), |own| Some(own.duration)),
        ("speed_mean", Unit::named(" m/s"), |own| own.speed.moments.mean),
        ("fractal_mean", Unit { digits: 5, ..Unit::NONE }, |own| own.fractal_mean),
        ("cosine_mean", Unit { digits: 4, ..Unit::NONE }, |own| own.cosine_mean),
        ("turn_correlation", Unit::NONE, |own| own.turn_correlation),
        ("apen_speed", Unit::NONE, |own| own.speed.apen),
    ];
    let rows = picks.map(|(name, unit, pick)| {
        let mut values: Vec<_> = all.iter().filter_map(pick).collect();
        vec![
            name.into(),
            unit.show_or(flaneur_base::median(&mut values), TOO_SHORT),
            values.len().to_string(),
        ]
    });
    aligned(
        &[["", "Median", "Tracks"].map(String::from).into()]
            .into_iter()
            .chain(rows)
            .collect::<Vec<_>>(),
    )
}

fn with_range(estimate: Option<Interval>, words: &Words) -> String {
    let range = estimate.and_then(|own| words.unit.range(own)).map(|own| format!(" ({own})"));
    words.unit.show_or(estimate.map(|own| own.value), words.missing) + &range.unwrap_or_default()
}

fn aligned(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count().min(WIDEST_CELL)).max();
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{:<width$}  ", shortened(cell, WIDEST_CELL)));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

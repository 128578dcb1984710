//! The main numbers as plain text, for a terminal.

use flaneur_metrics::{
    Comparison, CrowdMeasures, Diagram, Interval, Measure, PathTable, TripCount,
};

use crate::Report;
use crate::number::{NumberFormat, TOO_SHORT};
use crate::shorten::shortened;
use crate::tables::{LINE_COLUMNS, PlaceColumn, ZONE_COLUMNS, grade_name};
use crate::verdict::{remarks, verdicts};
use crate::wording::{Words, is_main, score_words, trait_words};

/// A cell is shortened to this many characters.
const WIDEST_CELL: usize = 48;
/// The table of trips has at most this many rows.
const MOST_TRIPS: usize = 10;

impl Report<'_> {
    /// Returns the verdicts, and a table of the main measures.
    pub fn text(&self) -> String {
        let mut lines = Vec::new();
        for verdict in verdicts(self) {
            lines
                .extend([verdict.lead, verdict.detail].into_iter().filter(|line| !line.is_empty()));
            lines.extend(verdict.findings.iter().map(|finding| format!("- {finding}")));
        }
        lines.extend(remarks(self));
        // This cuts nothing. It only replaces control characters, which names may contain.
        let lines: Vec<_> = lines.iter().map(|line| shortened(line, usize::MAX)).collect();
        let is_single_set = self.evaluation.comparisons.is_empty();
        let table = if is_single_set { self.trait_rows() } else { self.score_rows() };
        format!("{}\n\n{}", lines.join("\n"), align_columns(&table))
    }

    /// Returns a row for each main measure of the only set: its name and its value.
    fn trait_rows(&self) -> Vec<Vec<String>> {
        let row = |measure: &Measure| {
            let words = trait_words(measure);
            let value = value_with_interval(self.evaluation.profiles[0].get(measure.key()), &words);
            vec![words.name, value]
        };
        self.main_traits().into_iter().map(row).collect()
    }

    /// Returns a heading, and a row for each main measure: its name, the score of each simulation,
    /// and the score of one half of the reference against the other.
    fn score_rows(&self) -> Vec<Vec<String>> {
        let (comparisons, sets) = (&self.evaluation.comparisons, &self.exhibit.sets);
        let names = sets[1..].iter().map(|set| set.short_label(WIDEST_CELL));
        let halves = format!("halves of {}", sets[0].short_label(WIDEST_CELL - "halves of ".len()));
        let mut rows = vec![[String::new()].into_iter().chain(names).chain([halves]).collect()];
        for measure in self.scored_measures().filter(|measure| is_main(measure)) {
            let (key, words) = (measure.key(), score_words(measure));
            let cell = |comparison: &Comparison| {
                let Some(score) = comparison.get(key) else { return "no replay".into() };
                let grade = score.grade().map_or("", grade_name);
                format!("{grade:<6}{}", value_with_interval(score.estimate, &words))
            };
            let halves = comparisons.iter().find_map(|comparison| comparison.get(key)?.halves);
            let halves =
                value_with_interval(halves, &Words { missing: "none", ..score_words(measure) });
            let cells = comparisons.iter().map(cell);
            rows.push([words.name.clone()].into_iter().chain(cells).chain([halves]).collect());
        }
        rows
    }
}

/// Returns tables of the zones, the lines and the most frequent trips.
pub fn crowd_text(crowd: &CrowdMeasures) -> String {
    let places = &crowd.origins.places;
    let mut trips = crowd.origins.trips.clone();
    trips.sort_by_key(|trip| std::cmp::Reverse(trip.people));
    let trip_row = |trip: &TripCount| {
        vec![places[trip.origin].clone(), places[trip.destination].clone(), trip.people.to_string()]
    };
    let heading = ["Most trips from", "To", "People"].map(String::from).into();
    let tables = [
        place_rows("Zone", &ZONE_COLUMNS, crowd.zones.iter().map(|zone| (&zone.name, zone))),
        place_rows("Line", &LINE_COLUMNS, crowd.lines.iter().map(|line| (&line.name, line))),
        [heading].into_iter().chain(trips.iter().take(MOST_TRIPS).map(trip_row)).collect(),
    ];
    // A table that has only its heading is left out.
    let filled = tables.iter().filter(|rows| rows.len() > 1);
    filled.map(|rows| align_columns(rows)).collect::<Vec<_>>().join("\n\n")
}

/// Returns a heading, and one row for each zone or line.
fn place_rows<'a, T: 'a>(
    noun: &str,
    columns: &[PlaceColumn<T>],
    places: impl Iterator<Item = (&'a String, &'a T)>,
) -> Vec<Vec<String>> {
    let titles = columns.iter().map(|column| column.title);
    let heading = [noun].into_iter().chain(titles).map(String::from).collect();
    let row = |(name, place): (&String, &T)| {
        [name.clone()]
            .into_iter()
            .chain(columns.iter().map(|column| (column.cell)(place)))
            .collect()
    };
    [heading].into_iter().chain(places.map(row)).collect()
}

/// Returns a table with one row for each bin of density.
pub fn diagram_text(diagram: &Diagram) -> String {
    let heading =
        ["Density, 1/m²", "Speed, m/s", "Weidmann, m/s", "Specific flow, 1/(m·s)", "Points"];
    let rows = diagram.bins.iter().map(|bin| {
        let values = [bin.density, bin.speed, bin.weidmann_speed, bin.specific_flow];
        values.iter().map(|value| format!("{value:.2}")).chain([bin.points.to_string()]).collect()
    });
    align_columns(&[heading.map(String::from).into()].into_iter().chain(rows).collect::<Vec<_>>())
}

/// Returns the medians of a few chosen columns, each with the number of tracks that have a value.
pub fn paths_text(paths: &PathTable) -> String {
    let columns = [
        ("length", NumberFormat::named(" m")),
        ("duration", NumberFormat::named(" s")),
        ("speed_mean", NumberFormat::named(" m/s")),
        ("fractal_mean", NumberFormat { digits: 5, ..NumberFormat::NONE }),
        ("cosine_mean", NumberFormat { digits: 4, ..NumberFormat::NONE }),
        ("turn_correlation", NumberFormat::NONE),
        ("apen_speed", NumberFormat::NONE),
    ];
    let mut rows = vec![["", "Median", "Tracks"].map(String::from).into()];
    rows.extend(columns.map(|(name, unit)| {
        let median = unit.show_or(paths.median(name), TOO_SHORT);
        vec![name.into(), median, paths.column(name).len().to_string()]
    }));
    align_columns(&rows)
}

/// Shows a value, with its interval in brackets.
fn value_with_interval(estimate: Option<Interval>, words: &Words) -> String {
    let value = words.unit.show_or(estimate.map(|interval| interval.value), words.missing);
    match estimate.and_then(|interval| words.unit.range(interval)) {
        Some(range) => format!("{value} ({range})"),
        None => value,
    }
}

/// Pads the cells so that the columns line up.
fn align_columns(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count().min(WIDEST_CELL)).max();
    let column_count = rows.first().map_or(0, Vec::len);
    let widths: Vec<_> = (0..column_count).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{:<width$}  ", shortened(cell, WIDEST_CELL)));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

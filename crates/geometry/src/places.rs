//! Named parts of a floor, where something is measured.

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2, quote};

use crate::Floor;

const MOST_PLACES: usize = 1000;
const LONGEST_NAME: usize = 200;
/// A line shorter than this many metres is surely in degrees.
const SHORTEST_LINE: f64 = 0.05;

/// A named area.
#[derive(Debug, Clone)]
pub struct Zone {
    pub name: String,
    pub shape: Floor,
}

/// A named line. People cross it *forward* from its left to its right, as seen from `from`
/// towards `to`.
#[derive(Debug, Clone, PartialEq)]
pub struct Line {
    pub name: String,
    pub from: Vec2,
    pub to: Vec2,
}

/// Zones and lines. No two zones share a name, and no two lines do.
#[derive(Debug, Clone, Default)]
pub struct Places {
    pub zones: Vec<Zone>,
    pub lines: Vec<Line>,
}

impl Places {
    pub fn add_zone(&mut self, name: &str, shape: Floor) -> Result<()> {
        check_name(name, "zone", self.zones.iter().map(|zone| &zone.name))?;
        self.zones.push(Zone { name: name.into(), shape });
        Ok(())
    }

    pub fn add_line(&mut self, name: &str, from: Vec2, to: Vec2) -> Result<()> {
        check_name(name, "line", self.lines.iter().map(|line| &line.name))?;
        let is_in_range = |end: Vec2| end.abs().cmple(Vec2::splat(MAX_COORDINATE)).all();
        if !(is_in_range(from) && is_in_range(to) && from.distance(to) >= SHORTEST_LINE) {
            let remedy = format!(
                "give two ends in metres, at least {SHORTEST_LINE} m apart and within {MAX_COORDINATE} m of the origin"
            );
            return Err(Error::new(
                format!("the line {} cannot be measured on", quote(name)),
                remedy,
            ));
        }
        self.lines.push(Line { name: name.into(), from, to });
        Ok(())
    }
}

/// Refuses a new place if there are too many, or if its name is unfit or `taken`. `kind` is "zone"
/// or "line".
fn check_name<'a>(
    name: &str,
    kind: &str,
    mut taken: impl ExactSizeIterator<Item = &'a String>,
) -> Result<()> {
    let (cause, remedy) = if taken.len() >= MOST_PLACES {
        (format!("there are over {MOST_PLACES} {kind}s"), "measure fewer at a time".into())
    } else if name.trim().is_empty()
        || name.chars().count() > LONGEST_NAME
        || name.contains(char::is_control)
    {
        let remedy = format!("give it one line of 1 to {LONGEST_NAME} characters");
        (format!("{} cannot name a {kind}", quote(name)), remedy)
    } else if taken.any(|other| other == name) {
        (format!("two {kind}s are named {}", quote(name)), "rename one".into())
    } else {
        return Ok(());
    };
    Err(Error::new(cause, remedy))
}

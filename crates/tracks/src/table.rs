//! A table of tracks, and the one way to build a valid one from rows in any order.

use std::collections::HashMap;

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2, counted};
use serde::{Deserialize, Serialize};

use crate::{Id, Track};

/// The most rows in one table.
pub const MAX_ROWS: usize = 200_000_000;
/// The largest time in seconds. Unix seconds fit; Unix milliseconds do not.
pub const MAX_TIME: f64 = 1e11;
const MAX_GAITS: usize = 64;

/// Where tracks came from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Source {
    #[default]
    Recorded,
    Simulated,
}

impl Source {
    pub fn name(self) -> &'static str {
        match self {
            Self::Recorded => "recorded",
            Self::Simulated => "simulated",
        }
    }
}

/// At least one track, in order of id.
#[derive(Debug, Clone, PartialEq)]
pub struct Tracks {
    pub tracks: Vec<Track>,
    /// The names that rows' gaits index. An empty name marks rows without a gait.
    pub gaits: Vec<String>,
    pub source: Source,
}

impl Tracks {
    pub fn get(&self, id: &Id) -> Option<&Track> {
        self.tracks.binary_search_by(|track| track.id.cmp(id)).ok().map(|i| &self.tracks[i])
    }
}

/// One position, as a reader finds it.
#[derive(Debug, Clone)]
pub struct Row<'a> {
    pub id: Id,
    pub time: f64,
    pub point: Vec2,
    /// Empty if the row names none.
    pub gait: &'a str,
    /// The line or row of the file, for messages.
    pub line: u32,
}

/// Collects rows into [`Tracks`].
#[derive(Debug, Default)]
pub struct TracksBuilder {
    slots: HashMap<Id, usize>,
    /// Each track with its rows' lines.
    tracks: Vec<(Track, Vec<u32>)>,
    last_slot: usize,
    gaits: Vec<String>,
    rows: usize,
}

impl TracksBuilder {
    pub fn push(&mut self, row: Row) -> Result<()> {
        check(&row)?;
        self.rows += 1;
        if self.rows > MAX_ROWS {
            let cause = format!("there are more than {MAX_ROWS} rows");
            return Err(Error::new(cause, "split the file by time"));
        }
        let gait = self.gait_index(row.gait)?;
        if self.tracks.get(self.last_slot).is_none_or(|(track, _)| track.id != row.id) {
            self.last_slot = *self.slots.entry(row.id).or_insert_with_key(|id| {
                self.tracks.push((Track::new(id.clone(), []), Vec::new()));
                self.tracks.len() - 1
            });
        }
        let (track, lines) = &mut self.tracks[self.last_slot];
        track.times.push(row.time);
        track.points.push(row.point);
        track.gaits.push(gait);
        lines.push(row.line);
        Ok(())
    }

    /// Sorts, and drops rows that repeat another exactly, which `notes` then says.
    pub fn finish(self, source: Source, notes: &mut Vec<String>) -> Result<Tracks> {
        if self.tracks.is_empty() {
            return Err(Error::new("there are no rows", "give a file with at least one position"));
        }
        let has_gaits = self.gaits.iter().any(|name| !name.is_empty());
        let mut tracks = Vec::with_capacity(self.tracks.len());
        for (track, lines) in self.tracks {
            let mut track = in_order(track, &lines)?;
            if !has_gaits {
                track.gaits = Vec::new();
            }
            tracks.push(track);
        }
        tracks.sort_unstable_by(|a, b| a.id.cmp(&b.id));
        let repeated = self.rows - tracks.iter().map(|track| track.times.len()).sum::<usize>();
        if repeated > 0 {
            notes.push(format!("dropped {}", counted(repeated, "exactly repeated row")));
        }
        Ok(Tracks { tracks, gaits: if has_gaits { self.gaits } else { Vec::new() }, source })
    }

    fn gait_index(&mut self, name: &str) -> Result<u8> {
        if let Some(index) = self.gaits.iter().position(|known| known == name) {
            return Ok(index as u8);
        }
        if self.gaits.len() == MAX_GAITS {
            let cause = format!("there are more than {MAX_GAITS} different gaits");
            return Err(Error::new(cause, "a gait is a way of moving, such as walk or run"));
        }
        self.gaits.push(name.to_owned());
        Ok(self.gaits.len() as u8 - 1)
    }
}

fn check(row: &Row) -> Result<()> {
    const METRES: &str = "give metres, or name the unit with --unit";
    for (name, value, limit, remedy) in [
        ("the time", row.time, MAX_TIME, "give seconds, or name the unit in the header: t/ms"),
        ("x", row.point.x, MAX_COORDINATE, METRES),
        ("y", row.point.y, MAX_COORDINATE, METRES),
    ] {
        if !value.is_finite() {
            return Err(Error::new(format!("{name} is {value}"), "correct or remove the row"));
        }
        if value.abs() > limit {
            return Err(Error::new(format!("{name} is {value:e}, beyond ±{limit:e}"), remedy));
        }
    }
    Ok(())
}

fn in_order(track: Track, lines: &[u32]) -> Result<Track> {
    if track.times.is_sorted_by(|a, b| a < b) {
        return Ok(track);
    }
    let mut order: Vec<usize> = (0..lines.len()).collect();
    order.sort_by(|&a, &b| track.times[a].total_cmp(&track.times[b]));
    let same_time = |a: usize, b: usize| track.times[a] == track.times[b];
    let clashes = |p: &&[usize]| same_time(p[0], p[1]) && track.points[p[0]] != track.points[p[1]];
    if let Some(&[a, b]) = order.windows(2).find(clashes) {
        let cause = format!(
            "id {} is in two places at {} s (rows on lines {} and {})",
            track.id.quoted(),
            track.times[a],
            lines[a],
            lines[b]
        );
        let remedy = "give each person their own id, and one row at a time";
        return Err(Error::new(cause, remedy).at_line(lines[b].into()));
    }
    order.dedup_by(|a, b| same_time(*a, *b));
    let rows = order.iter().map(|&row| (track.times[row], track.points[row]));
    let gaits = order.iter().map(|&row| track.gaits[row]).collect();
    Ok(Track { gaits, ..Track::new(track.id.clone(), rows) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn build(rows: &[(i64, f64, f64)], notes: &mut Vec<String>) -> Result<Tracks> {
        let mut builder = TracksBuilder::default();
        for (line, &(id, time, x)) in (2..).zip(rows) {
            let (id, point) = (Id::Number(id), Vec2::new(x, 0.0));
            builder.push(Row { id, time, point, gait: "", line })?;
        }
        builder.finish(Source::Recorded, notes)
    }

    #[test]
    fn rows_are_sorted_and_repeats_counted() {
        let mut notes = Vec::new();
        let rows = [(9, 1.0, 1.0), (2, 0.0, 5.0), (9, 0.0, 0.0), (9, 1.0, 1.0)];
        let table = build(&rows, &mut notes).unwrap();
        assert_eq!(table.tracks[0].id, Id::Number(2));
        assert_eq!(table.tracks[1], Track::new(Id::Number(9), [(0.0, Vec2::ZERO), (1.0, Vec2::X)]));
        assert_eq!(notes, ["dropped 1 exactly repeated row"]);
    }

    #[test]
    fn one_person_in_two_places_is_refused() {
        let error = build(&[(1, 0.0, 0.0), (1, 1.0, 1.0), (1, 0.0, 4.0)], &mut vec![]).unwrap_err();
        assert_eq!(error.cause(), "id 1 is in two places at 0 s (rows on lines 2 and 4)");
    }
}

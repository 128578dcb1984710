//! The one way to make valid tracks from rows in any order.

use std::hash::BuildHasher;

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2};
use foldhash::HashMap;
use foldhash::fast::FixedState;
use rayon::prelude::*;

use crate::{Id, Ledger, MAX_ROWS, MAX_TIME, Removal, Track};

/// Two rows with the same id and time count as one position if they are within this many metres.
pub const SAME_PLACE: f64 = 1.0;

/// One position as a reader finds it, in the file's units.
#[derive(Debug, Clone, Copy, Default)]
pub struct RawRow {
    pub time: f64,
    pub point: Vec2,
    /// An index into the list of labels. A label is a gait, a state and a kind of person.
    pub label: u8,
    /// The line or row of the file, for messages.
    pub line: u32,
}

/// How the rows of each *stream* become metres and seconds. A stream is the rows of one camera in
/// one file. The same id in two streams gives two different tracks.
pub trait Conversion: Sync {
    /// Returns the time and the position, or `None` for a row that has no position on the ground.
    fn convert(&self, stream: u32, row: RawRow) -> Result<Option<(f64, Vec2)>>;

    /// The distance within which two converted rows of the same id and time count as one position.
    /// In metres it is [`SAME_PLACE`].
    fn same_place(&self, stream: u32) -> f64;

    /// Returns the error with the row's file and line, or `Ok` if bad rows are to be skipped.
    fn reject_row(&self, stream: u32, line: u32, error: Error) -> Result<()>;
}

/// Groups rows into tracks. The ids are divided into *shards* by their hash, and rows are grouped
/// in batches, shard by shard. If rows in random order were grouped one by one, each would miss the
/// processor's cache three times.
#[derive(Debug)]
pub struct TracksBuilder {
    shards: Vec<Shard>,
    rows: usize,
}

const SHARDS: u64 = 64;
const BATCH_ROWS: usize = 1 << 19;

/// A stream and an id.
type Key = (u32, Id);

/// The tracks whose ids hash to this shard, and their rows that are not yet grouped.
#[derive(Debug, Default)]
struct Shard {
    waiting: Vec<(Key, RawRow)>,
    tracks: HashMap<Key, Vec<RawRow>>,
}

impl Default for TracksBuilder {
    fn default() -> Self {
        Self { shards: (0..SHARDS).map(|_| Shard::default()).collect(), rows: 0 }
    }
}

impl Shard {
    fn group_waiting_rows(&mut self) {
        for (key, row) in self.waiting.drain(..) {
            let rows = self.tracks.entry(key).or_default();
            if rows.len() == rows.capacity() {
                // Doubling would leave up to half of the memory unused.
                rows.reserve_exact(rows.len() / 2 + 4);
            }
            rows.push(row);
        }
    }
}

impl TracksBuilder {
    // Without inlining, the arguments pass through memory, which stalls the thread that adds rows.
    /// Adds a row to the track of this stream and id. Fails if there are too many rows.
    #[inline(always)]
    pub fn push(&mut self, stream: u32, id: Id, row: RawRow) -> Result<()> {
        self.rows += 1;
        if self.rows > MAX_ROWS {
            let cause = format!("there are more than {MAX_ROWS} rows");
            return Err(Error::new(cause, "split the file by time"));
        }
        self.shard_of(&id).waiting.push(((stream, id), row));
        if self.rows.is_multiple_of(BATCH_ROWS) {
            self.shards.par_iter_mut().for_each(Shard::group_waiting_rows);
        }
        Ok(())
    }

    /// Counts a track as read, even if it gets no row.
    pub fn mention(&mut self, stream: u32, id: Id) {
        self.shard_of(&id).tracks.entry((stream, id)).or_default();
    }

    /// Converts and sorts the rows. Returns each track with its stream, in order of stream and id.
    /// Also counts the tracks and the removed rows in `ledger`.
    pub fn finish(
        mut self,
        conversion: &impl Conversion,
        ledger: &mut Ledger,
    ) -> Result<Vec<(u32, Track)>> {
        self.shards.par_iter_mut().for_each(Shard::group_waiting_rows);
        let mut groups: Vec<_> = self.shards.into_iter().flat_map(|shard| shard.tracks).collect();
        ledger.tracks_read += groups.len();
        groups.par_sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        let removed: Vec<_> = groups
            .par_iter_mut()
            .map(|((stream, id), rows)| put_in_order(*stream, id, rows, conversion))
            .collect();
        for counts in removed {
            let RemovedRows { above_horizon, bad, repeated } = counts?;
            ledger.remove(Removal::AboveHorizon, above_horizon);
            ledger.remove(Removal::Bad, bad);
            ledger.remove(Removal::Repeated, repeated);
        }
        // This runs on one thread, so that each track reuses the memory that the previous track
        // freed.
        let tracks = groups.into_iter().filter(|(_, rows)| !rows.is_empty());
        let track = |((stream, id), rows): (_, Vec<RawRow>)| {
            let labels = rows.iter().map(|row| row.label).collect();
            (
                stream,
                Track { labels, ..Track::new(id, rows.iter().map(|row| (row.time, row.point))) },
            )
        };
        Ok(tracks.map(track).collect())
    }

    #[inline(always)]
    fn shard_of(&mut self, id: &Id) -> &mut Shard {
        &mut self.shards[(FixedState::default().hash_one(id) % SHARDS) as usize]
    }
}

/// How many rows of one track were removed, for each reason.
struct RemovedRows {
    above_horizon: usize,
    bad: usize,
    repeated: usize,
}

/// Converts and sorts the rows of one track, and leaves one row for each time.
fn put_in_order(
    stream: u32,
    id: &Id,
    rows: &mut Vec<RawRow>,
    conversion: &impl Conversion,
) -> Result<RemovedRows> {
    let (mut above_horizon, mut bad, mut repeated) = (0, 0, 0);
    // The converted rows overwrite the start of `rows`, and `kept` counts them.
    let mut kept = 0;
    for index in 0..rows.len() {
        let row = rows[index];
        let converted = conversion.convert(stream, row);
        let checked = match converted {
            Ok(Some((time, point))) => check(time, point).map(Some),
            other => other,
        };
        match checked {
            Ok(Some((time, point))) => {
                // Adding zero turns -0 into 0. Otherwise -0 would sort before 0.
                rows[kept] = RawRow { time: time + 0.0, point, ..row };
                kept += 1;
            }
            Ok(None) => above_horizon += 1,
            Err(error) => {
                conversion.reject_row(stream, row.line, error)?;
                bad += 1;
            }
        }
    }
    rows.truncate(kept);
    if rows.is_sorted_by(|a, b| a.time < b.time) {
        return Ok(RemovedRows { above_horizon, bad, repeated });
    }
    rows.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut one_per_time = Vec::with_capacity(kept);
    let same_place = conversion.same_place(stream);
    for group in rows.chunk_by(|a, b| a.time == b.time) {
        let first = group[0];
        if let Some(other) = group.iter().find(|row| row.point.distance(first.point) > same_place) {
            conversion.reject_row(stream, other.line, in_two_places(id, &first, other))?;
            bad += group.len();
            continue;
        }
        // Rows of the same time become one, at the centre of their bounding box.
        let low = group.iter().fold(first.point, |low, row| low.min(row.point));
        let high = group.iter().fold(low, |high, row| high.max(row.point));
        one_per_time.push(RawRow { point: low.midpoint(high), ..first });
        repeated += group.len() - 1;
    }
    *rows = one_per_time;
    Ok(RemovedRows { above_horizon, bad, repeated })
}

fn in_two_places(id: &Id, first: &RawRow, second: &RawRow) -> Error {
    let (id, time) = (id.quoted(), first.time);
    Error::new(
        format!("id {id} is in two places at {time} s (rows {} and {})", first.line, second.line),
        "give each person their own id; if cameras share ids, map a column with <<columns camera=NAME>>",
    )
}

/// Returns the time and the position unchanged, or an error if one is not finite or too large.
fn check(time: f64, point: Vec2) -> Result<(f64, Vec2)> {
    const METRES: &str = "give metres, or name the unit with <<unit>>";
    for (name, value, limit, remedy) in [
        ("the time", time, MAX_TIME, "give seconds, or name the unit with <<time_unit>>"),
        ("x", point.x, MAX_COORDINATE, METRES),
        ("y", point.y, MAX_COORDINATE, METRES),
    ] {
        if !value.is_finite() {
            return Err(Error::new(format!("{name} is {value}"), "correct or remove the row"));
        }
        if value.abs() > limit {
            return Err(Error::new(format!("{name} is {value:e}, beyond ±{limit:e}"), remedy));
        }
    }
    Ok((time, point))
}

#[cfg(test)]
mod tests {
    use super::*;

    struct AsGiven;

    impl Conversion for AsGiven {
        fn convert(&self, _: u32, row: RawRow) -> Result<Option<(f64, Vec2)>> {
            Ok(Some((row.time, row.point)))
        }
        fn same_place(&self, _: u32) -> f64 {
            SAME_PLACE
        }
        fn reject_row(&self, _: u32, _: u32, error: Error) -> Result<()> {
            Err(error)
        }
    }

    fn build(rows: &[(i64, f64, f64)], ledger: &mut Ledger) -> Result<Vec<(u32, Track)>> {
        let mut builder = TracksBuilder::default();
        for (line, &(id, time, x)) in (2..).zip(rows) {
            builder.push(0, Id::Number(id), RawRow { time, point: Vec2::X * x, label: 0, line })?;
        }
        builder.finish(&AsGiven, ledger)
    }

    #[test]
    fn rows_are_sorted_and_repeats_become_one() {
        let mut ledger = Ledger::default();
        let rows = [(9, 1.0, 0.75), (2, 0.0, 5.0), (9, 0.0, 0.0), (9, 1.0, 1.25), (9, -0.0, 0.0)];
        let tracks = build(&rows, &mut ledger).unwrap();
        assert_eq!(tracks[0].1.id, Id::Number(2));
        assert_eq!(tracks[1].1.points, [Vec2::ZERO, Vec2::X]);
        assert_eq!((ledger.tracks_read, ledger.removed(Removal::Repeated)), (2, 2));
    }

    #[test]
    fn one_person_in_two_places_is_refused() {
        let rows = [(1, 0.0, 0.0), (1, 1.0, 1.0), (1, 0.0, 4.0)];
        let error = build(&rows, &mut Ledger::default()).unwrap_err();
        assert_eq!(error.cause(), "id 1 is in two places at 0 s (rows 2 and 4)");
    }
}

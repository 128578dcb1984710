//! People's positions over time.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2};
use flaneur_formats::{WriteOptions, read_plain_tracks, write_tracks};
use flaneur_tracks::{Id, MAX_TIME, Source};

use super::notes::spelled;
use super::person::PersonId;

/// The tracks of some people, recorded or simulated. There is at least one. Clones share the rows.
///
/// ```
/// let rows = [(1, 0.0, [0.0, 0.0]), (1, 1.0, [1.3, 0.0]), (2, 0.5, [4.0, 2.0])];
/// let tracks = flaneur::Tracks::from_rows(rows)?;
/// let first = tracks.iter().next().unwrap();
/// assert_eq!((first.id().as_number(), first.times()), (Some(1), &[0.0, 1.0][..]));
/// assert_eq!(first.positions().last(), Some([1.3, 0.0]));
/// # Ok::<(), flaneur::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Tracks {
    pub(crate) inner: Arc<flaneur_tracks::Tracks>,
    notes: Vec<String>,
}

/// One person's positions, in order of time.
#[derive(Debug, Clone, Copy)]
pub struct Track<'a>(&'a flaneur_tracks::Track);

impl Tracks {
    pub(crate) fn new(inner: flaneur_tracks::Tracks, notes: Vec<String>) -> Self {
        Self { inner: Arc::new(inner), notes: spelled(notes) }
    }

    /// Reads a file that states its columns and units. [`Ingest`](crate::Ingest) converts any other
    /// file, and merges cameras.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let mut notes = Vec::new();
        Ok(Self::new(read_plain_tracks(path.as_ref(), &mut notes)?, notes))
    }

    /// Makes recorded tracks from rows, which may come in any order. Each row has an id, a time and
    /// a position. The tracks are not cleaned.
    pub fn from_rows<I: Into<PersonId>>(
        rows: impl IntoIterator<Item = (I, f64, [f64; 2])>,
    ) -> Result<Self> {
        let mut rows_by_id = BTreeMap::<Id, Vec<(f64, Vec2)>>::new();
        for (number, (id, time, [x, y])) in (1..).zip(rows) {
            let is_in_range =
                time.abs() <= MAX_TIME && x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE;
            if !is_in_range {
                let cause = format!("row {number} has the time {time} and the position ({x}, {y})");
                return Err(Error::new(cause, "give finite numbers, in seconds and metres"));
            }
            rows_by_id.entry(id.into().0).or_default().push((time, Vec2::new(x, y)));
        }
        if rows_by_id.is_empty() {
            return Err(Error::new("there are no rows", "give at least one"));
        }
        let tracks = rows_by_id.into_iter().map(sorted_track).collect::<Result<_>>()?;
        let tracks =
            flaneur_tracks::Tracks { tracks, labels: Vec::new(), source: Source::Recorded };
        Ok(Self::new(tracks, Vec::new()))
    }

    /// Writes the tracks in the format that the extension names, such as `.parquet` or `.csv`.
    /// Returns notes about whatever that format cannot hold.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        write_tracks(path.as_ref(), &self.inner, WriteOptions::default()).map(spelled)
    }

    /// The tracks, in order of id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Track<'_>> {
        self.inner.tracks.iter().map(Track)
    }

    /// Whether the tracks come from a simulation, and not from a recording.
    pub fn is_simulated(&self) -> bool {
        self.inner.source == Source::Simulated
    }

    /// What was skipped or assumed in reading them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Two sets of tracks are equal if their rows are. Their notes do not count.
impl PartialEq for Tracks {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl<'a> Track<'a> {
    /// The person's id.
    pub fn id(self) -> PersonId {
        PersonId(self.0.id.clone())
    }

    /// The time of each position, in seconds.
    pub fn times(self) -> &'a [f64] {
        &self.0.times
    }

    /// The positions, in metres.
    pub fn positions(self) -> impl ExactSizeIterator<Item = [f64; 2]> + 'a {
        self.0.points.iter().map(Vec2::to_array)
    }
}

/// Puts one person's rows in order of time, and refuses two rows with the same time.
fn sorted_track((id, mut rows): (Id, Vec<(f64, Vec2)>)) -> Result<flaneur_tracks::Track> {
    rows.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let track = flaneur_tracks::Track::new(id, rows);
    match track.times.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::new(
            format!("person {} has two rows at {} s", track.id.quoted(), pair[0]),
            "give each person one row for each time",
        )),
        None => Ok(track),
    }
}

//! Tables of tracks.

use flaneur_base::{Vec2, median};
use serde::{Deserialize, Serialize};

use crate::{Id, Label, Track, give_own_ids};

/// The most rows in one table.
pub const MAX_ROWS: usize = 200_000_000;
/// The largest time in seconds. Unix seconds fit; Unix milliseconds do not.
pub const MAX_TIME: f64 = 1e11;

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
    /// What rows' labels index.
    pub labels: Vec<Label>,
    pub source: Source,
}

impl Tracks {
    /// The lower left and the upper right corner.
    pub fn bounds(&self) -> (Vec2, Vec2) {
        let points = self.tracks.iter().flat_map(|track| &track.points);
        points
            .fold((Vec2::INFINITY, Vec2::NEG_INFINITY), |(low, high), &p| (low.min(p), high.max(p)))
    }

    /// The first and the last time.
    pub fn period(&self) -> (f64, f64) {
        let widen =
            |(start, end): (f64, f64), own: &Track| (start.min(own.start()), end.max(own.end()));
        self.tracks.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// Only the rows from one time to another, if there are any.
    pub fn between(&self, start: f64, end: f64) -> Option<Self> {
        let within = start - 1e-6..=end + 1e-6;
        let cut = |own: &Track| {
            own.select((0..own.times.len()).filter(|&row| within.contains(&own.times[row])))
        };
        let tracks: Vec<_> =
            self.tracks.iter().map(cut).filter(|own| !own.times.is_empty()).collect();
        (!tracks.is_empty()).then(|| Self {
            tracks,
            labels: self.labels.clone(),
            source: self.source,
        })
    }

    /// The median of the tracks' usual steps.
    pub fn usual_step(&self) -> Option<f64> {
        median(&mut self.tracks.iter().filter_map(Track::usual_step).collect::<Vec<_>>())
    }

    pub fn get(&self, id: &Id) -> Option<&Track> {
        self.tracks.binary_search_by(|track| track.id.cmp(id)).ok().map(|i| &self.tracks[i])
    }
}

/// What one camera or tracker saw. Its ids mean nothing to another.
#[derive(Debug, Clone, PartialEq)]
pub struct Camera {
    pub name: String,
    pub tracks: Vec<Track>,
}

/// The tracks of one or more cameras, in order of name.
#[derive(Debug, Clone, PartialEq)]
pub struct Recording {
    pub cameras: Vec<Camera>,
    pub labels: Vec<Label>,
    pub source: Source,
}

impl Recording {
    /// All tracks side by side, unmerged. With several cameras, ids become `camera:id`. Also gives
    /// the old and the new id of each track whose id was taken.
    pub fn into_tracks(self) -> (Tracks, Vec<(Id, Id)>) {
        let (is_one, mut tracks) = (self.cameras.len() == 1, Vec::new());
        for camera in self.cameras {
            tracks.extend(camera.tracks.into_iter().map(|mut track| {
                if !is_one {
                    track.id = Id::Name(format!("{}:{}", camera.name, track.id).into());
                }
                track
            }));
        }
        let renamed = give_own_ids(&mut tracks);
        (Tracks { tracks, labels: self.labels, source: self.source }, renamed)
    }
}

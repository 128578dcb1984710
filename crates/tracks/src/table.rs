//! Tables of tracks.

use flaneur_base::{Vec2, median};
use serde::{Deserialize, Serialize};

use crate::{Id, Label, Track, make_ids_unique};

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

/// A set of tracks, in order of id. It has at least one.
#[derive(Debug, Clone, PartialEq)]
pub struct Tracks {
    pub tracks: Vec<Track>,
    /// The labels that the rows of the tracks refer to by index.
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
        let widen = |(start, end): (f64, f64), track: &Track| {
            (start.min(track.start()), end.max(track.end()))
        };
        self.tracks.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// The rows from `start` to `end`, or `None` if there are none.
    pub fn between(&self, start: f64, end: f64) -> Option<Self> {
        // The margin keeps a row whose time differs from an end only by rounding.
        let within = start - 1e-6..=end + 1e-6;
        let cut = |track: &Track| {
            track.select((0..track.times.len()).filter(|&row| within.contains(&track.times[row])))
        };
        let tracks: Vec<_> =
            self.tracks.iter().map(cut).filter(|track| !track.times.is_empty()).collect();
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

/// What one camera or tracker saw. Its ids are unrelated to other cameras' ids.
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
    /// Puts all tracks into one set without merging them. With several cameras, ids become
    /// `camera:id`. Also returns the old and the new id of each track whose id was already taken.
    pub fn into_tracks(self) -> (Tracks, Vec<(Id, Id)>) {
        let has_one_camera = self.cameras.len() == 1;
        let mut tracks = Vec::new();
        for camera in self.cameras {
            tracks.extend(camera.tracks.into_iter().map(|mut track| {
                if !has_one_camera {
                    track.id = Id::Name(format!("{}:{}", camera.name, track.id).into());
                }
                track
            }));
        }
        let renamed = make_ids_unique(&mut tracks);
        (Tracks { tracks, labels: self.labels, source: self.source }, renamed)
    }
}

//! How one model did in one case.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_tracks::Tracks;

/// How one model did in one case.
#[derive(Debug)]
pub struct Finding {
    pub passes: bool,
    /// The number that the case measures, if the run got far enough to give it.
    pub value: Option<f64>,
    /// The result in a few words.
    pub text: String,
    /// It is empty unless the case measures a curve.
    pub curve: Vec<Vec2>,
    /// The simulation, if the case is worth showing as a picture.
    pub simulated: Option<TracksOnFloor>,
}

/// Simulated tracks, with the floor that they are on.
#[derive(Debug)]
pub struct TracksOnFloor {
    pub floor: Floor,
    pub tracks: Tracks,
}

impl Finding {
    pub(super) fn measured(passes: bool, value: f64, text: String) -> Self {
        Self { passes, value: Some(value), ..Self::failure(text) }
    }

    /// The finding of a run that did not get far enough to be measured.
    pub(super) fn failure(text: String) -> Self {
        Self { passes: false, value: None, text, curve: Vec::new(), simulated: None }
    }
}

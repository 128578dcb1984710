//! The start and the end of a piece, which is all that bridging needs to know of it.
//!
//! A *piece* is a group of fragments that show one person at the same time.

use flaneur_tracks::Track;

use crate::average::average;
use crate::filter::KalmanState;
use crate::fragment::Fragment;
use crate::fuse::FusedPiece;
use crate::gap_model::GapModel;

/// How a piece starts and ends.
pub(crate) struct Ends {
    pub start: KalmanState,
    pub end: KalmanState,
    /// The fragment that ends last.
    pub last: usize,
    /// The cameras that see the piece's first second.
    pub start_cameras: Vec<usize>,
    /// The cameras that see its last second.
    pub end_cameras: Vec<usize>,
}

impl Ends {
    /// Averages the fragments of a piece, and estimates the walker's state at both ends of the
    /// result.
    pub fn of(piece: &FusedPiece, fragments: &[Fragment], gap_model: &GapModel) -> Self {
        let by_end = |&&a: &&usize, &&b: &&usize| {
            fragments[a].track.end().total_cmp(&fragments[b].track.end())
        };
        let first = piece.members[0];
        let last = piece.members.iter().max_by(by_end).map_or(0, |&last| last);
        let members: Vec<_> = piece.members.iter().map(|&member| &fragments[member]).collect();
        let fused = (members.len() > 1).then(|| average(&members));
        let track = fused.as_ref().unwrap_or(&members[0].track);
        let mut start = gap_model.filter.after(track, 0, fragments[first].noise);
        // Averaging rounds the times. The exact start is put back, because the pieces are sorted by
        // it.
        start.time = members[0].track.start();
        let cameras_at = |time: f64| {
            let is_near = |track: &Track| track.start() <= time + 1.0 && track.end() >= time - 1.0;
            members
                .iter()
                .filter(|member| is_near(&member.track))
                .map(|member| member.camera)
                .collect()
        };
        Self {
            start,
            end: gap_model.filter.before(track, track.times.len() - 1, fragments[last].noise),
            last,
            start_cameras: cameras_at(track.start()),
            end_cameras: cameras_at(track.end()),
        }
    }
}

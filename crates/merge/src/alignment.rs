//! The clock offset and position bias of each camera, as far as they are known.

use flaneur_base::{Vec2, median};
use foldhash::HashMap;
use serde::Serialize;

use crate::fragment::Fragment;

/// Until the disagreement of two cameras is measured, it is assumed to be this many metres.
pub(crate) const FIRST_DISAGREEMENT: f64 = 0.12;
/// It is never assumed to be less than this.
pub(crate) const LEAST_DISAGREEMENT: f64 = 0.04;
/// An offset is called unsure if its standard error is more than this many seconds.
pub(crate) const UNKNOWN_OFFSET: f64 = 0.3;
/// An offset above this many seconds is accepted only if its standard error is within
/// `UNKNOWN_OFFSET`.
pub(crate) const SMALL_OFFSET: f64 = 2.0;
/// A bias is called unsure if its standard error is more than this many metres.
const UNKNOWN_BIAS: f64 = 0.11;

/// What a camera adds to true times and positions.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Shift {
    /// The seconds that its clock is ahead.
    pub offset: f64,
    /// The metres that its positions are off.
    pub bias: Vec2,
}

impl Shift {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self { offset: self.offset + other.offset, bias: self.bias + other.bias }
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        Self { offset: self.offset - other.offset, bias: self.bias - other.bias }
    }
}

pub(crate) struct Alignment {
    /// The shift of each camera, which has been subtracted from its fragments.
    pub shifts: Vec<Shift>,
    /// The standard errors of the shifts.
    pub errors: Vec<Shift>,
    /// For each pair of cameras, the variance of the difference between their positions along one
    /// axis. It leaves out the jitter, which is each camera's own noise.
    pub disagreements: HashMap<[usize; 2], f64>,
    pub moves_clocks: bool,
}

/// What was found out about one camera.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CameraFit {
    pub name: String,
    pub fragments: usize,
    /// The seconds that its clock is ahead of the first camera's. They were subtracted from its
    /// times.
    pub clock_offset: f64,
    /// The offset's standard error, or `None` if the data do not determine the offset.
    pub clock_offset_error: Option<f64>,
    /// The metres by which its positions differ from the first camera's positions. They were
    /// subtracted from its positions.
    pub bias: [f64; 2],
    pub bias_error: Option<f64>,
    /// The deviation of a position along one axis, in metres.
    pub jitter: f64,
}

impl Alignment {
    /// Returns an alignment in which no camera is shifted.
    pub fn unshifted(cameras: usize, max_offset: f64) -> Self {
        let zeros = vec![Shift::default(); cameras];
        Self {
            shifts: zeros.clone(),
            errors: zeros,
            disagreements: HashMap::default(),
            moves_clocks: max_offset > 0.0,
        }
    }

    pub fn offset(&self, camera: usize) -> f64 {
        self.shifts[camera].offset
    }

    pub fn bias(&self, camera: usize) -> Vec2 {
        self.shifts[camera].bias
    }

    /// Returns how much cameras `a` and `b` disagree beyond their jitter, as a variance along one
    /// axis.
    pub fn disagreement(&self, a: usize, b: usize) -> f64 {
        let unmeasured = if a == b { LEAST_DISAGREEMENT } else { FIRST_DISAGREEMENT };
        self.disagreements.get(&[a.min(b), a.max(b)]).copied().unwrap_or(unmeasured * unmeasured)
    }

    /// Returns what was found out about each camera. `fragments` are in order of camera.
    pub fn report(&self, names: Vec<String>, fragments: &[Fragment]) -> Vec<CameraFit> {
        let by_camera = names.into_iter().zip(fragments.chunk_by(|a, b| a.camera == b.camera));
        let mut fits = Vec::new();
        for (camera, (name, seen)) in by_camera.enumerate() {
            let (shift, error) = (self.shifts[camera], self.errors[camera]);
            let mut jitters = Vec::from_iter(seen.iter().map(|fragment| fragment.noise.sqrt()));
            fits.push(CameraFit {
                name,
                // The parts of a track that was cut count as one.
                fragments: seen.iter().filter(|fragment| !fragment.follows).count(),
                clock_offset: shift.offset,
                clock_offset_error: Some(error.offset).filter(|&error| error < UNKNOWN_OFFSET),
                bias: shift.bias.into(),
                bias_error: Some(error.bias.max_element()).filter(|&error| error < UNKNOWN_BIAS),
                jitter: median(&mut jitters).unwrap_or(0.0),
            });
        }
        fits
    }

    /// Stores new shifts and subtracts them from the fragments. The old shifts are undone. The
    /// shifts are rounded to a millisecond and a millimetre.
    pub fn apply(&mut self, shifts: Vec<Shift>, fragments: &mut [Fragment]) {
        // Adding zero turns -0.0 into 0.0.
        let rounded = |value: f64| (value * 1e3).round() / 1e3 + 0.0;
        let shifts: Vec<_> = shifts
            .iter()
            .map(|shift| Shift { offset: rounded(shift.offset), bias: shift.bias.map(rounded) })
            .collect();
        for Fragment { camera, track, .. } in fragments {
            let (new, old) = (shifts[*camera], self.shifts[*camera]);
            track.times.iter_mut().for_each(|time| *time -= new.offset - old.offset);
            track.points.iter_mut().for_each(|point| *point -= new.bias - old.bias);
        }
        self.shifts = shifts;
    }
}

//! Estimates each camera's clock offset and position bias, against the first camera.
//!
//! A search over pairs of cameras finds them roughly. Least squares over all joins then refines them.

mod refine;
mod search;
mod sightings;
mod solve;
mod vote;

use flaneur_base::Vec2;
use foldhash::HashMap;
use serde::Serialize;

use crate::fragment::Fragment;

/// Until two cameras' disagreement is measured, it is taken for this many metres.
const FIRST_DOUBT: f64 = 0.12;
/// It is never taken for less.
const LEAST_DOUBT: f64 = 0.04;
/// An offset with a larger standard error, in seconds, is called unsure.
const UNKNOWN_OFFSET: f64 = 0.3;
/// A larger offset, in seconds, is taken only if its error is below that.
const SMALL_OFFSET: f64 = 2.0;
/// A bias with a larger standard error, in metres, is called unsure too.
const UNKNOWN_BIAS: f64 = 0.11;

/// What a camera adds to true times and positions.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Shift {
    offset: f64,
    bias: Vec2,
}

impl Shift {
    fn plus(self, other: Self) -> Self {
        Self { offset: self.offset + other.offset, bias: self.bias + other.bias }
    }

    fn minus(self, other: Self) -> Self {
        Self { offset: self.offset - other.offset, bias: self.bias - other.bias }
    }
}

pub(crate) struct Alignment {
    /// As taken off the fragments so far.
    shifts: Vec<Shift>,
    /// The standard errors of those.
    errors: Vec<Shift>,
    /// The variance of two cameras' disagreement along one axis, beyond their jitter.
    doubts: HashMap<[usize; 2], f64>,
    moves_clocks: bool,
}

/// What was found out about one camera.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CameraFit {
    pub name: String,
    pub fragments: usize,
    /// Seconds ahead of the first camera, as taken off its times.
    pub clock_offset: f64,
    /// Nothing if the data do not tell the offset.
    pub clock_offset_error: Option<f64>,
    /// Metres off the first camera, as taken off its positions.
    pub bias: [f64; 2],
    pub bias_error: Option<f64>,
    /// The deviation of a position along one axis, in metres.
    pub jitter: f64,
}

impl Alignment {
    fn none(cameras: usize, max_offset: f64) -> Self {
        let none = vec![Shift::default(); cameras];
        Self {
            shifts: none.clone(),
            errors: none,
            doubts: HashMap::default(),
            moves_clocks: max_offset > 0.0,
        }
    }

    pub fn offset(&self, camera: usize) -> f64 {
        self.shifts[camera].offset
    }

    pub fn bias(&self, camera: usize) -> Vec2 {
        self.shifts[camera].bias
    }

    pub fn doubt(&self, a: usize, b: usize) -> f64 {
        let unmeasured = if a == b { LEAST_DOUBT } else { FIRST_DOUBT };
        self.doubts.get(&[a.min(b), a.max(b)]).copied().unwrap_or(unmeasured * unmeasured)
    }

    pub fn report(&self, names: Vec<String>, fragments: &[Fragment]) -> Vec<CameraFit> {
        let cameras = names.into_iter().zip(fragments.chunk_by(|a, b| a.camera == b.camera));
        let fit =
            |((name, own), (shift, error)): ((String, &[Fragment]), (&Shift, &Shift))| CameraFit {
                name,
                fragments: own.iter().filter(|fragment| !fragment.follows).count(),
                clock_offset: shift.offset,
                clock_offset_error: Some(error.offset).filter(|&error| error < UNKNOWN_OFFSET),
                bias: shift.bias.into(),
                bias_error: Some(error.bias.max_element()).filter(|&error| error < UNKNOWN_BIAS),
                jitter: flaneur_base::median(
                    &mut own.iter().map(|own| own.noise.sqrt()).collect::<Vec<_>>(),
                )
                .unwrap_or(0.0),
            };
        cameras.zip(self.shifts.iter().zip(&self.errors)).map(fit).collect()
    }

    /// Takes new shifts off the fragments in place of the present ones, to a millisecond and a
    /// millimetre.
    fn apply(&mut self, shifts: Vec<Shift>, fragments: &mut [Fragment]) {
        let rounded = |value: f64| (value * 1e3).round() / 1e3 + 0.0;
        let shifts: Vec<_> = shifts
            .iter()
            .map(|own| Shift { offset: rounded(own.offset), bias: own.bias.map(rounded) })
            .collect();
        for Fragment { camera, track, .. } in fragments {
            let (new, old) = (shifts[*camera], self.shifts[*camera]);
            track.times.iter_mut().for_each(|time| *time -= new.offset - old.offset);
            track.points.iter_mut().for_each(|point| *point -= new.bias - old.bias);
        }
        self.shifts = shifts;
    }
}

/// That one person was seen by two cameras: the second's position less the first's, while they
/// moved at `velocity`. Shifts explain it as `bias - velocity * offset`.
#[derive(Debug, Clone, Copy)]
struct Difference {
    offset: Vec2,
    velocity: Vec2,
    variance: f64,
    weight: f64,
}

impl Difference {
    /// What is left if the second camera has `shift` against the first.
    fn miss(&self, shift: Shift) -> Vec2 {
        self.offset - (shift.bias - self.velocity * shift.offset)
    }

    /// For each axis, how the difference grows with the offset and the two parts of the bias.
    fn slopes(&self) -> [glam::DVec3; 2] {
        [glam::dvec3(-self.velocity.x, 1.0, 0.0), glam::dvec3(-self.velocity.y, 0.0, 1.0)]
    }

    /// Adds this to the normal equations for a change of `shift`.
    fn add_to(&self, (matrix, vector): &mut (glam::DMat3, glam::DVec3), shift: Shift, weight: f64) {
        for (slope, miss) in self.slopes().into_iter().zip(self.miss(shift).to_array()) {
            *matrix +=
                glam::DMat3::from_cols(slope * slope.x, slope * slope.y, slope * slope.z) * weight;
            *vector += slope * miss * weight;
        }
    }
}

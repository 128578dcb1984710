//! One camera of a rig, once its entry has been checked.

use flaneur_tracks::Projection;
use serde::Serialize;

#[derive(Debug, Clone)]
pub(crate) struct RigCamera {
    /// An entry without a name stands for every camera that no other entry names.
    pub name: Option<String>,
    pub projection: Option<Projection>,
    /// Whether the calibration leaves open which side of the horizon is the ground. The positions
    /// in the tracks then decide it.
    pub needs_facing: bool,
    pub fps: Option<f64>,
    /// How many seconds the camera's clock is ahead.
    pub clock_offset: f64,
    pub residual: Option<Residual>,
}

/// The error of a homography that was fitted to pairs of a pixel and a ground point. It measures
/// how far each mapped pixel is from its ground point, in metres.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Residual {
    pub camera: Option<String>,
    pub points: usize,
    pub rms: f64,
    pub worst: f64,
    /// The number of the point with the largest error, counted from 1.
    pub worst_point: usize,
}

impl Residual {
    /// Summarises the distances by which the points are missed, and converts them to metres.
    pub(super) fn of(camera: Option<String>, misses: &[f64], metres_per_unit: f64) -> Self {
        let worst_index =
            (0..misses.len()).max_by(|&a, &b| misses[a].total_cmp(&misses[b])).unwrap_or(0);
        let mean_square = misses.iter().map(|miss| miss * miss).sum::<f64>() / misses.len() as f64;
        Self {
            camera,
            points: misses.len(),
            rms: mean_square.sqrt() * metres_per_unit,
            worst: misses[worst_index] * metres_per_unit,
            worst_point: worst_index + 1,
        }
    }
}

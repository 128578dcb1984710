//! One `[[camera]]` of a rig file.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Vec2, in_range};
use flaneur_tracks::{Homography, Lens, MAX_TIME, Projection};
use serde::Deserialize;

use super::camera::{Residual, RigCamera};
use super::opencv::{self, Pose};
use crate::unit::{FRAME_RATES, SCALES, Unit};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CameraEntry {
    name: Option<Name>,
    scale: Option<ScaleFactors>,
    homography: Option<[[f64; 3]; 3]>,
    /// Each point is a column and a row in the image, and then x and y on the ground.
    points: Option<Vec<[f64; 4]>>,
    matrix: Option<[[f64; 3]; 3]>,
    distortion: Option<Vec<f64>>,
    intrinsics: Option<PathBuf>,
    rvec: Option<[f64; 3]>,
    tvec: Option<[f64; 3]>,
    extrinsics: Option<PathBuf>,
    /// The unit of all lengths on the ground.
    unit: Option<Unit>,
    fps: Option<f64>,
    clock_offset: Option<f64>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a name is text or a whole number")]
enum Name {
    Text(String),
    Number(i64),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a scale is a number, or one for x and one for y")]
enum ScaleFactors {
    Both(f64),
    Each([f64; 2]),
}

impl CameraEntry {
    /// Checks the entry, and builds its map from pixels to the ground if it gives one. The files
    /// that it names are relative to the folder `home`.
    pub fn camera(&self, home: &Path) -> Result<RigCamera> {
        let name = self.name.as_ref().map(|name| match name {
            Name::Text(text) => text.clone(),
            Name::Number(number) => number.to_string(),
        });
        let (lens, pose) = (self.lens(home)?, self.pose(home)?);
        let metres_per_unit = self.unit.unwrap_or(Unit::Metres).in_metres(1.0);
        let mut residual = None;
        let homography = match (&self.scale, self.homography, &self.points, pose) {
            // An entry may give no calibration at all, for example only a frame rate.
            (None, None, None, None) if lens.is_none() && self.unit.is_none() => None,
            (Some(scale), None, None, None) => Some(scale.homography()?),
            (None, Some(rows), None, None) => Some(Homography::from_rows(rows)?),
            (None, None, Some(points), None) => {
                let (fitted, misses) = fit(points, lens.as_ref())?;
                residual = Some(Residual::of(name.clone(), &misses, metres_per_unit));
                Some(fitted)
            }
            (None, None, None, Some(Pose { rotation, translation })) => {
                let lens = lens.as_ref().ok_or_else(|| {
                    Error::new(
                        "the camera has a pose but no matrix",
                        "add `matrix` or `intrinsics`",
                    )
                })?;
                Some(Homography::from_pose(lens, rotation, translation)?)
            }
            _ => {
                let remedy = "give one of `scale`, `homography`, `points`, or a pose (`rvec` and `tvec`, or `extrinsics`)";
                return Err(Error::new("the camera needs exactly one way to the ground", remedy));
            }
        };
        Ok(RigCamera {
            name,
            projection: homography.map(|homography| Projection {
                lens,
                homography: homography.times(metres_per_unit),
            }),
            needs_facing: self.homography.is_some(),
            fps: self.fps.map(|fps| in_range("`fps`", fps, FRAME_RATES)).transpose()?,
            clock_offset: in_range(
                "`clock_offset`",
                self.clock_offset.unwrap_or(0.0),
                -MAX_TIME..=MAX_TIME,
            )?,
            residual,
        })
    }

    /// The lens that the entry gives as numbers or as an OpenCV file, if it gives one.
    fn lens(&self, home: &Path) -> Result<Option<Lens>> {
        match (self.matrix, &self.distortion, &self.intrinsics) {
            (None, None, None) => Ok(None),
            (Some(rows), terms, None) => Lens::new(rows, terms.as_deref().unwrap_or(&[])).map(Some),
            (None, None, Some(file)) => {
                opencv::lens(&flaneur_base::located(home, file.as_ref())?).map(Some)
            }
            _ => Err(Error::new(
                "the lens is given twice, or in part",
                "give either `matrix` with any `distortion`, or `intrinsics`",
            )),
        }
    }

    /// The pose that the entry gives as numbers or as an OpenCV file, if it gives one.
    fn pose(&self, home: &Path) -> Result<Option<Pose>> {
        match (self.rvec, self.tvec, &self.extrinsics) {
            (None, None, None) => Ok(None),
            (Some(rotation), Some(translation), None) => Ok(Some(Pose { rotation, translation })),
            (None, None, Some(file)) => {
                opencv::pose(&flaneur_base::located(home, file.as_ref())?).map(Some)
            }
            _ => Err(Error::new(
                "the pose is given twice, or in part",
                "give either `rvec` and `tvec`, or `extrinsics`",
            )),
        }
    }
}

impl ScaleFactors {
    fn homography(&self) -> Result<Homography> {
        let factors = match *self {
            Self::Both(factor) => [factor; 2],
            Self::Each(factors) => factors,
        };
        // A negative factor mirrors its axis.
        for factor in factors {
            in_range("`scale`", factor.abs(), SCALES)?;
        }
        Ok(Homography::scale(factors.into()))
    }
}

/// Fits a homography to point pairs. Also returns the distance by which it misses each point.
fn fit(points: &[[f64; 4]], lens: Option<&Lens>) -> Result<(Homography, Vec<f64>)> {
    let undistorted_pair = |&[u, v, x, y]: &[f64; 4]| {
        let pixel = match lens {
            Some(lens) => lens.undistort(Vec2::new(u, v)),
            None => Some(Vec2::new(u, v)),
        };
        let Some(pixel) = pixel else {
            let cause = format!("the distortion cannot be undone at the pixel ({u}, {v})");
            return Err(Error::new(cause, "leave that point out"));
        };
        Ok((pixel, Vec2::new(x, y)))
    };
    let pairs = points.iter().map(undistorted_pair).collect::<Result<Vec<_>>>()?;
    let fitted = Homography::fit(&pairs)?;
    let miss = |&(pixel, place): &(Vec2, Vec2)| Some(fitted.apply(pixel)?.distance(place));
    Ok((fitted, pairs.iter().filter_map(miss).collect()))
}

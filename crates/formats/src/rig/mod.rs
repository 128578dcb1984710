//! The rig file: for each camera, how its pixels become metres and its frames seconds.

mod entry;
mod opencv;

use std::path::Path;

use flaneur_base::{Error, Result, quote};
use flaneur_tracks::Projection;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::Toml;
use entry::Entry;

const VERSION: u32 = 1;
const LAYOUT: &str = "write `version = 1`, then a [[camera]] table with a `name` and one of `scale`, \
                      `homography`, `points` or an OpenCV calibration";

#[derive(Debug, Clone)]
pub struct Rig {
    pub(crate) cameras: Vec<RigCamera>,
}

#[derive(Debug, Clone)]
pub(crate) struct RigCamera {
    /// Without a name, it stands for every camera that is not named.
    pub name: Option<String>,
    pub projection: Option<Projection>,
    /// Whether the data must tell which side of the horizon is the ground.
    pub needs_facing: bool,
    pub fps: Option<f64>,
    /// How many seconds its clock is ahead.
    pub clock_offset: f64,
    pub residual: Option<Residual>,
}

/// How far the homography of a camera's point pairs misses them, in metres.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Residual {
    pub camera: Option<String>,
    pub points: usize,
    pub rms: f64,
    pub worst: f64,
    /// Counted from 1.
    pub worst_point: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Raw {
    #[serde(rename = "version")]
    _version: u32,
    camera: Vec<Spanned<Entry>>,
}

impl Rig {
    pub fn read(path: &Path) -> Result<Self> {
        let file = Toml::read(path, "rig", VERSION, LAYOUT)?;
        let mut cameras = Vec::<RigCamera>::new();
        for entry in file.parse::<Raw>()?.camera {
            let blame =
                |error: Error| error.in_file(path).at_line(file.line_of(entry.span().start));
            let camera = entry.get_ref().camera(path.parent().unwrap_or(Path::new("")));
            let camera = camera.map_err(|e| if e.file().is_some() { e } else { blame(e) })?;
            if cameras.iter().any(|other| other.name == camera.name) {
                let name = camera.name.as_deref().map_or("without a name".into(), quote);
                let cause = format!("there is a camera {name} already");
                return Err(blame(Error::new(cause, "give each camera its own name")));
            }
            cameras.push(camera);
        }
        Ok(Self { cameras })
    }

    pub fn residuals(&self) -> Vec<Residual> {
        self.cameras.iter().filter_map(|camera| camera.residual.clone()).collect()
    }

    pub(crate) fn has_projection(&self) -> bool {
        self.cameras.iter().any(|camera| camera.projection.is_some())
    }

    pub(crate) fn camera(&self, name: &str) -> Option<&RigCamera> {
        let with = |name| self.cameras.iter().find(|camera| camera.name.as_deref() == name);
        with(Some(name)).or_else(|| with(None))
    }
}

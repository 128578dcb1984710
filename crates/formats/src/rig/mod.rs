//! The rig file: for each camera, how its pixels become metres and its frames seconds.

mod camera;
mod entry;
mod opencv;

use std::path::Path;

use flaneur_base::{Error, Result, quote};
use serde::Deserialize;
use toml::Spanned;

use crate::toml_file::Toml;
pub use camera::Residual;
pub(crate) use camera::RigCamera;
use entry::CameraEntry;

const VERSION: u32 = 1;
const REMEDY: &str = "write `version = 1`, then a [[camera]] table with a `name` and one of `scale`, \
                      `homography`, `points` or an OpenCV calibration";

/// The cameras of a site, with their calibrations.
#[derive(Debug, Clone)]
pub struct Rig {
    pub(crate) cameras: Vec<RigCamera>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RigFile {
    #[serde(rename = "version")]
    _version: u32,
    camera: Vec<Spanned<CameraEntry>>,
}

impl Rig {
    /// Reads a rig file, and checks each camera and that no two share a name.
    pub fn read(path: &Path) -> Result<Self> {
        let file = Toml::read(path, "rig", VERSION, REMEDY)?;
        let mut cameras = Vec::<RigCamera>::new();
        for entry in file.parse::<RigFile>()?.camera {
            let at_entry =
                |error: Error| error.in_file(path).at_line(file.line_of(entry.span().start));
            let camera = entry.get_ref().camera(path.parent().unwrap_or(Path::new("")));
            // An error in a calibration file names that file already.
            let camera = camera.map_err(|e| if e.file().is_some() { e } else { at_entry(e) })?;
            if cameras.iter().any(|other| other.name == camera.name) {
                let name = camera.name.as_deref().map_or("without a name".into(), quote);
                let cause = format!("there is a camera {name} already");
                return Err(at_entry(Error::new(cause, "give each camera its own name")));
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

    /// The entry for a camera: the one of that name, or else the one without a name.
    pub(crate) fn camera(&self, name: &str) -> Option<&RigCamera> {
        let with = |name| self.cameras.iter().find(|camera| camera.name.as_deref() == name);
        with(Some(name)).or_else(|| with(None))
    }
}

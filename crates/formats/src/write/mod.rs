//! Writes tracks, in the format that the extension names.

mod frames;
mod geojson;
mod jupedsim;
mod pedpy;
mod table;
mod trajnetpp;

use std::io;
use std::path::Path;

use flaneur_base::{Error, Output, Result};
use flaneur_geometry::Floor;
use flaneur_tracks::Tracks;

pub use table::{Layout, TrackWriter, write_cameras};

use crate::output_extension;
use flaneur_geometry::UtmZone;
use frames::Frames;

pub const EXTENSIONS: &[&str] = &["parquet", "csv", "txt", "sqlite", "geojson", "ndjson"];

/// What some formats hold beside the tracks.
#[derive(Debug, Clone, Copy, Default)]
pub struct Setting<'a> {
    /// For the formats that count frames. Without it, the tracks' own rate.
    pub fps: Option<f64>,
    pub floor: Option<&'a Floor>,
    /// Where on earth the metres are.
    pub zone: Option<UtmZone>,
}

/// Gives notes on what the format made it change.
pub fn write_tracks(path: &Path, table: &Tracks, setting: Setting) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    let extension = output_extension(path, EXTENSIONS)?;
    let mut frames =
        |usual: Option<f64>, origin| Frames::of(table, setting.fps.or(usual), origin, &mut notes);
    match extension {
        "txt" => as_text(path, &frames(None, frames::Origin::Clock)?, pedpy::write),
        "ndjson" => {
            as_text(path, &frames(Some(trajnetpp::FPS), frames::Origin::Clock)?, trajnetpp::write)
        }
        "sqlite" => jupedsim::write(path, &frames(None, frames::Origin::FirstRow)?, setting.floor),
        "geojson" => {
            let local = "GeoJSON readers expect degrees, and this file holds the floor's metres";
            notes.extend(setting.zone.is_none().then(|| local.into()));
            as_text(path, table, |output, table| geojson::write(output, table, setting.zone))
        }
        _ => return table::write(path, table).map(|()| notes),
    }?;
    notes.extend(
        (!table.labels.is_empty())
            .then(|| "this format has no place for gaits, states or kinds".into()),
    );
    Ok(notes)
}

fn as_text<T>(
    path: &Path,
    content: &T,
    write: impl Fn(&mut Output, &T) -> io::Result<()>,
) -> Result<()> {
    let mut output = Output::create(path)?;
    write(&mut output, content).map_err(|e| Error::writing(path, e))?;
    output.commit()
}

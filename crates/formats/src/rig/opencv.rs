//! Calibrations in the XML of OpenCV's `FileStorage`.

use std::path::Path;

use flaneur_base::{Error, Result, read_text};
use flaneur_tracks::Lens;

use crate::text::number;
use crate::xml;

const MAX_BYTES: u64 = 16 << 20;

/// Where a camera stands, as OpenCV's rotation vector and translation.
pub(super) struct Pose {
    pub rotation: [f64; 3],
    pub translation: [f64; 3],
}

pub(super) fn lens(path: &Path) -> Result<Lens> {
    let matrix: [f64; 9] = read_array(path, &["camera_matrix", "cameraMatrix", "K", "mtx"])?;
    let names = ["distortion_coefficients", "distCoeffs", "dist_coeffs", "D", "dist"];
    let rows = [0, 3, 6].map(|start| [0, 1, 2].map(|column| matrix[start + column]));
    Lens::new(rows, &read_numbers(path, &names)?).map_err(|e| e.in_file(path))
}

pub(super) fn pose(path: &Path) -> Result<Pose> {
    Ok(Pose { rotation: read_array(path, &["rvec"])?, translation: read_array(path, &["tvec"])? })
}

/// Reads the element with one of `names`, and fails unless it has exactly `N` numbers.
fn read_array<const N: usize>(path: &Path, names: &[&str]) -> Result<[f64; N]> {
    read_numbers(path, names)?.try_into().map_err(|found: Vec<f64>| {
        let cause = format!("<{}> has {} numbers in place of {N}", names[0], found.len());
        Error::new(cause, "save the calibration again").in_file(path)
    })
}

/// Reads the numbers of the element with one of `names`, from its text or from its `<data>`.
fn read_numbers(path: &Path, names: &[&str]) -> Result<Vec<f64>> {
    let text = read_text(path, "an OpenCV calibration in XML", MAX_BYTES)?.content;
    let read = || -> Result<Vec<f64>> {
        let document = xml::parse(&text)?;
        let element = document.descendants().find(|node| names.contains(&node.tag_name().name()));
        let element = element.ok_or_else(|| {
            let remedy = "name OpenCV's XML file, or write the numbers into the rig";
            Error::new(format!("there is no <{}>", names[0]), remedy)
        })?;
        let data = xml::children(element, "data").next().unwrap_or(element);
        data.text().unwrap_or("").split_whitespace().map(|word| number(word, names[0])).collect()
    };
    read().map_err(|e| e.in_file(path))
}

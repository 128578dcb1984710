//! Reads the features of a layout's files.

use std::path::PathBuf;

use flaneur_base::Result;
use flaneur_geometry::area;
use flaneur_site::{Feature, GeometryType, read_layer};

use super::feature::{LayoutRole, role_of};

/// An entrance may be this many metres from where it belongs, and a line may run this far past the
/// line that it should end on.
pub(super) const DRAWING_TOLERANCE: f64 = 3.0;

/// The features of one or more files, each with its role. They make a boundary, a layout or a plan
/// of shops.
#[derive(Debug)]
pub struct Drawing {
    pub(super) features: Vec<(LayoutRole, Feature)>,
    pub(super) epsg: Option<u32>,
    /// The first file, which errors name.
    pub(super) path: PathBuf,
}

impl Drawing {
    /// Reads GeoJSON files or shapefiles. A floor in another format gives a boundary and its doors.
    /// If no feature has the role of the boundary, the largest polygon gets that role.
    pub fn read(paths: &[PathBuf], notes: &mut Vec<String>) -> Result<Self> {
        let mut drawing = Self { features: Vec::new(), epsg: None, path: paths[0].clone() };
        for path in paths {
            let layer = match read_layer(path, notes)? {
                Some(layer) => layer,
                None => flaneur_site::read_site(path, None, notes)?.to_layer(),
            };
            drawing.epsg = drawing.epsg.or(layer.epsg);
            for feature in layer
                .features
                .into_iter()
                .filter(|feature| feature.parts.iter().any(|part| !part.is_empty()))
            {
                drawing.features.push((role_of(&feature).map_err(|e| e.in_file(path))?, feature));
            }
        }
        let lacks_boundary = drawing.with_role(LayoutRole::Boundary).next().is_none();
        if lacks_boundary {
            let largest_area = |feature: &Feature| {
                feature.parts.iter().map(|ring| area(ring).abs()).fold(0.0, f64::max)
            };
            let areas = drawing
                .features
                .iter_mut()
                .filter(|(_, feature)| feature.form == GeometryType::Area);
            if let Some((role, _)) =
                areas.max_by(|(_, a), (_, b)| largest_area(a).total_cmp(&largest_area(b)))
            {
                *role = LayoutRole::Boundary;
            }
        }
        Ok(drawing)
    }

    pub(super) fn with_role(&self, wanted: LayoutRole) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(move |(role, _)| *role == wanted).map(|(_, feature)| feature)
    }
}

//! `flaneur layout export`

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, write_file};
use flaneur_formats::output_extension;
use flaneur_geometry::Planner;
use flaneur_grid::{Cell, Picture};
use flaneur_scenario::{Overrides, Scenario};
use flaneur_site::encode_image;
use serde_json::json;

use crate::commands::Stage;
use crate::{Model, Summary};

const PICTURES: &[&str] = &["png", "bmp"];

layout_command! {
    /// Write a layout as a scenario, or as maps for the grid model.
    #[command(after_help = "Examples:\n  \
        flaneur layout export layout.geojson -o mall.toml\n  \
        flaneur layout export layout.geojson --features features.png -o map.png")]
    pub struct ExportLayout {
        /// A layout or a plan of shops, as GeoJSON or as shapefiles
        #[arg(required = true)]
        #[serde(deserialize_with = "crate::commands::one_or_more")]
        input: Vec<PathBuf>,
        /// A scenario (.toml), or the grid model's layout (.png or .bmp)
        #[arg(short, long)]
        output: PathBuf,
        /// With a picture, the second one to write
        #[arg(long, value_name = "FILE")]
        features: Option<PathBuf>,
        /// The scenario's motion model [default: orca]
        #[arg(long)]
        model: Option<Model>,
    }
}

impl ExportLayout {
    /// Reads the layout `input`, and writes the scenario or the picture `output`.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { input: vec![input.into()], output: output.into(), ..Self::blank() }
    }

    setters! {
        /// The picture of the grid's entrances and attractors. It is needed if the output is a
        /// picture.
        features: impl Into<PathBuf>,
        /// The scenario's motion model.
        model: Model,
    }
}

impl Stage for ExportLayout {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.input.iter_mut().chain(&mut self.brief).collect(), Some(&mut self.output))
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.features.as_mut()
    }

    fn check(&self) -> Result<()> {
        let is_picture = output_extension(&self.output, &["toml", "png", "bmp"])? != "toml";
        self.features.iter().try_for_each(|path| output_extension(path, PICTURES).map(drop))?;
        let has_second_picture = self.features.is_some();
        let has_continuous_model = self.model.is_some_and(|model| model != Model::Grid);
        if is_picture != has_second_picture || (is_picture && has_continuous_model) {
            let remedy =
                "give -o a picture and --features another, or -o a .toml file and perhaps --model";
            return Err(Error::new("the export is either two pictures or one scenario", remedy));
        }
        self.inputs().check()
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let (layout, brief) = self.inputs().read_whole(&mut notes)?;
        let writes_pictures = self.features.is_some();
        let default_model = if writes_pictures { Model::Grid } else { Model::Orca };
        let model = self.model.unwrap_or(default_model).spec();
        let scenario = Scenario::of_layout(&layout, &brief, model)?;
        // A scenario that would not run is refused here, where the error can still name the layout.
        let blame_layout = |e: Error| {
            Error::new(
                format!("its scenario would not run: {}", e.marked_cause()),
                "widen the paths and the sites there",
            )
            .in_file(&self.input[0])
        };
        let loaded = scenario.load(&mut notes).map_err(blame_layout)?;
        let map = if loaded.is_for_grid() {
            Some(loaded.mall(&mut notes).map_err(blame_layout)?.map)
        } else {
            let planner = Planner::new(&loaded.site().floor);
            loaded.check(&planner, Overrides::default(), &mut notes).map_err(blame_layout)?;
            None
        };
        let run_arguments = match map.zip(self.features.as_ref()) {
            Some((map, features)) => {
                let [walls, painted] = map.pictures();
                // Both pictures are encoded before either is written, so that an error in encoding
                // leaves no file behind.
                let walls_bytes = encode_picture(&walls, &self.output)?;
                let features_bytes = encode_picture(&painted, features)?;
                write_file(&self.output, &walls_bytes)?;
                write_file(features, &features_bytes)?;
                format!(
                    "--map {} --features {} --visitors {}",
                    self.output.display(),
                    features.display(),
                    brief.shoppers
                )
            }
            None => {
                write_file(&self.output, loaded.to_toml()?.as_bytes())?;
                self.output.display().to_string()
            }
        };
        let figures =
            json!({"area": loaded.site().floor.area(), "zones": loaded.site().places.zones.len()});
        Ok(Summary::new(
            format!("Simulate it with `flaneur sim run {run_arguments} -o tracks.parquet`."),
            notes,
            figures,
        ))
    }
}

/// Encodes a picture as an image file. The rows of an image run from the top down, so y is flipped.
fn encode_picture(picture: &Picture, path: &Path) -> Result<Vec<u8>> {
    let size = picture.size();
    encode_image(path, size.as_uvec2().into(), |x, y| {
        picture[Cell::new(x as i32, size.y - 1 - y as i32)]
    })
}

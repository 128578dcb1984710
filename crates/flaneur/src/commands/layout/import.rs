//! `flaneur layout import`

use std::path::PathBuf;

use flaneur_base::{Result, counted, write_file};
use flaneur_design::to_geojson;
use flaneur_formats::output_extension;
use flaneur_report::layout_plan;
use serde_json::json;

use crate::Summary;
use crate::commands::{Stage, file_name};

const EXTENSIONS: &[&str] = &["geojson", "svg"];

layout_command! {
    /// Make a layout of a plan of shops or of drawn lines, to look at or to edit.
    #[command(after_help = "Example:\n  flaneur layout import shops.geojson --type wc=toilet -o layout.geojson")]
    pub struct ImportLayout {
        /// GeoJSON, or shapefiles: a boundary, with the outlines of its shops or with its paths
        #[arg(required = true)]
        #[serde(deserialize_with = "crate::commands::one_or_more")]
        input: Vec<PathBuf>,
        /// The layout (.geojson), or its drawing (.svg)
        #[arg(short, long)]
        output: PathBuf,
    }
}

impl ImportLayout {
    /// Reads the plan `input`, and writes the layout or the drawing `output`.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { input: vec![input.into()], output: output.into(), ..Self::blank() }
    }
}

impl Stage for ImportLayout {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.input.iter_mut().chain(&mut self.brief).collect(), Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, EXTENSIONS).and(self.inputs().check())
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let (layout, brief) = self.inputs().read_whole(&mut notes)?;
        let content = match output_extension(&self.output, EXTENSIONS)? {
            "svg" => layout_plan(&file_name(&self.input[0]), &layout, &brief).to_svg(),
            _ => to_geojson(&layout, &brief),
        };
        write_file(&self.output, content.as_bytes())?;
        // Only the lines that are paths have a width.
        let path_length: f64 = layout
            .lines()
            .filter(|(_, kind)| kind.width().is_some())
            .map(|([from, to], _)| from.distance(to))
            .sum();
        let area = layout.area();
        let plots = layout.plots.len();
        let entrances = layout.entrances().count();
        let text = format!(
            "The layout has {area:.0} m², {}, {path_length:.0} m of paths and {}.",
            counted(plots, "site"),
            counted(entrances, "entrance")
        );
        let figures = json!({"area": area, "sites": plots, "site_ratio": layout.plot_share(), "path_length": path_length, "entrances": entrances});
        Ok(Summary::new(text, notes, figures))
    }
}

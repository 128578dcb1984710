//! The commands that make a library, extend it, and look into it.

mod add;
mod build;
mod explain;

use std::path::Path;

use flaneur_base::{Error, Result, counted, quote};
use flaneur_formats::output_extension;
use flaneur_learn::Library;
use serde_json::{Map, Value, json};

pub use add::AddToLibrary;
pub use build::BuildLibrary;
pub use explain::Explain;

/// `-o *.parquet` would otherwise replace the first file of samples.
fn check_library_name(output: &Path) -> Result<()> {
    match output_extension(output, &["parquet", "csv", "wkt", "toml"]) {
        Ok(extension) => Err(Error::new(
            format!("a library is not a .{extension} file"),
            "give it another name, such as crowd.library",
        )
        .in_file(output)),
        Err(_) => Ok(()),
    }
}

/// What a library holds, in words and as figures.
fn contents(library: &Library) -> (String, Value) {
    let (total, simulated) = (library.samples(), library.simulated_samples());
    let gaits = library.gaits().iter();
    let each = gaits.clone().map(|gait| {
        format!("{} {} at {:.2} m/s", gait.samples, quote(&gait.name), gait.typical_pace())
    });
    let text = format!(
        "{} ({} recorded, {simulated} simulated): {}",
        counted(total, "sample"),
        total - simulated,
        Vec::from_iter(each).join(", "),
    );
    let figures = json!({
        "samples": total,
        "simulated_samples": simulated,
        "gaits": Map::from_iter(gaits.map(|gait| (gait.name.clone(), gait.samples.into()))),
        "settings": library.settings(),
    });
    (text, figures)
}

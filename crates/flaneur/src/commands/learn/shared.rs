//! What the commands that write a library have in common.

use std::path::Path;

use flaneur_base::{Error, Result, counted, quote};
use flaneur_formats::output_extension;
use flaneur_learn::Library;
use serde_json::{Map, Value, json};

/// Refuses an output that has the extension of an input format. Otherwise `-o *.parquet`, which the
/// shell expands, would replace the first file of samples.
pub(super) fn check_library_name(output: &Path) -> Result<()> {
    match output_extension(output, &["parquet", "csv", "wkt", "toml"]) {
        Ok(extension) => Err(Error::new(
            format!("a library is not a .{extension} file"),
            "give it another name, such as crowd.library",
        )
        .in_file(output)),
        Err(_) => Ok(()),
    }
}

/// What a library contains, in words and as figures.
pub(super) fn describe_contents(library: &Library) -> (String, Value) {
    let (total, simulated) = (library.samples(), library.simulated_samples());
    let gaits = library.gaits().iter();
    let gait_texts = gaits.clone().map(|gait| {
        format!("{} {} at {:.2} m/s", gait.samples, quote(&gait.name), gait.typical_pace())
    });
    let text = format!(
        "{} ({} recorded, {simulated} simulated): {}",
        counted(total, "sample"),
        total - simulated,
        Vec::from_iter(gait_texts).join(", "),
    );
    let figures = json!({
        "samples": total,
        "simulated_samples": simulated,
        "gaits": Map::from_iter(gaits.map(|gait| (gait.name.clone(), gait.samples.into()))),
        "settings": library.settings(),
    });
    (text, figures)
}

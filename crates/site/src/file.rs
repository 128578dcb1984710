//! What the readers of all formats share: a limit on size, and the need for a scale.

use std::path::Path;

use flaneur_base::{Error, Result};

pub(crate) const MAX_BYTES: u64 = 64 << 20;

/// Fails if there is no scale. `unit` names what needs one, such as "pixel".
pub(crate) fn required_scale(scale: Option<f64>, unit: &str) -> Result<f64> {
    scale.ok_or_else(|| {
        let remedy = "give `scale` in a scenario's [floor], or convert it with \
                      `flaneur sim check`, giving <<scale METRES>> and <<output floor.geojson>>";
        Error::new(format!("the plan does not say how many metres a {unit} is"), remedy)
    })
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let (_, length) = flaneur_base::open_input(path)?;
    if length > MAX_BYTES {
        let cause = format!("it has over {} MB", MAX_BYTES >> 20);
        return Err(Error::new(cause, "export one storey, without its details").in_file(path));
    }
    std::fs::read(path).map_err(|e| Error::reading(path, e))
}

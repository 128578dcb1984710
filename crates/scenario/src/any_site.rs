//! A site from any file that has one.

use std::path::Path;

use flaneur_base::Result;
use flaneur_site::{Site, read_site};

use crate::loaded::LoadedScenario;
use crate::mall::read_wall_picture;
use crate::store::is_scenario;

/// Reads the site of a scenario, of a picture of the grid's walls, or of a floor plan.
pub fn read_any_site(path: &Path, notes: &mut Vec<String>) -> Result<Site> {
    if is_scenario(path) {
        return Ok(LoadedScenario::read(path, notes)?.site().clone());
    }
    read_wall_picture(path, notes)?.map_or_else(|| read_site(path, None, notes), Ok)
}

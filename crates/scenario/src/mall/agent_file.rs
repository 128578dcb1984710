//! Reads `.agent` files, the format that the grid model's authors use. Each file describes one kind
//! of visitor.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, in_range, quote, read_text};
use flaneur_grid::{MOST_KINDS, VisitorKind};

use crate::limits::GRID_PACES;

const MOST_BYTES: u64 = 1 << 16;
const REMEDY: &str = "write two lines, as in speed=3 and agility=0.5";

/// Reads one kind of visitor from each file. All kinds get the same share. `cell` is the side of a
/// cell in metres.
pub fn read_agents(paths: &[PathBuf], cell: f64) -> Result<Vec<VisitorKind>> {
    in_range("the number of <<agent>> files", paths.len(), 1..=MOST_KINDS)?;
    paths.iter().map(|path| read_agent(path, cell)).collect()
}

/// Reads one kind of visitor, which is named after the file. The file's `speed` is in cells per
/// second, and `cell` is the side of a cell in metres.
pub(super) fn read_agent(path: &Path, cell: f64) -> Result<VisitorKind> {
    let text = read_text(path, "a kind of visitor", MOST_BYTES)?.content;
    let (mut speed, mut agility) = (None::<f64>, None::<f64>);
    let mut read_line = |line: &str| {
        let (key, digits) = line.split_once(['=', ':']).unwrap_or((line, ""));
        let (key, digits) = (key.trim(), digits.trim());
        let (key, range, field) = match key.to_ascii_lowercase().as_str() {
            "speed" => ("speed", GRID_PACES.start() / cell..=GRID_PACES.end() / cell, &mut speed),
            "agility" => ("agility", 0.0..=1.0, &mut agility),
            _ => return Err(Error::new(format!("there is no key {}", quote(key)), REMEDY)),
        };
        let number: f64 = (digits.parse())
            .map_err(|_| Error::new(format!("{} is no number", quote(digits)), REMEDY))?;
        let number = in_range(key, number, range)?;
        if field.is_some() {
            return Err(Error::new(format!("`{key}` is given twice"), "remove one"));
        }
        *field = Some(number);
        Ok(())
    };
    for (line_number, line) in (1..).zip(text.lines().map(str::trim)) {
        let is_comment = line.starts_with(['#', '!']);
        if !line.is_empty() && !is_comment {
            read_line(line).map_err(|e| e.in_file(path).at_line(line_number))?;
        }
    }
    let missing = |key: &str| Error::new(format!("`{key}` is missing"), REMEDY).in_file(path);
    let speed = speed.ok_or_else(|| missing("speed"))?;
    let agility = agility.ok_or_else(|| missing("agility"))?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(VisitorKind::new(&name, speed * cell, agility))
}

//! One file for each format. A table's format is a dialect; any other has a reader of its own.

pub(super) mod delimited;
pub(super) mod edinburgh;
pub(super) mod geojson;
pub(super) mod gpx;
pub(super) mod hdf5;
pub(super) mod jupedsim;
pub(super) mod parquet;
pub(super) mod splines;
pub(super) mod trajnetpp;
pub(super) mod wildtrack;
pub(super) mod xlsx;

mod atc;
mod crowdit;
mod juelich;
mod mot;
mod obsmat;
mod pathfinder;
mod stanford;
mod supervision;
mod trajnet;
mod vadere;

use flaneur_base::Error;

use super::dialect::Dialect;
use crate::text::Head;

/// The first that fits is taken.
const DIALECTS: [fn(&Head) -> Option<Dialect>; 9] = [
    supervision::dialect,
    pathfinder::dialect,
    crowdit::dialect,
    atc::dialect,
    stanford::dialect,
    juelich::dialect,
    obsmat::dialect,
    mot::dialect,
    trajnet::dialect,
];

fn dialect_of(head: &Head) -> Option<Dialect> {
    DIALECTS.iter().find_map(|dialect| dialect(head))
}

/// An error in JSON that is `lines_before` lines into its file.
fn bad_json(error: &serde_json::Error, format: &str, lines_before: usize) -> Error {
    let text = error.to_string();
    let cause = text.split(" at line ").next().unwrap_or("").chars().take(200).collect::<String>();
    Error::new(
        format!("this is not whole {format}: {}", cause.escape_debug()),
        "copy or export the file again",
    )
    .at_line((lines_before + error.line().max(1)) as u64)
}

//! The text of the Jülich pedestrian data archive, PeTrack and PedPy: `id frame x y z`.
//!
//! Newer files give the frame rate and the unit in comments. Older ones give neither.

use flaneur_tracks::Source;

use super::trajnet::id_column;
use crate::read::dialect::Dialect;
use crate::read::units::{Length, Time};
use crate::text::{Head, as_number};

const NAME: &str = "Jülich text";

pub(super) fn dialect(head: &Head) -> Option<Dialect> {
    let rate = head.setting(&["framerate", "frame rate", "fps"]);
    let rate = rate.and_then(|text| as_number(text.trim_end_matches("fps").trim()));
    let is_named = head.is_commented && (head.has(&["frame"]) || head.has(&["fr"]));
    let dialect = match (head.is_bare_with_whole(&[0, 1]), head.width()) {
        _ if is_named => Dialect { headings: head.headings.clone(), ..Dialect::named(NAME) },
        (true, 5) if id_column(head) != Some(1) => Dialect::with_columns(NAME, "id frame x y z"),
        (true, 4) if id_column(head) == Some(0) => Dialect::with_columns(NAME, "id frame x y"),
        _ => return None,
    };
    let is_simulated =
        head.setting(&["source"]).is_some_and(|text| text == Source::Simulated.name());
    Some(Dialect {
        frames: rate.map_or(Time::Frames, Time::StatedFrames),
        length: Length::Unknown,
        source: if is_simulated { Source::Simulated } else { Source::Recorded },
        ..dialect
    })
}

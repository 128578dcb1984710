//! Pieces of the JSON that commands give as their figures.

use std::path::Path;

use flaneur_tracks::Tracks;
use serde_json::{Map, Value, json};

use super::naming::file_name;

/// Describes a file of tracks by its name, its source and its number of tracks.
pub(super) fn about(path: &Path, tracks: &Tracks) -> Value {
    json!({"file": file_name(path), "source": tracks.source, "tracks": tracks.tracks.len()})
}

/// Puts the fields of several JSON objects into one object.
pub(crate) fn joined(objects: impl IntoIterator<Item = Value>) -> Value {
    let fields = |object| match object {
        Value::Object(fields) => fields,
        _ => Map::new(),
    };
    objects.into_iter().flat_map(fields).collect::<Map<_, _>>().into()
}

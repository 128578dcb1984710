//! What the writers of all track formats share, and flaneur's track table.

pub(crate) mod frames;
pub(crate) mod options;
pub(crate) mod schema;
pub(crate) mod table;
pub(crate) mod text;

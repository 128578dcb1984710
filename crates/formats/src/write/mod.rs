//! What the writers of all track formats share, and flaneur's track table.

pub mod frames;
pub mod options;
pub mod schema;
pub mod table;
pub mod text;

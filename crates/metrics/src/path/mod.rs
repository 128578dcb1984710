//! What the measures of a single track work with: its series, their options, and a row for results.

pub(crate) mod moments;
pub(crate) mod options;
pub(crate) mod row;
pub(crate) mod series;

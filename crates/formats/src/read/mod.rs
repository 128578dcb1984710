//! What the readers of all track formats share: finding columns, gathering rows, and converting them.

mod chunk;
mod column_finder;
pub(crate) mod delimited;
pub(crate) mod dialect;
pub(crate) mod finish;
pub(crate) mod gathering;
mod position_columns;
mod row_parser;
mod speed;
mod time_columns;
pub(crate) mod typed;
pub(crate) mod units;

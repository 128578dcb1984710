//! What the readers of all track formats share: finding columns, gathering rows, and converting them.

mod chunk;
mod column_finder;
pub mod delimited;
pub mod dialect;
pub mod finish;
pub mod gathering;
mod position_columns;
mod row_parser;
mod speed;
mod time_columns;
pub mod typed;
pub mod units;

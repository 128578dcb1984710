//! Tables in text.

mod escape;
mod head;
mod number;
mod record;
mod split;
mod table;

pub use escape::escape;
pub(crate) use head::Head;
pub(crate) use number::{GROUPED, as_number, not_a_number, number};
pub(crate) use record::TextRow;
pub(crate) use table::TextTable;

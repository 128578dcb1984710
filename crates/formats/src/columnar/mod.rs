//! Tables whose columns have types: Parquet files, and tables in memory. This is the only module
//! that knows Arrow and Parquet.
//!
//! ```
//! use flaneur_formats::columnar::{Column, ParquetKind, Table};
//! let kind = ParquetKind { name: "counts", version: 1, made_by: "count again" };
//! let table = Table::of_kind(kind, &[], vec![("people", Column::integers([3, 5]))])?;
//! assert_eq!(table.row_count(), 2);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod batch;
mod column;
mod kind;
mod read;
mod table;
mod values;
mod write;

pub use batch::{Batch, BatchRow};
pub use column::Column;
pub use kind::ParquetKind;
pub(crate) use kind::TRACKS;
pub use read::TypedTable;
pub use table::Table;
pub use write::ParquetWriter;

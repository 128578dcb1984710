//! Some decoders panic on damaged files. This turns such a panic into an ordinary error.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::{Error, Result};

/// Calls a decoder, and reports its failure or panic as a damaged file. `format` names the
/// format, such as "Parquet".
pub fn guarded<T, E: Display>(
    format: &str,
    read: impl FnOnce() -> std::result::Result<T, E>,
) -> Result<T> {
    thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });
    // The panic hook is shared by all threads. It is replaced once, by one that prints nothing
    // while the panicking thread is inside this function.
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_GUARDED.get() {
                report(info);
            }
        }));
    });
    IS_GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(false);
    outcome
        .map_err(|_| damaged(format, "its data cannot be decoded"))?
        .map_err(|e| damaged(format, e))
}

/// The error for a file that a decoder cannot read. `how` is the decoder's explanation.
pub fn damaged(format: &str, how: impl Display) -> Error {
    let how: String = how.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    let cause = format!("the {format} file is cut off, damaged or of an unknown make: {how}");
    Error::new(cause, "copy or write it again")
}

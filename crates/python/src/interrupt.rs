//! Lets Ctrl-C end a long call. Python runs signal handlers only on its main thread, and only when
//! asked, so the work is done on another thread.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How often a long call looks for Ctrl-C.
pub const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// How long a call waits for its work to end after Ctrl-C.
const STOP_TIMEOUT: Duration = Duration::from_secs(1);

/// Runs `work` on a new thread, and waits for it without holding the GIL. On Ctrl-C it calls
/// `stop`, waits briefly for the work to end, and raises the interruption.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> T + Send + 'static,
    stop: impl FnOnce() -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut receiver) = channel();
    std::thread::spawn(move || sender.send(work()).is_ok());
    let mut wait = |timeout| {
        // A receiver is not `Sync`, so only a mutable reference to it may go into `detach`.
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(timeout))
    };
    loop {
        match wait(SIGNAL_INTERVAL) {
            Ok(result) => return Ok(result),
            // The thread ended without sending a result, so `work` has panicked.
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("flaneur broke down; please report this"));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(interruption) = py.check_signals() {
            stop()?;
            let _ = wait(STOP_TIMEOUT);
            return Err(interruption);
        }
    }
}

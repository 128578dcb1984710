//! One line of JSON for each evaluation, written as soon as it is known.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use flaneur_base::{Error, Result};
use serde::{Deserialize, Serialize};

use crate::evaluator::Measured;

const FIRST_LINE: &str = r#"{"flaneur":"journal","version":1}"#;

#[derive(Debug, Serialize, Deserialize)]
struct JournalLine {
    /// A hash of everything that the error depends on, apart from the values.
    study: String,
    purpose: String,
    values: Vec<f64>,
    error: f64,
    seconds: f64,
}

#[derive(Debug)]
pub struct Journal {
    path: PathBuf,
    study: String,
    /// What an earlier run of this study found.
    known: HashMap<(String, Vec<u64>), Measured>,
    writer: Mutex<JournalWriter>,
}

#[derive(Debug)]
struct JournalWriter {
    file: File,
    last_line_at: Instant,
}

impl Journal {
    /// Opens or creates a journal, and locks it. Lines of other studies are kept, but not used.
    pub fn open(path: &Path, study: String) -> Result<Self> {
        let mut file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(path)
            .map_err(|e| Error::writing(path, e))?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::new(
                "another run is writing this journal",
                "wait for it, or give <<output>> another name",
            )
            .in_file(path));
        }
        let mut known = HashMap::new();
        let mut line = Vec::new();
        let mut reader = BufReader::new(&file);
        let (mut is_file_empty, mut lacks_last_newline) = (true, false);
        while reader.read_until(b'\n', &mut line).map_err(|e| Error::reading(path, e))? > 0 {
            if is_file_empty && line.trim_ascii() != FIRST_LINE.as_bytes() {
                let cause = "this is not a journal that this flaneur reads";
                return Err(Error::new(cause, "move it away, or give <<output>> another name")
                    .in_file(path)
                    .at_line(1));
            }
            is_file_empty = false;
            // A line that was cut short does not parse, so its values are measured again.
            if let Some(entry) = serde_json::from_slice::<JournalLine>(&line)
                .ok()
                .filter(|entry| entry.study == study)
            {
                known
                    .entry(key(&entry.purpose, &entry.values))
                    .or_insert(Measured { error: entry.error, seconds: entry.seconds });
            }
            lacks_last_newline = !line.ends_with(b"\n");
            line.clear();
        }
        if is_file_empty || lacks_last_newline {
            let text = format!("{}\n", if is_file_empty { FIRST_LINE } else { "" });
            file.write_all(text.as_bytes()).map_err(|e| Error::writing(path, e))?;
        }
        let writer = Mutex::new(JournalWriter { file, last_line_at: Instant::now() });
        Ok(Self { path: path.into(), study, known, writer })
    }

    /// Returns how many evaluations of this study the journal contained when it was opened.
    pub fn known(&self) -> usize {
        self.known.len()
    }

    /// Returns the error that is recorded for `values`. If there is none, it calls `measure` and
    /// records the result.
    pub fn get_or(
        &self,
        purpose: &str,
        values: &[f64],
        measure: impl FnOnce() -> Result<f64>,
    ) -> Result<Measured> {
        if let Some(&known) = self.known.get(&key(purpose, values)) {
            return Ok(known);
        }
        let error = measure()?;
        let mut writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        // This is the time since the line before, so that the lines add up to the elapsed time.
        let previous_line_at = writer.last_line_at;
        writer.last_line_at = Instant::now();
        let seconds = previous_line_at.elapsed().as_millis() as f64 / 1e3;
        let entry = JournalLine {
            study: self.study.clone(),
            purpose: purpose.into(),
            values: values.into(),
            error,
            seconds,
        };
        let line = serde_json::to_string(&entry).map_err(|e| Error::writing(&self.path, e))? + "\n";
        writer.file.write_all(line.as_bytes()).map_err(|e| Error::writing(&self.path, e))?;
        Ok(Measured { error, seconds })
    }
}

/// Builds the key under which an evaluation is stored. It has the bits of the values, since floats
/// cannot be hashed.
fn key(purpose: &str, values: &[f64]) -> (String, Vec<u64>) {
    (purpose.into(), values.iter().map(|value| value.to_bits()).collect())
}

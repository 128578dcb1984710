//! The measures of one track, as a row of named columns.

use super::series::Signal;

/// A column's name and its value. The value is `None` if the track is too short for the measure, or
/// if the measure is undefined for this track.
type NamedValue = (&'static str, Option<f64>);

/// The measures of one track. `docs/measures.md` lists the columns.
#[derive(Debug, Clone, PartialEq)]
pub struct PathMeasures {
    columns: Vec<NamedValue>,
    /// The remarks say why a measure is missing or partial.
    pub remarks: Vec<String>,
}

impl PathMeasures {
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        self.columns.iter().copied()
    }

    /// Returns the value in the column of this name, such as `fractal_mean`.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.columns().find(|&(column, _)| column == name).and_then(|(_, value)| value)
    }
}

/// Collects what the measures say about one track. The finished row has the columns of the whole
/// path first, and then the columns of speed, of acceleration and of turning.
#[derive(Default)]
pub(crate) struct RowBuilder {
    path_columns: Vec<NamedValue>,
    signal_columns: [Vec<NamedValue>; Signal::ALL.len()],
    too_short: Vec<String>,
    other_remarks: Vec<String>,
}

impl RowBuilder {
    /// Adds a column that describes the whole path.
    pub fn add(&mut self, name: &'static str, value: impl Into<Option<f64>>) {
        self.path_columns.push((name, value.into()));
    }

    /// Adds a column that describes one signal: speed, acceleration or turning.
    pub fn add_for(&mut self, signal: Signal, name: &'static str, value: Option<f64>) {
        self.signal_columns[signal as usize].push((name, value));
    }

    /// Remarks that the track is too short for a measure, and says what the measure needs.
    pub fn too_short_for(&mut self, measure: &str, need: &str) {
        self.too_short.push(format!("too short for {measure}, which takes {need}"));
    }

    pub fn remark(&mut self, remark: impl Into<String>) {
        self.other_remarks.push(remark.into());
    }

    pub fn finish(self) -> PathMeasures {
        PathMeasures {
            columns: [self.path_columns, self.signal_columns.concat()].concat(),
            remarks: [self.too_short, self.other_remarks].concat(),
        }
    }
}

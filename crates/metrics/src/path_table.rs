//! Measures each track by itself (Torrens, Li and Griffin 2011, section 3.5).

use std::collections::BTreeMap;

use flaneur_base::{Result, counted, median};
use flaneur_tracks::Tracks;
use rayon::prelude::*;

use crate::limits::check_size;
use crate::measures::METHODS;
use crate::path::options::PathOptions;
use crate::path::row::{PathMeasures, RowBuilder};
use crate::path::series::Series;
use crate::span::Span;

/// A table with one row for each track. All rows have the same columns.
#[derive(Debug, Clone, PartialEq)]
pub struct PathTable {
    pub rows: Vec<PathMeasures>,
    /// The notes say how many tracks lack a measure, and why.
    pub notes: Vec<String>,
}

/// Measures each whole track of a set.
pub fn measure_paths(set: &Tracks, options: &PathOptions) -> Result<PathTable> {
    check_size(set, options.step)?;
    let measure = |track| measure_path(&Series::of(&Span::whole(track), options.step), options);
    let rows: Vec<_> = set.tracks.par_iter().map(measure).collect();
    Ok(PathTable { notes: notes_on_paths(&rows, options), rows })
}

impl PathTable {
    pub fn column_names(&self) -> impl Iterator<Item = &'static str> {
        self.rows.iter().take(1).flat_map(|row| row.columns()).map(|(name, _)| name)
    }

    /// Returns the values of one column, without the tracks that have none.
    pub fn column(&self, name: &str) -> Vec<f64> {
        self.rows.iter().filter_map(|row| row.get(name)).collect()
    }

    pub fn median(&self, name: &str) -> Option<f64> {
        median(&mut self.column(name))
    }
}

pub(crate) fn measure_series(paths: &[Series], options: &PathOptions) -> Vec<PathMeasures> {
    paths.par_iter().map(|series| measure_path(series, options)).collect()
}

fn measure_path(series: &Series, options: &PathOptions) -> PathMeasures {
    let mut row = RowBuilder::default();
    METHODS.iter().for_each(|method| method.path_columns(series, options, &mut row));
    row.finish()
}

/// Lists each remark with the number of tracks that have it, and then the notes of the measures.
pub(crate) fn notes_on_paths(rows: &[PathMeasures], options: &PathOptions) -> Vec<String> {
    let mut counts = BTreeMap::<_, usize>::new();
    for remark in rows.iter().flat_map(|row| &row.remarks) {
        *counts.entry(remark).or_default() += 1;
    }
    let remarks =
        counts.iter().map(|(remark, &count)| format!("{remark}: {}", counted(count, "track")));
    remarks.chain(METHODS.iter().filter_map(|method| method.path_note(rows, options))).collect()
}

//! The work of `eval compare` and `eval report`, which differ only in their number of files.

use std::path::Path;

use flaneur_base::{Result, Spelling, write_file};
use flaneur_formats::output_extension;
use flaneur_metrics::{CompareOptions, Evaluation, compare};
use flaneur_report::{Exhibit, Report, TrackSet, animation};
use flaneur_tracks::Tracks;
use serde_json::{Value, json};

use super::csv;
use super::export::Export;
use super::inputs::{SiteInputs, TimeWindow, check_file_count, notes_by_file};
use super::json::{JSON_VERSION, ReportPlots, json_with_plots, places_json, write_json};
use crate::Summary;
use crate::commands::{about, distinct_names, joined};

const EXTENSIONS: &[&str] = &["html", "json", "gif"];

/// What to read, how to compare it, and what to write.
#[derive(Debug)]
pub(super) struct ReportJob<'a> {
    /// The files of tracks. The first is the reference.
    pub files: Vec<&'a Path>,
    pub window: TimeWindow,
    pub site: SiteInputs<'a>,
    pub options: CompareOptions,
    pub title: Option<&'a str>,
    pub output: Option<&'a Path>,
    pub export: Option<&'a Path>,
}

impl ReportJob<'_> {
    /// Refuses too many files, and an output of an unknown format.
    pub fn checked(self) -> Result<Self> {
        check_file_count(self.files.len())?;
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))?;
        Ok(self)
    }

    /// Reads the tracks, compares each set with the first, and writes the output and the export.
    pub fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let (floor, places) = self.site.read(&mut notes)?;
        let sets = self.files.iter().map(|path| self.window.load(path, &mut notes));
        let sets = sets.collect::<Result<Vec<_>>>()?;

        let evaluation = compare(&Vec::from_iter(&sets), &floor, places, &self.options)?;

        let names = distinct_names(&self.files);
        notes.extend(evaluation.places.notes.iter().cloned());
        notes.extend(notes_by_file(
            &names,
            evaluation.profiles.iter().map(|profile| &profile.notes),
        ));
        let page_notes = Vec::from_iter(notes.iter().map(|note| Spelling::Flag.apply(note)));
        let named_sets: Vec<_> =
            names.iter().zip(&sets).map(|(name, tracks)| TrackSet { name, tracks }).collect();
        let grid_map = self.site.grid_map();
        let exhibit =
            Exhibit::new(named_sets.clone(), &floor, &evaluation.places).on_grid(grid_map.as_ref());
        let report = Report {
            title: self.title,
            exhibit: &exhibit,
            evaluation: &evaluation,
            notes: &page_notes,
        };
        let summary = Summary::new(report.text(), notes, self.figures(&sets, &evaluation));

        let mut export = Export::default();
        if self.export.is_some() {
            let crowds = Vec::from_iter(evaluation.profiles.iter().map(|profile| &profile.crowd));
            export.add_figures(&report.figures());
            export.add_all(csv::crowd_tables(&named_sets, &crowds));
            export.add("transitions.csv", csv::transitions(&named_sets, &evaluation));
            export.add("figures.json", json_with_plots(&summary, ReportPlots::of(&evaluation)));
            export.add("animation.gif", animation(&exhibit)?);
        }
        export.write(self.export, self.files.iter().copied().chain(self.site.files()), || {
            let Some(path) = self.output else { return Ok(()) };
            match output_extension(path, EXTENSIONS)? {
                "json" => write_json(path, &summary, ReportPlots::of(&evaluation)),
                "gif" => write_file(path, &animation(&exhibit)?),
                _ => write_file(path, report.page().as_bytes()),
            }
        })?;
        Ok(summary)
    }

    /// Arranges the numbers as JSON. The first simulation's numbers are at the top level, and the
    /// other simulations are listed under `further`. A profile is the measures of one set alone.
    fn figures(&self, sets: &[Tracks], evaluation: &Evaluation) -> Value {
        let profile_json = |set_index: usize| {
            joined([
                about(self.files[set_index], &sets[set_index]),
                json!(evaluation.profiles[set_index]),
            ])
        };
        let places = places_json(&evaluation.places);
        let head =
            json!({"version": JSON_VERSION, "options": evaluation.options, "places": places});
        // Set 0 is the reference, so the first comparison belongs to set 1.
        let simulations = (1..).zip(&evaluation.comparisons).map(|(set_index, comparison)| {
            joined([json!(comparison), json!({"simulated": profile_json(set_index)})])
        });
        match &simulations.collect::<Vec<_>>()[..] {
            [] => joined([head, profile_json(0)]),
            [first, further @ ..] => {
                joined([head, first.clone(), json!({"real": profile_json(0), "further": further})])
            }
        }
    }
}

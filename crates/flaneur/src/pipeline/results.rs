//! Writes what a finished pipeline leaves beside its stages' outputs: summary, manifest and pages.

use std::path::Path;

use flaneur_base::{Result, counted, write_file};
use flaneur_report::{StageOverview, SweepTable, overview_page};
use serde_json::{Value, json};

use super::record::{RECORDS, RunRecord};
use super::request::RunRequest;
use super::stage::PipelineStage;
use super::table::{to_csv, to_json};
use crate::commands::{file_name, joined};
use crate::{Summary, digest};

pub(super) const REPORT: &str = "report.html";
const SUMMARY: &str = "summary.json";
const MANIFEST: &str = "manifest.json";
const TABLE: &str = "sweep.csv";
const TABLE_PAGE: &str = "sweep.html";
/// No stage may write a file with one of these names.
pub(super) const RESERVED: [&str; 5] = [SUMMARY, MANIFEST, TABLE, TABLE_PAGE, RECORDS];
/// Of the notes that only some runs of a stage have, at most this many are printed.
const MOST_NOTES: usize = 3;
/// The version of the format that the summary and the manifest have.
const VERSION: u32 = 1;
/// These figures are repeated at the top of the summary. Each is taken from the last run that has
/// it.
const HEADLINES: [&str; 6] =
    ["cost_before", "cost_after", "score_before", "score_after", "score_truth", "dummies_moved"];

/// A stage with a request and a record for each of its runs, in the same order.
pub(super) struct FinishedStage<'a> {
    pub stage: &'a PipelineStage,
    pub requests: Vec<RunRequest>,
    pub records: Vec<RunRecord>,
    /// How many of its runs were up to date.
    pub skipped: usize,
}

pub(super) struct Results<'a> {
    pub pipeline_file: &'a Path,
    pub folder: &'a Path,
    pub title: String,
    /// The citations of the public recordings that were used.
    pub credits: Vec<String>,
    pub stages: Vec<FinishedStage<'a>>,
    pub sweep_table: SweepTable,
    /// The table is short enough to print only if the pipeline chose its figures.
    pub prints_table: bool,
    /// If no stage writes `report.html`, an overview of the stages gets that name.
    pub stage_writes_report: bool,
}

impl Results<'_> {
    /// Writes the summary, the manifest, the overview and the sweep's table, and returns the summary.
    pub fn write(&self) -> Result<Summary> {
        let report_path = self.folder.join(REPORT);
        let table_rows = to_json(&self.sweep_table);
        if !self.stage_writes_report {
            write_file(&report_path, self.overview().as_bytes())?;
        }
        let mut text = String::from_iter(self.stages.iter().map(FinishedStage::summary_line));
        let mut figures = self.figures();
        if !table_rows.is_empty() {
            write_file(&self.folder.join(TABLE_PAGE), self.overview().as_bytes())?;
            write_file(&self.folder.join(TABLE), to_csv(&table_rows).as_bytes())?;
            if self.prints_table {
                text += &self.sweep_table.text();
            }
            text += &format!("The sweep's table is {}\n", self.folder.join(TABLE).display());
            figures["sweep"] = json!(table_rows);
        }
        let stage_notes = self.stages.iter().flat_map(FinishedStage::notes);
        let notes = self.credits.iter().cloned().chain(stage_notes).collect();
        let summary = Summary::new(format!("{text}Open {}", report_path.display()), notes, figures);
        write_file(&self.folder.join(MANIFEST), format!("{:#}\n", self.manifest()).as_bytes())?;
        write_file(&self.folder.join(SUMMARY), summary.to_json().as_bytes())?;
        Ok(summary)
    }

    /// The figures that `HEADLINES` names, and then the figures of every run.
    fn figures(&self) -> Value {
        let mut figures = json!({"version": VERSION, "title": self.title});
        let runs = self.describe_runs(|_, record| record.figures.clone());
        for run in &runs {
            for key in HEADLINES {
                if let Some(headline) = run.get(key) {
                    figures[key] = headline.clone();
                }
            }
        }
        figures["stages"] = runs.into();
        figures
    }

    /// The page that shows the sweep's table and what each stage reported.
    fn overview(&self) -> String {
        let messages =
            Vec::from_iter(self.stages.iter().map(|finished| (finished.text(), finished.notes())));
        let sections = self.stages.iter().zip(&messages).map(|(finished, (text, notes))| {
            let PipelineStage { command_name, output, .. } = finished.stage;
            let read_output = || std::fs::read(self.folder.join(output)).ok();
            let picture = output.ends_with(".svg").then(read_output).flatten();
            StageOverview { command: command_name, output: output.clone(), text, notes, picture }
        });
        overview_page(&self.title, &Vec::from_iter(sections), &self.sweep_table, &self.credits)
    }

    /// What is needed to repeat the pipeline: the release, and each run's settings and file hashes.
    fn manifest(&self) -> Value {
        let runs = self.describe_runs(|request, record| {
            json!({"settings": request.settings, "inputs": record.inputs, "outputs": record.outputs})
        });
        let file = self.pipeline_file;
        json!({
            "version": VERSION,
            "flaneur": env!("CARGO_PKG_VERSION"),
            "platform": format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS),
            "pipeline": {"file": file_name(file), "sha256": digest::of_file(file)},
            "stages": runs,
        })
    }

    /// A JSON object for each run: its command, its output, its variables, and then its `details`.
    fn describe_runs(&self, details: impl Fn(&RunRequest, &RunRecord) -> Value) -> Vec<Value> {
        let mut descriptions = Vec::new();
        for FinishedStage { stage, requests, records, .. } in &self.stages {
            for ((run, request), record) in stage.runs.iter().zip(requests).zip(records) {
                let mut head =
                    json!({"command": request.command_name, "output": request.output_name});
                if !run.variables.is_empty() {
                    head["sweep"] = run.variables.iter().cloned().collect();
                }
                descriptions.push(joined([head, details(request, record)]));
            }
        }
        descriptions
    }
}

impl FinishedStage<'_> {
    /// What the stage reported. With several runs, it gives their number and only the first line of
    /// the first run's text.
    fn text(&self) -> String {
        match &self.records[..] {
            [only] => only.text.clone(),
            records => format!(
                "{}. The first, {}: {}",
                counted(records.len(), "run"),
                self.requests[0].output_name,
                records[0].text.lines().next().unwrap_or_default()
            ),
        }
    }

    /// The stage's output, how many of its runs were up to date, and what it reported.
    fn summary_line(&self) -> String {
        let skipped = match self.skipped {
            0 => String::new(),
            count if count == self.records.len() => " (up to date)".into(),
            count => format!(" ({count} up to date)"),
        };
        format!("{}{skipped}: {}\n", self.stage.output, self.text())
    }

    /// The notes of the runs. Each starts with the name of its output. A note that all runs share
    /// is given once, and at most `MOST_NOTES` other notes are given.
    fn notes(&self) -> Vec<String> {
        let is_shared =
            |note: &String| self.records.iter().all(|record| record.notes.contains(note));
        let prefixed = |output: &str, note: &String| format!("{output}: {note}");
        let shared = self.records[0].notes.iter().filter(|note| is_shared(note));
        let mut notes = Vec::from_iter(shared.map(|note| prefixed(&self.stage.output, note)));
        let mut others = self.requests.iter().zip(&self.records).flat_map(|(request, record)| {
            let unshared = record.notes.iter().filter(|note| !is_shared(note));
            unshared.map(|note| prefixed(&request.output_name, note))
        });
        notes.extend(others.by_ref().take(MOST_NOTES));
        let left_out_count = others.count();
        if left_out_count > 0 {
            let left_out = counted(left_out_count, "more note");
            notes.push(format!("{}: {SUMMARY} has {left_out}", self.stage.output));
        }
        notes
    }
}

//! What a finished pipeline leaves beside its stages' outputs.

use std::path::Path;

use flaneur_base::{Result, counted, write_file};
use flaneur_report::{Stage, Sweep, overview_page};
use serde_json::{Value, json};

use super::file::Step;
use super::intervals::{to_csv, to_json};
use super::order::{Order, RECORDS, Record};
use crate::commands::{file_name, joined};
use crate::{Summary, digest};

pub(super) const REPORT: &str = "report.html";
const SUMMARY: &str = "summary.json";
const MANIFEST: &str = "manifest.json";
const TABLE: &str = "sweep.csv";
const TABLE_PAGE: &str = "sweep.html";
/// No stage may write these.
pub(super) const RESERVED: [&str; 5] = [SUMMARY, MANIFEST, TABLE, TABLE_PAGE, RECORDS];
/// Of those that only some runs of a stage have.
const MOST_NOTES: usize = 3;
/// Of the summary and of the manifest.
const VERSION: u32 = 1;
/// The last calibration's figures, and the last search's for a layout, also stand at the top of the summary.
const HEADLINES: [&str; 6] =
    ["cost_before", "cost_after", "score_before", "score_after", "score_truth", "dummies_moved"];

/// A stage, with an order and a record for each run.
pub(super) struct Done<'a> {
    pub step: &'a Step,
    pub orders: Vec<Order>,
    pub records: Vec<Record>,
    /// How many of its runs were up to date.
    pub skipped: usize,
}

pub(super) struct Results<'a> {
    pub file: &'a Path,
    pub folder: &'a Path,
    pub title: String,
    /// Of the public recordings.
    pub credits: Vec<String>,
    pub stages: Vec<Done<'a>>,
    pub sweep: Sweep,
    /// Whether the table is of chosen figures, and so short enough to print.
    pub is_short: bool,
    /// Whether a stage writes it.
    pub has_report: bool,
}

impl Results<'_> {
    pub fn write(&self) -> Result<Summary> {
        let (report, table) = (self.folder.join(REPORT), to_json(&self.sweep));
        let pages = [(REPORT, !self.has_report), (TABLE_PAGE, !table.is_empty())];
        for (name, _) in pages.iter().filter(|own| own.1) {
            write_file(&self.folder.join(name), self.overview().as_bytes())?;
        }
        let mut text = String::from_iter(self.stages.iter().map(Done::line));
        let mut figures = json!({"version": VERSION, "title": self.title});
        let stages = Vec::from_iter(
            self.stages.iter().flat_map(|own| own.each(|_, record| record.figures.clone())),
        );
        for (stage, key) in stages.iter().flat_map(|own| HEADLINES.map(|key| (own, key))) {
            if let Some(value) = stage.get(key) {
                figures[key] = value.clone();
            }
        }
        figures["stages"] = stages.into();
        if !table.is_empty() {
            write_file(&self.folder.join(TABLE), to_csv(&table).as_bytes())?;
            text += &if self.is_short { self.sweep.text() } else { String::new() };
            text += &format!("The sweep's table is {}\n", self.folder.join(TABLE).display());
            figures["sweep"] = json!(table);
        }
        let notes =
            self.credits.iter().cloned().chain(self.stages.iter().flat_map(Done::notes)).collect();
        let summary = Summary::new(format!("{text}Open {}", report.display()), notes, figures);
        write_file(&self.folder.join(MANIFEST), format!("{:#}\n", self.manifest()).as_bytes())?;
        write_file(&self.folder.join(SUMMARY), summary.to_json().as_bytes())?;
        Ok(summary)
    }

    fn overview(&self) -> String {
        let words = Vec::from_iter(self.stages.iter().map(|own| (own.text(), own.notes())));
        let stages = self.stages.iter().zip(&words).map(|(own, (text, notes))| Stage {
            command: &own.step.command,
            output: own.step.output.clone(),
            text,
            notes,
            picture: own
                .step
                .output
                .ends_with(".svg")
                .then(|| std::fs::read(self.folder.join(&own.step.output)).ok())
                .flatten(),
        });
        overview_page(&self.title, &Vec::from_iter(stages), &self.sweep, &self.credits)
    }

    fn manifest(&self) -> Value {
        let details = |order: &Order, record: &Record| json!({"settings": order.settings, "inputs": record.inputs, "outputs": record.outputs});
        json!({
            "version": VERSION,
            "flaneur": env!("CARGO_PKG_VERSION"),
            "platform": format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS),
            "pipeline": {"file": file_name(self.file), "sha256": digest::of_file(self.file)},
            "stages": Vec::from_iter(self.stages.iter().flat_map(|own| own.each(details))),
        })
    }
}

impl Done<'_> {
    /// For each run, what it is and then its `details`.
    fn each(&self, details: impl Fn(&Order, &Record) -> Value) -> Vec<Value> {
        let runs = self.step.runs.iter().zip(self.orders.iter().zip(&self.records));
        let object = runs.map(|(run, (order, record))| {
            let mut head = json!({"command": order.command, "output": order.name});
            if !run.values.is_empty() {
                head["sweep"] = run.values.iter().cloned().collect();
            }
            joined([head, details(order, record)])
        });
        object.collect()
    }

    fn text(&self) -> String {
        match &self.records[..] {
            [only] => only.text.clone(),
            all => format!(
                "{}. The first, {}: {}",
                counted(all.len(), "run"),
                self.orders[0].name,
                all[0].text.lines().next().unwrap_or_default()
            ),
        }
    }

    fn line(&self) -> String {
        let skipped = match self.skipped {
            0 => String::new(),
            all if all == self.records.len() => " (up to date)".into(),
            some => format!(" ({some} up to date)"),
        };
        format!("{}{skipped}: {}\n", self.step.output, self.text())
    }

    /// Each after the output that it is about. What all runs say is said once.
    fn notes(&self) -> Vec<String> {
        let is_common = |note: &String| self.records.iter().all(|own| own.notes.contains(note));
        let named = |name: &str, note: &String| format!("{name}: {note}");
        let common = self.records[0].notes.iter().filter(|own| is_common(own));
        let mut notes = Vec::from_iter(common.map(|own| named(&self.step.output, own)));
        let mut others = self.orders.iter().zip(&self.records).flat_map(|(order, record)| {
            record.notes.iter().filter(|own| !is_common(own)).map(|own| named(&order.name, own))
        });
        notes.extend(others.by_ref().take(MOST_NOTES));
        if let left @ 1.. = others.count() {
            notes.push(format!(
                "{}: {SUMMARY} has {}",
                self.step.output,
                counted(left, "more note")
            ));
        }
        notes
    }
}

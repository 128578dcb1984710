//! Reads the flag `--vary`, and shows the calibrations that it asks for.

use std::path::Path;

use flaneur_base::{Error, Result, quote, write_file};
use flaneur_report::{Point, variation_chart};
use flaneur_studies::calibration::Calibration;
use serde_json::json;

use crate::Summary;

const MOST_VALUES: usize = 100;

/// A flag, and the values that it takes in turn.
pub(super) struct Variation {
    pub flag: VariedFlag,
    pub values: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum VariedFlag {
    Duration,
    Nodes,
    Budget,
    Seed,
}

impl VariedFlag {
    /// The name of the flag in the table and the chart. `has_budget` is false for `--budget 0`.
    /// Then nothing is fitted, and a run only scores the starting values.
    pub fn label(self, has_budget: bool) -> &'static str {
        match self {
            Self::Duration if has_budget => "training length, s",
            Self::Duration => "run length, s",
            Self::Nodes => "node count",
            Self::Budget => "budget",
            Self::Seed => "random start",
        }
    }
}

impl Variation {
    /// Reads a text such as `nodes=20,60`.
    pub fn parse(text: &str) -> Result<Self> {
        let refusal = || {
            let remedy = format!(
                "write duration, nodes, budget or seed, then = and up to {MOST_VALUES} whole numbers, as in nodes=20,60"
            );
            Error::new(format!("--vary cannot take {}", quote(text)), remedy)
        };
        let (name, list) = text.split_once('=').ok_or_else(refusal)?;
        let flag = match name.trim() {
            "duration" => VariedFlag::Duration,
            "nodes" => VariedFlag::Nodes,
            "budget" => VariedFlag::Budget,
            "seed" => VariedFlag::Seed,
            _ => return Err(refusal()),
        };
        let values: Option<Vec<u32>> =
            list.split(',').map(|digits| digits.trim().parse().ok()).collect();
        let values = values.filter(|values| values.len() <= MOST_VALUES).ok_or_else(refusal)?;
        Ok(Self { flag, values })
    }

    /// Writes the chart of the scores, and returns a summary with their table. `calibrations` has
    /// one entry for each value of the flag.
    pub fn write_chart(
        &self,
        path: &Path,
        label: &str,
        calibrations: &[Calibration],
        notes: Vec<String>,
    ) -> Result<Summary> {
        let mut table = format!("{label:<20}before  after   truth");
        let mut points = Vec::new();
        for (&value, Calibration { on_fresh_seeds, .. }) in self.values.iter().zip(calibrations) {
            let score_before = on_fresh_seeds.score_before();
            let score_after = on_fresh_seeds.score_after();
            let score_truth = on_fresh_seeds.score_of_truth();
            let truth = score_truth.map_or(String::new(), |score| format!("{score:.3}"));
            table += &format!("\n{value:<20}{score_before:.3}   {score_after:.3}   {truth}");
            points.push(Point { value: value.into(), score_before, score_after, score_truth });
        }
        write_file(path, variation_chart(label, &points).to_svg().as_bytes())?;
        Ok(Summary::new(table, notes, json!({"varied": label, "points": points})))
    }
}

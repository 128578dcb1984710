//! `flaneur calibrate --vary`: one calibration for each value of a flag.

use flaneur_base::{Error, Result, quote, write_file};
use flaneur_report::{Point, variation_chart};
use serde_json::json;

use super::Calibrate;
use crate::Summary;

const MOST_VALUES: usize = 100;

impl Calibrate {
    /// The label of the flag, and for each value the command with it.
    pub(super) fn variants(&self, text: &str) -> Result<(&'static str, Vec<(f64, Self)>)> {
        let refusal = || {
            let remedy = format!(
                "write duration, nodes, budget or seed, then = and up to {MOST_VALUES} whole numbers, as in nodes=20,60"
            );
            Error::new(format!("--vary cannot take {}", quote(text)), remedy)
        };
        if self.report.is_some() {
            return Err(Error::new(
                "--vary makes several calibrations, and --report is of one",
                "leave one out",
            ));
        }
        let (flag, values) = text.split_once('=').ok_or_else(refusal)?;
        let values: Option<Vec<u32>> =
            values.split(',').map(|own| own.trim().parse().ok()).collect();
        let (label, set): (_, fn(Self, u32) -> Self) = match flag.trim() {
            "duration" if self.budget == Some(0) => {
                ("run length, s", |own, value| own.duration(value.into()))
            }
            "duration" => ("training length, s", |own, value| own.duration(value.into())),
            "nodes" => ("node count", |own, value| own.nodes(value as usize)),
            "budget" => ("budget", |own, value| own.budget(value as usize)),
            "seed" => ("random start", |own, value| own.seed(value.into())),
            _ => return Err(refusal()),
        };
        let one = Self { vary: None, output: self.output.with_extension("toml"), ..self.clone() };
        let values = values.filter(|own| own.len() <= MOST_VALUES).ok_or_else(refusal)?;
        Ok((
            label,
            values.into_iter().map(|value| (value.into(), set(one.clone(), value))).collect(),
        ))
    }

    pub(super) fn perform_each(&self, text: &str) -> Result<Summary> {
        let ((label, variants), mut notes, mut points) =
            (self.variants(text)?, Vec::new(), Vec::new());
        let mut text = format!("{label:<20}before  after   truth");
        for (value, variant) in variants {
            let own = Self { output: self.output.clone(), ..variant };
            let calibration = own.with_fit(&mut notes, |fit, _, notes| fit.run(notes))?;
            let fresh = &calibration.checks[0];
            let (score_before, score_after, score_truth) =
                (1.0 - fresh.before, 1.0 - fresh.after, fresh.truth.map(|own| 1.0 - own));
            text += &format!(
                "\n{value:<20}{score_before:.3}   {score_after:.3}   {}",
                score_truth.map_or(String::new(), |own| format!("{own:.3}"))
            );
            points.push(Point { value, score_before, score_after, score_truth });
        }
        notes.sort();
        notes.dedup();
        write_file(&self.output, variation_chart(label, &points).to_svg().as_bytes())?;
        Ok(Summary::new(text, notes, json!({"varied": label, "points": points})))
    }
}

//! The gait, state and kind that each row of the tracks carries.

use flaneur_base::{Error, Result};
use flaneur_tracks::{Label, MAX_LABELS, RUNNING_SPEED, STAND};

use super::behaviour::Goal;
use super::checked::CheckedScenario;

/// The `state` in the rows of a person whom an edit has added or redirected.
const EDITED_STATE: &str = "directed";

#[derive(Debug, Clone)]
pub struct Labels {
    pub all: Vec<Label>,
    /// By kind, and then by state.
    pairs: Vec<Vec<LabelPair>>,
}

/// The indices of a person's labels while they move and while they stand.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LabelPair {
    pub moving: u8,
    pub standing: u8,
}

impl Labels {
    /// The labels of every kind in every state that it can be in.
    pub fn of(scenario: &CheckedScenario) -> Result<Self> {
        let pairs = vec![vec![LabelPair::default(); scenario.states.len()]; scenario.kinds.len()];
        let mut labels = Self { all: Vec::new(), pairs };
        for (kind, state) in scenario.roles() {
            let (gait, speeds) = scenario.manner(kind, state);
            // If no gait is named, the median speed decides between walking and running.
            let runs = speeds.is_some_and(|speeds| speeds.at(0.5) >= RUNNING_SPEED);
            let gait = match scenario.states[state].goal {
                Goal::Here => STAND,
                _ => gait.unwrap_or(if runs { "run" } else { "walk" }),
            };
            labels.pairs[kind][state] =
                labels.add(gait, &scenario.states[state].name, &scenario.kinds[kind].name)?;
        }
        Ok(labels)
    }

    pub(crate) fn pair(&self, kind: usize, state: usize) -> LabelPair {
        self.pairs[kind][state]
    }

    /// Returns the labels for a person of this kind whom an edit has added or redirected. Labels
    /// that are new are added to `all`.
    pub(crate) fn add_for_edited(&mut self, kind: &str) -> Result<LabelPair> {
        self.add("walk", EDITED_STATE, kind)
    }

    /// Finds the labels for moving in `gait` and for standing, and adds those that are new.
    fn add(&mut self, gait: &str, state: &str, kind: &str) -> Result<LabelPair> {
        let old_count = self.all.len();
        let [moving, standing] = [gait, STAND].map(|gait| {
            let label = Label { gait: gait.into(), state: state.into(), kind: kind.into() };
            self.all.iter().position(|other| *other == label).unwrap_or_else(|| {
                self.all.push(label);
                self.all.len() - 1
            }) as u8
        });
        if self.all.len() > MAX_LABELS {
            self.all.truncate(old_count);
            let cause = format!("kinds, states and gaits combine in over {MAX_LABELS} ways");
            return Err(Error::new(cause, "use fewer kinds, or fewer states for each"));
        }
        Ok(LabelPair { moving, standing })
    }
}

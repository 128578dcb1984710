//! The gait, state and kind that each row of the tracks carries.

use flaneur_base::{Error, Result};
use flaneur_tracks::{Label, MAX_LABELS, RUNNING_SPEED, STAND};

use super::{CheckedScenario, Goal};

#[derive(Debug)]
pub struct Labels {
    pub all: Vec<Label>,
    /// For each kind and state: on the move, and standing.
    table: Vec<Vec<[u8; 2]>>,
}

impl Labels {
    pub fn of(scenario: &CheckedScenario) -> Result<Self> {
        let mut all = Vec::<Label>::new();
        let mut table = vec![vec![[0; 2]; scenario.states.len()]; scenario.kinds.len()];
        for (kind, state) in scenario.roles() {
            let (gait, pace) = scenario.manner(kind, state);
            let runs = pace.is_some_and(|pace| pace.at(0.5) >= RUNNING_SPEED);
            let moving = match scenario.states[state].goal {
                Goal::Here => STAND,
                _ => gait.unwrap_or(if runs { "run" } else { "walk" }),
            };
            table[kind][state] = [moving, STAND].map(|gait| {
                let label = Label {
                    gait: gait.into(),
                    state: scenario.states[state].name.clone(),
                    kind: scenario.kinds[kind].name.clone(),
                };
                all.iter().position(|known| *known == label).unwrap_or_else(|| {
                    all.push(label);
                    all.len() - 1
                }) as u8
            });
            if all.len() > MAX_LABELS {
                let cause = format!("kinds, states and gaits combine in over {MAX_LABELS} ways");
                return Err(Error::new(cause, "use fewer kinds, or fewer states for each"));
            }
        }
        Ok(Self { all, table })
    }

    pub(super) fn get(&self, kind: usize, state: usize, is_standing: bool) -> u8 {
        self.table[kind][state][usize::from(is_standing)]
    }
}

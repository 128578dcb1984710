//! Accounts for every row between a file and the tracks made from it.

use std::collections::BTreeMap;

use flaneur_base::counted;
use serde::Serialize;

/// Why a row was removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Removal {
    NoId,
    NoTime,
    NoPosition,
    Inactive,
    OtherClass,
    Bad,
    AboveHorizon,
    Repeated,
    Spike,
    Fused,
    Ghost,
}

/// Why a row was added.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Addition {
    AlongSpline,
    FootstepEnd,
    InGap,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Ledger {
    pub rows_read: usize,
    /// With those that lose all their rows.
    pub tracks_read: usize,
    removed: BTreeMap<Removal, usize>,
    added: BTreeMap<Addition, usize>,
}

impl Ledger {
    pub fn remove(&mut self, why: Removal, rows: usize) {
        if rows > 0 {
            *self.removed.entry(why).or_default() += rows;
        }
    }

    pub fn add(&mut self, why: Addition, rows: usize) {
        if rows > 0 {
            *self.added.entry(why).or_default() += rows;
        }
    }

    pub fn removed(&self, why: Removal) -> usize {
        self.removed.get(&why).copied().unwrap_or(0)
    }

    pub fn rows_left(&self) -> usize {
        self.rows_read + self.added.values().sum::<usize>() - self.removed.values().sum::<usize>()
    }

    /// One phrase for each reason: "removed 2 rows that repeat an id and time".
    pub fn changes(&self) -> Vec<String> {
        let phrase = |verb, rows: &usize, why| format!("{verb} {} {why}", counted(*rows, "row"));
        let removed = self.removed.iter().map(|(why, rows)| phrase("removed", rows, why.text()));
        let added = self.added.iter().map(|(why, rows)| phrase("added", rows, why.text()));
        removed.chain(added).collect()
    }
}

impl Removal {
    fn text(self) -> &'static str {
        match self {
            Self::NoId => "whose id is -1 or empty",
            Self::NoTime => "without a time",
            Self::NoPosition => "without a position",
            Self::Inactive => "marked as lost, inactive or to be ignored",
            Self::OtherClass => "of another class",
            Self::Bad => "that could not be read",
            Self::AboveHorizon => "that the camera's calibration cannot place on the ground",
            Self::Repeated => "with an id and time seen before",
            Self::Spike => "in spikes",
            Self::Fused => "by averaging views of one person",
            Self::Ghost => "in ghosts",
        }
    }
}

impl Addition {
    fn text(self) -> &'static str {
        match self {
            Self::AlongSpline => "between the points of splines",
            Self::FootstepEnd => "where footsteps end",
            Self::InGap => "to fill gaps",
        }
    }
}

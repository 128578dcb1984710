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
    Cropped,
}

/// Why a row was added.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Addition {
    AlongSpline,
    FootstepEnd,
    InGap,
}

/// How many rows were read, and how many were removed or added for each reason.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Ledger {
    pub rows_read: usize,
    /// This includes tracks that lose all their rows.
    pub tracks_read: usize,
    removed: BTreeMap<Removal, usize>,
    added: BTreeMap<Addition, usize>,
}

impl Ledger {
    pub fn remove(&mut self, reason: Removal, rows: usize) {
        if rows > 0 {
            *self.removed.entry(reason).or_default() += rows;
        }
    }

    pub fn add(&mut self, reason: Addition, rows: usize) {
        if rows > 0 {
            *self.added.entry(reason).or_default() += rows;
        }
    }

    pub fn removed(&self, reason: Removal) -> usize {
        self.removed.get(&reason).copied().unwrap_or(0)
    }

    pub fn rows_left(&self) -> usize {
        self.rows_read + self.added.values().sum::<usize>() - self.removed.values().sum::<usize>()
    }

    /// One phrase for each reason: "removed 2 rows with an id and time seen before".
    pub fn changes(&self) -> Vec<String> {
        let phrase =
            |verb, rows: &usize, reason| format!("{verb} {} {reason}", counted(*rows, "row"));
        let removed =
            self.removed.iter().map(|(reason, rows)| phrase("removed", rows, reason.text()));
        let added = self.added.iter().map(|(reason, rows)| phrase("added", rows, reason.text()));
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
            Self::Cropped => "outside the area to crop to",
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

//! Kinds of visitor, and what a row says of one.

use flaneur_base::Spread;
use flaneur_tracks::{Label, MAX_LABELS};

/// So that each kind has a label for each state.
pub const MOST_KINDS: usize = MAX_LABELS / State::NAMES.len();

#[derive(Debug, Clone, PartialEq)]
pub struct VisitorKind {
    pub name: String,
    /// Its weight among the kinds.
    pub share: f64,
    /// In m/s.
    pub pace: Spread,
    /// The chance of a swap, at each try.
    pub agility: f64,
    /// How many places one visits. Without it, that depends on the map.
    pub targets: Option<Spread>,
    /// Seconds of strolling after the last target.
    pub wander: Spread,
    /// How much each type of attractor draws this kind. For any other type it is 1.
    pub appeal: Vec<(String, f64)>,
}

impl VisitorKind {
    pub fn new(name: &str, pace: f64, agility: f64) -> Self {
        Self {
            name: name.into(),
            share: 1.0,
            pace: Spread::between(pace, pace),
            agility,
            targets: None,
            wander: Spread::between(0.0, 60.0),
            appeal: Vec::new(),
        }
    }

    /// The three of Kłeczek and Rzepecki (2012).
    pub fn archetypes() -> Vec<Self> {
        [("pensioner", 0.6, 0.3), ("average", 0.9, 0.5), ("dynamic", 1.2, 0.75)]
            .map(|(name, pace, agility)| Self::new(name, pace, agility))
            .into()
    }

    pub(crate) fn appeal_of(&self, sort: &str) -> f64 {
        self.appeal.iter().find(|own| own.0 == sort).map_or(1.0, |own| own.1)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Touring,
    Wandering,
    Leaving,
    Browsing,
    Looking,
    Resting,
    Queuing,
    Served,
    Waiting,
}

impl State {
    const NAMES: [&str; 9] = [
        "touring",
        "wandering",
        "leaving",
        "browsing",
        "looking",
        "resting",
        "queuing",
        "served",
        "waiting",
    ];

    pub fn label(self, kind: usize) -> u8 {
        (kind * Self::NAMES.len() + self as usize) as u8
    }
}

pub(crate) fn labels(kinds: &[VisitorKind]) -> Vec<Label> {
    let of_kind = |kind: &VisitorKind| {
        State::NAMES.map(|state| Label {
            state: state.into(),
            kind: kind.name.clone(),
            ..Label::default()
        })
    };
    kinds.iter().flat_map(of_kind).collect()
}

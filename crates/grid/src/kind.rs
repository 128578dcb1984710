//! Kinds of visitor, and the states that a row can report.

use flaneur_base::Spread;
use flaneur_tracks::{Label, MAX_LABELS};

/// Each pair of a kind and a state needs a *label* in the tracks, and labels are limited in number.
pub const MOST_KINDS: usize = MAX_LABELS / VisitorState::NAMES.len();

#[derive(Debug, Clone, PartialEq)]
pub struct VisitorKind {
    pub name: String,
    /// Its weight among the kinds.
    pub share: f64,
    /// The desired speed, in m/s.
    pub pace: Spread,
    /// The chance that a try to swap cells with someone in the way succeeds.
    pub agility: f64,
    /// How many places a visitor goes to. If it is `None`, the number depends on the map.
    pub targets: Option<Spread>,
    /// How many seconds a visitor strolls after the last target.
    pub wander: Spread,
    /// A factor on how much each type of attractor attracts this kind. For a type that is not
    /// listed, the factor is 1.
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

    /// The three kinds of Kłeczek and Rzepecki (2012).
    pub fn archetypes() -> Vec<Self> {
        [("pensioner", 0.6, 0.3), ("average", 0.9, 0.5), ("dynamic", 1.2, 0.75)]
            .map(|(name, pace, agility)| Self::new(name, pace, agility))
            .into()
    }

    pub(crate) fn appeal_of(&self, type_name: &str) -> f64 {
        self.appeal.iter().find(|(name, _)| name == type_name).map_or(1.0, |&(_, appeal)| appeal)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum VisitorState {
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

impl VisitorState {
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

    /// The index in `labels` for a visitor who has this state and the given kind.
    pub fn label(self, kind: usize) -> u8 {
        (kind * Self::NAMES.len() + self as usize) as u8
    }
}

/// A label for each state of each kind.
pub(crate) fn labels(kinds: &[VisitorKind]) -> Vec<Label> {
    let of_kind = |kind: &VisitorKind| {
        VisitorState::NAMES.map(|state| Label {
            state: state.into(),
            kind: kind.name.clone(),
            ..Label::default()
        })
    };
    kinds.iter().flat_map(of_kind).collect()
}

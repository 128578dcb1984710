//! The choices of motion model, as users name them.

/// What gives agents their next velocity.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    /// Move as the most similar samples of a library did
    Learned,
    /// Reynolds's rules: seek, arrive, avoid obstacles, avoid people
    Reynolds,
    /// Helbing and Molnár's social forces
    SocialForce,
    /// Optimal reciprocal collision avoidance
    Orca,
    /// A range sensor, force and torque, on a triangular navigation graph
    Sensor,
    /// A mall of cells, with Ped-4 in its corridors and social forces elsewhere
    Grid,
}

impl Model {
    /// None for the one that the continuous engine does not run.
    pub(crate) fn inner(self) -> Option<flaneur_sim::Model> {
        Some(match self {
            Self::Learned => flaneur_sim::Model::Learned,
            Self::Reynolds => flaneur_sim::Model::Reynolds,
            Self::SocialForce => flaneur_sim::Model::SocialForce,
            Self::Orca => flaneur_sim::Model::Orca,
            Self::Sensor => flaneur_sim::Model::Sensor,
            Self::Grid => return None,
        })
    }
}

/// A variant of the learned model.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// The most realistic one
    Default,
    /// As published by Torrens, Li and Griffin (2011)
    Paper,
}

impl Preset {
    pub(crate) fn inner(self) -> flaneur_learn::Preset {
        match self {
            Self::Default => flaneur_learn::Preset::Default,
            Self::Paper => flaneur_learn::Preset::Paper,
        }
    }
}

/// A part of the learned model that can be left out, to see what it earns.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Part {
    /// Treat all neighbours as one cluster
    KMeans,
    /// Take the cluster's mean
    Regression,
    /// Let agents do as they decide, even into each other
    Guard,
    /// Ask no samples, and head for the target at one's pace
    Learning,
}

impl Part {
    pub(super) fn inner(self) -> flaneur_learn::Part {
        match self {
            Self::KMeans => flaneur_learn::Part::KMeans,
            Self::Regression => flaneur_learn::Part::Regression,
            Self::Guard => flaneur_learn::Part::Guard,
            Self::Learning => flaneur_learn::Part::Learning,
        }
    }
}

//! The choices of motion model and of way-finding, as users name them.

use flaneur_scenario::ModelSpec;

macro_rules! define_model {
    ($($file:ident $model:ident $name:literal $summary:literal,)*) => {
        /// What gives agents their next velocity.
        #[derive(
            Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
        )]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Model {
            /// Move as the most similar samples of a library did
            Learned,
            $(
                #[doc = $summary]
                #[serde(rename = $name)]
                #[value(name = $name, help = $summary)]
                $model,
            )*
            /// A mall of cells, with Ped-4 in its corridors and social forces elsewhere
            Grid,
        }

        impl Model {
            /// The engine and the motion model that this choice stands for.
            pub(crate) fn spec(self) -> ModelSpec {
                match self {
                    Self::Learned => ModelSpec::Continuous(flaneur_continuous::Model::Learned),
                    $(Self::$model => ModelSpec::Continuous(flaneur_continuous::Model::$model),)*
                    Self::Grid => ModelSpec::Grid,
                }
            }
        }
    };
}

flaneur_continuous::with_rule_models!(define_model);

impl Model {
    /// The motion model of the continuous engine. The grid has none.
    pub(crate) fn inner(self) -> Option<flaneur_continuous::Model> {
        match self.spec() {
            ModelSpec::Continuous(model) => Some(model),
            ModelSpec::Grid => None,
        }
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

/// How people choose the point that they walk towards.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WayFinding {
    /// Keep one's share of the width in a bend, and go round crowds
    Lanes,
    /// Walk from corner to corner of the shortest route
    Shortest,
}

impl WayFinding {
    pub(crate) fn inner(self) -> flaneur_scenario::WayFinding {
        match self {
            Self::Lanes => flaneur_scenario::WayFinding::Lanes,
            Self::Shortest => flaneur_scenario::WayFinding::Shortest,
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
    pub(crate) fn inner(self) -> flaneur_learn::Part {
        match self {
            Self::KMeans => flaneur_learn::Part::KMeans,
            Self::Regression => flaneur_learn::Part::Regression,
            Self::Guard => flaneur_learn::Part::Guard,
            Self::Learning => flaneur_learn::Part::Learning,
        }
    }
}

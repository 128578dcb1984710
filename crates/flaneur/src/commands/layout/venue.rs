//! The sorts of place that a brief can start from.

/// The types of site and the kinds of people of one sort of place.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Venue {
    /// Shops, food and seats, for enthusiasts, traditionalists, minimalists and grazers
    Mall,
    /// Platforms, tickets and waiting rooms
    Station,
    /// Rides, shows and gardens
    ThemePark,
    /// Teaching, laboratories and canteens
    Campus,
}

impl Venue {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Mall => "mall",
            Self::Station => "station",
            Self::ThemePark => "theme-park",
            Self::Campus => "campus",
        }
    }
}

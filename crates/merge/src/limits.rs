//! The bounds within which merging searches.

#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The longest gap that is bridged, in seconds.
    pub gap: f64,
    /// The largest clock offset that is searched for, in seconds. At 0, clocks are left alone.
    pub offset: f64,
    /// A track that only one camera saw is dropped as a false detection (a ghost) if it lasts fewer
    /// seconds than this.
    pub ghost: Option<f64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { gap: 20.0, offset: 30.0, ghost: None }
    }
}

//! A whole run in one call.

use std::sync::Arc;

use flaneur_base::Result;

use crate::demand::GridDemand;
use crate::engine::{GridEngine, GridRow, GridSettings};
use crate::map::Map;
use crate::outcome::GridOutcome;
use crate::rules::Rules;

#[derive(Debug, Clone, Copy)]
pub struct GridRun<'a> {
    pub map: &'a Map,
    pub demand: &'a GridDemand,
    pub rules: &'a Rules,
    pub seed: u64,
    pub duration: Option<f64>,
    /// Whether the outcome has each visitor's routes.
    pub keeps_routes: bool,
}

impl GridRun<'_> {
    /// Steps a [`GridEngine`] until all visitors have left, or the duration is over.
    pub fn simulate(&self, mut write: impl FnMut(GridRow) -> Result<()>) -> Result<GridOutcome> {
        let Self { map, demand, rules, seed, duration, keeps_routes } = *self;
        let settings = GridSettings { seed, duration, keeps_routes };
        let mut engine =
            GridEngine::new(Arc::new(map.clone()), Arc::new(demand.clone()), *rules, settings);
        while !engine.has_ended() {
            engine.step(&mut write)?;
        }
        Ok(engine.outcome())
    }
}

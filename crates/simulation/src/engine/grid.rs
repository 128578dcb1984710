//! The grid as an [`Engine`]. Here one tick is the time between two rows of a track, which spans
//! several of the grid's own ticks.

use std::sync::Arc;

use flaneur_base::{Error, Result, Vec2};
use flaneur_continuous::scenario::CheckedScenario;
use flaneur_continuous::{AgentSnapshot, Row};
use flaneur_geometry::WayFinder;
use flaneur_grid::{GridDemand, GridEngine, GridRow, GridSettings, Map, ROW_STEP, Rules};
use flaneur_tracks::{Arrival, Id, Label};

use super::interface::{Engine, EngineOutcome, Status};

#[derive(Clone)]
pub(crate) struct SteppedGrid {
    engine: GridEngine,
    demand: Arc<GridDemand>,
    /// The rows that have not been taken yet.
    rows: Vec<Row>,
    /// The highest number among the ids so far.
    highest_id: i64,
}

impl SteppedGrid {
    pub fn new(
        map: Arc<Map>,
        demand: Arc<GridDemand>,
        rules: Rules,
        settings: GridSettings,
    ) -> Result<Self> {
        let engine = GridEngine::new(map, demand.clone(), rules, settings);
        let mut grid = Self { engine, highest_id: demand.highest_id(), demand, rows: Vec::new() };
        // The grid's first step moves nobody, and makes the rows of the start.
        grid.step()?;
        Ok(grid)
    }
}

impl Engine for SteppedGrid {
    fn step(&mut self) -> Result<()> {
        self.engine.step(|GridRow { id, time, position, label, .. }| {
            self.rows.push(Row { id: id.clone(), time, position, label });
            Ok(())
        })
    }

    fn take_rows(&mut self, buffer: &mut Vec<Row>) {
        buffer.clear();
        std::mem::swap(&mut self.rows, buffer);
    }

    fn has_ended(&self) -> bool {
        self.engine.has_ended()
    }

    fn status(&self) -> Status {
        Status {
            now: self.engine.now(),
            elapsed: self.engine.elapsed(),
            tick: ROW_STEP,
            present: self.engine.visitors().len(),
            waiting: self.engine.waiting(),
            arrived: self.engine.arrived(),
        }
    }

    fn agents(&self) -> Vec<AgentSnapshot> {
        let snapshots = self.engine.visitors().map(|visitor| AgentSnapshot {
            id: visitor.id.clone(),
            position: visitor.position,
            velocity: visitor.velocity,
            goal: visitor.goal,
            is_standing: visitor.is_standing,
        });
        snapshots.collect()
    }

    fn labels(&self) -> Vec<Label> {
        self.demand.labels()
    }

    fn outcome(&self) -> EngineOutcome {
        EngineOutcome::Grid(Box::new(self.engine.outcome()))
    }

    fn unused_id(&self) -> Id {
        Id::Number(self.highest_id.saturating_add(1))
    }

    fn add(&mut self, arrival: Arrival, stops_at_goal: bool) -> Result<()> {
        refuse_staying(stops_at_goal)?;
        let number = arrival.id.as_number();
        self.engine.add(arrival)?;
        self.highest_id = self.highest_id.max(number.unwrap_or(0));
        Ok(())
    }

    fn redirect(&mut self, id: &Id, goal: Vec2, stops_at_goal: bool) -> Result<()> {
        refuse_staying(stops_at_goal)?;
        self.engine.redirect(id, goal)
    }

    fn remove(&mut self, id: &Id) -> Result<()> {
        self.engine.remove(id)
    }

    fn change_floor(&mut self, _: Arc<dyn WayFinder>, _: Option<CheckedScenario>) -> Result<usize> {
        Err(Error::new(
            "the map of the grid model cannot be changed during a run",
            "start a new simulation on the changed site, or use another model",
        ))
    }

    fn boxed_clone(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}

/// Fails if someone should stay at their goal, which the grid cannot simulate.
fn refuse_staying(stops_at_goal: bool) -> Result<()> {
    if stops_at_goal {
        let cause = "in the grid model, people leave at their goal";
        return Err(Error::new(cause, "leave <<stay>> out, or use another model"));
    }
    Ok(())
}

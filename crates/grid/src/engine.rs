//! One run of the model, as a value that is stepped, edited and cloned.
//!
//! A *row* is one visitor's position at one time. Several ticks pass from one row to the next. A
//! *link* is an escalator or stairs, and an *errand* is one thing to do at one cell.

use std::sync::Arc;

use flaneur_base::{Error, Result, Rng, Vec2, in_range};
use flaneur_tracks::{Arrival, Id, to_microseconds};
use rand::seq::SliceRandom;

use crate::admission::Admission;
use crate::demand::{GridDemand, MOST_VISITORS, PlacedArrival, goal_cell};
use crate::map::Map;
use crate::outcome::GridOutcome;
use crate::random::named_stream;
use crate::rules::{ROW_STEP, Rules};
use crate::state::GridState;
use crate::visitor::{Errand, ErrandTask, Whereabouts};

/// Without a duration, a run ends this many seconds after the last visitor came.
const LONGEST_STAY: f64 = 86_400.0;
const FEWEST_TICKS_PER_ROW: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GridSettings {
    pub seed: u64,
    /// The longest that the run lasts, in seconds.
    pub duration: Option<f64>,
    /// Whether the outcome has each visitor's routes.
    pub keeps_routes: bool,
}

/// One visitor's position at one time.
#[derive(Debug, Clone, Copy)]
pub struct GridRow<'a> {
    pub id: &'a Id,
    pub time: f64,
    pub position: Vec2,
    /// An index into [`GridDemand::labels`].
    pub label: u8,
    /// How many visitors have left so far.
    pub left: usize,
}

/// A visitor who is on the floor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct VisitorSnapshot<'a> {
    pub id: &'a Id,
    pub position: Vec2,
    /// The mean velocity between the last two rows, in m/s. It is zero for a visitor who has just
    /// entered.
    pub velocity: Vec2,
    /// The place of the current errand, which may be on another storey.
    pub goal: Vec2,
    /// Whether the visitor stands by choice, as at a shelf or in a queue.
    pub is_standing: bool,
}

/// One run of the grid model. A clone continues exactly as the original does.
///
/// ```
/// use std::sync::Arc;
///
/// use flaneur_base::Vec2;
/// use flaneur_geometry::Floor;
/// use flaneur_grid::{Draft, GridDemand, GridEngine, GridSettings, Map, Rules, Storey, VisitorKind};
///
/// let mut hall = Storey::from_floor(&Floor::rectangle(Vec2::ZERO, Vec2::splat(9.0)), 0.3)?;
/// hall.entrances.push(("door".into(), Floor::rectangle(Vec2::ZERO, Vec2::ONE)));
/// let map = Map::new(&Draft { storeys: vec![hall], links: Vec::new() }, &mut Vec::new())?;
/// let demand = GridDemand::visitors(VisitorKind::archetypes(), 10, 60.0);
/// let settings = GridSettings { seed: 1, duration: None, keeps_routes: false };
///
/// let mut engine = GridEngine::new(Arc::new(map), Arc::new(demand), Rules::default(), settings);
/// while !engine.has_ended() {
///     engine.step(|_row| Ok(()))?;
/// }
/// assert_eq!(engine.arrived(), 10);
/// # Ok::<(), flaneur_base::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct GridEngine {
    demand: Arc<GridDemand>,
    duration: Option<f64>,
    state: GridState,
    admission: Admission,
    ticks_per_row: u64,
    /// The random stream that shuffles the order in which visitors act.
    order_rng: Rng,
    has_started: bool,
}

impl GridEngine {
    /// Prepares a run. Nobody is on the floor before the first step.
    pub fn new(
        map: Arc<Map>,
        demand: Arc<GridDemand>,
        rules: Rules,
        settings: GridSettings,
    ) -> Self {
        // Nobody moves more than one cell in a tick, so the fastest visitor sets the tick rate.
        let cells_per_row = demand.fastest_pace(&map, &rules) * ROW_STEP;
        let ticks_per_row = (cells_per_row - 1e-9).ceil().max(FEWEST_TICKS_PER_ROW) as u64;
        let ticks_per_second = (ticks_per_row as f64 / ROW_STEP) as u64;
        let admission = Admission::new(Arc::clone(&demand), &map, settings.seed);
        let mut state = GridState::new(map, rules, &demand.kinds, ticks_per_second);
        state.itineraries = settings.keeps_routes.then(Vec::new);
        Self {
            demand,
            duration: settings.duration,
            state,
            admission,
            ticks_per_row,
            order_rng: named_stream("order", settings.seed),
            has_started: false,
        }
    }

    /// The first call writes the rows of the start time. Each later call moves on by [`ROW_STEP`]
    /// and writes the rows of that time, in the order in which the visitors came.
    ///
    /// It also moves on after [`has_ended`](Self::has_ended), so the caller decides when to stop.
    /// If `write` fails, the step is still completed, and its remaining rows are not written.
    pub fn step(&mut self, write: impl FnMut(GridRow) -> Result<()>) -> Result<()> {
        flaneur_base::job::fail_if_stopped()?;
        if self.has_started {
            self.move_visitors();
        }
        self.has_started = true;
        self.admission.admit(&mut self.state);
        self.state.alight_from_links();
        self.state.begin_rows();
        let written = self.write_rows(write);
        self.state.sample_counters(self.now());
        self.state.remove_arrived();
        self.state.board_links();
        written
    }

    /// Whether the duration is over, or everyone has come and left.
    pub fn has_ended(&self) -> bool {
        let end = self.duration.unwrap_or(self.admission.last_due_time() + LONGEST_STAY);
        let is_time_up = self.elapsed() + ROW_STEP > end + 1e-9;
        let is_empty = self.state.inside().next().is_none() && self.admission.is_done();
        self.has_started && (is_time_up || is_empty)
    }

    /// The time of the latest rows, in seconds. Before the first step, it is the start time.
    pub fn now(&self) -> f64 {
        to_microseconds(self.demand.start_time() + self.elapsed())
    }

    /// The seconds since the start time.
    pub fn elapsed(&self) -> f64 {
        self.state.elapsed()
    }

    /// How many visitors have reached their exit or goal, and left.
    pub fn arrived(&self) -> usize {
        self.state.counters.journeys.count
    }

    /// How many visitors are due, but wait outside for room to enter.
    pub fn waiting(&self) -> usize {
        self.admission.waiting_count()
    }

    /// The visitors on the floor. Visitors on an escalator or stairs have no position, and are left
    /// out.
    pub fn visitors(&self) -> impl ExactSizeIterator<Item = VisitorSnapshot<'_>> {
        let map = &self.state.map;
        self.state.on_floor.iter().map(|&visitor_index| {
            let visitor = &self.state.visitors[visitor_index];
            VisitorSnapshot {
                id: &visitor.id,
                position: map.centre(visitor.cell),
                velocity: visitor.last_row_offset.as_dvec2() * map.cell / ROW_STEP,
                goal: map.centre(visitor.errand.cell),
                is_standing: visitor.is_standing(),
            }
        })
    }

    /// The results so far.
    pub fn outcome(&self) -> GridOutcome {
        self.state.outcome(self.demand.start_time(), self.admission.total_count())
    }

    /// Adds a visitor who walks to the arrival's goal and leaves there.
    ///
    /// The visitor enters at once, or as soon as there is room, whatever the arrival's time says.
    /// They belong to the first kind of visitor in the demand. Their pace is at most one cell in a
    /// tick.
    pub fn add(&mut self, arrival: Arrival) -> Result<()> {
        let id = &arrival.id;
        if self.demand.has_id(id) || self.state.index_of(id).is_some() {
            let cause = format!("the id {} is used twice", id.quoted());
            return Err(Error::new(cause, "give each person their own id"));
        }
        in_range("the number of people", self.admission.total_count() + 1, 1..=MOST_VISITORS)?;
        require_finite(id, "position", arrival.position)?;
        require_finite(id, "velocity", arrival.velocity)?;
        require_finite(id, "goal", arrival.goal)?;
        let placed = PlacedArrival::new(&self.state.map, arrival)?;
        self.admission.add(&mut self.state, &placed);
        Ok(())
    }

    /// Takes a visitor out of the run, and frees their seat, server or place in a queue.
    ///
    /// The visitor may be on the floor, on a link, or waiting to enter. They do not count as arrived.
    pub fn remove(&mut self, id: &Id) -> Result<()> {
        let visitor_index = self.find_active(id)?;
        match self.state.visitors[visitor_index].whereabouts {
            Whereabouts::OnFloor => {
                self.state.leave_floor(visitor_index, Whereabouts::Gone);
                self.state.abandon_errand(visitor_index);
            }
            Whereabouts::OnLink => self.state.remove_rider(visitor_index),
            Whereabouts::Outside | Whereabouts::Gone => self.admission.remove(visitor_index),
        }
        self.state.visitors[visitor_index].retire();
        self.state.counters.removed += 1;
        Ok(())
    }

    /// Makes a visitor give up their tour, walk to `goal`, and leave the simulation at that point.
    ///
    /// A visitor who rides an escalator, or still waits outside, does this after reaching the floor.
    pub fn redirect(&mut self, id: &Id, goal: Vec2) -> Result<()> {
        let visitor_index = self.find_active(id)?;
        require_finite(id, "goal", goal)?;
        let visitor = &mut self.state.visitors[visitor_index];
        let cell = goal_cell(&self.state.map, id, visitor.cell, goal)?;
        let leave = Errand { task: ErrandTask::Leave, cell };
        visitor.tour.clear();
        visitor.wander_seconds = 0.0;
        match visitor.whereabouts {
            Whereabouts::OnFloor => {
                self.state.abandon_errand(visitor_index);
                self.state.start_errand(visitor_index, leave);
            }
            Whereabouts::OnLink => visitor.errand = leave,
            // `find_active` has excluded visitors who are gone.
            Whereabouts::Outside | Whereabouts::Gone => visitor.tour.push(leave),
        }
        Ok(())
    }

    /// Runs the ticks from one row to the next. In each tick, a visitor moves by one cell at most.
    fn move_visitors(&mut self) {
        let mut order = self.state.on_floor.clone();
        for _ in 0..self.ticks_per_row {
            self.state.tick += 1;
            // The order changes in each tick, so that the same visitor does not always choose first.
            order.shuffle(&mut self.order_rng);
            for &visitor_index in &order {
                // Only the last call moves the visitor. The calls before it return false if the
                // visitor is making a stop, cannot pay for a move yet, or has no step to take. A
                // move costs movement points, which a visitor earns at their speed.
                if self.state.pursue_errand(visitor_index)
                    && self.state.earn_movement_points(visitor_index)
                    && self.state.follow_route(visitor_index)
                {
                    self.state.move_towards_aim(visitor_index);
                }
            }
        }
    }

    /// Passes one row to `write` for each visitor on the floor.
    fn write_rows(&self, mut write: impl FnMut(GridRow) -> Result<()>) -> Result<()> {
        let (time, left) = (self.now(), self.arrived());
        self.state.on_floor.iter().try_for_each(|&visitor_index| {
            let visitor = &self.state.visitors[visitor_index];
            let position = self.state.map.centre(visitor.cell);
            let label =
                if self.demand.is_listed() { 0 } else { visitor.state().label(visitor.kind) };
            write(GridRow { id: &visitor.id, time, position, label, left })
        })
    }

    /// The index of a visitor who has come and has not left.
    fn find_active(&self, id: &Id) -> Result<usize> {
        let reason = match self.state.index_of(id) {
            Some(visitor_index)
                if self.state.visitors[visitor_index].whereabouts != Whereabouts::Gone =>
            {
                return Ok(visitor_index);
            }
            Some(_) => "has left",
            None if self.demand.has_id(id) => "has not come yet",
            None => "was never added",
        };
        let cause = format!("person {} {reason}", id.quoted());
        Err(Error::new(cause, "name someone who is on the floor"))
    }
}

fn require_finite(id: &Id, name: &str, vector: Vec2) -> Result<()> {
    if vector.is_finite() {
        return Ok(());
    }
    let cause = format!("the {name} of person {} is not finite", id.quoted());
    Err(Error::new(cause, "give two finite numbers"))
}

//! A running simulation: the one loop over ticks, and the edits between them.

use std::sync::Arc;

use flaneur_base::{Result, Vec2, counted};
use flaneur_continuous::{AgentSnapshot, Routing, Row};
use flaneur_geometry::{Floor, LaneFinder, Planner, WayFinder};
use flaneur_scenario::{LoadedScenario, Overrides, WayFinding};
use flaneur_site::Site;
use flaneur_tracks::{Arrival, Id, Label};

use crate::engine::{Engine, EngineOutcome, Status};
use crate::sink::Sink;

/// A running simulation. It owns its state, so a clone goes on independently of the original.
#[derive(Clone)]
pub struct Simulation {
    engine: Box<dyn Engine>,
    ground: Arc<Ground>,
    /// A buffer for the rows that are being written.
    rows: Vec<Row>,
}

/// The site, and the settings that are needed to move the run to another site.
#[derive(Debug, Clone)]
pub(crate) struct Ground {
    pub site: Site,
    /// The scenario of a run on the continuous engine. Its places are checked again when the site
    /// changes.
    pub scenario: Option<LoadedScenario>,
    pub overrides: Overrides,
    pub routing: Routing,
    pub way_finding: WayFinding,
}

impl Ground {
    /// The planner that checks what can be reached on a floor, and the way finder of the run. They
    /// share one graph.
    pub fn way_finders(&self, floor: &Floor) -> (Planner, Arc<dyn WayFinder>) {
        let planner = Planner::with_wall_clearance(floor, self.routing.wall_clearance);
        let way_finder: Arc<dyn WayFinder> = match self.way_finding {
            WayFinding::Lanes => Arc::new(LaneFinder::new(planner.clone(), self.routing.lanes)),
            WayFinding::Shortest => Arc::new(planner.clone()),
        };
        (planner, way_finder)
    }
}

/// How far [`Simulation::run`] goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Until {
    /// Until nobody is left to come or to move, the duration is over, or the crowd is deadlocked.
    /// Time in which the floor is empty is skipped.
    End,
    /// For this many ticks, even after the run has ended. With 0, it only writes the rows that are
    /// pending.
    Ticks(u64),
}

impl Simulation {
    pub(crate) fn new(engine: Box<dyn Engine>, ground: Arc<Ground>) -> Self {
        Self { engine, ground, rows: Vec::new() }
    }

    /// Advances the simulation tick by tick, and writes its rows to `sink`. A row is the position of
    /// one person at one time. Afterwards `sink` has every row up to the present.
    pub fn run(&mut self, until: Until, sink: &mut dyn Sink) -> Result<()> {
        let Self { engine, rows, .. } = self;
        let mut ticks_done = 0;
        loop {
            flaneur_base::job::fail_if_stopped()?;
            let status = engine.status();
            sink.progress(status.elapsed, status.arrived);
            engine.take_rows(rows);
            match until {
                Until::End if !engine.has_ended() => engine.skip_idle_time(),
                Until::Ticks(wanted) if ticks_done < wanted => ticks_done += 1,
                _ => return sink.write(rows),
            }
            if engine.uses_threads() {
                // The rows of one tick are written while the next tick is worked out.
                let (stepped, written) = rayon::join(|| engine.step(), || sink.write(rows));
                written.and(stepped)?;
            } else {
                sink.write(rows)?;
                engine.step()?;
            }
        }
    }

    /// Whether a run to the end would stop here.
    pub fn has_ended(&self) -> bool {
        self.engine.has_ended()
    }

    pub fn status(&self) -> Status {
        self.engine.status()
    }

    /// Everyone on the floor.
    pub fn agents(&self) -> Vec<AgentSnapshot> {
        self.engine.agents()
    }

    /// The labels that rows refer to by index. A label names a person's kind and state. An edit may
    /// add labels.
    pub fn labels(&self) -> Vec<Label> {
        self.engine.labels()
    }

    /// How the run has gone so far.
    pub fn outcome(&self) -> EngineOutcome {
        self.engine.outcome()
    }

    pub fn site(&self) -> &Site {
        &self.ground.site
    }

    /// The number after the highest id so far.
    pub fn unused_id(&self) -> Id {
        self.engine.unused_id()
    }

    /// Lets someone enter now, or as soon as there is room. The arrival's time is ignored.
    pub fn add(&mut self, arrival: Arrival, stops_at_goal: bool) -> Result<()> {
        self.engine.add(arrival, stops_at_goal)
    }

    /// Sends someone to another goal. They give up their party, their queue and their tour.
    pub fn redirect(&mut self, id: &Id, goal: Vec2, stops_at_goal: bool) -> Result<()> {
        self.engine.redirect(id, goal, stops_at_goal)
    }

    /// Takes someone off the floor. That person does not count as arrived.
    pub fn remove(&mut self, id: &Id) -> Result<()> {
        self.engine.remove(id)
    }

    /// Goes on with another site. Everyone plans a new way, and anyone who is no longer on the
    /// floor is moved to the nearest floor. If the site is refused, nothing changes.
    pub fn change_site(&mut self, site: Site, notes: &mut Vec<String>) -> Result<()> {
        let Ground { scenario, overrides, routing, way_finding, .. } = Ground::clone(&self.ground);
        let (planner, way_finder) = self.ground.way_finders(&site.floor);
        let scenario = scenario.map(|scenario| scenario.with_site(site.clone()));
        // The notes are kept apart at first, so that a refused site adds none to `notes`.
        let mut new_notes = Vec::new();
        let mut checked_scenario = None;
        if let Some(scenario) = &scenario {
            let (checked, _labels) = scenario.check(&planner, overrides, &mut new_notes)?;
            checked_scenario = Some(checked);
        }
        let moved_count = self.engine.change_floor(way_finder, checked_scenario)?;
        if moved_count > 0 {
            let agents = counted(moved_count, "agent");
            let now = self.status().now;
            new_notes
                .push(format!("at {now} s, moved {agents} to the nearest point of the new floor"));
        }
        notes.extend(new_notes);
        self.ground = Arc::new(Ground { site, scenario, overrides, routing, way_finding });
        Ok(())
    }
}

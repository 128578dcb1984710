//! A set-up that has passed its checks. It can start any number of simulations.

use std::sync::Arc;

use flaneur_base::Result;
use flaneur_continuous::scenario::{CheckedScenario, Labels};
use flaneur_continuous::{ContinuousEngine, DeadlockRules, Environment, Models, Script, Timetable};
use flaneur_geometry::WayFinder;
use flaneur_grid::{GridDemand, GridSettings, Map, Rules};
use flaneur_site::Site;

use crate::engine::{Engine, SteppedGrid};
use crate::simulation::{Ground, Simulation};

/// The seed of a run for which the user gives no seed.
pub const DEFAULT_SEED: u64 = 1;

/// Everything that a simulation needs, except for its seed.
#[derive(Debug, Clone)]
pub struct CheckedSetup {
    /// The seconds after which a run ends, if it has not ended before.
    pub duration: Option<f64>,
    pub(crate) parts: EngineParts,
    pub(crate) ground: Arc<Ground>,
}

#[derive(Debug, Clone)]
pub(crate) enum EngineParts {
    Continuous(Box<ContinuousParts>),
    Grid { map: Arc<Map>, demand: Arc<GridDemand>, rules: Rules, keeps_routes: bool },
}

#[derive(Debug, Clone)]
pub(crate) struct ContinuousParts {
    pub way_finder: Arc<dyn WayFinder>,
    pub models: Models,
    pub deadlock: DeadlockRules,
    pub passing_habit: f64,
    pub people: People,
}

#[derive(Debug, Clone)]
pub(crate) enum People {
    /// The people come from a list of arrivals.
    Listed(Timetable),
    /// The people come from a scenario.
    Scripted(CheckedScenario, Labels),
}

impl CheckedSetup {
    /// Starts a simulation. Everyone who is due at its first moment is already on the floor.
    pub fn start(&self, seed: u64) -> Result<Simulation> {
        let duration = self.duration;
        let engine: Box<dyn Engine> = match self.parts.clone() {
            EngineParts::Continuous(parts) => {
                let ContinuousParts { way_finder, models: motion, deadlock, passing_habit, people } =
                    *parts;
                let environment = Environment { way_finder, motion, deadlock, passing_habit, seed };
                match people {
                    People::Listed(timetable) => {
                        Box::new(ContinuousEngine::new(environment, timetable, duration)?)
                    }
                    People::Scripted(scenario, labels) => {
                        let script = Script::new(scenario, labels, seed);
                        Box::new(ContinuousEngine::new(environment, script, duration)?)
                    }
                }
            }
            EngineParts::Grid { map, demand, rules, keeps_routes } => {
                let settings = GridSettings { seed, duration, keeps_routes };
                Box::new(SteppedGrid::new(map, demand, rules, settings)?)
            }
        };
        Ok(Simulation::new(engine, self.ground.clone()))
    }

    /// About how many people come.
    pub fn expected_people(&self) -> usize {
        match &self.parts {
            EngineParts::Grid { demand, .. } => demand.count(),
            EngineParts::Continuous(parts) => match &parts.people {
                People::Listed(timetable) => timetable.arrivals().len(),
                People::Scripted(scenario, _) => scenario.expected(self.duration) as usize,
            },
        }
    }

    /// Whether any id is a text and not a number.
    pub fn has_named_ids(&self) -> bool {
        match &self.parts {
            EngineParts::Grid { demand, .. } => demand.has_names(),
            EngineParts::Continuous(parts) => match &parts.people {
                People::Listed(timetable) => {
                    timetable.arrivals().iter().any(|arrival| arrival.id.as_number().is_none())
                }
                People::Scripted(..) => false,
            },
        }
    }

    pub fn site(&self) -> &Site {
        &self.ground.site
    }

    /// The cells of a run on the grid.
    pub fn map(&self) -> Option<&Map> {
        match &self.parts {
            EngineParts::Grid { map, .. } => Some(map),
            EngineParts::Continuous(_) => None,
        }
    }
}

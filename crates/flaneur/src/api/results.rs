//! What a simulation tells about itself.

use flaneur_continuous::{AgentSnapshot, Ending};
use flaneur_simulation::EngineOutcome;
use flaneur_tracks::Id;

use super::extrapolation::extrapolation_reasons;
use super::person::PersonId;

/// A simulated crowd at one moment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// In seconds.
    pub time: f64,
    /// Everyone on the floor.
    pub agents: Vec<AgentState>,
}

/// One simulated person at one moment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AgentState {
    /// The id that the person's track has.
    pub id: PersonId,
    /// In metres.
    pub position: [f64; 2],
    /// In m/s.
    pub velocity: [f64; 2],
    /// Where the person is going now.
    pub goal: [f64; 2],
    /// Whether the person stands by choice, as in a queue.
    pub is_standing: bool,
}

/// How a simulation has gone so far.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The seconds simulated.
    pub duration: f64,
    /// How many have reached their last goal and left.
    pub arrived: usize,
    /// Who is still on the way.
    pub not_arrived: Vec<PersonId>,
    /// Whether the run ended because nobody came nearer to their goal for a minute.
    pub is_deadlocked: bool,
    /// The mean seconds from entering to leaving. Scenarios and the grid measure it.
    pub mean_journey_time: Option<f64>,
    /// The seconds until the last person has left or come to rest. They count from a scenario's
    /// alarm, or from the start of the scenario if everyone is there by then.
    pub evacuation_time: Option<f64>,
    /// The share of the learned model's decisions that were far from every sample. Above 0.1, the
    /// run extrapolates.
    pub far_share: Option<f64>,
    /// Whether many of the learned model's decisions were far from every sample, or were made at a
    /// density or a speed that its library has not seen. Such a run is less to be trusted.
    pub is_extrapolating: bool,
    /// The places where people jammed, with the worst first. The grid reports none.
    pub overloads: Vec<Overload>,
}

/// A place where more people came than could pass.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Overload {
    /// The mean position of the people who were held there, in metres.
    pub position: [f64; 2],
    /// When it was first jammed, on the clock of the tracks.
    pub start: f64,
    /// When it was last jammed.
    pub end: f64,
    /// For how many seconds it was jammed in all.
    pub seconds: f64,
    /// The most people who were held there at once.
    pub most_people: usize,
    /// The highest density around any of them, in people per m².
    pub peak_density: f64,
    /// The seconds that people were held there, summed over the people.
    pub person_seconds: f64,
}

impl Overload {
    fn of(overload: &flaneur_continuous::Overload) -> Self {
        Self {
            position: [overload.x, overload.y],
            start: overload.start,
            end: overload.end,
            seconds: overload.seconds,
            most_people: overload.most_people,
            peak_density: overload.peak_density,
            person_seconds: overload.person_seconds,
        }
    }
}

impl AgentState {
    pub(super) fn of(agent: AgentSnapshot) -> Self {
        Self {
            id: PersonId(agent.id),
            position: agent.position.into(),
            velocity: agent.velocity.into(),
            goal: agent.goal.into(),
            is_standing: agent.is_standing,
        }
    }
}

impl Outcome {
    pub(super) fn of(outcome: EngineOutcome) -> Self {
        let person_ids = |ids: &[Id]| ids.iter().cloned().map(PersonId).collect();
        match outcome {
            EngineOutcome::Continuous(outcome) => {
                let statistics = outcome.statistics.as_ref();
                // The learned model makes one query to its library for each decision.
                let counts = outcome.query_counts;
                Self {
                    duration: outcome.end - outcome.start,
                    arrived: outcome.arrived,
                    not_arrived: person_ids(&outcome.not_arrived),
                    is_deadlocked: outcome.ending == Ending::Deadlock,
                    mean_journey_time: statistics.and_then(|statistics| statistics.journey.mean),
                    evacuation_time: statistics.and_then(|statistics| statistics.evacuation_time),
                    far_share: (counts.queries > 0)
                        .then(|| counts.far_queries as f64 / counts.queries as f64),
                    is_extrapolating: !extrapolation_reasons(counts).is_empty(),
                    overloads: outcome.overloads.iter().map(Overload::of).collect(),
                }
            }
            EngineOutcome::Grid(outcome) => Self {
                duration: outcome.end - outcome.start,
                arrived: outcome.arrived,
                not_arrived: person_ids(&outcome.not_arrived),
                is_deadlocked: false,
                mean_journey_time: outcome.mean_journey,
                evacuation_time: None,
                far_share: None,
                is_extrapolating: false,
                overloads: Vec::new(),
            },
        }
    }
}

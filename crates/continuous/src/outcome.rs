//! How a run went.

use flaneur_tracks::Id;
use serde::Serialize;

use crate::motion::QueryCounts;
use crate::overload::Overload;
use crate::statistics::Statistics;

/// Why a run ended.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    #[default]
    AllArrived,
    /// Everyone who has not left stands, with nothing more to do.
    Settled,
    /// The duration ran out.
    TimeUp,
    /// For a minute nobody came any nearer to their goal.
    Deadlock,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Outcome {
    pub ending: Ending,
    /// When the run started and when it ended, in seconds.
    pub start: f64,
    pub end: f64,
    pub people: usize,
    pub arrived: usize,
    /// How many came to rest on the floor.
    pub settled: usize,
    /// Who was still on the way at the end.
    pub not_arrived: Vec<Id>,
    /// Who was still to come, or still waiting for room.
    pub not_entered: Vec<Id>,
    /// How many had to wait for their entry spot, and the longest wait in seconds.
    pub delayed: usize,
    pub longest_delay: f64,
    /// The places where people jammed, with the worst first.
    pub overloads: Vec<Overload>,
    #[serde(flatten)]
    pub query_counts: QueryCounts,
    /// Only the run of a scenario has these.
    #[serde(flatten)]
    pub statistics: Option<Statistics>,
}

impl Outcome {
    /// Notes that someone had to wait `seconds` for room to enter.
    pub(crate) fn count_delay(&mut self, seconds: f64) {
        self.delayed += 1;
        self.longest_delay = self.longest_delay.max(seconds);
    }
}

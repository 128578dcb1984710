//! Where one person is in a scenario.

use flaneur_base::Rng;
use rand::RngExt;

use crate::agent::Agent;
use crate::motion::Models;
use crate::scenario::{LabelPair, ServiceStage, Target};

pub(super) type Person = Agent<Models, Activity>;

/// What a scenario keeps for each person. Companions get a copy of their leader's activity.
#[derive(Debug, Clone)]
pub struct Activity {
    /// The number of the person's party.
    pub(super) party: u64,
    pub(super) kind: usize,
    pub(super) state: usize,
    pub(super) target: Option<Target>,
    pub(super) desired_speed: f64,
    /// Counts the changes of goal and state. If a companion's count differs from the leader's, the
    /// companion copies the leader's state and goal.
    pub(super) revision: u32,
    /// The first person of a party is its leader, and decides for it.
    pub(super) is_leader: bool,
    pub(super) has_left: bool,
    /// Whether something is still to come that would move the person on.
    pub(super) may_move_on: bool,
    pub(super) entered_at: f64,
    /// When the person came into the present state.
    pub(super) state_since: f64,
    /// When the person reached the target of the present state.
    pub(super) arrived_at: Option<f64>,
    /// Whether the person was in the target's area already. Such a person counts as arrived on
    /// reaching a spot, and not on entering the area.
    pub(super) was_inside: bool,
    /// The spot of the target that the person has reserved.
    pub(super) spot: Option<usize>,
    /// Whether the person waits for a spot to become free.
    pub(super) lacks_spot: bool,
    pub(super) stage: ServiceStage,
    pub(super) stage_since: f64,
    pub(super) served_until: f64,
    /// The place in the queue that the person was last sent to.
    pub(super) queue_slot: Option<usize>,
    /// For each transition of the state, the quantile at which the person's times are drawn. It is
    /// `None` for a transition that chance has ruled out.
    pub(super) quantiles: Vec<Option<f64>>,
    /// The share of people who are slower.
    pub(super) speed_rank: f64,
    pub(super) labels: LabelPair,
    pub(super) rng: Rng,
}

impl Activity {
    /// The activity of a party's leader, who has just entered and is not in a state yet.
    pub(super) fn new(party: u64, kind: usize, now: f64, mut rng: Rng) -> Self {
        Self {
            party,
            kind,
            state: 0,
            target: None,
            desired_speed: 0.0,
            revision: 0,
            is_leader: true,
            has_left: false,
            may_move_on: true,
            entered_at: now,
            state_since: now,
            arrived_at: None,
            was_inside: false,
            spot: None,
            lacks_spot: false,
            stage: ServiceStage::Approaching,
            stage_since: now,
            served_until: now,
            queue_slot: None,
            quantiles: Vec::new(),
            speed_rank: rng.random(),
            labels: LabelPair::default(),
            rng,
        }
    }

    /// Begins a stage of a service, and returns how many seconds the previous stage took.
    pub(super) fn begin_stage(&mut self, stage: ServiceStage, now: f64) -> f64 {
        self.stage = stage;
        now - std::mem::replace(&mut self.stage_since, now)
    }

    /// Makes the companions follow in the next tick.
    pub(super) fn revise(&mut self) {
        self.revision = self.revision.wrapping_add(1);
    }

    /// Makes the person, and with them the party, leave the floor.
    pub(super) fn leave(&mut self) {
        self.has_left = true;
        self.revise();
    }
}

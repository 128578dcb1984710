//! The tables that describe people: kinds, sources and states.

use std::path::PathBuf;

use flaneur_continuous::Model;
use flaneur_continuous::scenario::{Choose, ServiceStage};

use super::named::Named;
use super::values::{Amount, ChoiceSpec};

/// A kind of people. Both engines use `pace`; each refuses the other's fields.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct KindSpec {
    /// The desired speed, in m/s.
    pub pace: Option<Amount>,

    /// Continuous only: the motion model of this kind. It overrides the run's model.
    pub model: Option<Model>,
    /// Continuous only: the part of the library that the learned model uses.
    pub gait: Option<String>,
    /// Continuous only: how many come together.
    pub party: Option<PartySpec>,

    /// Grid only: the weight of this kind among the visitors.
    pub share: Option<f64>,
    /// Grid only: an `.agent` file with a speed and an agility.
    pub file: Option<PathBuf>,
    /// Grid only: the chance, from 0 to 1, that a try to swap cells with someone succeeds.
    pub agility: Option<f64>,
    /// Grid only: the number of targets in a tour.
    pub targets: Option<Amount>,
    /// Grid only: the seconds of wandering.
    pub wander: Option<Amount>,
    /// Grid only: a factor on the attraction of each type of attractor.
    pub appeal: Named<f64>,
}

/// The number of people who come together.
#[derive(Debug, Clone, PartialEq)]
pub enum PartySpec {
    Size(usize),
    /// A weight for each size. The names are the sizes, from `"1"` to `"9"`.
    Weighted(Named<f64>),
}

/// Where and when people come. A source needs either `to` or `state`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SourceSpec {
    /// The places where people appear.
    pub at: ChoiceSpec,
    /// It is needed if there are several kinds.
    pub kind: Option<ChoiceSpec>,
    /// With a rate, the most people who come. Without one, the size of a crowd that appears at once.
    pub count: Option<usize>,
    pub per_minute: Option<RateSpec>,
    pub from: Option<f64>,
    pub until: Option<f64>,
    /// The targets that people walk to, and leave at.
    pub to: Option<ChoiceSpec>,
    /// How people choose among the targets of `to`.
    pub choose: Option<Choose>,
    /// The states that people begin in.
    pub state: Option<ChoiceSpec>,
}

impl SourceSpec {
    /// People who all appear at the start.
    pub fn crowd(at: impl Into<ChoiceSpec>, count: usize) -> Self {
        Self { at: at.into(), count: Some(count), ..Self::default() }
    }

    /// People who come at random times, at a constant rate.
    pub fn stream(at: impl Into<ChoiceSpec>, per_minute: f64) -> Self {
        Self { at: at.into(), per_minute: Some(RateSpec::Constant(per_minute)), ..Self::default() }
    }

    #[must_use]
    pub fn going_to(self, targets: impl Into<ChoiceSpec>) -> Self {
        Self { to: Some(targets.into()), ..self }
    }

    #[must_use]
    pub fn beginning_in(self, states: impl Into<ChoiceSpec>) -> Self {
        Self { state: Some(states.into()), ..self }
    }
}

/// How many people come in a minute.
#[derive(Debug, Clone, PartialEq)]
pub enum RateSpec {
    Constant(f64),
    /// Each rate applies until the time of the next step.
    Steps(Vec<RateStep>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RateStep {
    pub time: f64,
    pub per_minute: f64,
}

/// One state of the state machine that people follow.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct StateSpec {
    /// Places and services, or [`ChoiceSpec::SAME`]. Without a target, people stand.
    pub target: Option<ChoiceSpec>,
    pub choose: Option<Choose>,
    pub gait: Option<String>,
    pub pace: Option<Amount>,
    /// Whether people stay at the target even if no transition waits for their arrival.
    pub wait: bool,
    /// The first transition whose conditions hold is taken.
    pub next: Vec<TransitionSpec>,
}

impl StateSpec {
    pub fn going_to(targets: impl Into<ChoiceSpec>) -> Self {
        Self { target: Some(targets.into()), ..Self::default() }
    }

    /// Adds a transition.
    #[must_use]
    pub fn then(mut self, transition: TransitionSpec) -> Self {
        self.next.push(transition);
        self
    }
}

/// A change of state. Every condition that is given must hold.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct TransitionSpec {
    /// States, or [`ChoiceSpec::LEAVE`].
    pub to: ChoiceSpec,
    /// The share of the people in the state for whom the transition exists.
    pub chance: Option<f64>,
    /// The person has reached the place.
    pub arrived: bool,
    /// The person has been served.
    pub served: bool,
    /// This much time has passed since the state began.
    pub after: Option<Amount>,
    /// This much time has passed since the person arrived.
    pub stayed: Option<Amount>,
    /// The clock has reached this time.
    pub time: Option<f64>,
    /// The alarm has sounded.
    pub alarm: bool,
    /// The key `in`: the person is inside this place.
    pub inside: Option<String>,
    /// There are at least this many others for each m² nearby.
    pub crowded: Option<f64>,
    /// There are fewer than this many others for each m² nearby.
    pub uncrowded: Option<f64>,
    /// The person has come no nearer to the target for this long.
    pub stuck: Option<f64>,
    /// At least this many people are ahead in the queue.
    pub queue: Option<usize>,
    /// The person has reached or passed this stage of a service.
    pub service: Option<ServiceStage>,
}

impl TransitionSpec {
    /// A transition without conditions.
    pub fn to(states: impl Into<ChoiceSpec>) -> Self {
        Self { to: states.into(), ..Self::default() }
    }
}

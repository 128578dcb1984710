//! The finite state machine that people follow.

use flaneur_base::{Spread, Weighted};

/// How someone moves. Whatever a state does not set is taken from the person's kind.
#[derive(Debug, Clone, Default)]
pub struct Manner {
    pub gait: Option<String>,
    /// The desired speeds, in m/s.
    pub pace: Option<Spread>,
}

#[derive(Debug, Clone)]
pub struct State {
    pub name: String,
    pub goal: Goal,
    pub manner: Manner,
    /// Whether people stand at the target. If not, they leave there.
    pub waits: bool,
    /// The first transition whose conditions hold is taken.
    pub next: Vec<Transition>,
}

#[derive(Debug, Clone)]
pub enum Goal {
    /// Stand where one is.
    Here,
    /// Go on with the target of the state before, and keep one's place in its queue.
    Same,
    OneOf(Weighted<Target>, Choose),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Place(usize),
    Service(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Choose {
    /// At random, by weight.
    Weight,
    /// By the length of the way.
    Distance,
    /// By the time to get there and to get through those who are ahead.
    Congestion,
}

#[derive(Debug, Clone)]
pub struct Transition {
    /// All must hold.
    pub when: Vec<Condition>,
    /// The probability that a party may take this transition. This is decided at random each time
    /// the party enters the state.
    pub chance: f64,
    /// The next state, or `None` for leaving the floor.
    pub to: Weighted<Option<usize>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Condition {
    /// The person is at the place, or has been served.
    Arrived,
    /// Seconds in the state.
    After(Spread),
    /// Seconds since arriving.
    Stayed(Spread),
    /// Seconds on the clock.
    Time(f64),
    Alarm,
    /// The person is in this place.
    In(usize),
    /// The density around the person is at least this many people per m².
    Crowded(f64),
    /// The density around the person is below this many people per m².
    Uncrowded(f64),
    /// Seconds without coming nearer to the target.
    Stuck(f64),
    /// At least this many parties are ahead in the queue.
    Queue(usize),
    /// The person has got at least this far with a service.
    Service(ServiceStage),
}

/// How far someone has got with a service.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ServiceStage {
    Approaching,
    /// Has a place in the queue, and walks to it.
    Joining,
    Queuing,
    /// Has a server, and walks to it.
    Called,
    Serving,
    Done,
}

impl State {
    /// The states that can follow this one. `None` stands for leaving.
    pub fn successors(&self) -> impl Iterator<Item = Option<usize>> {
        self.next.iter().flat_map(|transition| transition.to.options())
    }

    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let options = if let Goal::OneOf(targets, _) = &self.goal { &targets.0[..] } else { &[] };
        options.iter().map(|&(target, _)| target)
    }
}

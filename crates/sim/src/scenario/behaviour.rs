//! The finite state machine that people follow.

use super::{Manner, Spread, Weighted};

#[derive(Debug, Clone)]
pub struct State {
    pub name: String,
    pub goal: Goal,
    pub manner: Manner,
    /// Whether people stand at the target. If not, they leave there.
    pub waits: bool,
    /// The first that holds is taken.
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
    /// Drawn once in each stay in the state.
    pub chance: f64,
    /// A state, or nothing for leaving.
    pub to: Weighted<Option<usize>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Condition {
    /// At a place, or done at a service.
    Arrived,
    /// Seconds in the state.
    After(Spread),
    /// Seconds since arriving.
    Stayed(Spread),
    /// Seconds on the clock.
    Time(f64),
    Alarm,
    In(usize),
    /// People for each m² around: at least, and fewer than.
    Crowded(f64),
    Uncrowded(f64),
    /// Seconds without coming nearer to the target.
    Stuck(f64),
    /// At least this many ahead in the queue.
    Queue(usize),
    /// Has got at least this far.
    Service(Stage),
}

/// How far someone has got with a service.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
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
    pub fn successors(&self) -> impl Iterator<Item = Option<usize>> {
        self.next.iter().flat_map(|transition| transition.to.options())
    }

    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let options = if let Goal::OneOf(own, _) = &self.goal { &own.0[..] } else { &[] };
        options.iter().map(|own| own.0)
    }
}

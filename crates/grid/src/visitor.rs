//! One visitor.

use flaneur_base::Rng;
use flaneur_tracks::Id;

use crate::cells::{Cell, Way};
use crate::kind::State;
use crate::map::{NONE, Ride};

/// Each index is an attractor's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    /// Come near a place on the floor.
    Pass,
    Wander,
    /// Come near enough to choose a spot, or to join the line.
    Approach(usize),
    /// Stand on a spot of one's own.
    Stay(usize),
    /// Choose one of a shop's tills.
    Pay(usize),
    Queue(usize),
    Serve(usize),
    Leave,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Errand {
    pub task: Task,
    pub cell: Cell,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Waypoint {
    pub cell: Cell,
    /// Whether it must be touched, and not just be passed at a distance.
    pub is_strict: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hold {
    /// A step.
    pub until: u64,
    pub state: State,
    /// Or else it is a stop on the way.
    pub ends_errand: bool,
}

/// The last window or bench that someone stepped on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interest {
    pub attractor: u16,
    pub is_curious: bool,
    /// The longest hold there so far, and all of them together, in seconds.
    pub longest: f64,
    pub whole: f64,
}

#[derive(Debug)]
pub(crate) struct Visitor {
    pub id: Id,
    pub kind: usize,
    pub rng: Rng,
    /// In cells a second.
    pub pace: f32,
    pub agility: f64,

    pub cell: Cell,
    /// Where the last row of its track lies.
    pub last_row: Cell,
    pub way: Way,
    pub points: f32,
    /// The pace that those ahead leave room for.
    pub speed: f32,
    /// The last step in which it acted, or was swapped.
    pub acted: u64,
    pub blocked_since: Option<u64>,
    /// The actions since the last waypoint, and the cells from there to the aim.
    pub effort: f32,
    pub shortest: f32,
    pub has_detoured: bool,

    pub errand: Errand,
    /// The step after which the errand is given up.
    pub deadline: u64,
    /// Last first, as is the route. Without a route, one stands.
    pub tour: Vec<Errand>,
    pub route: Vec<Waypoint>,
    pub hold: Option<Hold>,
    /// Seconds of wandering that are to come, and once it has begun, the step when it ends.
    pub wander: f64,
    pub wanders_until: Option<u64>,
    pub ride: Option<Ride>,
    /// Drawn anew for each errand. It says which attractors tempt on the way.
    pub mood: u64,
    pub interest: Interest,
    pub has_arrived: bool,

    /// Steps: of entering, of joining a line, and of entering the shop that one is in.
    pub entered: u64,
    pub waits_since: Option<u64>,
    pub shop: (u16, u64),
}

impl Visitor {
    /// The `tour` ends with leaving.
    pub fn new(id: Id, kind: usize, rng: Rng, cell: Cell, tour: Vec<Errand>) -> Self {
        Self {
            id,
            kind,
            rng,
            pace: 0.0,
            agility: 0.0,
            cell,
            last_row: cell,
            way: Way(0),
            points: 0.0,
            speed: 0.0,
            acted: u64::MAX,
            blocked_since: None,
            effort: 0.0,
            shortest: 0.0,
            has_detoured: false,
            errand: Errand { task: Task::Pass, cell },
            deadline: 0,
            tour,
            route: Vec::new(),
            hold: None,
            wander: 0.0,
            wanders_until: None,
            ride: None,
            mood: 0,
            interest: Interest { attractor: NONE, is_curious: false, longest: 0.0, whole: 0.0 },
            has_arrived: false,
            entered: 0,
            waits_since: None,
            shop: (NONE, 0),
        }
    }

    pub fn is_standing(&self) -> bool {
        self.hold.is_some() || self.route.is_empty()
    }

    pub fn aim(&self) -> Cell {
        self.route.last().map_or(self.cell, |own| own.cell)
    }

    pub fn state(&self) -> State {
        match (self.hold, self.errand.task) {
            (Some(hold), _) => hold.state,
            _ if self.ride.is_some() && self.waits_since.is_some() => State::Waiting,
            (_, Task::Queue(_)) => State::Queuing,
            (_, Task::Wander) => State::Wandering,
            (_, Task::Leave) => State::Leaving,
            _ => State::Touring,
        }
    }
}

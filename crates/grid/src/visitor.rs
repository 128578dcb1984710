//! The state of one visitor.
//!
//! An *errand* is one thing to do at one cell. The *aim* is the next waypoint. A *row* is a
//! position that is written to the tracks. A *link* is an escalator or stairs.

use flaneur_base::Rng;
use flaneur_tracks::Id;

use crate::cells::{Cell, Direction};
use crate::kind::VisitorState;
use crate::map::{NONE, Ride};

/// What a visitor does at an errand's cell. Each `usize` is the index of an attractor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ErrandTask {
    /// Come near a place on the floor.
    Pass,
    Wander,
    /// Come near enough to choose a spot, or to join the queue.
    Approach(usize),
    /// Stand on a spot that the visitor has claimed.
    Stay(usize),
    /// Choose one of a shop's tills.
    Pay(usize),
    /// Stand at a place in a queue.
    Queue(usize),
    /// Walk to a server, and be served.
    Serve(usize),
    Leave,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Errand {
    pub task: ErrandTask,
    pub cell: Cell,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Waypoint {
    pub cell: Cell,
    /// Whether it must be touched, and not just be passed at a distance.
    pub is_strict: bool,
}

/// A stop at an attractor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hold {
    pub until_tick: u64,
    pub state: VisitorState,
    /// Whether the errand is done afterwards. Otherwise this is a stop on the way to it.
    pub ends_errand: bool,
}

/// A visitor's interest in the last window or bench that they stepped on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interest {
    pub attractor: u16,
    /// Whether the visitor may still stop there.
    pub is_curious: bool,
    /// The longest stop there so far, and the sum of all stops there, in seconds.
    pub longest_stop: f64,
    pub total_stop: f64,
}

impl Interest {
    pub fn new(attractor: u16, is_curious: bool) -> Self {
        Self { attractor, is_curious, longest_stop: 0.0, total_stop: 0.0 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Whereabouts {
    /// The visitor is due, and waits for room to enter.
    Outside,
    OnFloor,
    OnLink,
    /// The visitor has left, or was removed.
    Gone,
}

#[derive(Debug, Clone)]
pub(crate) struct Visitor {
    pub id: Id,
    pub kind: usize,
    pub rng: Rng,
    /// The desired speed, in cells a second.
    pub pace: f32,
    /// The chance that a try to swap cells with someone in the way succeeds.
    pub agility: f64,

    pub whereabouts: Whereabouts,
    pub cell: Cell,
    /// The cell of the visitor's last row, and its offset from the row before.
    pub last_row_cell: Cell,
    pub last_row_offset: Cell,
    pub heading: Direction,
    /// The visitor earns these at their speed, and pays for each move with them.
    pub movement_points: f32,
    /// How fast the visitor can walk without coming too near to the people ahead, in cells a
    /// second.
    pub speed: f32,
    /// The last tick in which the visitor moved or was swapped.
    pub moved_at: u64,
    /// The tick since which others have been in the way.
    pub blocked_since: Option<u64>,
    /// The number of actions since the aim was set, and the distance to it then, in cells.
    pub actions_for_aim: f32,
    pub aim_distance: f32,
    pub has_detoured: bool,

    pub errand: Errand,
    /// The tick after which the errand is given up.
    pub deadline: u64,
    /// The errands that are still to come, in reverse order.
    pub tour: Vec<Errand>,
    /// The waypoints, in reverse order. A visitor without any stands still.
    pub route: Vec<Waypoint>,
    pub hold: Option<Hold>,
    /// How long the visitor wanders before leaving, and the tick when that ends, once it has begun.
    pub wander_seconds: f64,
    pub wanders_until: Option<u64>,
    /// The link that the visitor is walking to, or is on.
    pub ride: Option<Ride>,
    /// This decides which attractors tempt the visitor on the way. It is drawn for each errand.
    pub temptation_seed: u64,
    pub interest: Interest,
    pub has_arrived: bool,

    /// When the visitor was due to enter, in seconds from the start.
    pub due_time: f64,
    /// The tick of entering the mall.
    pub entered_at: u64,
    /// The tick of joining the queue for a server or a link.
    pub waiting_since: Option<u64>,
    /// The shop that the visitor is in, or `NONE`, and the tick of entering it.
    pub shop: u16,
    pub in_shop_since: u64,
}

impl Visitor {
    /// A visitor who is still outside. The `tour` is in reverse order, and its first element must
    /// be the errand of leaving.
    pub fn new(id: Id, kind: usize, rng: Rng, cell: Cell, tour: Vec<Errand>) -> Self {
        Self {
            id,
            kind,
            rng,
            pace: 0.0,
            agility: 0.0,
            whereabouts: Whereabouts::Outside,
            cell,
            last_row_cell: cell,
            last_row_offset: Cell::ZERO,
            heading: Direction(0),
            movement_points: 0.0,
            speed: 0.0,
            moved_at: u64::MAX,
            blocked_since: None,
            actions_for_aim: 0.0,
            aim_distance: 0.0,
            has_detoured: false,
            errand: Errand { task: ErrandTask::Pass, cell },
            deadline: 0,
            tour,
            route: Vec::new(),
            hold: None,
            wander_seconds: 0.0,
            wanders_until: None,
            ride: None,
            temptation_seed: 0,
            interest: Interest::new(NONE, false),
            has_arrived: false,
            due_time: 0.0,
            entered_at: 0,
            waiting_since: None,
            shop: NONE,
            in_shop_since: 0,
        }
    }

    /// Marks the visitor as gone, and frees the memory of their plans.
    pub fn retire(&mut self) {
        self.whereabouts = Whereabouts::Gone;
        self.tour = Vec::new();
        self.route = Vec::new();
    }

    /// Whether the visitor has stopped at an attractor, or has nowhere to walk to.
    pub fn is_standing(&self) -> bool {
        self.hold.is_some() || self.route.is_empty()
    }

    /// The cell of the next waypoint.
    pub fn aim(&self) -> Cell {
        self.route.last().map_or(self.cell, |waypoint| waypoint.cell)
    }

    /// What the visitor's row says that they are doing.
    pub fn state(&self) -> VisitorState {
        let waits_for_link = self.ride.is_some() && self.waiting_since.is_some();
        match (self.hold, self.errand.task) {
            (Some(hold), _) => hold.state,
            _ if waits_for_link => VisitorState::Waiting,
            (_, ErrandTask::Queue(_)) => VisitorState::Queuing,
            (_, ErrandTask::Wander) => VisitorState::Wandering,
            (_, ErrandTask::Leave) => VisitorState::Leaving,
            _ => VisitorState::Touring,
        }
    }
}

//! Who is to enter, checked against the floor before anything runs.

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2, counted};
use flaneur_geometry::{MARGIN, OFF_FLOOR_TOLERANCE, Planner};
use flaneur_tracks::Arrival;
use rayon::prelude::*;

/// The most people in one run.
pub const MAX_ARRIVALS: usize = 5_000_000;
/// Nobody moves faster than this, in m/s.
pub(crate) const MAX_SPEED: f64 = 15.0;

/// Arrivals with distinct ids, in order of time, each of whom can reach their goal.
#[derive(Debug)]
pub struct Demand<'a> {
    pub(crate) planner: &'a Planner,
    pub(crate) arrivals: Vec<Arrival>,
}

impl<'a> Demand<'a> {
    /// Starts and goals just off the floor are moved onto it, which `notes` then says.
    pub fn new(
        planner: &'a Planner,
        mut arrivals: Vec<Arrival>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        if !(1..=MAX_ARRIVALS).contains(&arrivals.len()) {
            let cause = format!("there are {} arrivals", arrivals.len());
            return Err(Error::new(cause, format!("give from 1 to {MAX_ARRIVALS}")));
        }
        let moved: Vec<_> =
            arrivals.par_iter_mut().map(|a| place(a, planner).map_err(|e| blame(a, e))).collect();
        let moved = moved.into_iter().sum::<Result<usize>>()?;
        if moved > 0 {
            let points = counted(moved, "start or goal point");
            notes.push(format!("moved {points} onto the floor from just outside"));
        }
        arrivals.sort_by(|a, b| a.id.cmp(&b.id));
        if let Some(pair) = arrivals.windows(2).find(|pair| pair[0].id == pair[1].id) {
            return Err(blame(
                &pair[1],
                Error::new("the id is used twice", "give each arrival its own id"),
            ));
        }
        arrivals.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(Self { planner, arrivals })
    }

    pub fn arrivals(&self) -> &[Arrival] {
        &self.arrivals
    }
}

/// Says whose fault an error is.
pub(crate) fn blame(arrival: &Arrival, error: Error) -> Error {
    let error = error.about(format_args!("person {}", arrival.id.quoted()));
    arrival.line.into_iter().fold(error, Error::at_line)
}

/// Gives the number of points that were moved.
pub(crate) fn place(arrival: &mut Arrival, planner: &Planner) -> Result<usize> {
    let speed = arrival.velocity.length();
    if !(..=MAX_SPEED).contains(&speed) {
        let cause = format!("the entry speed is {speed:.1} m/s, and the limit is {MAX_SPEED}");
        return Err(Error::new(cause, "give metres and seconds, and remove tracking errors"));
    }
    let mut moved = 0;
    for (name, point) in [("start", &mut arrival.position), ("goal", &mut arrival.goal)] {
        let place = admitted(name, *point, planner)?;
        moved += usize::from(std::mem::replace(point, place) != place);
    }
    match planner.route(arrival.position, arrival.goal, 1.0) {
        Some(_) => Ok(moved),
        None => Err(unreachable(arrival.position, arrival.goal)),
    }
}

/// The point, or the nearest one on the floor if it is just outside.
pub(crate) fn admitted(name: &str, point: Vec2, planner: &Planner) -> Result<Vec2> {
    let is_sane = point.abs().cmple(Vec2::splat(MAX_COORDINATE)).all();
    is_sane.then(|| planner.floor().admit(point)).flatten().ok_or_else(|| {
        Error::new(
            format!(
                "the {name} {} is more than {OFF_FLOOR_TOLERANCE} m off the floor",
                show(point)
            ),
            "move it onto the floor, or give --floor the same origin and unit (metres)",
        )
    })
}

pub(crate) fn unreachable(from: Vec2, goal: Vec2) -> Error {
    Error::new(
        format!("the goal {} cannot be reached from {}", show(goal), show(from)),
        format!("move one of them, or open a passage wider than {} m", 2.0 * MARGIN),
    )
}

fn show(point: Vec2) -> String {
    format!("({:.2}, {:.2})", point.x, point.y)
}

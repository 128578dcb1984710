//! Checks that a person's start and goal lie on the floor, with a way between them.

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2};
use flaneur_geometry::{Floor, MARGIN, OFF_FLOOR_TOLERANCE, WayFinder};
use flaneur_tracks::{Arrival, Id};

/// Nobody moves faster than this, in m/s.
pub(crate) const MAX_SPEED: f64 = 15.0;
/// The most people in one run.
pub const MAX_ARRIVALS: usize = 5_000_000;

/// Checks an arrival, and moves its start and goal onto the floor if they lie just outside.
/// Returns how many of the two were moved.
pub(crate) fn place(arrival: &mut Arrival, way_finder: &dyn WayFinder) -> Result<usize> {
    let speed = arrival.velocity.length();
    if !(..=MAX_SPEED).contains(&speed) {
        let cause = format!("the entry speed is {speed:.1} m/s, and the limit is {MAX_SPEED}");
        return Err(Error::new(cause, "give metres and seconds, and remove tracking errors"));
    }
    let mut moved = 0;
    for (name, point) in [("start", &mut arrival.position), ("goal", &mut arrival.goal)] {
        let on_floor = onto_floor(name, *point, way_finder.floor())?;
        if *point != on_floor {
            moved += 1;
        }
        *point = on_floor;
    }
    match way_finder.can_reach(arrival.position, arrival.goal) {
        true => Ok(moved),
        false => Err(unreachable(arrival.position, arrival.goal)),
    }
}

/// Returns the point if it is on the floor, or the nearest point of the floor if it lies just
/// outside. Otherwise returns an error, in which `name` says what the point is, such as "goal".
pub(crate) fn onto_floor(name: &str, point: Vec2, floor: &Floor) -> Result<Vec2> {
    let is_in_range = point.abs().cmple(Vec2::splat(MAX_COORDINATE)).all();
    is_in_range.then(|| floor.admit(point)).flatten().ok_or_else(|| {
        Error::new(
            format!(
                "the {name} {} is more than {OFF_FLOOR_TOLERANCE} m off the floor",
                format_point(point)
            ),
            "move it onto the floor, or give <<floor>> the same origin and unit (metres)",
        )
    })
}

/// Returns the point if it is on the floor, and otherwise the nearest point of the floor at any
/// distance.
pub(crate) fn nearest_on_floor(point: Vec2, floor: &Floor) -> Option<Vec2> {
    // The search for a wall widens until it finds one, or covers every accepted coordinate.
    let radii = std::iter::successors(Some(1.0), |radius| Some(radius * 4.0));
    let nearest_wall_point = |radius: f64| {
        let mut points = Vec::new();
        floor.walls_near(point, radius, |wall| points.push(wall.nearest(point)));
        points.into_iter().min_by_key(|foot| foot.distance_squared(point).to_bits())
    };
    floor.admit(point).or_else(|| {
        let mut radii = radii.take_while(|&radius| radius < 16.0 * MAX_COORDINATE);
        floor.admit(radii.find_map(nearest_wall_point)?)
    })
}

pub(crate) fn unreachable(from: Vec2, goal: Vec2) -> Error {
    Error::new(
        format!("the goal {} cannot be reached from {}", format_point(goal), format_point(from)),
        format!("move one of them, or open a passage wider than {} m", 2.0 * MARGIN),
    )
}

/// Adds the person's id to an error, and the line that the arrival was read from.
pub(crate) fn about_arrival(arrival: &Arrival, error: Error) -> Error {
    let error = about_person(&arrival.id, error);
    match arrival.line {
        Some(line) => error.at_line(line),
        None => error,
    }
}

pub(crate) fn about_person(id: &Id, error: Error) -> Error {
    error.about(format_args!("person {}", id.quoted()))
}

fn format_point(point: Vec2) -> String {
    format!("({:.2}, {:.2})", point.x, point.y)
}

//! A lane as a line of points that keeps clear of all walls.

use flaneur_base::Vec2;

use super::arcs::{Circle, taut_line};
use super::offsets::Pivot;
use super::settings::LaneSettings;
use crate::corners::MARGIN;
use crate::planner::Planner;
use crate::wall::Wall;

/// A pivot whose arc runs into a wall is tried again with the next of these shares of its spare
/// offset. After the last one, the lane takes the route's own corners there.
const SPARE_OFFSET_SHARES: [f64; 3] = [1.0, 0.5, 0.0];
/// After this many tries, the whole lane is the route itself.
const MOST_TRIES: usize = 8;
/// A piece of the lane is moved off a tip only if it comes nearer than this share of the least
/// offset.
const GRAZING_SHARE: f64 = 0.9;
/// A straight piece is split at most this many times over to avoid tips.
const MOST_SPLITS: usize = 5;

/// One point of a lane.
#[derive(Debug, Clone, Copy)]
pub(super) struct LanePoint {
    pub position: Vec2,
    /// What the lane goes round here. The ends of a lane have nothing.
    pub bend: Option<Bend>,
    /// The length of the lane from here to its end.
    pub distance_beyond: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Bend {
    pub tip: Vec2,
    /// The least distance from the tip that people like.
    pub least_offset: f64,
    /// The greatest distance from the tip that leaves room to the wall opposite.
    pub most_offset: f64,
    /// The corner of the route at this tip. A tip that the route only grazes has none.
    pub corner: Option<Vec2>,
}

/// The lane from `start` round the pivots to `end`. It has at least these two points.
pub(super) fn lane(
    planner: &Planner,
    settings: &LaneSettings,
    ends: [Vec2; 2],
    pivots: &[Pivot],
) -> Vec<LanePoint> {
    let mut lane = Vec::new();
    for (position, pivot) in clear_line(planner, ends, pivots) {
        if let Some(&LanePoint { position: from, .. }) = lane.last() {
            keep_off_tips(planner, settings, [from, position], MOST_SPLITS, &mut lane);
        }
        let bend = pivot.map(|index| {
            let Pivot { tip, least_offset, corners, .. } = pivots[index];
            let most_offset = tip.gap - planner.wall_clearance;
            Bend { tip: tip.position, least_offset, most_offset, corner: Some(corners[0].position) }
        });
        lane.push(LanePoint { position, bend, distance_beyond: 0.0 });
    }
    for index in (1..lane.len()).rev() {
        let (here, next) = (lane[index - 1], lane[index]);
        lane[index - 1].distance_beyond =
            next.distance_beyond + here.position.distance(next.position);
    }
    lane
}

/// The taut line round the pivots, with arcs that are narrowed until no wall is in the way. Each
/// point comes with the index of its pivot.
fn clear_line(planner: &Planner, ends: [Vec2; 2], pivots: &[Pivot]) -> Vec<(Vec2, Option<usize>)> {
    let as_route = SPARE_OFFSET_SHARES.len();
    // For each pivot, this is an index into `SPARE_OFFSET_SHARES`. A narrow gap leaves no choice.
    let mut narrowings =
        Vec::from_iter(pivots.iter().map(|pivot| if pivot.tip.is_narrow { as_route } else { 0 }));
    for _ in 0..MOST_TRIES {
        let line = line_round(ends, pivots, &narrowings);
        let mut is_blocked = vec![false; pivots.len()];
        for pair in line.windows(2).filter(|_| !pivots.is_empty()) {
            let [(from, first), (to, last)] = [pair[0], pair[1]];
            if !planner.connects(from, to) || last.is_some() && !has_room(planner, to) {
                // The pivots that the line skips between these two are to blame as well.
                is_blocked[first.unwrap_or(0)..=last.unwrap_or(pivots.len() - 1)].fill(true);
            }
        }
        if !is_blocked.contains(&true) {
            return line;
        }
        for (narrowing, is_blocked) in narrowings.iter_mut().zip(is_blocked) {
            *narrowing += usize::from(is_blocked);
        }
    }
    line_round(ends, pivots, &vec![as_route; pivots.len()])
}

/// Whether a lane may pass through a point. Only its ends may lie nearer to a wall.
fn has_room(planner: &Planner, point: Vec2) -> bool {
    planner.floor().clearance(point, MARGIN) >= MARGIN
}

fn line_round(
    [start, end]: [Vec2; 2],
    pivots: &[Pivot],
    narrowings: &[usize],
) -> Vec<(Vec2, Option<usize>)> {
    let point = |centre, pivot| Circle { centre, radius: 0.0, pivot };
    let mut circles = vec![point(start, None)];
    for (index, pivot) in pivots.iter().enumerate() {
        if let Some(share) = SPARE_OFFSET_SHARES.get(narrowings[index]) {
            let offset = pivot.least_offset + share * (pivot.offset - pivot.least_offset);
            let radius = pivot.side * offset;
            circles.push(Circle { centre: pivot.tip.position, radius, pivot: Some(index) });
        } else {
            circles.extend(pivot.corners.iter().map(|corner| point(corner.position, Some(index))));
        }
    }
    circles.push(point(end, None));
    taut_line(circles).into_iter().map(|(position, circle)| (position, circle.pivot)).collect()
}

/// Adds the points to `lane` that lead the straight piece between `from` and `to` past the tips
/// that it grazes.
fn keep_off_tips(
    planner: &Planner,
    settings: &LaneSettings,
    [from, to]: [Vec2; 2],
    splits_left: usize,
    lane: &mut Vec<LanePoint>,
) {
    let piece = Wall { from, to };
    // This is the tip that the piece comes nearest to, as a share of its least offset.
    let mut nearest: Option<(f64, Bend)> = None;
    planner.floor().any_wall_along(from, to, settings.comfort.max(MARGIN), |wall| {
        let Some(tip) = planner.graph.tip_at(wall.from).filter(|tip| !tip.is_narrow) else {
            return false;
        };
        let least_offset = settings.least_offset(tip, planner.wall_clearance);
        let foot = piece.nearest(tip.position);
        let share = foot.distance(tip.position) / least_offset;
        // Near its ends, the piece cannot get away from a tip.
        let is_between_ends = foot.distance(from).min(foot.distance(to)) > least_offset;
        if is_between_ends && share < nearest.map_or(GRAZING_SHARE, |(least, _)| least) {
            let most_offset = tip.gap - planner.wall_clearance;
            nearest =
                Some((share, Bend { tip: tip.position, least_offset, most_offset, corner: None }));
        }
        false
    });
    let Some((_, bend)) = nearest.filter(|_| splits_left > 0) else { return };
    let position =
        bend.tip + (piece.nearest(bend.tip) - bend.tip).normalize_or_zero() * bend.least_offset;
    if has_room(planner, position)
        && planner.connects(from, position)
        && planner.connects(position, to)
    {
        keep_off_tips(planner, settings, [from, position], splits_left - 1, lane);
        lane.push(LanePoint { position, bend: Some(bend), distance_beyond: 0.0 });
        keep_off_tips(planner, settings, [position, to], splits_left - 1, lane);
    }
}

//! How far from each tip of a route one walker passes.
//!
//! Someone who walks along a corridor's inner wall keeps their share of the width round the bend.
//! The share is measured before the bend and after it. Where there is no corridor, such as at a
//! pillar or at a door in a hall, people pass near the tip, each at a distance of their own.

use flaneur_base::Vec2;

use super::settings::LaneSettings;
use crate::corners::{Corner, Tip, WIDEST};
use crate::planner::Planner;

/// In a wider bend, people spread over only this many metres.
const WIDEST_BEND: f64 = 5.0;
/// A corridor leads to a bend only if it is at most this many times as wide as the bend.
const MOST_NARROWING: f64 = 2.5;
/// The inner wall may leave the line of the tip's wall by this many metres, and by
/// `WALL_SLANT` more for each metre from the tip.
const WALL_SLACK: f64 = 0.5;
const WALL_SLANT: f64 = 0.2;
/// The share is measured at the first of these points of a leg that lies in a corridor. 0 is the
/// far end of the leg, and 1 is the tip.
const MEASURING_POINTS: [f64; 4] = [0.0, 0.25, 0.5, 0.75];
/// Without a corridor, people's distances differ only in gaps of over this many metres. They then
/// spread over `SPREAD_PER_METRE` of the rest.
const LEAST_GAP_FOR_SPREAD: f64 = 2.0;
const SPREAD_PER_METRE: f64 = 0.25;

/// A tip that a route goes round.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pivot<'a> {
    pub tip: Tip,
    /// The route's corners at this tip.
    pub corners: &'a [Corner],
    /// 1 if the tip is on the walker's left, and -1 if it is on the right.
    pub side: f64,
    /// The distance at which the walker wants to pass, and the least that they like.
    pub offset: f64,
    pub least_offset: f64,
}

/// The offset that a leg asks for, if it is in a corridor, and from how many metres before the tip.
#[derive(Clone, Copy)]
struct Measured {
    offset: Option<f64>,
    distance: f64,
}

/// The pivots of the route from `start` over `corners` to `end`.
pub(super) fn pivots<'a>(
    planner: &Planner,
    settings: &LaneSettings,
    [start, end]: [Vec2; 2],
    corners: &'a [Corner],
    preferred_side: f64,
) -> Vec<Pivot<'a>> {
    let mut pivots = Vec::new();
    let mut passed = 0;
    for group in corners.chunk_by(|a, b| a.tip.position == b.tip.position) {
        let (tip, here) = (group[0].tip, group[0].position);
        let previous = if passed == 0 { start } else { corners[passed - 1].position };
        let next = corners.get(passed + 1).map_or(end, |corner| corner.position);
        passed += group.len();
        let direction = (here - previous).normalize_or_zero() + (next - here).normalize_or_zero();
        let side = direction.perp_dot(tip.position - here).signum();
        let least_offset = settings.least_offset(&tip, planner.wall_clearance);
        let spread = SPREAD_PER_METRE * (tip.gap - LEAST_GAP_FOR_SPREAD).max(0.0);
        // Someone who prefers the left passes near a tip on their left.
        let habit = 0.5 - 0.5 * side * preferred_side;
        let offset = least_offset + habit * spread.min(tip.obstacle_size);
        pivots.push(Pivot { tip, corners: group, side, offset, least_offset });
    }
    let before = measure_along(planner, start, pivots.iter().map(|pivot| (pivot, pivot.side)));
    // Walking backwards, each tip is on the other side.
    let after = measure_along(planner, end, pivots.iter().rev().map(|pivot| (pivot, -pivot.side)));
    for ((pivot, before), after) in pivots.iter_mut().zip(before).zip(after.into_iter().rev()) {
        // Someone who comes from an open space has no share to keep yet.
        let Some(offset_before) = before.offset else { continue };
        // Where the corridor ends at the tip, nothing keeps the walker from passing near it.
        let offset_after = after.offset.unwrap_or(pivot.offset);
        // The nearer of the two measurements counts more.
        let share_after = before.distance / (before.distance + after.distance);
        let offset = offset_before + share_after * (offset_after - offset_before);
        pivot.offset = (settings.lane_keeping * offset).max(pivot.least_offset);
    }
    pivots
}

/// Walks from `start` round the pivots, each given with its side, and measures each offset on the
/// leg that leads to it.
fn measure_along<'a>(
    planner: &Planner,
    start: Vec2,
    pivots: impl Iterator<Item = (&'a Pivot<'a>, f64)>,
) -> Vec<Measured> {
    let mut leg_start = start;
    // The metres walked since the walker's place across the way was last free to choose.
    let mut carried = 0.0;
    let measure = |(pivot, side): (&Pivot, f64)| {
        let Tip { position, before, after, .. } = pivot.tip;
        // The floor lies to the left of each wall. So with the tip on the right, one walks in the
        // direction of the walls.
        let (wall_back, normal_before, normal_after) = match side < 0.0 {
            true => (-before, before.perp(), after.perp()),
            false => (after, after.perp(), before.perp()),
        };
        let offset = MEASURING_POINTS.into_iter().find_map(|share| {
            let point = leg_start.lerp(position, share);
            offset_in_corridor(planner, &pivot.tip, point, wall_back, normal_before)
        });
        // Someone who starts almost level with the tip has not been walking along its wall.
        let run_up = (start - position).dot(wall_back).max(0.0) + planner.wall_clearance;
        let offset =
            offset.map(|offset| if leg_start == start { offset.min(run_up) } else { offset });
        let distance = carried + leg_start.distance(position);
        carried = if offset.is_some() { distance } else { 0.0 };
        leg_start = position + normal_after * offset.unwrap_or(pivot.offset);
        Measured { offset, distance }
    };
    pivots.map(measure).collect()
}

/// The offset from a tip at which someone at `point` keeps their share of the width. It is `None`
/// unless they are in a corridor, beside the wall that leads to the tip. `wall_back` is the unit
/// vector from the tip along that wall, and `normal` points from that wall into the floor.
fn offset_in_corridor(
    planner: &Planner,
    tip: &Tip,
    point: Vec2,
    wall_back: Vec2,
    normal: Vec2,
) -> Option<f64> {
    let floor = planner.floor();
    let along = (point - tip.position).dot(wall_back);
    let aside = (point - tip.position).dot(normal);
    if along <= 0.0 || aside <= 0.0 || tip.gap >= WIDEST {
        return None;
    }
    let widest = MOST_NARROWING * tip.gap;
    let [inner, outer] = [-normal, normal].map(|ray| floor.ray(point, ray, widest));
    let is_beside_wall = (inner - aside).abs() < WALL_SLACK + WALL_SLANT * along;
    if !is_beside_wall || inner + outer >= widest {
        return None;
    }
    let clearance = planner.wall_clearance;
    let usable = |width: f64| (width - 2.0 * clearance).max(1e-6);
    let share = ((inner - clearance) / usable(inner + outer)).clamp(0.0, 1.0);
    Some(clearance + share * usable(tip.gap.min(WIDEST_BEND)).min(tip.obstacle_size))
}

//! The velocity nearest to a preferred one that a set of half-planes allows.
//!
//! Incremental linear programming in the plane: when a half-plane rules out the best velocity so
//! far, the new best lies on its edge.

use flaneur_base::Vec2;

/// Two unit directions that differ by no more than this count as parallel.
const PARALLEL: f64 = 1e-9;

/// The velocities `v` with `v · normal ≥ least`. The normal has unit length.
#[derive(Debug, Clone, Copy)]
pub struct HalfPlane {
    pub normal: Vec2,
    pub least: f64,
}

/// Two discs that may collide, as one of them sees it.
#[derive(Debug, Clone, Copy)]
pub struct Encounter {
    /// From this disc's centre to the other's.
    pub offset: Vec2,
    pub velocity: Vec2,
    pub other_velocity: Vec2,
    pub combined_radius: f64,
    /// The seconds for which the discs must stay apart.
    pub horizon: f64,
    /// The seconds in which discs that overlap already must come apart.
    pub tick: f64,
}

impl HalfPlane {
    /// The velocities that avoid the collision if each disc makes half of the effort (van den Berg
    /// et al. 2011).
    #[inline]
    pub fn avoiding(encounter: Encounter) -> Self {
        let Encounter { offset, velocity, other_velocity, combined_radius: reach, horizon, tick } =
            encounter;
        let relative = velocity - other_velocity;
        let distance_squared = offset.length_squared();
        let overlaps = distance_squared <= reach * reach;
        // The velocity obstacle is the set of relative velocities that lead to a collision. It is a
        // cone whose tip is cut off by a circle, the cap, with its centre at `offset * rate`.
        let rate = 1.0 / if overlaps { tick } else { horizon };
        let from_cap = relative - offset * rate;
        let along = from_cap.dot(offset);
        let faces_cap = along < 0.0 && along * along > reach * reach * from_cap.length_squared();
        // The outward normal of the velocity obstacle at its nearest boundary point, and how deep
        // the relative velocity lies inside the obstacle.
        let (normal, depth) = if overlaps || faces_cap {
            (from_cap.normalize_or(Vec2::X), reach * rate - from_cap.length())
        } else {
            // The nearest point lies on the left or the right edge of the cone.
            let side = if offset.perp_dot(from_cap) > 0.0 { 1.0 } else { -1.0 };
            let tangent = (distance_squared - reach * reach).sqrt();
            let normal = (offset.perp() * side * tangent - offset * reach) / distance_squared;
            (normal, -relative.dot(normal))
        };
        Self { normal, least: velocity.dot(normal) + 0.5 * depth }
    }

    /// How far a velocity lies outside the half-plane. It is negative for a velocity inside.
    fn shortfall(&self, velocity: Vec2) -> f64 {
        self.least - velocity.dot(self.normal)
    }
}

/// Working memory, to be reused from agent to agent.
#[derive(Debug, Default)]
pub struct Solver {
    pub planes: Vec<HalfPlane>,
    levelled: Vec<HalfPlane>,
}

/// What makes a velocity best: being near a point, or being far along a direction.
#[derive(Clone, Copy)]
enum Preference {
    Near(Vec2),
    Along(Vec2),
}

impl Solver {
    /// The allowed velocity that is nearest to the `preferred` one. If no velocity is allowed, the
    /// result keeps to the first `hard_count` planes and breaches the others as little as it can.
    pub fn solve(&mut self, preferred: Vec2, top_speed: f64, hard_count: usize) -> Vec2 {
        let (mut best, met_count) = optimum(&self.planes, Preference::Near(preferred), top_speed);
        let mut worst_shortfall = 0.0;
        // This loop runs only if some plane could not be met. It makes the largest breach smallest.
        for (i, plane) in self.planes.iter().enumerate().skip(met_count.max(hard_count)) {
            if plane.shortfall(best) <= worst_shortfall {
                continue;
            }
            // These planes allow the velocities at which no earlier plane is breached more than
            // `plane` is.
            self.levelled.clear();
            self.levelled.extend(&self.planes[..hard_count]);
            self.levelled.extend(self.planes[hard_count..i].iter().filter_map(|earlier| {
                let (normal, length) = (earlier.normal - plane.normal).normalize_and_length();
                (length > PARALLEL)
                    .then(|| HalfPlane { normal, least: (earlier.least - plane.least) / length })
            }));
            let (found, met_count) =
                optimum(&self.levelled, Preference::Along(plane.normal), top_speed);
            best = if met_count == self.levelled.len() { found } else { best };
            worst_shortfall = plane.shortfall(best);
        }
        best
    }
}

/// Goes through the planes in order, and stops at the first that cannot be met. Returns the best
/// velocity for the planes that were met, and the number of those planes.
fn optimum(planes: &[HalfPlane], preference: Preference, top_speed: f64) -> (Vec2, usize) {
    let mut best = match preference {
        Preference::Near(velocity) => velocity.clamp_length_max(top_speed),
        Preference::Along(direction) => direction * top_speed,
    };
    for (i, plane) in planes.iter().enumerate() {
        if plane.shortfall(best) > 0.0 {
            match best_on_edge(plane, &planes[..i], preference, top_speed) {
                Some(velocity) => best = velocity,
                None => return (best, i),
            }
        }
    }
    (best, planes.len())
}

/// The best velocity on the edge of `plane` that the `others` allow, if there is one.
fn best_on_edge(
    plane: &HalfPlane,
    others: &[HalfPlane],
    preference: Preference,
    top_speed: f64,
) -> Option<Vec2> {
    // The edge is the line `foot + edge * t`. The top speed limits `t` to `low..=high`, and each
    // other plane narrows that range.
    let (foot, edge) = (plane.normal * plane.least, plane.normal.perp());
    let high_squared = top_speed * top_speed - plane.least * plane.least;
    // If this is negative, the whole edge lies beyond the top speed.
    let mut high = (high_squared >= 0.0).then(|| high_squared.sqrt())?;
    let mut low = -high;
    for other in others {
        // The other plane allows each `t` with `t * slope >= needed`.
        let slope = edge.dot(other.normal);
        let needed = other.shortfall(foot);
        if slope > PARALLEL {
            low = low.max(needed / slope);
        } else if slope < -PARALLEL {
            high = high.min(needed / slope);
        } else if needed > 0.0 {
            return None;
        }
    }
    let wanted = match preference {
        Preference::Near(velocity) => velocity.dot(edge),
        Preference::Along(direction) => f64::INFINITY.copysign(direction.dot(edge)),
    };
    (low <= high).then(|| foot + edge * wanted.min(high).max(low))
}

//! The velocity nearest to a preferred one that a set of half-planes allows.
//!
//! Incremental linear programming in the plane: when a half-plane rules out the best velocity so
//! far, the new best lies on its edge.

use flaneur_base::Vec2;

const PARALLEL: f64 = 1e-9;

/// The velocities `v` with `v · normal ≥ least`. The normal has unit length.
#[derive(Debug, Clone, Copy)]
pub struct HalfPlane {
    pub normal: Vec2,
    pub least: f64,
}

impl HalfPlane {
    /// What keeps two discs apart for `horizon` seconds if this one takes `share` of the effort
    /// (van den Berg et al. 2011). `reach` is the sum of their radii.
    #[inline]
    pub fn avoiding(
        offset: Vec2,
        [own, other]: [Vec2; 2],
        reach: f64,
        [horizon, tick]: [f64; 2],
        share: f64,
    ) -> Self {
        let (relative, squared) = (own - other, offset.length_squared());
        let overlaps = squared <= reach * reach;
        let rate = 1.0 / if overlaps { tick } else { horizon };
        let from_cap = relative - offset * rate;
        let along = from_cap.dot(offset);
        let faces_cap = along < 0.0 && along * along > reach * reach * from_cap.length_squared();
        // The outward normal of the velocity obstacle at its nearest point, and how deep inside.
        let (normal, depth) = if overlaps || faces_cap {
            (from_cap.normalize_or(Vec2::X), reach * rate - from_cap.length())
        } else {
            let side = if offset.perp_dot(from_cap) > 0.0 { 1.0 } else { -1.0 };
            let tangent = (squared - reach * reach).sqrt();
            let normal = (offset.perp() * side * tangent - offset * reach) / squared;
            (normal, -relative.dot(normal))
        };
        Self { normal, least: own.dot(normal) + share * depth }
    }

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

#[derive(Clone, Copy)]
enum Aim {
    Near(Vec2),
    Along(Vec2),
}

impl Solver {
    /// If nothing is allowed, the first `hard` planes hold and the worst breach of the others is
    /// least.
    pub fn solve(&mut self, preferred: Vec2, top_speed: f64, hard: usize) -> Vec2 {
        let (mut best, met) = optimum(&self.planes, Aim::Near(preferred), top_speed);
        let mut worst = 0.0;
        for (i, plane) in self.planes.iter().enumerate().skip(met.max(hard)) {
            if plane.shortfall(best) <= worst {
                continue;
            }
            // Where no earlier plane is breached by more than this one.
            self.levelled.clear();
            self.levelled.extend(&self.planes[..hard]);
            self.levelled.extend(self.planes[hard..i].iter().filter_map(|earlier| {
                let (normal, length) = (earlier.normal - plane.normal).normalize_and_length();
                (length > PARALLEL)
                    .then(|| HalfPlane { normal, least: (earlier.least - plane.least) / length })
            }));
            let (found, met) = optimum(&self.levelled, Aim::Along(plane.normal), top_speed);
            best = if met == self.levelled.len() { found } else { best };
            worst = plane.shortfall(best);
        }
        best
    }
}

/// The best velocity for as many of the planes as can be met, and their number.
fn optimum(planes: &[HalfPlane], aim: Aim, top_speed: f64) -> (Vec2, usize) {
    let mut best = match aim {
        Aim::Near(velocity) => velocity.clamp_length_max(top_speed),
        Aim::Along(direction) => direction * top_speed,
    };
    for (i, plane) in planes.iter().enumerate() {
        if plane.shortfall(best) > 0.0 {
            match on_edge(plane, &planes[..i], aim, top_speed) {
                Some(velocity) => best = velocity,
                None => return (best, i),
            }
        }
    }
    (best, planes.len())
}

fn on_edge(plane: &HalfPlane, others: &[HalfPlane], aim: Aim, top_speed: f64) -> Option<Vec2> {
    let (foot, edge) = (plane.normal * plane.least, plane.normal.perp());
    let squared = top_speed * top_speed - plane.least * plane.least;
    let mut high = (squared >= 0.0).then(|| squared.sqrt())?;
    let mut low = -high;
    for other in others {
        let (slope, needed) = (edge.dot(other.normal), other.shortfall(foot));
        if slope > PARALLEL {
            low = low.max(needed / slope);
        } else if slope < -PARALLEL {
            high = high.min(needed / slope);
        } else if needed > 0.0 {
            return None;
        }
    }
    let wanted = match aim {
        Aim::Near(velocity) => velocity.dot(edge),
        Aim::Along(direction) => f64::INFINITY.copysign(direction.dot(edge)),
    };
    (low <= high).then(|| foot + edge * wanted.min(high).max(low))
}

//! The people that a walker senses.
//!
//! A percept has the nearest person in each sector, and also weighted sums over everyone near. The
//! weights fade to zero with distance, so the sums do not jump when someone crosses a sector's
//! edge.

use std::f64::consts::PI;

use flaneur_base::Vec2;

use crate::percept::THREAT_HORIZON;
use crate::{Percept, SECTORS};

/// Densities count people within this many metres.
const DENSITY_RADIUS: f64 = 1.5;
/// The patch "ahead" has this radius, and the walker stands on its rear edge.
const AHEAD_RADIUS: f64 = 1.0;
/// Someone less than this far to the side, in metres, is in the walker's lane.
const LANE: f64 = 0.35;
/// Centres that come this close, in metres, collide.
const COLLISION: f64 = 0.5;
/// Passing wider than this, in metres, is no threat at all.
const SAFE_PASSING_DISTANCE: f64 = 0.9;
/// A companion is within this many metres ...
const COMPANY_RADIUS: f64 = 3.0;
/// ... within this many m/s of the walker's velocity ...
const COMPANY_VELOCITY: f64 = 0.65;
/// ... and going to a place within this many metres of the walker's goal.
const COMPANY_GOAL_DISTANCE: f64 = 2.9;
/// `speed_around` is a mean over the people within this many metres. The walker counts as one of
/// them.
const AROUND_RADIUS: f64 = 3.5;
/// Added to the weights of a mean, so that it fades to zero when nobody is near.
const FADE: f64 = 0.2;
/// A threat that passes this many metres to one side counts as wholly on that side.
const CLEAR_SIDE_DISTANCE: f64 = 0.2;

/// The nearest person in one sector.
#[derive(Clone, Copy)]
struct Nearest {
    distance: f64,
    velocity: Vec2,
}

/// Gathers neighbours one by one. All vectors are in the walker's frame.
pub(crate) struct Neighbours {
    walker_velocity: Vec2,
    nearest: [Nearest; SECTORS],
    density: f64,
    ahead: f64,
    flow: Vec2,
    headway: f64,
    time_to_collision: f64,
    threat: f64,
    threat_side: f64,
    company: f64,
    company_offset: Vec2,
    company_velocity: Vec2,
    around: f64,
    speed_around: f64,
}

impl Neighbours {
    pub fn new(walker_velocity: Vec2, radius: f64) -> Self {
        Self {
            walker_velocity,
            nearest: [Nearest { distance: radius, velocity: Vec2::ZERO }; SECTORS],
            density: 0.0,
            ahead: 0.0,
            flow: Vec2::ZERO,
            headway: radius,
            time_to_collision: THREAT_HORIZON.into(),
            threat: 0.0,
            threat_side: 0.0,
            company: 0.0,
            company_offset: Vec2::ZERO,
            company_velocity: Vec2::ZERO,
            around: 0.0,
            speed_around: 0.0,
        }
    }

    /// Adds one neighbour. `goal_offset` leads from the walker's goal to the neighbour's goal.
    #[inline]
    pub fn add(&mut self, offset: Vec2, velocity: Vec2, goal_offset: Vec2) {
        let distance_squared = offset.length_squared();
        let relative_velocity = velocity - self.walker_velocity;
        let distance = distance_squared.sqrt();
        let nearest = &mut self.nearest[sector(offset)];
        if distance < nearest.distance {
            *nearest = Nearest { distance, velocity };
        }
        let is_ahead_in_lane = offset.x > 0.0 && offset.y.abs() < LANE;
        if is_ahead_in_lane {
            self.headway = self.headway.min(distance);
        }
        self.density += bump(distance_squared, DENSITY_RADIUS);
        let ahead_weight = bump(offset.distance_squared(Vec2::X * AHEAD_RADIUS), AHEAD_RADIUS);
        self.ahead += ahead_weight;
        self.flow += relative_velocity * ahead_weight;
        let company_weight = bump(distance_squared, COMPANY_RADIUS)
            * bump(relative_velocity.length_squared(), COMPANY_VELOCITY)
            * bump(goal_offset.length_squared(), COMPANY_GOAL_DISTANCE);
        self.company += company_weight;
        self.company_offset += offset * company_weight;
        self.company_velocity += relative_velocity * company_weight;
        let around_weight = bump(distance_squared, AROUND_RADIUS);
        self.around += around_weight;
        self.speed_around += around_weight * velocity.length();
        self.add_threat(offset, relative_velocity);
    }

    /// Adds the threat of a collision with one neighbour. It is judged from when and where the two
    /// come closest if both keep their velocity.
    #[inline]
    fn add_threat(&mut self, offset: Vec2, relative_velocity: Vec2) {
        // This is positive while the two approach each other.
        let closing = -offset.dot(relative_velocity);
        let speed_squared = relative_velocity.length_squared();
        if offset.length_squared() < COLLISION * COLLISION {
            self.time_to_collision = 0.0;
        }
        // Two people who move apart, or keep their distance, come no closer.
        if closing <= 0.0 || speed_squared < 1e-6 {
            return;
        }
        let time_to_closest = closing / speed_squared;
        let closest_offset = offset + relative_velocity * time_to_closest;
        let overlap = COLLISION * COLLISION - closest_offset.length_squared();
        if overlap > 0.0 {
            // They first touch some time before they are closest.
            let contact = (time_to_closest - (overlap / speed_squared).sqrt()).max(0.0);
            self.time_to_collision = self.time_to_collision.min(contact);
        }
        let urgency = bump(time_to_closest * time_to_closest, THREAT_HORIZON.into())
            * bump(closest_offset.length_squared(), SAFE_PASSING_DISTANCE)
            * speed_squared.sqrt().min(1.0);
        self.threat += urgency;
        self.threat_side += urgency * (closest_offset.y / CLEAR_SIDE_DISTANCE).clamp(-1.0, 1.0);
    }

    /// Fills in all that the percept says about neighbours.
    pub fn write(&self, percept: &mut Percept) {
        let heading = |v: Vec2| {
            if v.length_squared() < 1e-12 { 0.0 } else { (v.y as f32).atan2(v.x as f32) }
        };
        let mean = |sum: Vec2, weight: f64| (sum / (weight + FADE)).as_vec2().to_array();
        // The integral of `bump` over a disc of radius r is πr²/3.
        let per_area = |sum: f64, radius: f64| (3.0 * sum / (PI * radius * radius)) as f32;
        percept.neighbour_distance = self.nearest.map(|nearest| nearest.distance as f32);
        percept.neighbour_heading = self.nearest.map(|nearest| heading(nearest.velocity));
        percept.density = per_area(self.density, DENSITY_RADIUS);
        percept.density_ahead = per_area(self.ahead, AHEAD_RADIUS);
        percept.headway = self.headway as f32;
        percept.flow = mean(self.flow, self.ahead);
        percept.time_to_collision = self.time_to_collision as f32;
        // This is the weighted sum of how much faster the others walk than the walker.
        let faster = self.speed_around - self.around * self.walker_velocity.length();
        percept.speed_around = (faster / (self.around + 1.0)) as f32;
        percept.threat = self.threat as f32;
        percept.threat_side = self.threat_side as f32;
        percept.company_offset = mean(self.company_offset, self.company);
        percept.company_velocity = mean(self.company_velocity, self.company);
    }
}

/// A weight that is 1 at distance zero and falls smoothly to 0 at the distance `radius`.
#[inline]
fn bump(distance_squared: f64, radius: f64) -> f64 {
    (1.0 - distance_squared * (1.0 / (radius * radius))).max(0.0).powi(2)
}

/// The sector that an offset lies in, found without computing its angle.
#[inline]
fn sector(offset: Vec2) -> usize {
    /// The tangent of π/8, which is half of a sector.
    const TAN_EIGHTH: f64 = std::f64::consts::SQRT_2 - 1.0;
    let size = offset.abs();
    // Mirrored into the first quadrant, the offset lies ahead (0), diagonally (1) or beside (2).
    let in_quadrant =
        usize::from(size.y > TAN_EIGHTH * size.x) + usize::from(size.x < TAN_EIGHTH * size.y);
    // The mirroring is undone, first from front to back and then from left to right.
    let on_left = if offset.x < 0.0 { 4 - in_quadrant } else { in_quadrant };
    if offset.y < 0.0 { (SECTORS - on_left) % SECTORS } else { on_left }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sectors_agree_with_angles() {
        for degrees in 0..360 {
            let expected = (f64::from(degrees) / 45.0).round() as usize % SECTORS;
            assert_eq!(sector(Vec2::from_angle(f64::from(degrees).to_radians())), expected);
        }
    }

    #[test]
    fn a_lattice_has_its_density() {
        let (mut neighbours, mut percept) = (Neighbours::new(Vec2::X, 3.0), Percept::default());
        for i in 0..400 {
            let offset = (Vec2::new(f64::from(i % 20), f64::from(i / 20)) - 9.5) * 0.5;
            neighbours.add(offset, Vec2::X, Vec2::ZERO);
        }
        neighbours.write(&mut percept);
        assert!((percept.density - 4.0).abs() < 0.05, "{}", percept.density);
    }
}

//! The taut line round a row of circles: straight tangents, joined by arcs.

use std::f64::consts::TAU;

use flaneur_base::Vec2;

/// An arc gets a point at least every this many radians.
const ARC_STEP: f64 = 0.35;
/// The radii of two neighbouring circles differ by at most this share of their distance. At 1, the
/// circles would touch and have no tangent.
const MOST_RADIUS_CHANGE: f64 = 0.95;
/// A turn away from a circle by more than this many radians is really a U-turn round it.
const MOST_TURN_AWAY: f64 = 2.1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Circle {
    pub centre: Vec2,
    /// It is positive for a circle on the left of the line, and negative for one on the right. The
    /// line always goes through a circle of radius zero.
    pub radius: f64,
    /// The index of the pivot that the circle belongs to. The start and the end have none.
    pub pivot: Option<usize>,
}

/// The points of the taut line from the first circle to the last, each with its circle. A circle
/// that the line does not touch gives no point.
pub(super) fn taut_line(mut circles: Vec<Circle>) -> Vec<(Vec2, Circle)> {
    shrink_to_fit(&mut circles);
    let mut touched: Vec<Circle> = Vec::with_capacity(circles.len());
    for circle in circles {
        while let [.., before, last] = touched[..]
            && last.radius != 0.0
            && turn_round(before, last, circle) < 0.0
        {
            touched.pop();
        }
        touched.push(circle);
    }
    let mut points = Vec::new();
    for (index, &circle) in touched.iter().enumerate() {
        if circle.radius == 0.0 {
            points.push((circle.centre, circle));
            continue;
        }
        let (before, after) = (touched[index - 1], touched[index + 1]);
        let turn = turn_round(before, circle, after);
        let first_spoke = -tangent(before, circle).perp() * circle.radius;
        let pieces = (turn / ARC_STEP).ceil().max(1.0);
        points.extend((0..=pieces as usize).map(|piece| {
            let angle = circle.radius.signum() * turn * piece as f64 / pieces;
            (circle.centre + Vec2::from_angle(angle).rotate(first_spoke), circle)
        }));
    }
    points
}

/// Shrinks circles until each has a tangent with the next one.
fn shrink_to_fit(circles: &mut [Circle]) {
    let pairs = 1..circles.len();
    for second in pairs.clone().chain(pairs.rev()) {
        let [a, b] = &mut circles[second - 1..=second] else { continue };
        let most = MOST_RADIUS_CHANGE * a.centre.distance(b.centre);
        let change = (a.radius - b.radius).abs();
        if change <= most {
            continue;
        }
        if a.radius * b.radius <= 0.0 {
            a.radius *= most / change;
            b.radius *= most / change;
        } else {
            let (small, large) = if a.radius.abs() < b.radius.abs() { (a, b) } else { (b, a) };
            large.radius = small.radius + most.copysign(small.radius);
        }
    }
}

/// The unit direction of the tangent that leads from one circle to the next.
fn tangent(from: Circle, to: Circle) -> Vec2 {
    let (direction, distance) = (to.centre - from.centre).normalize_and_length();
    let sine = ((to.radius - from.radius) / distance.max(1e-9)).clamp(-1.0, 1.0);
    Vec2::new((1.0 - sine * sine).sqrt(), -sine).rotate(direction)
}

/// The radians by which the line turns round `circle`. It is negative if the line turns away.
fn turn_round(before: Circle, circle: Circle, after: Circle) -> f64 {
    let (arriving, leaving) = (tangent(before, circle), tangent(circle, after));
    let turn = arriving.perp_dot(leaving).atan2(arriving.dot(leaving)) * circle.radius.signum();
    if turn < -MOST_TURN_AWAY { turn + TAU } else { turn }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(circles: &[(f64, f64, f64)]) -> f64 {
        let circle = |&(x, y, radius): &_| Circle { centre: Vec2::new(x, y), radius, pivot: None };
        let line = taut_line(circles.iter().map(circle).collect());
        line.windows(2).map(|pair| pair[0].0.distance(pair[1].0)).sum()
    }

    #[test]
    fn a_quarter_turn_and_a_u_turn_have_their_known_lengths() {
        let quarter = length(&[(5.0, -2.0, 0.0), (0.0, 0.0, -2.0), (-2.0, 5.0, 0.0)]);
        assert!((quarter - 10.0 - 0.5 * TAU).abs() < 0.02, "{quarter}");
        let half = length(&[(-5.0, -1.0, 0.0), (0.0, 0.0, 1.0), (-5.0, 1.0, 0.0)]);
        assert!((half - 10.0 - 0.5 * TAU).abs() < 0.02, "{half}");
    }

    #[test]
    fn a_circle_beside_the_line_is_not_visited() {
        assert_eq!(length(&[(0.0, 0.0, 0.0), (5.0, 3.0, 1.0), (10.0, 0.0, 0.0)]), 10.0);
    }
}

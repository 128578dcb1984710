//! Companions do as the first of them does, and walk abreast.

use flaneur_base::Vec2;

use super::conduct::{Conduct, Person, Role};

/// Between two who walk or stand side by side, in metres.
const ABREAST: f64 = 0.65;
/// At most so many walk in a row.
const ROW: usize = 3;
/// The share of the way to one's place in the party that is made up in a second, and the most
/// that this adds to the velocity, in m/s.
const COHESION: (f64, f64) = (0.8, 0.45);

pub(super) fn keep_together(party: &mut [Person], conduct: &mut Conduct<'_>) {
    let [leader, others @ ..] = party else { return };
    if others.is_empty() {
        leader.pull = Vec2::ZERO;
        return;
    }
    for (rank, member) in others.iter_mut().enumerate() {
        if member.role.orders != leader.role.orders {
            follow(leader, member, rank, conduct);
        }
        conduct.look_out(member, 4.0 * ABREAST);
    }
    pull_abreast(party, conduct);
}

fn follow(leader: &Person, member: &mut Person, rank: usize, conduct: &mut Conduct<'_>) {
    conduct.retarget(member, leader.role.target);
    let is_new = member.role.state != leader.role.state || member.role.pace == 0.0;
    member.role = Role { is_first: false, is_restless: false, spot: None, ..leader.role.clone() };
    if is_new {
        conduct.set_manner(member);
    }
    let (floor, goal) = (conduct.planner.floor(), leader.route.goal());
    // Beside the leader where there is room, and else behind.
    let facing = (goal - leader.position).normalize_or(Vec2::X);
    let beside =
        |degrees: f64| goal + Vec2::from_angle(degrees.to_radians()).rotate(facing) * ABREAST;
    let places = [90.0, -90.0, 150.0, -150.0, 30.0, -30.0].map(beside);
    let place = places.into_iter().filter(|&own| floor.is_clear(goal, own, 0.14)).nth(rank);
    let goal = place.filter(|_| leader.stops).unwrap_or(goal);
    if leader.is_standing() || !member.send(conduct.planner, goal, leader.stops) {
        member.stand_here();
    }
}

fn pull_abreast(party: &mut [Person], conduct: &Conduct) {
    let size = party.len();
    let centre = party.iter().map(|own| own.position).sum::<Vec2>() / size as f64;
    let aim = party.iter().map(|own| own.peer().aim).sum::<Vec2>().normalize_or_zero();
    let floor = conduct.planner.floor();
    let across = size.min(ROW);
    // Walls leave no room to walk abreast, and so only the pace is matched.
    let has_room = floor.clearance(centre, ABREAST * across as f64) > 0.5 * ABREAST * across as f64;
    for own in 0..size {
        let order = |other: usize| (aim.perp_dot(party[other].position - centre), other);
        let rank = (0..size).filter(|&other| order(other) < order(own)).count();
        let rows = size.div_ceil(ROW);
        let (column, row) = ((rank / rows) as f64, (rank % rows) as f64);
        let side = (column - 0.5 * (size.div_ceil(rows) - 1) as f64) * ABREAST;
        let back = (row - 0.5 * (rows - 1) as f64) * ABREAST;
        let gap = centre + aim.perp() * side - aim * back - party[own].position;
        let gap = if has_room { gap } else { 0.3 * aim * gap.dot(aim) };
        let member = &mut party[own];
        let is_held = member.remaining() > 2.0 && floor.sees(member.position, centre);
        // Waiting for the others must never become standing still.
        let most = COHESION.1.min(0.4 * member.role.pace);
        member.pull = if is_held { (gap * COHESION.0).clamp_length_max(most) } else { Vec2::ZERO };
    }
}

//! Lanes, as walked by someone who always heads straight for the aim.

use flaneur_base::{Rng, Vec2};
use flaneur_geometry::{
    Floor, LaneFinder, MARGIN, NoTraffic, Planner, Progress, Stream, Traffic, Walk, WayFinder,
};
use rand::{RngExt, SeedableRng};

const SPEED: f64 = 1.0;
const TICK: f64 = 0.1;

/// People who stand packed within `radius` of `centre`.
struct StandingCrowd {
    centre: Vec2,
    radius: f64,
}

impl Traffic for StandingCrowd {
    fn slowdown(&self, point: Vec2) -> f64 {
        if point.distance(self.centre) < self.radius { 5.0 } else { 0.0 }
    }

    fn encounters(&self, _: Walk) -> f64 {
        0.0
    }

    fn stream(&self, _: Vec2) -> Stream {
        Stream::default()
    }
}

/// A stream of people, who are all on the inner side of the walker.
struct AllInside;

impl Traffic for AllInside {
    fn slowdown(&self, _: Vec2) -> f64 {
        0.0
    }

    fn encounters(&self, _: Walk) -> f64 {
        0.0
    }

    fn stream(&self, _: Vec2) -> Stream {
        Stream { people: 30.0, inside: 30.0 }
    }
}

fn floor(text: &str) -> Floor {
    Floor::from_wkt(text).unwrap()
}

fn walk_among(
    floor: &Floor,
    from: Vec2,
    goal: Vec2,
    side: f64,
    traffic: &dyn Traffic,
) -> Vec<Vec2> {
    let mut way = LaneFinder::on(floor).plan(from, goal, side).unwrap();
    let mut path = vec![from];
    while let Some(&position) = path.last().filter(|&&position| position.distance(goal) > 0.2) {
        way.follow(Progress { position, speed: SPEED, seconds: TICK }, traffic);
        let next = position.move_towards(way.aim().target, SPEED * TICK);
        assert!(
            floor.sees(position, next) && path.len() < 3000,
            "from {from} to {goal}: lost at {position}"
        );
        path.push(next);
    }
    path
}

fn walk(floor: &Floor, from: impl Into<Vec2>, goal: impl Into<Vec2>) -> Vec<Vec2> {
    walk_among(floor, from.into(), goal.into(), 0.0, &NoTraffic)
}

fn closest(path: &[Vec2], point: impl Into<Vec2>) -> f64 {
    let point = point.into();
    path.iter().map(|step| step.distance(point)).fold(f64::INFINITY, f64::min)
}

fn length(path: &[Vec2]) -> f64 {
    path.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// A corridor that turns round the origin. It is `before` metres wide, and then `after`.
fn bend(before: f64, after: f64) -> Floor {
    floor(&format!(
        "POLYGON ((0 0, 15 0, 15 -{before}, -{after} -{before}, -{after} 15, 0 15, 0 0))"
    ))
}

#[test]
fn people_keep_over_half_their_share_of_the_width_round_a_bend() {
    for (before, after) in [(2.0, 2.0), (3.0, 3.0), (4.5, 4.5), (4.0, 2.0), (2.0, 4.0)] {
        let found = [0.3, 0.5, 0.85].map(|share| {
            let path = walk(&bend(before, after), (14.0, -share * before), (-share * after, 14.0));
            let found = closest(&path, Vec2::ZERO) / f64::min(before, after);
            // A walker who looks ahead cuts the bend, most of all at its tip.
            assert!(0.5 * share < found && found < share, "{before} {after} {share}: {found}");
            found
        });
        assert!(found[0] + 0.09 < found[1] && found[1] + 0.3 < found[2], "{found:?}");
    }
}

#[test]
fn a_bend_is_walked_in_an_arc() {
    let path = walk(&bend(3.0, 3.0), (14.0, -2.0), (-2.0, 14.0));
    let turns = path.windows(3).map(|step| (step[1] - step[0]).angle_to(step[2] - step[1]).abs());
    // The whole turn is about 1.5, and the shortest route makes it in one step.
    assert!(turns.fold(0.0, f64::max) < 0.3);
}

#[test]
fn lanes_keep_their_order_through_an_s_bend_and_a_u_turn() {
    let s_bend = floor("POLYGON ((0 0, 13 0, 13 10, 23 10, 23 13, 10 13, 10 3, 0 3, 0 0))");
    let u_turn = floor("POLYGON ((0 0, 13 0, 13 6.2, 0 6.2, 0 3.2, 10 3.2, 10 3, 0 3, 0 0))");
    let offsets = |path: Vec<Vec2>, tips: [(f64, f64); 2]| tips.map(|tip| closest(&path, tip));
    let [left, right] = [2.3, 0.7]
        .map(|y| offsets(walk(&s_bend, (1.0, y), (22.0, y + 10.0)), [(10.0, 3.0), (13.0, 10.0)]));
    assert!(left[0] + 1.0 < right[0] && right[1] + 1.0 < left[1], "{left:?} {right:?}");
    let [inner, outer] = [2.3, 0.7]
        .map(|y| offsets(walk(&u_turn, (1.0, y), (1.0, 6.2 - y)), [(10.0, 3.0), (10.0, 3.2)]));
    assert!(inner[0] + 1.0 < outer[0] && inner[1] + 1.0 < outer[1], "{inner:?} {outer:?}");
}

#[test]
fn someone_who_enters_a_corridor_from_a_hall_does_not_swing_wide() {
    let halls = floor(
        "POLYGON ((-3 -18, 7 -18, 7 -4, 4 -4, 4 4, 7 4, 7 18, -3 18, -3 4, 0 4, 0 -4, -3 -4, -3 -18))",
    );
    let path = walk(&halls, (-2.0, -7.0), (6.0, 7.0));
    assert!(
        closest(&path, (0.0, -4.0)) < 0.9
            && closest(&path, (4.0, 4.0)) < 1.6
            && length(&path) < 16.9,
        "{}",
        length(&path)
    );
}

#[test]
fn people_keep_off_a_pillar_that_the_straight_line_hits_or_grazes() {
    let hall = floor(
        "POLYGON ((0 -9, 20 -9, 20 9, 0 9, 0 -9), (9.7 -0.3, 10.3 -0.3, 10.3 0.3, 9.7 0.3, 9.7 -0.3))",
    );
    for y in [0.0, 0.2, 0.46, 0.6] {
        let path = walk(&hall, (1.0, y), (19.0, y));
        let clearance =
            path[20..160].iter().map(|&point| hall.clearance(point, 2.0)).fold(2.0, f64::min);
        assert!((0.35..1.0).contains(&clearance) && length(&path) < 18.3, "{y}: {clearance}");
    }
}

#[test]
fn the_outermost_of_a_crowd_passes_further_from_the_door_post() {
    let rooms = floor(
        "POLYGON ((-9 -9, 9 -9, 9 0, 3 0, 3 0.2, 9 0.2, 9 9, -9 9, -9 0.2, 0 0.2, 0 0, -9 0, -9 -9))",
    );
    let (from, goal) = (Vec2::new(-2.0, -7.0), Vec2::new(-2.0, 7.0));
    let [alone, outermost] = [&NoTraffic as &dyn Traffic, &AllInside]
        .map(|traffic| closest(&walk_among(&rooms, from, goal, 0.0, traffic), Vec2::ZERO));
    assert!(alone < 0.7 && outermost > alone + 0.3, "{alone} {outermost}");
}

#[test]
fn a_standing_crowd_is_walked_round_on_the_preferred_side() {
    let crowd = StandingCrowd { centre: Vec2::X * 10.0, radius: 2.0 };
    for side in [-1.0, 1.0] {
        let path = walk_among(&Floor::open(), Vec2::ZERO, Vec2::X * 20.0, side, &crowd);
        assert!(closest(&path, crowd.centre) > 1.8 && length(&path) < 22.0, "{}", length(&path));
        assert!(path[path.len() / 2].y * side > 0.0);
    }
}

#[test]
fn a_jammed_door_is_given_up_for_a_free_one_nearby_but_not_for_a_far_one() {
    let crowd = StandingCrowd { centre: Vec2::new(9.0, 0.0), radius: 2.5 };
    for (second_door, is_taken) in [(6.0, true), (28.0, false)] {
        let rooms = floor(&format!(
            "POLYGON ((-2 -5, 10 -5, 10 -0.5, 10.2 -0.5, 10.2 -5, 20 -5, 20 {top}, -2 {top}, -2 -5), \
             (10 0.5, 10.2 0.5, 10.2 {second_door}, 10 {second_door}, 10 0.5))",
            top = second_door + 1.0
        ));
        let path = walk_among(&rooms, Vec2::ZERO, Vec2::X * 19.0, 0.0, &crowd);
        assert_eq!(closest(&path, (10.1, second_door + 0.5)) < 0.6, is_taken, "{second_door}");
    }
}

#[test]
fn on_random_floors_every_lane_is_clear_of_walls_and_not_much_longer_than_the_route() {
    for seed in 0..40 {
        let mut rng = Rng::seed_from_u64(seed);
        let mut text = String::from("POLYGON ((0 0, 21 0, 21 21, 0 21, 0 0)");
        for cell in 0..16 {
            let low = Vec2::new(f64::from(cell % 4), f64::from(cell / 4)) * 5.0 + 0.7;
            let [a, b, c] = [(); 3].map(|()| low + Vec2::new(rng.random(), rng.random()) * 4.6);
            let (min, max) = (a.min(b), a.max(b));
            let ring = match rng.random() {
                true => vec![a, b, c, a],
                false => vec![min, Vec2::new(max.x, min.y), max, Vec2::new(min.x, max.y), min],
            };
            let points =
                Vec::from_iter(ring.iter().map(|point| format!("{} {}", point.x, point.y)));
            text += &format!(", ({})", points.join(", "));
        }
        let floor = floor(&(text + ")"));
        let planner = Planner::new(&floor);
        for _ in 0..30 {
            let [from, goal] = [(); 2].map(|()| Vec2::new(rng.random(), rng.random()) * 21.0);
            let is_free = |point| floor.contains(point) && floor.clearance(point, 0.3) >= 0.3;
            let route = planner.route(from, goal, 1.0).filter(|_| is_free(from) && is_free(goal));
            let Some(route) = route else { continue };
            let path = walk_among(&floor, from, goal, rng.random_range(-1.0..1.0), &NoTraffic);
            let clearance =
                path.iter().map(|&point| floor.clearance(point, 1.0)).fold(1.0, f64::min);
            assert!(clearance > 0.5 * MARGIN, "seed {seed}, from {from} to {goal}: {clearance}");
            assert!(
                length(&path) < 1.3 * route.remaining(from) + 1.0,
                "seed {seed}, from {from} to {goal}"
            );
        }
    }
}

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, MARGIN, NoTraffic, Planner, Progress, Way};

fn at(position: Vec2) -> Progress {
    Progress { position, speed: 1.3, seconds: 0.4 }
}

/// Two rooms, 5 m deep, and a door of `width` in the middle of the wall between them.
fn two_rooms(width: f64, thickness: f64) -> Floor {
    let (low, high, far) = (3.0 - 0.5 * width, 3.0 + 0.5 * width, 5.0 + thickness);
    Floor::from_wkt(&format!(
        "POLYGON ((0 0, 5 0, 5 {low}, {far} {low}, {far} 0, 11 0, 11 6, {far} 6, {far} {high}, \
         5 {high}, 5 6, 0 6, 0 0))"
    ))
    .unwrap()
}

/// Walks a route in small steps. Gives the length, and the least clearance away from its ends.
fn walk(floor: &Floor, from: Vec2, goal: Vec2) -> Option<(f64, f64)> {
    let planner = Planner::new(floor);
    let mut route = planner.route(from, goal, 1.0)?;
    let (mut here, mut length, mut tightest) = (from, 0.0, 1.0f64);
    while here != goal {
        route.follow(at(here), &NoTraffic);
        let next = here.move_towards(route.aim().target, 0.05);
        assert!(floor.sees(here, next) && length < 200.0, "lost at {here}");
        length += std::mem::replace(&mut here, next).distance(next);
        if here.distance(from).min(here.distance(goal)) > 1.0 {
            tightest = tightest.min(floor.clearance(here, 1.0));
        }
    }
    Some((length, tightest))
}

#[test]
fn open_ground_is_crossed_straight() {
    let (length, _) = walk(&Floor::open(), Vec2::ZERO, Vec2::new(3.0, 4.0)).unwrap();
    assert!((length - 5.0).abs() < 1e-9);
}

#[test]
fn the_shorter_way_round_is_taken() {
    let floor =
        Floor::from_wkt("POLYGON ((0 -9, 20 -9, 20 9, 0 9, 0 -9), (9 -3, 11 -3, 11 5, 9 5, 9 -3))")
            .unwrap();
    let (length, tightest) = walk(&floor, Vec2::new(5.0, 0.0), Vec2::new(15.0, 0.0)).unwrap();
    // Touching the corners, it would be 5 + 2 + 5.
    assert!((12.0..12.5).contains(&length) && tightest >= 0.9 * MARGIN, "{length} {tightest}");
}

#[test]
fn doors_are_open_down_to_twice_the_margin() {
    for thickness in [0.02, 0.2, 1.0] {
        let through =
            |width| walk(&two_rooms(width, thickness), Vec2::new(4.5, 0.5), Vec2::new(6.5, 0.5));
        for width in [0.32, 0.4, 0.5, 0.7, 0.76, 0.9, 2.0] {
            let (_, tightest) = through(width).unwrap_or_else(|| panic!("{width} {thickness}"));
            assert!(tightest >= 0.9 * MARGIN, "{width} {thickness} {tightest}");
        }
        assert_eq!(through(0.28), None);
    }
}

#[test]
fn ends_may_all_but_touch_a_corner() {
    let floor = two_rooms(1.0, 0.2);
    let (tip, nook) = (Vec2::new(5.2001, 2.5001), Vec2::new(0.0001, 0.0001));
    assert!(walk(&floor, nook, tip).unwrap().0 < 6.3);
    assert!(walk(&floor, tip, nook).unwrap().0 < 6.3);
}

#[test]
fn an_island_is_out_of_reach() {
    let floor =
        Floor::from_wkt("MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0)), ((3 0, 5 0, 5 2, 3 2, 3 0)))")
            .unwrap();
    assert_eq!(walk(&floor, Vec2::ONE, Vec2::new(4.0, 1.0)), None);
}

#[test]
fn lean_breaks_a_tie_and_drifting_changes_sides() {
    let floor =
        Floor::from_wkt("POLYGON ((0 -9, 20 -9, 20 9, 0 9, 0 -9), (9 -2, 10 -2, 10 2, 9 2, 9 -2))")
            .unwrap();
    let (planner, from, goal) = (Planner::new(&floor), Vec2::X, Vec2::X * 19.0);
    assert!(planner.route(from, goal, -1.0).unwrap().aim().target.y < -2.0);
    let mut route = planner.route(from, goal, 1.0).unwrap();
    assert!(route.aim().target.y > 2.0);
    route.follow(at(Vec2::new(4.0, -1.0)), &NoTraffic);
    assert!(route.aim().target.y < -2.0);
}

#[test]
fn who_is_swept_out_of_sight_finds_a_new_way() {
    let floor = two_rooms(1.0, 0.2);
    let (planner, goal) = (Planner::new(&floor), Vec2::new(10.0, 3.0));
    let mut route = planner.route(Vec2::new(1.0, 3.0), goal, 1.0).unwrap();
    assert_eq!(route.aim().target, goal);
    let swept = Vec2::new(4.7, 0.5);
    route.follow(at(swept), &NoTraffic);
    assert!(route.aim().target != goal && floor.sees(swept, route.aim().target));
}

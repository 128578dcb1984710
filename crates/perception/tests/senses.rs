use std::f32::consts::{FRAC_PI_2, PI};

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Planner, Traffic, Walk, Way};
use flaneur_perception::{
    Body, Crowd, CrowdAround, Memory, Percept, Senses, Settings, Situation, Surroundings,
};

/// The percept of the first of `people`, on its way to `goal`, in a world moved by `place`.
fn percept(
    outline: &[[f64; 2]],
    people: &[[f64; 4]],
    goal: [f64; 2],
    place: impl Fn(Vec2) -> Vec2,
) -> Percept {
    let points: Vec<_> = outline.iter().chain(outline.first()).map(|&p| place(p.into())).collect();
    let points: Vec<_> = points.iter().map(|p| format!("{} {}", p.x, p.y)).collect();
    let floor = Floor::from_wkt(&format!("POLYGON (({}))", points.join(", "))).unwrap_or_default();
    let mut crowd = Crowd::default();
    crowd.refill(people.iter().map(|&[x, y, vx, vy]| Body {
        position: place(Vec2::new(x, y)),
        velocity: place(Vec2::new(vx, vy)) - place(Vec2::ZERO),
        goal: place(goal.into()),
    }));
    let route =
        Planner::new(&floor).route(crowd.bodies()[0].position, place(goal.into()), 1.0).unwrap();
    let surroundings = Surroundings { floor: &floor, crowd: &crowd, me: 0, aim: &route.aim() };
    Senses::default().perceive(&Settings::default(), &surroundings, &mut Memory::default()).0
}

fn assert_close(found: &[f32], expected: &[f32]) {
    let is_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4);
    assert!(is_close && found.len() == expected.len(), "{found:?}\n{expected:?}");
}

const CORRIDOR: [[f64; 2]; 4] = [[-20.0, -1.0], [20.0, -1.0], [20.0, 2.0], [-20.0, 2.0]];
const BUSY: [[f64; 4]; 5] = [
    [0.0, 0.0, 1.0, 0.2],
    [2.0, 0.3, -1.1, 0.1],
    [0.2, 0.7, 0.9, 0.3],
    [-1.0, -0.6, 1.4, 0.1],
    [0.9, -0.1, 0.3, -0.2],
];

#[test]
fn every_number_has_a_name() {
    let mut percept = Percept { target_distance: 1.0, headway: 2.0, ..Percept::default() };
    (percept.neighbour_heading[7], percept.company_velocity[1]) = (3.0, 4.0);
    let named =
        Percept::names().into_iter().zip(percept.values()).filter(|(_, value)| **value != 0.0);
    let names: Vec<_> = named.map(|(name, _)| name).collect();
    assert_eq!(names, ["target_distance", "neighbour_heading_7", "headway", "company_vy"]);
    assert_eq!(Percept::names().len(), percept.values().len());
}

#[test]
fn motion_is_measured_from_the_direction_of_the_target() {
    let p = percept(&[], &[[0.0, 0.0, 1.5, 0.0]], [0.0, 7.0], |p| p);
    assert_close(&p.values()[..5], &[1.5, -FRAC_PI_2, 1.5, -FRAC_PI_2, 7.0]);
    assert_eq!((p.wall_distance, p.neighbour_distance), ([4.0; 12], [3.5; 8]));
}

#[test]
fn walls_of_a_corridor() {
    let p = percept(&CORRIDOR, &[[0.0, 0.0, 1.0, 0.0]], [9.0, 0.0], |p| p);
    let expected: [f32; 12] = std::array::from_fn(|slice| {
        let sine = (10.0 * slice as f32 - 55.0).to_radians().sin();
        (if sine < 0.0 { -1.0 } else { 2.0 } / sine).min(4.0)
    });
    assert_close(&p.wall_distance, &expected);
    assert_close(&[p.wall_left, p.wall_right], &[2.0, 1.0]);
}

#[test]
fn the_nearest_in_each_sector_and_the_time_to_collision() {
    let people =
        [[0.0, 0.0, 1.0, 0.0], [2.5, 0.0, -1.0, 0.0], [0.0, 1.0, 0.0, 1.0], [0.0, 2.0, 1.0, 0.0]];
    let p = percept(&[], &people, [9.0, 0.0], |p| p);
    assert_close(&p.neighbour_distance, &[2.5, 3.0, 1.0, 3.0, 3.0, 3.0, 3.0, 3.0]);
    assert_close(
        &p.neighbour_heading.map(f32::abs),
        &[PI, 0.0, FRAC_PI_2, 0.0, 0.0, 0.0, 0.0, 0.0],
    );
    assert_eq!((p.time_to_collision, p.situation()), (1.0, Situation::Avoidance));
    assert_eq!(percept(&[], &people[2..], [9.0, 0.0], |p| p).situation(), Situation::Locomotion);
}

#[test]
fn nobody_is_sensed_through_a_thin_wall() {
    let split = [
        [-9.0, -3.0],
        [9.0, -3.0],
        [9.0, 0.2],
        [-8.0, 0.2],
        [-8.0, 0.22],
        [9.0, 0.22],
        [9.0, 3.0],
        [-9.0, 3.0],
    ];
    let people = [[0.0, 0.0, 1.0, 0.0], [0.5, 0.4, -1.0, 0.0]];
    let alone = percept(&split, &people[..1], [8.0, 0.0], |p| p);
    assert_eq!(percept(&split, &people, [8.0, 0.0], |p| p), alone);
    assert_ne!(percept(&[], &people, [8.0, 0.0], |p| p).density, 0.0);
}

#[test]
fn turning_the_world_or_moving_it_to_map_coordinates_changes_nothing() {
    let moved = |p| Vec2::from_angle(2.1).rotate(p) + Vec2::new(4.1e5, 5.6e6);
    let plain = percept(&CORRIDOR, &BUSY, [9.0, 1.0], |p| p);
    assert_close(percept(&CORRIDOR, &BUSY, [9.0, 1.0], moved).values(), plain.values());
}

#[test]
fn a_mirrored_percept_is_the_percept_of_the_mirrored_world() {
    let plain = percept(&CORRIDOR, &BUSY, [9.0, 1.0], |p| p);
    let mirrored = percept(&CORRIDOR, &BUSY, [9.0, 1.0], |p| Vec2::new(p.x, -p.y));
    assert_close(plain.mirrored().values(), mirrored.values());
}

#[test]
fn the_opening_is_on_the_side_with_room_and_only_when_the_way_is_blocked() {
    let opening = |outline: &[[f64; 2]], other: [f64; 4]| {
        percept(outline, &[[0.0, -0.6, 1.0, 0.0], other], [9.0, -0.6], |p| p).opening
    };
    let (standing, leading) = ([0.6, -0.6, 0.0, 0.0], [0.6, -0.6, 1.4, 0.0]);
    assert!(opening(&CORRIDOR, standing) > 0.2, "the wall is on the right");
    assert!(opening(&[], [0.6, -0.5, 0.0, 0.0]) < -0.05, "they stand a little to the left");
    assert_eq!((opening(&[], standing), opening(&CORRIDOR, leading)), (0.0, 0.0));
}

#[test]
fn company_is_whoever_walks_along_to_the_same_place() {
    let with = |goal: Vec2| {
        let (floor, mut crowd) = (Floor::default(), Crowd::default());
        let me = Body { position: Vec2::ZERO, velocity: Vec2::X, goal: Vec2::X * 20.0 };
        crowd.refill([me, Body { position: Vec2::Y * 0.6, goal, ..me }]);
        let route = Planner::new(&floor).route(me.position, me.goal, 1.0).unwrap();
        let surroundings = Surroundings { floor: &floor, crowd: &crowd, me: 0, aim: &route.aim() };
        let sensed =
            Senses::default().perceive(&Settings::default(), &surroundings, &mut Memory::default());
        sensed.0.company_offset
    };
    assert!(with(Vec2::new(20.0, 0.6))[1] > 0.4);
    assert_eq!(with(Vec2::new(20.0, 15.0)), [0.0; 2]);
}

#[test]
fn way_finding_sees_who_stands_who_crosses_and_who_walks_inside() {
    let body = |x, y, velocity| Body { position: Vec2::new(x, y), velocity, goal: Vec2::ZERO };
    let standing = (0..49)
        .map(|i| body(f64::from(i % 7) * 0.5 + 4.0, f64::from(i / 7) * 0.5 + 4.0, Vec2::ZERO));
    // The walker comes first. The second would cross its way after 2 s, and the third walks beside it.
    let moving = [body(0.0, 0.0, Vec2::X), body(2.0, -2.0, Vec2::Y), body(0.0, 1.0, Vec2::X)];
    let mut crowd = Crowd::default();
    crowd.refill(moving.into_iter().chain(standing));
    let traffic = CrowdAround { floor: &Floor::open(), crowd: &crowd, me: 0 };
    assert_eq!([5.5, 0.0].map(|y| traffic.slowdown(Vec2::new(4.0 + 0.3 * y, y))), [5.0, 0.0]);
    let walk = |velocity| Walk { from: Vec2::ZERO, velocity, start: 0.0, end: 5.0 };
    assert!((traffic.encounters(walk(Vec2::X)) - 2.0 / 2.25 * 0.8 / 1.1).abs() < 1e-9);
    assert_eq!(traffic.encounters(walk(-Vec2::X)), 0.0);
    assert_eq!([-Vec2::Y, Vec2::Y].map(|outward| traffic.stream(outward).inside), [0.84, 0.0]);
}

//! The indexed questions about walls, against geo's plain answers.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, HashMap};

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Planner};
use geo::{Contains, Distance, Euclidean, Intersects, Line, MultiLineString, Point, Polygon};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use wkt::TryFromWkt;

/// A hall with a notch, and a random triangle in each cell of a grid.
fn random_floor(rng: &mut Rng) -> (Floor, Polygon, MultiLineString) {
    let mut text =
        String::from("POLYGON ((0 0, 20 0, 20 20, 10 20, 10 18, 9.98 18, 9.98 20, 0 20, 0 0)");
    for cell in 0..16 {
        let corner = Vec2::new(f64::from(cell % 4), f64::from(cell / 4)) * 4.0 + 1.0;
        let [a, b, c] = [(); 3].map(|()| corner + Vec2::new(rng.random(), rng.random()) * 3.9);
        text += &format!(", ({})", [a, b, c, a].map(|p| format!("{} {}", p.x, p.y)).join(", "));
    }
    text.push(')');
    let polygon = Polygon::try_from_wkt_str(&text).unwrap();
    let walls = polygon.interiors().iter().chain([polygon.exterior()]).cloned().collect();
    (Floor::from_wkt(&text).unwrap(), polygon, MultiLineString(walls))
}

fn anywhere(rng: &mut Rng) -> Vec2 {
    Vec2::new(rng.random(), rng.random()) * 22.0 - 1.0
}

fn line(a: Vec2, b: Vec2) -> Line {
    Line::new(a.to_array(), b.to_array())
}

#[test]
fn queries_agree_with_geo() {
    let mut rng = Rng::seed_from_u64(1);
    for _ in 0..5 {
        let (floor, polygon, walls) = random_floor(&mut rng);
        for _ in 0..400 {
            let a = anywhere(&mut rng);
            let direction = Vec2::from_angle(rng.random_range(-3.2..3.2));
            let (b, point) = (a + direction * 5.0, Point::new(a.x, a.y));
            assert_eq!(floor.contains(a), polygon.contains(&point));
            assert_eq!(floor.sees(a, b), !walls.intersects(&line(a, b)));
            assert_eq!(floor.is_clear(a, b, 0.3), Euclidean.distance(&line(a, b), &walls) >= 0.3);
            assert!((floor.clearance(a, 99.0) - Euclidean.distance(&point, &walls)).abs() < 1e-9);
            let reach = floor.ray(a, direction, 5.0);
            assert!(!walls.intersects(&line(a, a + direction * (reach - 1e-6))));
            assert!(reach == 5.0 || walls.intersects(&line(a, a + direction * (reach + 1e-6))));
        }
    }
}

#[test]
fn no_push_gets_anyone_through_a_wall() {
    let mut rng = Rng::seed_from_u64(2);
    let mut walked = 0.0;
    for _ in 0..100 {
        let (floor, polygon, walls) = random_floor(&mut rng);
        let Some(mut here) = floor.admit(anywhere(&mut rng)) else { continue };
        for _ in 0..50 {
            let push = Vec2::from_angle(rng.random_range(-3.2..3.2)) * rng.random_range(0.0..1.5);
            let next = floor.slide(here, here + push, 0.12);
            assert!(polygon.contains(&Point::new(next.x, next.y)));
            assert!(!walls.intersects(&line(here, next)));
            walked += std::mem::replace(&mut here, next).distance(next);
        }
    }
    assert!(walked > 2000.0, "{walked}");
}

#[test]
fn a_move_into_a_wall_slides_along_it() {
    let floor = Floor::from_wkt("POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))").unwrap();
    let end = floor.slide(Vec2::new(1.0, 0.2), Vec2::new(2.0, -0.8), 0.2);
    assert!(end.distance(Vec2::new(2.0, 0.2)) < 1e-9, "{end}");
}

#[test]
fn only_leaning_heads_are_admitted() {
    let floor = Floor::from_wkt("POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))").unwrap();
    assert_eq!(floor.admit(Vec2::ONE), Some(Vec2::ONE));
    assert_eq!(floor.admit(Vec2::new(4.0, -0.4)), None);
    for (x, y) in [(4.0, -0.2), (4.0, 0.0), (0.0, 0.0), (-0.1, -0.1), (9.1, 9.0)] {
        let place = floor.admit(Vec2::new(x, y)).unwrap();
        assert!(floor.contains(place) && place.distance(Vec2::new(x, y)) < 0.21, "{place}");
    }
}

#[test]
fn routes_are_as_short_as_a_fine_grid_finds() {
    const CELLS: usize = 100;
    let place = |cell: usize| Vec2::new((cell % CELLS) as f64, (cell / CELLS) as f64) * 0.2 + 0.1;
    let mut rng = Rng::seed_from_u64(3);
    for _ in 0..6 {
        let (floor, ..) = random_floor(&mut rng);
        let (planner, start) = (Planner::new(&floor), CELLS + 1);
        // Dijkstra in millimetres, on moves of up to two cells that keep well clear of walls.
        let (mut lengths, mut open) = (HashMap::new(), BinaryHeap::from([Reverse((0, start))]));
        while let Some(Reverse((length, cell))) = open.pop() {
            let Entry::Vacant(entry) = lengths.entry(cell) else { continue };
            entry.insert(f64::from(length) / 1000.0);
            for next in
                (0..25).filter_map(|i| (cell + i / 5 * CELLS + i % 5).checked_sub(2 * CELLS + 2))
            {
                let step = place(cell).distance(place(next));
                if step < 0.6
                    && !lengths.contains_key(&next)
                    && floor.is_clear(place(cell), place(next), 0.2)
                {
                    open.push(Reverse((length + (1000.0 * step) as u32, next)));
                }
            }
        }
        assert!(lengths.len() > 7000);
        for (&cell, &by_grid) in lengths.iter().filter(|(cell, _)| *cell % 23 == 0) {
            let planned =
                planner.route(place(start), place(cell), 1.0).unwrap().remaining(place(start));
            assert!((0.93 * by_grid..by_grid + 0.5).contains(&planned), "{planned} {by_grid}");
        }
    }
}

#[test]
fn a_ring_with_zeros_of_both_signs_is_a_floor() {
    let rim = (0..=48)
        .map(|corner| Vec2::from_angle(f64::from(corner % 48) * 7.5f64.to_radians()) * 2.783);
    let text = Vec::from_iter(rim.map(|point| format!("{:.3} {:.3}", point.x, point.y))).join(", ");
    assert!(text.contains("-0.000"));
    assert!((Floor::from_wkt(&format!("POLYGON (({text}))")).unwrap().area() - 24.26).abs() < 0.01);
}

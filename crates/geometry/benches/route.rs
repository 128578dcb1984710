//! Following a route must cost about the same on a floor with a hundred times the walls.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Planner, Way};

/// A square hall with a pillar every 5 m.
fn hall(per_side: u32) -> Floor {
    let side = 5 * per_side + 5;
    let mut text = format!("POLYGON ((0 0, {side} 0, {side} {side}, 0 {side}, 0 0)");
    for pillar in 0..per_side * per_side {
        let (x, y) = (5 * (pillar % per_side) + 4, 5 * (pillar / per_side) + 4);
        let (right, top) = (x + 1, y + 1);
        text += &format!(", ({x} {y}, {right} {y}, {right} {top}, {x} {top}, {x} {y})");
    }
    Floor::from_wkt(&(text + ")")).unwrap()
}

fn follow(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("one step along a route");
    for per_side in [4, 13, 40] {
        let floor = hall(per_side);
        let planner = Planner::new(&floor);
        let (from, goal) =
            (Vec2::new(6.0, 7.0), Vec2::splat(5.0 * f64::from(per_side)) + Vec2::new(3.0, 1.0));
        let planned = planner.route(from, goal, 1.0).unwrap();
        let (mut route, mut here) = (planned.clone(), from);
        group.bench_function(format!("{} pillars", per_side * per_side), |bencher| {
            bencher.iter(|| {
                if here == goal {
                    (route, here) = (planned.clone(), from);
                }
                route.follow(here);
                here = black_box(here.move_towards(route.aim().target, 0.5));
            });
        });
    }
}

criterion_group!(benches, follow);
criterion_main!(benches);

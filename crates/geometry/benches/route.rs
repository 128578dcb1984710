//! Following a way must cost about the same on a floor with a hundred times the walls. Opening a
//! floor and planning across it must grow more slowly than the square of its corners.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use flaneur_base::Vec2;
use flaneur_geometry::{Floor, LaneFinder, NoTraffic, Progress, WayFinder};

/// A square hall with a pillar about every 5 m.
fn hall(per_side: u32) -> Floor {
    let side = 5 * per_side + 5;
    let mut text = format!("POLYGON ((0 0, {side} 0, {side} {side}, 0 {side}, 0 0)");
    for pillar in 0..per_side * per_side {
        let shift = f64::from(pillar * 37 % 100) / 100.0;
        let x = f64::from(5 * (pillar % per_side)) + 3.5 + shift;
        let y = f64::from(5 * (pillar / per_side)) + 4.5 - shift;
        let (right, top) = (x + 0.6, y + 0.6);
        text += &format!(", ({x} {y}, {right} {y}, {right} {top}, {x} {top}, {x} {y})");
    }
    Floor::from_wkt(&(text + ")")).unwrap()
}

/// A start and a goal in opposite corners of the hall.
fn ends(per_side: u32) -> (Vec2, Vec2) {
    (Vec2::new(6.0, 7.0), Vec2::splat(5.0 * f64::from(per_side)) + Vec2::new(3.0, 1.0))
}

fn follow(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("one step along a lane");
    for per_side in [4, 13, 40] {
        let (from, goal) = ends(per_side);
        let planned = LaneFinder::on(&hall(per_side)).plan(from, goal, 1.0).unwrap();
        let (mut way, mut position) = (planned.clone(), from);
        group.bench_function(format!("{} pillars", per_side * per_side), |bencher| {
            bencher.iter(|| {
                if position == goal {
                    (way, position) = (planned.clone(), from);
                }
                way.follow(Progress { position, speed: 1.25, seconds: 0.4 }, &NoTraffic);
                position = black_box(position.move_towards(way.aim().target, 0.5));
            });
        });
    }
}

fn plan(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("open a floor and plan across it");
    group.sample_size(10);
    for per_side in [18, 36, 72] {
        let (floor, (from, goal)) = (hall(per_side), ends(per_side));
        group.bench_function(format!("{} corners", 4 * per_side * per_side), |bencher| {
            bencher.iter(|| LaneFinder::on(&floor).plan(from, goal, 1.0));
        });
    }
}

criterion_group!(benches, follow, plan);
criterion_main!(benches);

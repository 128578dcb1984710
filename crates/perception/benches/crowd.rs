//! The spatial hash against an R-tree: index everyone, then find everyone's neighbours.

use criterion::{Criterion, criterion_group, criterion_main};
use flaneur_base::Vec2;
use flaneur_perception::{Body, Crowd};
use rand::{RngExt, SeedableRng};

const PEOPLE: usize = 10_000;
const RADIUS: f64 = 3.0;

fn neighbours(criterion: &mut Criterion) {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let points: Vec<_> =
        (0..PEOPLE).map(|_| Vec2::new(rng.random(), rng.random()) * 100.0).collect();
    let mut group = criterion.benchmark_group("neighbours of 10,000 people");
    let mut crowd = Crowd::default();
    group.bench_function("spatial hash", |bencher| {
        bencher.iter(|| {
            crowd.refill(points.iter().map(|&position| Body { position, ..Body::default() }));
            let mut pairs = 0;
            points.iter().for_each(|&point| crowd.near(point, RADIUS, |_, _| pairs += 1));
            pairs
        });
    });
    group.bench_function("rstar", |bencher| {
        bencher.iter(|| {
            let tree = rstar::RTree::bulk_load(points.iter().map(Vec2::to_array).collect());
            let near = |point: &Vec2| {
                tree.locate_within_distance(point.to_array(), RADIUS * RADIUS).count()
            };
            points.iter().map(near).sum::<usize>()
        });
    });
}

criterion_group!(benches, neighbours);
criterion_main!(benches);

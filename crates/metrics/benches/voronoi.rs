//! Voronoi density in one zone, beside the same by geo's polygon operations. Both run on one thread.

#[path = "../tests/metrics/plain_voronoi.rs"]
mod plain;

use criterion::{Criterion, criterion_group, criterion_main};
use flaneur_geometry::{Floor, Places};
use flaneur_metrics::{CrowdOptions, MeasuredPlaces, measure_crowd};
use flaneur_tracks::{Id, Source, Track, Tracks};
use rand::SeedableRng;

fn density(criterion: &mut Criterion) {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let (floor, mut places) = (Floor::from_wkt(plain::FLOOR).unwrap(), Places::default());
    places.add_zone("zone", Floor::from_wkt(plain::ZONE).unwrap()).unwrap();
    let people =
        plain::scatter(&floor, 100, &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1));
    let tracks = (0..).zip(&people).map(|(id, &place)| Track::new(Id::Number(id), [(0.0, place)]));
    let table = Tracks { tracks: tracks.collect(), labels: vec![], source: Source::Simulated };
    let (places, options) = (
        MeasuredPlaces::given(places, &table, &floor),
        CrowdOptions::checked(0.4, None, None).unwrap(),
    );
    let shapes = [plain::FLOOR, plain::ZONE].map(plain::shape);

    let mut group = criterion.benchmark_group("a frame of 100 people");
    group
        .bench_function("flaneur", |b| b.iter(|| measure_crowd(&table, &floor, &places, &options)));
    group.bench_function("geo", |b| b.iter(|| plain::density(&people, &shapes[0], &shapes[1])));
}

criterion_group!(benches, density);
criterion_main!(benches);

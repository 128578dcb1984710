//! A thousand ORCA decisions among ten neighbours, by our kernel and by the dodgy crate.

#[path = "../tests/common/meetings.rs"]
mod meetings;

use criterion::{Criterion, criterion_group, criterion_main};
use flaneur_base::Vec2;
use flaneur_continuous::kernels::Solver;

fn orca(criterion: &mut Criterion) {
    let (all, mut solver) = (meetings::random(1000), Solver::default());
    criterion.bench_function("ours", |b| {
        b.iter(|| all.iter().map(|meeting| meeting.ours(&mut solver)).sum::<Vec2>())
    });
    criterion.bench_function("dodgy", |b| {
        b.iter(|| all.iter().map(|meeting| meeting.theirs()).sum::<Vec2>())
    });
}

criterion_group!(benches, orca);
criterion_main!(benches);

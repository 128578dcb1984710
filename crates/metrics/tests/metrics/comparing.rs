use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Places};
use flaneur_metrics::{
    Evaluation, Grade, Measure, NodeLayout, Options, PathOptions, Quantity, Sites, Tolerance,
    evaluate, measure_paths,
};
use flaneur_tracks::Tracks;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{assert_near, table};

/// 200 people sway along a street, with a row every `step` seconds.
fn street(seed: u64, pace: f64, step: f64) -> Tracks {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let walk = |i: i32| {
        let [speed, lane, phase] =
            [pace - 0.3..pace + 0.3, 0.0..8.0, 0.0..6.3].map(|own| rng.random_range(own));
        let times = (0..=(16.0 / step) as i32).map(move |row| f64::from(row) * step);
        times.map(move |t| {
            [
                2.0 * f64::from(i) + t,
                speed * t + 0.1 * (t + phase).sin(),
                lane + 0.3 * (0.7 * t + phase).sin(),
            ]
        })
    };
    table((0..200).map(walk))
}

fn score(tables: &[&Tracks], node_layout: NodeLayout) -> Evaluation {
    let options = Options {
        path: PathOptions::default(),
        speed_window: 0.4,
        cut_off: None,
        nodes: 60,
        node_layout,
        seed: 1,
    };
    let floor = Floor::open();
    evaluate(tables, &floor, &Sites::new(Places::default(), tables[0], &floor), &options).unwrap()
}

#[test]
fn a_set_scores_one_against_itself_and_less_with_more_noise() {
    let real = street(1, 1.3, 0.4);
    let noisy = [0.0, 0.05, 0.15, 0.4, 1.0, 2.5].map(|size: f64| {
        let (mut own, mut rng) = (real.clone(), Xoshiro256PlusPlus::seed_from_u64(2));
        let points = own.tracks.iter_mut().flat_map(|track| &mut track.points);
        points
            .for_each(|point| *point += size * (2.0 * Vec2::new(rng.random(), rng.random()) - 1.0));
        own
    });
    for layout in [NodeLayout::Centres, NodeLayout::Random] {
        let all = noisy.each_ref().map(|own| score(&[&real, own], layout).comparisons.remove(0));
        let stars = all.each_ref().map(|own| own.star_graph.score.unwrap());
        assert!(
            stars[0] == 1.0 && stars.is_sorted_by(|a, b| a - b > 0.01) && stars[5] < 0.3,
            "{stars:?}"
        );
        for own in &all[0].scores {
            let (estimate, best) =
                (own.estimate.unwrap(), f64::from(own.measure == Measure::StarGraph));
            assert_near(estimate.value, best, 1e-9);
            assert!(
                estimate.low <= Some(estimate.value) && Some(estimate.value) <= estimate.high,
                "{own:?}"
            );
            assert_eq!(own.grade(), Some(Grade::Close), "{own:?}");
        }
    }
}

#[test]
fn another_day_is_within_the_halves_and_a_slower_crowd_is_not() {
    let found = score(
        &[&street(1, 1.3, 0.4), &street(2, 1.3, 0.4), &street(3, 1.0, 0.4)],
        NodeLayout::Centres,
    );
    let [same, slower] = &found.comparisons[..] else { panic!() };
    let off: Vec<_> = same.scores.iter().filter(|own| own.grade() == Some(Grade::Off)).collect();
    assert!(same.errors.is_none() && off.len() <= 2, "{off:#?}");
    let speed = slower.get(&Measure::Wasserstein(Quantity::Speed)).unwrap();
    let (low, high) = speed.estimate.and_then(|own| own.low.zip(own.high)).unwrap();
    assert!(
        (low..high).contains(&0.3) && high - low < 0.12 && speed.grade() == Some(Grade::Off),
        "{speed:?}"
    );
}

#[test]
fn entropy_has_one_step_and_one_tolerance_for_both() {
    let (real, fine) = (street(1, 1.3, 0.4), street(1, 1.3, 0.05));
    let mut calm = real.clone();
    for track in &mut calm.tracks {
        let (first, velocity) = (track.points[0], (track.last_point() - track.points[0]) / 16.0);
        let rows = track.times.iter().zip(&mut track.points);
        rows.for_each(|(time, point)| {
            *point = point.lerp(first + velocity * (time - track.times[0]), 0.9)
        });
    }
    let found = score(&[&real, &fine, &calm], NodeLayout::Centres);
    let entropy = |set: usize| {
        found.profiles[set].get(&Measure::ApproximateEntropy(Quantity::Speed)).unwrap().value
    };
    assert_near(entropy(1), entropy(0), 0.01);
    // By its own deviation, a tenth of the sway would have the same entropy.
    assert!(entropy(0) > 0.1 && entropy(2) < 0.01, "{} {}", entropy(0), entropy(2));
    assert!(
        matches!(found.options.path.tolerance, Tolerance::Absolute([speed, ..]) if (0.03..0.045).contains(&speed))
    );
}

#[test]
fn a_circle_and_a_zigzag() {
    let circle =
        (0..100).map(|i| 0.1 * f64::from(i)).map(|a| [4.0 * a, 5.0 * a.cos(), 5.0 * a.sin()]);
    let zigzag = (0..42).map(|i| [0.4 * f64::from(i), 0.4 * f64::from(i), 0.3 * f64::from(i % 2)]);
    let (all, _) = measure_paths(
        &table([Vec::from_iter(circle), Vec::from_iter(zigzag)]),
        &PathOptions::default(),
    )
    .unwrap();
    assert_near(all[0].turning.moments.mean, 0.1, 1e-9);
    assert_near(all[0].cosine_mean, 0.1f64.cos(), 1e-9);
    assert_near(all[0].speed.apen, 0.0, 0.0);
    assert_near(all[1].cosine_mean, 0.28, 1e-9);
    assert_near(all[1].turn_correlation, -1.0, 1e-9);
    assert_near(all[1].length, 20.5, 1e-9);
    assert_eq!((all[0].turn_correlation, all[1].moves), (None, 41));
}

#[test]
fn nothing_is_measured_across_a_gap() {
    let walk = (0..10).chain(100..110).map(|i| [0.4 * f64::from(i), 0.5 * f64::from(i % 100), 0.0]);
    let (all, _) = measure_paths(&table([walk]), &PathOptions::default()).unwrap();
    assert_eq!(all[0].moves, 18);
    assert_near(all[0].speed.moments.mean, 1.25, 1e-9);
    assert_near(all[0].turning.moments.sd, 0.0, 1e-9);
}

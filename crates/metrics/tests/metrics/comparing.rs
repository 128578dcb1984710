use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Places};
use flaneur_metrics::{
    CompareOptions, Evaluation, Grade, NodeLayout, PathOptions, Tolerance, compare, measure_paths,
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
            [pace - 0.3..pace + 0.3, 0.0..8.0, 0.0..6.3].map(|range| rng.random_range(range));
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
    let options = CompareOptions { node_layout, ..CompareOptions::default() };
    compare(tables, &Floor::open(), Places::default(), &options).unwrap()
}

#[test]
fn an_empty_set_and_a_bad_option_are_refused() {
    let (real, empty) = (table([[[0.0, 0.0, 0.0], [9.0, 9.0, 0.0]]]), table([[[0.0; 3]; 1]; 0]));
    let is_refused = |sets: &[&Tracks], options| {
        compare(sets, &Floor::open(), Places::default(), &options).is_err()
    };
    let defaults = CompareOptions::default();
    assert!(is_refused(&[], defaults) && is_refused(&[&real, &empty], defaults));
    assert!(is_refused(&[&real], CompareOptions { nodes: 0, ..defaults }));
    assert!(!is_refused(&[&real], defaults));
}

#[test]
fn no_two_measures_share_a_key_or_a_column() {
    let real = street(1, 1.3, 0.4);
    let evaluation = score(&[&real, &real], NodeLayout::Centres);
    let keys =
        Vec::from_iter(evaluation.comparisons[0].scores.iter().map(|score| score.measure.key()));
    let columns =
        Vec::from_iter(measure_paths(&real, &PathOptions::default()).unwrap().column_names());
    for names in [keys, columns] {
        assert_eq!(std::collections::BTreeSet::from_iter(&names).len(), names.len(), "{names:?}");
    }
}

#[test]
fn a_set_scores_one_against_itself_and_less_with_more_noise() {
    let real = street(1, 1.3, 0.4);
    let noisy = [0.0, 0.05, 0.15, 0.4, 1.0, 2.5].map(|size: f64| {
        let (mut shaken, mut rng) = (real.clone(), Xoshiro256PlusPlus::seed_from_u64(2));
        let points = shaken.tracks.iter_mut().flat_map(|track| &mut track.points);
        points
            .for_each(|point| *point += size * (2.0 * Vec2::new(rng.random(), rng.random()) - 1.0));
        shaken
    });
    for layout in [NodeLayout::Centres, NodeLayout::Random] {
        let comparisons =
            noisy.each_ref().map(|shaken| score(&[&real, shaken], layout).comparisons.remove(0));
        let stars = comparisons.each_ref().map(|comparison| comparison.star_graph.score.unwrap());
        assert!(
            stars[0] == 1.0 && stars.is_sorted_by(|a, b| a - b > 0.01) && stars[5] < 0.3,
            "{stars:?}"
        );
        for score in &comparisons[0].scores {
            let (estimate, best) =
                (score.estimate.unwrap(), f64::from(score.measure.key() == "star_graph"));
            assert_near(estimate.value, best, 1e-9);
            assert!(
                estimate.low <= Some(estimate.value) && Some(estimate.value) <= estimate.high,
                "{score:?}"
            );
            assert_eq!(score.grade(), Some(Grade::Close), "{score:?}");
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
    let off: Vec<_> =
        same.scores.iter().filter(|score| score.grade() == Some(Grade::Off)).collect();
    assert!(same.errors.is_none() && off.len() <= 2, "{off:#?}");
    let speed = slower.get("speed_wasserstein").unwrap();
    let (low, high) = speed.estimate.and_then(|interval| interval.low.zip(interval.high)).unwrap();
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
    let entropy = |set: usize| found.profiles[set].get("speed_apen").unwrap().value;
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
    let paths = measure_paths(
        &table([Vec::from_iter(circle), Vec::from_iter(zigzag)]),
        &PathOptions::default(),
    )
    .unwrap();
    let [circle, zigzag] = &paths.rows[..] else { panic!() };
    assert_near(circle.get("turning_mean"), 0.1, 1e-9);
    assert_near(circle.get("cosine_mean"), 0.1f64.cos(), 1e-9);
    assert_near(circle.get("apen_speed"), 0.0, 0.0);
    assert_near(zigzag.get("cosine_mean"), 0.28, 1e-9);
    assert_near(zigzag.get("turn_correlation"), -1.0, 1e-9);
    assert_near(zigzag.get("length"), 20.5, 1e-9);
    assert_eq!((circle.get("turn_correlation"), zigzag.get("moves")), (None, Some(41.0)));
}

#[test]
fn nothing_is_measured_across_a_gap() {
    let walk = (0..10).chain(100..110).map(|i| [0.4 * f64::from(i), 0.5 * f64::from(i % 100), 0.0]);
    let paths = measure_paths(&table([walk]), &PathOptions::default()).unwrap();
    assert_eq!(paths.rows[0].get("moves"), Some(18.0));
    assert_near(paths.rows[0].get("speed_mean"), 1.25, 1e-9);
    assert_near(paths.rows[0].get("turning_sd"), 0.0, 1e-9);
}

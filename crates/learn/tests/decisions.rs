mod common;

use common::{library, samples, walking};
use flaneur_base::Vec2;
use flaneur_learn::{Action, Library, Method, Part, Policy, Preset, Rng, Samples, Workspace};
use flaneur_perception::Percept;
use rand::{RngExt, SeedableRng};

fn decide(library: &Library, preset: Preset, percept: &Percept, seed: u64) -> (Vec2, f32) {
    let (mut rng, mut space) = (Rng::seed_from_u64(seed), Workspace::default());
    let decision = Policy::new(library, preset).decide(percept, 0, &mut rng, &mut space);
    (decision.velocity, decision.novelty)
}

fn facing_a_wall(speed: f32) -> Percept {
    let mut percept = walking(speed);
    percept.wall_distance[3..9].fill(1.0);
    percept
}

/// People who face a wall, and swerve left or right by turns.
fn swerving() -> Samples {
    let mut rng = Rng::seed_from_u64(1);
    samples((0..400).map(|i| {
        let (speed, side) = (1.0 + 0.001 * i as f32, if i % 2 == 0 { 1.0 } else { -1.0 });
        (facing_a_wall(speed), Action { speed, direction: side * rng.random_range(0.65..0.75) })
    }))
}

fn turns(library: &Library, preset: Preset) -> Vec<f64> {
    let turn = |i| decide(library, preset, &facing_a_wall(1.1 + 0.002 * i as f32), i).0.to_angle();
    (0..100).map(turn).collect()
}

#[test]
fn a_wall_is_passed_left_or_right_and_never_met_head_on() {
    let (library, _folder) = library(&swerving(), Method::DEFAULT);
    for preset in [Preset::Default, Preset::Paper] {
        let turns = turns(&library, preset);
        assert!(turns.iter().all(|turn| (0.4..0.8).contains(&turn.abs())), "{preset:?} {turns:?}");
        let left = turns.iter().filter(|&&turn| turn > 0.0).count();
        assert!((25..=75).contains(&left), "{preset:?} {left}");
    }
}

#[test]
fn without_clusters_the_two_sides_average_into_the_wall() {
    let (library, _folder) = library(&swerving(), Method::DEFAULT);
    let policy = Policy::new(&library, Preset::Default).without(Part::KMeans);
    for i in 0..100 {
        let percept = facing_a_wall(1.1 + 0.002 * i as f32);
        let explanation = policy.explain(&percept, 0, &mut Rng::seed_from_u64(i)).unwrap();
        assert!(explanation.estimate.to_angle().abs() < 0.1, "{explanation:?}");
    }
}

#[test]
fn an_explanation_is_of_the_very_decision_and_parts_left_from_right() {
    let (library, _folder) = library(&swerving(), Method::DEFAULT);
    for (preset, seed) in [(Preset::Default, 1), (Preset::Default, 2), (Preset::Paper, 3)] {
        let (policy, percept) = (Policy::new(&library, preset), facing_a_wall(1.2));
        let explanation = policy.explain(&percept, 0, &mut Rng::seed_from_u64(seed)).unwrap();
        assert_eq!(
            (explanation.decision.velocity, explanation.found[0].novelty),
            decide(&library, preset, &percept, seed)
        );
        let mut chosen =
            explanation.found.iter().filter(|sample| sample.cluster == explanation.chosen_cluster);
        assert!(
            chosen.all(|sample| sample.velocity.y * explanation.estimate.y > 0.0),
            "{explanation:?}"
        );
        assert!(
            explanation.found.iter().any(|sample| sample.velocity.y * explanation.estimate.y < 0.0)
        );
    }
}

#[test]
fn the_published_method_interpolates_but_does_not_extrapolate() {
    // Everyone slows to half their speed. Speeds run from 1 to 1.4.
    let slowing = (0..400).map(|i| 1.0 + 0.001 * i as f32);
    let slowing =
        slowing.map(|speed| (walking(speed), Action { speed: 0.5 * speed, direction: 0.0 }));
    let (library, _folder) = library(&samples(slowing), Method::DEFAULT);
    let speed = |current_speed| decide(&library, Preset::Paper, &walking(current_speed), 1).0.x;
    // The 48 neighbours slowed to between 0.588 and 0.612, and any cluster of them may be chosen.
    assert!((0.588..0.612).contains(&speed(1.2)), "{}", speed(1.2));
    let (policy, mut rng) = (Policy::new(&library, Preset::Paper), Rng::seed_from_u64(1));
    let whole =
        policy.without(Part::KMeans).decide(&walking(1.2), 0, &mut rng, &mut Workspace::default());
    assert!((whole.velocity.x - 0.6).abs() < 0.005, "{}", whole.velocity);
    assert!((0.67..0.7).contains(&speed(3.0)), "{}", speed(3.0));
}

#[test]
fn identical_samples_are_followed_and_far_queries_head_for_the_target() {
    let same = std::iter::repeat_n((walking(1.3), Action { speed: 1.3, direction: 0.0 }), 500);
    let (library, _folder) = library(&samples(same), Method::DEFAULT);
    for preset in [Preset::Default, Preset::Paper] {
        let (velocity, novelty) = decide(&library, preset, &walking(1.3), 1);
        assert!(velocity.distance(Vec2::X * 1.3) < 1e-5 && novelty == 0.0, "{velocity}");
    }
    let lost = Percept {
        speed: 9.0,
        mean_speed: 9.0,
        direction: 3.0,
        time_to_collision: 0.0,
        ..walking(1.3)
    };
    let (velocity, novelty) = decide(&library, Preset::Default, &lost, 1);
    assert!(velocity.distance(Vec2::X * 1.3) < 1e-5 && novelty > 5.0, "{velocity} {novelty}");
}

#[test]
fn a_library_with_any_byte_changed_or_missing_is_refused() {
    let one = samples([(walking(1.3), Action { speed: 1.3, direction: 0.0 })]);
    let (_, folder) = library(&one, Method::DEFAULT);
    let (whole, path) =
        (std::fs::read(folder.path().join("library")).unwrap(), folder.path().join("bad"));
    // Every byte of the header, and a spread of the rest.
    for at in (0..1500).chain((1500..whole.len()).rev().step_by(97)) {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        std::fs::write(&path, changed).unwrap();
        assert!(Library::open(&path).is_err(), "byte {at}");
        std::fs::write(&path, &whole[..at + usize::from(at == 0)]).unwrap();
        assert_eq!(Library::open(&path).unwrap_err().cause(), "the library is cut off");
    }
}

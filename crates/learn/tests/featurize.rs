use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_learn::{Featurized, Sample, featurize};
use flaneur_perception::Settings;
use flaneur_tracks::{Id, Source, Track, Tracks};

/// Positions every 0.4 s from time zero.
fn track(id: i64, points: impl IntoIterator<Item = (f64, f64)>) -> Track {
    Track::new(
        Id::Number(id),
        (0..).map(|i| 0.4 * f64::from(i)).zip(points.into_iter().map(Vec2::from)),
    )
}

fn along_x(id: i64, y: f64, stride: f64) -> Track {
    track(id, (0..20).map(|i| (stride * f64::from(i), y)))
}

fn table(tracks: Vec<Track>) -> Tracks {
    Tracks { tracks, labels: Vec::new(), source: Source::Recorded }
}

fn on_open_ground(table: &Tracks) -> Featurized {
    featurize(table, &Floor::open(), Settings::default()).unwrap()
}

fn gaits(made: &Featurized) -> Vec<&str> {
    let name = |sample: &Sample| made.samples.gaits[usize::from(sample.gait)].as_str();
    let mut names: Vec<_> = made.samples.rows.iter().map(name).collect();
    names.dedup();
    names
}

#[test]
fn the_condition_is_the_step_before_and_the_action_the_step_after() {
    let made =
        on_open_ground(&table(vec![track(1, [(0.0, 0.0), (0.4, 0.0), (0.4, 0.8), (9.4, 0.0)])]));
    let [first, second] = &made.samples.rows[..] else { panic!("{made:?}") };
    assert_eq!((first.time, first.percept.speed, first.percept.direction), (0.4, 1.0, 0.0));
    assert_eq!((first.percept.target_distance, first.action.speed), (9.0, 2.0));
    assert_eq!(first.action.direction, std::f32::consts::FRAC_PI_2);
    assert_eq!(
        (second.percept.speed, second.percept.mean_speed, second.percept.entry_speed),
        (2.0, 1.5, 1.0)
    );
}

#[test]
fn nothing_of_the_future_but_the_goal_shows_in_a_condition() {
    let before = table(vec![along_x(1, 0.0, 0.5), along_x(2, 0.8, 0.45)]);
    let mut after = before.clone();
    after
        .tracks
        .iter_mut()
        .for_each(|track| track.points[10..19].iter_mut().for_each(|p| p.y += 0.3));
    let [before, after] = [before, after].map(|table| on_open_ground(&table).samples.rows);
    for (before, after) in before.iter().zip(&after) {
        assert_eq!(before.percept == after.percept, before.time < 3.9, "at {}", before.time);
    }
}

#[test]
fn each_leg_has_its_own_target() {
    let out = (0..10).map(|i| (0.5 * f64::from(i), 0.0));
    let on = (1..10).map(|i| (4.5, 0.5 * f64::from(i)));
    let made = on_open_ground(&table(vec![track(1, out.chain([(4.5, 0.0); 30]).chain(on))]));
    assert_eq!((made.legs, gaits(&made)), (3, vec!["walk", "stand", "walk"]));
    let first_of = |leg| made.samples.rows.iter().find(|sample| sample.leg == leg).unwrap();
    assert_eq!(
        (first_of(0).percept.target_distance, first_of(2).percept.target_distance),
        (4.0, 4.5)
    );
    assert!(made.samples.rows.iter().all(|sample| sample.action.direction == 0.0));
}

#[test]
fn gait_comes_from_speed_unless_it_is_tagged() {
    let mut table = table(vec![along_x(1, 0.0, 0.5), along_x(2, 9.0, 1.4)]);
    assert_eq!(gaits(&on_open_ground(&table)), ["walk", "run"]);
    table.labels = ["", "ride"].map(flaneur_tracks::Label::gait).into();
    (table.tracks[0].labels, table.tracks[1].labels) = (vec![0; 20], vec![1; 20]);
    assert_eq!(gaits(&on_open_ground(&table)), ["walk", "ride"]);
}

#[test]
fn leaning_heads_are_moved_in_and_a_wrong_floor_is_refused() {
    let floor = Floor::from_wkt("POLYGON ((-1 -1, 11 -1, 11 1, -1 1, -1 -1))").unwrap();
    let mut table = table(vec![along_x(1, 0.9, 0.5)]);
    (table.tracks[0].points[5].y, table.tracks[0].points[12].y) = (1.1, 5.0);
    let made = featurize(&table, &floor, Settings::default()).unwrap();
    let expected = [
        "moved 1 position onto the floor from just outside",
        "left out 1 position over 0.3 m off the floor",
    ];
    assert_eq!(
        (made.samples.rows.len(), made.notes),
        (10 + 5, expected.map(String::from).to_vec())
    );
    table.tracks[0] = along_x(1, 7.0, 0.5);
    let error = featurize(&table, &floor, Settings::default()).unwrap_err();
    assert_eq!(error.cause(), "20 of 20 positions are more than 0.3 m off the floor");
}

#[test]
fn people_who_walk_to_one_stop_are_companions_until_they_part() {
    // Both walk 10 m along x, stand for 8 s, and then leave in opposite directions.
    let person = |id: i64, side: f64| {
        let there = (0..20).map(move |i| (0.5 * f64::from(i), 0.3 * side));
        let away = (1..30).map(move |i| (10.0, (0.3 + 0.5 * f64::from(i)) * side));
        track(id, there.chain(std::iter::repeat_n((10.0, 0.3 * side), 20)).chain(away))
    };
    let made = on_open_ground(&table(vec![person(1, 1.0), person(2, -1.0)]));
    let on_the_way = made.samples.rows.iter().find(|sample| sample.time == 4.0).unwrap();
    assert!(on_the_way.percept.company_offset[1] < -0.4, "{on_the_way:?}");
}

#[test]
fn a_trackers_jitter_is_not_learned_as_sway() {
    use rand::{RngExt, SeedableRng};
    let mut rng = flaneur_learn::Rng::seed_from_u64(1);
    let mut jitter = || Vec2::new(rng.random_range(-0.1..0.1), rng.random_range(-0.1..0.1));
    let person = |id: i32| {
        let times = (0..200).map(|row| 0.1 * f64::from(row));
        let rows = times.map(|time| (time, Vec2::new(1.3 * time, 9.0 * f64::from(id)) + jitter()));
        Track::new(Id::Number(id.into()), rows)
    };
    let made = on_open_ground(&table((0..5).map(person).collect()));
    assert!(made.notes[0].starts_with("took a jitter of 0.05"), "{:?}", made.notes);
    // With the jitter, the speed would change by 0.28 m/s in an average step.
    let changes =
        made.samples.rows.iter().map(|sample| (sample.action.speed - sample.percept.speed).abs());
    assert!(changes.sum::<f32>() / (made.samples.rows.len() as f32) < 0.01);
}

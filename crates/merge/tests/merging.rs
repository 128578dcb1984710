mod common;

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Planner};
use flaneur_merge::{Flaws, JoinKind, Limits, Merged, Shift, TrackPart, merge, simulate_cameras};
use flaneur_tracks::{Camera, Id, Recording, Source, Track};
use rand::{RngExt, SeedableRng};

/// A track with five rows a second from `from` to `to` seconds, along `path`.
fn seen(id: i64, from: f64, to: f64, path: impl Fn(f64) -> [f64; 2]) -> Track {
    let times =
        ((from * 5.0).round() as i32..=(to * 5.0).round() as i32).map(|row| f64::from(row) / 5.0);
    Track::new(Id::Number(id), times.map(|time| (time, path(time).into())))
}

fn east(y: f64) -> impl Fn(f64) -> [f64; 2] {
    move |time| [1.25 * time, y]
}

/// Merges, and checks that every row is accounted for in the counts and in the provenance.
fn merged_on(floor: &Floor, recording: Recording) -> Merged {
    let rows = |tracks: &[Track]| tracks.iter().map(|track| track.times.len()).sum::<usize>();
    let given: usize = recording.cameras.iter().map(|camera| rows(&camera.tracks)).sum();
    let merged = merge(recording, &Planner::new(floor), Limits::default()).unwrap();
    assert_eq!(rows(&merged.tracks.tracks) + merged.fused_rows + merged.ghost_rows, given);
    assert_eq!(merged.parts.iter().map(|part| part.rows).sum::<usize>(), given);
    assert!(
        merged
            .parts
            .iter()
            .filter_map(|part| part.join)
            .all(|(_, _, probability)| (0.0..=1.0).contains(&probability))
    );
    for track in &merged.tracks.tracks {
        assert!(
            track.times.is_sorted_by(|a, b| a < b) && track.points.iter().all(|p| p.is_finite())
        );
    }
    merged
}

fn recording(cameras: impl IntoIterator<Item = Vec<Track>>) -> Recording {
    let cameras = ('a'..).zip(cameras).map(|(name, tracks)| Camera { name: name.into(), tracks });
    Recording { cameras: cameras.collect(), labels: Vec::new(), source: Source::Recorded }
}

fn merged<const N: usize>(cameras: [Vec<Track>; N]) -> Merged {
    merged_on(&Floor::open(), recording(cameras))
}

/// Each track as the cameras and ids of its parts: "a1 b2".
fn people(merged: &Merged) -> Vec<String> {
    let tracks =
        merged.parts.chunk_by(|a, b| a.track == b.track).filter(|parts| parts[0].track.is_some());
    let name = |part: &TrackPart| format!("{}{}", merged.cameras[part.camera].name, part.id);
    tracks.map(|parts| parts.iter().map(name).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn positions_decide_and_ids_do_not() {
    let merged = merged([
        vec![seen(1, 0.0, 6.0, east(0.0)), seen(2, 0.2, 6.0, east(0.6))],
        vec![
            seen(1, 4.0, 10.0, east(0.6)),
            seen(2, 4.0, 10.0, east(0.0)),
            seen(3, 4.0, 10.0, east(5.0)),
        ],
    ]);
    assert_eq!(people(&merged), ["a1 b2", "a2 b1", "b3"]);
    assert_eq!(merged.tracks.tracks[0], seen(1, 0.0, 10.0, east(0.0)));
}

#[test]
fn fragments_that_share_a_frame_leave_one_row_for_it() {
    let merged = merged([vec![seen(1, 0.0, 4.0, east(0.0)), seen(2, 4.0, 8.0, east(0.0))]]);
    assert_eq!(merged.tracks.tracks, [seen(1, 0.0, 8.0, east(0.0))]);
}

#[test]
fn paths_that_cross_unseen_are_told_apart_by_motion() {
    let (up, down) = (|t: f64| [t, 0.5 * (t - 5.0)], |t: f64| [t, 0.5 * (5.0 - t)]);
    let merged = merged([vec![
        seen(1, 0.0, 4.0, up),
        seen(2, 0.2, 4.0, down),
        seen(3, 6.0, 10.0, down),
        seen(4, 6.0, 10.0, up),
    ]]);
    assert_eq!(people(&merged), ["a1 a4", "a2 a3"]);
    assert!(matches!(merged.parts[1].join, Some((0, JoinKind::Gap, 0.9..))));
}

#[test]
fn a_toss_up_is_called_one() {
    let merged = merged([vec![
        seen(1, 0.0, 4.0, east(0.0)),
        seen(2, 5.0, 9.0, east(0.25)),
        seen(3, 5.0, 9.0, east(-0.25)),
    ]]);
    let joins: Vec<_> = merged.parts.iter().filter_map(|part| part.join).collect();
    assert!(matches!(joins[..], [(_, _, 0.4..0.5)]), "{joins:?}");
}

#[test]
fn nobody_is_joined_through_a_wall_but_round_a_pillar_and_a_corner_they_are() {
    let hall = |hole: &str| {
        Floor::from_wkt(&format!("POLYGON ((-1 -9, 20 -9, 20 9, -1 9, -1 -9), ({hole}))")).unwrap()
    };
    let broken = || recording([vec![seen(1, 0.0, 4.0, east(0.0)), seen(2, 5.6, 9.0, east(0.0))]]);
    assert_eq!(people(&merged_on(&hall("6 -8, 6.1 -8, 6.1 8, 6 8, 6 -8"), broken())), ["a1", "a2"]);
    assert_eq!(
        people(&merged_on(&hall("5.8 -0.2, 6.2 -0.2, 6.2 0.2, 5.8 0.2, 5.8 -0.2"), broken())),
        ["a1 a2"]
    );
    let turning = recording([vec![
        seen(1, 0.0, 4.0, east(0.0)),
        seen(2, 6.4, 10.0, |t| [6.5, 1.25 * t - 6.5]),
    ]]);
    assert_eq!(people(&merged_on(&hall("0 0.3, 6.2 0.3, 6.2 8, 0 8, 0 0.3"), turning)), ["a1 a2"]);
    let beside =
        || recording([vec![seen(1, 0.0, 6.0, east(0.1))], vec![seen(1, 0.0, 6.0, east(-0.1))]]);
    assert_eq!(people(&merged_on(&Floor::open(), beside())), ["a1 b1"]);
    assert_eq!(
        people(&merged_on(&hall("-0.5 -0.02, 9 -0.02, 9 0.02, -0.5 0.02, -0.5 -0.02"), beside())),
        ["a1", "b1"]
    );
}

#[test]
fn a_swap_is_undone_and_a_sharp_turn_is_left_alone() {
    let west = |t: f64| [12.5 - 1.25 * t, 0.6];
    let swapped = |first_is_east: bool| {
        move |t: f64| if (t < 5.1) == first_is_east { east(0.0)(t) } else { west(t) }
    };
    let undone =
        merged([vec![seen(1, 0.0, 10.0, swapped(true)), seen(2, 0.2, 10.0, swapped(false))]]);
    assert_eq!(undone.tracks.tracks, [seen(1, 0.0, 10.0, east(0.0)), seen(2, 0.2, 10.0, west)]);
    assert_eq!(undone.swaps, 2);
    let turned =
        merged([vec![seen(1, 0.0, 10.0, |t| [1.25 * t.min(5.0), 1.25 * (t - 5.0).max(0.0)])]]);
    assert_eq!((people(&turned), turned.swaps), (vec!["a1".to_owned()], 0));
}

#[test]
fn a_second_camera_shows_a_swap_of_companions_and_does_not_make_them_one() {
    let drifting = |from: f64, to: f64| {
        move |t: f64| [1.25 * t, from + (to - from) * ((t - 9.0) / 2.0).clamp(0.0, 1.0)]
    };
    let steady = || vec![seen(1, 0.0, 20.0, east(0.0)), seen(2, 0.2, 20.2, east(0.7))];
    let merged = merged([
        steady(),
        steady(),
        vec![seen(1, 0.0, 20.0, drifting(0.0, 0.7)), seen(2, 0.2, 20.2, drifting(0.7, 0.0))],
    ]);
    assert_eq!(people(&merged), ["a1 b1 c1 c2", "a2 b2 c2 c1"]);
}

#[test]
fn a_brief_track_is_a_ghost_unless_something_confirms_it() {
    let brief = |id, y| seen(id, 3.0, 3.4, east(y));
    let merged = merged([
        vec![
            seen(1, 0.0, 8.0, east(0.0)),
            brief(2, 4.0),
            brief(3, 8.0),
            seen(4, 7.6, 8.0, east(12.0)),
        ],
        vec![seen(1, 0.0, 8.0, east(0.0)), brief(2, 8.0)],
    ]);
    assert_eq!((people(&merged).join(", "), merged.ghost_rows), ("a1 b1, a3 b2, a4".into(), 3));
}

#[test]
fn clocks_and_biases_are_found_with_and_without_overlap() {
    for (seed, overlap, offset, bias, slack) in
        [(1, 1.5, 0.8, 0.08, 0.02), (2, 2.0, 25.0, 0.3, 0.02), (3, -1.0, 5.0, 0.08, 0.12)]
    {
        let flaws = Flaws { overlap, offset, bias, ..Flaws::default() };
        let (recording, shifts) =
            simulate_cameras(&common::crowd(150, seed), 3, flaws, seed).unwrap();
        let merged = merged_on(&Floor::open(), recording);
        for (camera, Shift { offset, bias }) in merged.cameras.iter().zip(shifts) {
            let is_right = (camera.clock_offset - offset).abs() < 0.05
                && bias.distance(camera.bias.into()) < slack;
            assert!(
                is_right && camera.clock_offset_error.is_some(),
                "{camera:?} for {offset} {bias}"
            );
        }
        assert!(
            (148..=155).contains(&merged.tracks.tracks.len()),
            "{}",
            merged.tracks.tracks.len()
        );
    }
}

#[test]
fn cameras_that_share_nobody_keep_their_clocks_and_say_so() {
    let merged = merged([vec![seen(1, 0.0, 8.0, east(0.0))], vec![seen(1, 0.0, 8.0, east(50.0))]]);
    let second = &merged.cameras[1];
    assert_eq!(
        (second.clock_offset, second.clock_offset_error, second.bias, second.bias_error),
        (0.0, None, [0.0; 2], None)
    );
}

#[test]
fn cameras_far_from_the_first_still_agree_with_each_other() {
    let flaws = Flaws { offset: 0.0, ..Flaws::default() };
    let mut recording = simulate_cameras(&common::crowd(60, 1), 2, flaws, 1).unwrap().0;
    recording.cameras[1]
        .tracks
        .iter_mut()
        .flat_map(|track| &mut track.times)
        .for_each(|time| *time += 0.6);
    recording
        .cameras
        .insert(0, Camera { name: "a".into(), tracks: vec![seen(1, 0.0, 8.0, east(90.0))] });
    let cameras = merged_on(&Floor::open(), recording).cameras;
    assert!(
        cameras[1].clock_offset == 0.0 && (cameras[2].clock_offset - 0.6).abs() < 0.03,
        "{cameras:?}"
    );
}

#[test]
fn detections_are_not_taken_for_tracks() {
    let detections =
        recording([(0..2000).map(|id| seen(id, id as f64, id as f64, east(0.0))).collect()]);
    let error = merge(detections, &Planner::new(&Floor::open()), Limits::default()).unwrap_err();
    assert!(error.cause().starts_with("2000 of 2000 tracks have one row"));
}

#[test]
fn any_jumble_of_fragments_gives_valid_tracks() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..300 {
        let (epoch, size) = (
            [0.0, 1.7e9, -50.0][rng.random_range(0..3)],
            [0.0, 0.1, 1.0, 1e6][rng.random_range(0..4)],
        );
        let camera = |_| {
            let step = [2e-6, 0.04, 0.5, 30.0][rng.random_range(0..4)];
            let count = rng.random_range(1..8);
            let fragment = |id| {
                let start = epoch + f64::from(rng.random_range(0..20)) / 4.0;
                let rows = (0..rng.random_range(1..20)).map(|row| {
                    (start + f64::from(row) * step, Vec2::new(rng.random(), rng.random()) * size)
                });
                Track::new(Id::Number(id), rows)
            };
            (0..count).map(fragment).collect()
        };
        merged_on(&Floor::open(), recording([0, 1, 2].map(camera)));
    }
}

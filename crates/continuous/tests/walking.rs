//! How agents meet and get round each other, under each model.

mod common;

use std::sync::Arc;

use common::{arrival, engine, finish, floor, models, run_all};
use flaneur_base::Vec2;
use flaneur_continuous::{ContinuousEngine, Ending, Environment, Model, Models, Timetable, Tuning};
use flaneur_geometry::{Floor, LaneFinder};
use flaneur_tracks::{Arrival, Id, Track};

/// Two people walk towards each other from 20 m apart, and miss each other by `miss` metres.
fn meeting(miss: f64) -> [Arrival; 2] {
    [arrival(1, 0.0, (-10.0, 0.0), (10.0, 0.0)), arrival(2, 0.0, (10.0, miss), (-10.0, miss))]
}

fn empty_engine(model: Model, passing_habit: f64) -> ContinuousEngine<Models, Timetable> {
    let way_finder = Arc::new(LaneFinder::on(&Floor::open()));
    let environment = Environment {
        way_finder,
        motion: models(model),
        deadlock: Default::default(),
        passing_habit,
        seed: 1,
    };
    ContinuousEngine::new(environment, Timetable::default(), None).unwrap()
}

#[test]
fn a_longer_horizon_makes_orca_turn_earlier() {
    let distance_at_turn = |horizon: f64| {
        let mut tuning = Tuning::default();
        tuning.for_each_parameter(|parameter| {
            if parameter.name == "orca.horizon" {
                parameter.value = horizon;
            }
        });
        let orca = Models::new(Model::Orca, tuning.rules, None);
        let (tracks, _) = finish(engine(&Floor::open(), &meeting(0.1), orca, 1, None));
        let turn = tracks.tracks[0].points.iter().find(|point| point.y.abs() > 0.005).unwrap();
        -2.0 * turn.x
    };
    // They close in at 2.6 m/s, so they first see a collision from that far for each second.
    for horizon in [1.0, 2.0, 5.0] {
        let distance = distance_at_turn(horizon);
        assert!((distance - 2.6 * horizon).abs() < 1.0, "{horizon}: {distance}");
    }
}

#[test]
fn people_pass_on_the_side_of_their_habit_even_if_the_other_side_is_a_little_nearer() {
    for model in Model::ALL {
        for habit in [-1.0, 1.0] {
            let mut engine = empty_engine(model, habit);
            for person in meeting(0.1 * habit) {
                engine.add(person, false).unwrap();
            }
            let (tracks, _) = finish(engine);
            let [first, second] = &tracks.tracks[..] else { panic!("{model:?}") };
            let abreast = first.times.iter().find(|&&time| first.at(time).x > second.at(time).x);
            let to_the_left = abreast.map(|&time| first.at(time).y - second.at(time).y).unwrap();
            assert!(to_the_left * habit > 0.25, "{model:?}, habit {habit}: {to_the_left}");
        }
    }
}

#[test]
fn a_standing_crowd_is_walked_round() {
    let centre = Vec2::X * 10.0;
    for model in Model::ALL {
        let mut engine = empty_engine(model, 0.0);
        for id in 1..=49 {
            let spot =
                centre + Vec2::new(((id - 1) % 7 - 3) as f64, ((id - 1) / 7 - 3) as f64) * 0.62;
            engine.add(arrival(id, 0.0, spot, spot), true).unwrap();
        }
        engine.add(arrival(0, 0.0, (0.0, 0.0), (20.0, 0.0)), false).unwrap();
        let (tracks, outcome) = finish(engine);
        let walker = tracks.get(&Id::Number(0)).unwrap();
        let closest = walker.points.iter().map(|point| point.distance(centre)).fold(9.0, f64::min);
        assert!(closest > 2.0 && walker.end() < 23.0, "{model:?}: {closest} m, {outcome:?}");
    }
}

#[test]
fn a_stream_keeps_the_width_of_its_corridor_round_a_bend() {
    let bend = floor("POLYGON ((0 0, 12 0, 12 -3, -3 -3, -3 12, 0 12, 0 0))");
    let person = |id: i64| {
        let offset = 0.4 + 1.1 * (id % 3) as f64;
        let entering = arrival(id, 0.6 * id as f64, (11.0, -offset), (-offset, 11.0));
        Arrival { velocity: Vec2::X * -1.3, ..entering }
    };
    let stream = Vec::from_iter((0..60).map(person));
    for (model, tracks, outcome) in run_all(&bend, &stream, 1) {
        assert!(outcome.ending == Ending::AllArrived && outcome.overloads.is_empty(), "{model:?}");
        let closest =
            |track: &Track| track.points.iter().map(|point| point.length()).fold(9.0, f64::min);
        let [inner, middle, outer] = [0, 1, 2].map(|lane| {
            tracks.tracks.iter().skip(lane).step_by(3).map(closest).sum::<f64>() / 20.0
        });
        assert!(
            inner < 0.9 && (1.0..1.9).contains(&middle) && outer > 1.9,
            "{model:?}: {inner} {middle} {outer}"
        );
    }
}

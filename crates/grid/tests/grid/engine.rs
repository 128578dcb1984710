//! Tests stepping, cloning and editing a run.

use std::sync::Arc;

use flaneur_base::{Error, Result, Spread, Vec2};
use flaneur_geometry::Floor;
use flaneur_grid::{
    AttractorDraft, AttractorForm, Draft, GridDemand, GridEngine, GridSettings, LinkDraft, Map,
    ROW_STEP, Rules, Storey, VisitorKind,
};
use flaneur_tracks::{Arrival, Id};

const SETTINGS: GridSettings = GridSettings { seed: 1, duration: Some(2e4), keeps_routes: true };
/// A place on the lower storey, away from the door.
const CORNER: Vec2 = Vec2::new(16.95, 1.05);

#[derive(Debug, PartialEq)]
struct WrittenRow {
    id: Id,
    time: f64,
    position: Vec2,
    label: u8,
}

fn area(low: [f64; 2], high: [f64; 2]) -> Floor {
    Floor::rectangle(low.into(), high.into())
}

/// Two storeys with slow stairs between them. The lower one has a narrow door, one seat and a counter.
fn mall() -> Arc<Map> {
    let upper = Storey::from_floor(&area([0.0, 0.0], [18.0, 9.0]), 0.3).unwrap();
    let mut lower = upper.clone();
    lower.entrances.push(("door".into(), area([0.0, 4.0], [0.3, 5.0])));
    lower.attractors.push(AttractorDraft {
        points: vec![Vec2::new(5.0, 8.0)],
        hold: Spread::between(20.0, 20.0),
        ..AttractorDraft::new("seat", AttractorForm::Bench)
    });
    lower.attractors.push(AttractorDraft {
        servers: vec![Vec2::new(16.0, 7.0)],
        points: vec![Vec2::new(15.0, 7.0), Vec2::new(9.0, 7.0)],
        ..AttractorDraft::new("counter", AttractorForm::Queue)
    });
    let landing = area([8.0, 1.0], [9.0, 2.0]);
    let stairs = LinkDraft {
        name: "stairs".into(),
        ends: [(0, landing.clone()), (1, landing)],
        is_two_way: true,
        seconds: 10.0,
        per_minute: 10.0,
    };
    let draft = Draft { storeys: vec![lower, upper], links: vec![stairs] };
    Arc::new(Map::new(&draft, &mut Vec::new()).unwrap())
}

/// Visitors of one kind, so that a row's label is the index of its state.
fn demand(count: usize, seconds: f64) -> Arc<GridDemand> {
    Arc::new(GridDemand::visitors(vec![VisitorKind::new("all", 1.2, 0.5)], count, seconds))
}

fn engine(count: usize, seconds: f64) -> GridEngine {
    GridEngine::new(mall(), demand(count, seconds), Rules::default(), SETTINGS)
}

fn step(engine: &mut GridEngine) -> Vec<WrittenRow> {
    let mut rows = Vec::new();
    let written = engine.step(|row| {
        let id = row.id.clone();
        rows.push(WrittenRow { id, time: row.time, position: row.position, label: row.label });
        Ok(())
    });
    written.unwrap();
    rows
}

fn finish(engine: &mut GridEngine) -> Vec<WrittenRow> {
    let mut rows = Vec::new();
    while !engine.has_ended() {
        rows.extend(step(engine));
    }
    rows
}

fn label_of(state: &str) -> u8 {
    demand(1, 1.0).labels().iter().position(|label| label.state == state).unwrap() as u8
}

/// A run of 60 visitors, stepped until one of them is in `state`. Besides the states of rows, that
/// can be "riding" or "outside". Also returns that visitor.
fn run_until(state: &str) -> (GridEngine, Id) {
    let mut engine = engine(60, if state == "outside" { 0.0 } else { 300.0 });
    let label = (!["riding", "outside"].contains(&state)).then(|| label_of(state));
    loop {
        assert!(!engine.has_ended(), "nobody was {state}");
        let rows = step(&mut engine);
        let is_on_floor = |id: &Id| engine.visitors().any(|visitor| visitor.id == id);
        let found = match state {
            "outside" => Some(Id::Number(60)),
            "riding" => engine.outcome().not_arrived.into_iter().find(|id| !is_on_floor(id)),
            _ => rows
                .into_iter()
                .find(|row| Some(row.label) == label && is_on_floor(&row.id))
                .map(|row| row.id),
        };
        if let Some(id) = found {
            return (engine, id);
        }
    }
}

const STATES: [&str; 7] =
    ["touring", "resting", "queuing", "served", "waiting", "riding", "outside"];

/// Checks that the run ended by itself, and that others later used the seat, the server and the stairs.
fn assert_nothing_stayed_claimed(engine: &mut GridEngine, later_rows: &[WrittenRow], edited: &Id) {
    assert!(engine.elapsed() < 5000.0 && engine.outcome().not_arrived.is_empty());
    for label in ["resting", "served", "waiting"].map(label_of) {
        assert!(later_rows.iter().any(|row| row.label == label && row.id != *edited), "{label}");
    }
    for _ in 0..40 {
        step(engine);
    }
    let outcome = engine.outcome();
    assert_eq!(
        [&outcome.queues[0], &outcome.links[0]].map(|queue| queue.series.last()),
        [Some(&0); 2]
    );
}

fn walker(id: i64, position: Vec2, goal: Vec2) -> Arrival {
    Arrival {
        id: Id::Number(id),
        time: 0.0,
        position,
        velocity: Vec2::X,
        goal,
        gait: None,
        line: None,
    }
}

#[track_caller]
fn assert_refused(result: Result<()>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn the_first_step_writes_the_start_time_and_each_later_one_moves_on() {
    let map = mall();
    let arrival = Arrival { time: 7.0, ..walker(1, Vec2::splat(1.05), CORNER) };
    let demand = Arc::new(GridDemand::listed(&map, vec![arrival]).unwrap());
    let mut engine = GridEngine::new(map, demand, Rules::default(), SETTINGS);
    let outcome = engine.outcome();
    assert_eq!((outcome.end, outcome.kept_out, outcome.queues[0].mean_queue), (7.0, 1, 0.0));

    let mut before = step(&mut engine).remove(0);
    assert_eq!((before.time, engine.now(), engine.elapsed()), (7.0, 7.0, 0.0));
    assert_eq!(engine.visitors().next().unwrap().velocity, Vec2::ZERO);
    for _ in 0..5 {
        let row = step(&mut engine).remove(0);
        let visitor = engine.visitors().next().unwrap();
        assert_eq!((row.time, engine.now()), (before.time + ROW_STEP, row.time));
        assert_eq!(
            (visitor.position, visitor.goal, visitor.is_standing),
            (row.position, CORNER, false)
        );
        assert!(visitor.velocity.distance((row.position - before.position) / ROW_STEP) < 1e-6);
        before = row;
    }
    finish(&mut engine);
    assert_eq!((engine.arrived(), engine.visitors().count()), (1, 0));
}

#[test]
fn a_clone_taken_midway_gives_the_same_rows_on_another_thread() {
    let (mut original, _) = run_until("riding");
    let mut clone = original.clone();
    let rows = finish(&mut original);
    assert!(rows.len() > 5000);
    assert!(rows == std::thread::spawn(move || finish(&mut clone)).join().unwrap());
}

#[test]
fn a_failed_write_does_not_change_the_run() {
    let (mut failing, _) = run_until("waiting");
    let mut sound = failing.clone();
    assert_refused(
        failing.step(|_| Err(Error::new("the disk is full", "free some space"))),
        "full",
    );
    step(&mut sound);
    assert!(finish(&mut failing) == finish(&mut sound));
}

#[test]
fn a_removed_visitor_leaves_nothing_claimed() {
    for state in STATES {
        let (mut engine, id) = run_until(state);
        engine.remove(&id).unwrap();
        assert_refused(engine.remove(&id), "has left");
        let rows = finish(&mut engine);
        assert!(rows.iter().all(|row| row.id != id), "{state}");
        let outcome = engine.outcome();
        assert_eq!((outcome.arrived, outcome.removed, outcome.kept_out), (59, 1, 0), "{state}");
        assert_nothing_stayed_claimed(&mut engine, &rows, &id);
    }
}

#[test]
fn a_redirected_visitor_walks_to_the_goal_and_leaves_there() {
    for state in STATES {
        let (mut engine, id) = run_until(state);
        engine.redirect(&id, CORNER).unwrap();
        let rows = finish(&mut engine);
        let last = rows.iter().rfind(|row| row.id == id).unwrap();
        assert!(
            last.position.distance(CORNER) < 0.5 && engine.arrived() == 60,
            "{state}: {last:?}"
        );
        let on_the_way = ["leaving", "waiting"].map(label_of);
        assert!(rows.iter().all(|row| row.id != id || on_the_way.contains(&row.label)), "{state}");
        assert_nothing_stayed_claimed(&mut engine, &rows, &id);
    }
}

#[test]
fn added_visitors_wait_for_room_and_revive_a_run_that_had_ended() {
    let mut engine = engine(3, 10.0);
    finish(&mut engine);
    for id in 100..110 {
        engine.add(walker(id, Vec2::splat(3.0), CORNER)).unwrap();
    }
    assert!(!engine.has_ended() && engine.waiting() > 0);
    assert_eq!(engine.visitors().count() + engine.waiting(), 10);
    engine.remove(&Id::Number(109)).unwrap();
    finish(&mut engine);
    let outcome = engine.outcome();
    assert_eq!(
        (outcome.people, outcome.arrived, outcome.removed, outcome.kept_out),
        (13, 12, 1, 0)
    );
}

#[test]
fn a_bad_edit_is_refused_and_changes_nothing() {
    let (mut engine, id) = run_until("served");
    let mut unedited = engine.clone();
    let far = Vec2::splat(500.0);
    assert_refused(engine.add(walker(60, CORNER, CORNER)), "is used twice");
    assert_refused(engine.add(walker(99, far, CORNER)), "starts off the floor");
    assert_refused(engine.add(walker(99, CORNER, far)), "has its goal off the floor");
    assert_refused(engine.add(walker(99, Vec2::NAN, CORNER)), "is not finite");
    assert_refused(engine.redirect(&id, far), "has its goal off the floor");
    assert_refused(engine.redirect(&id, Vec2::NAN), "is not finite");
    assert_refused(engine.redirect(&Id::Number(99), CORNER), "was never added");
    assert_refused(engine.remove(&Id::Number(60)), "has not come yet");
    assert!(finish(&mut engine) == finish(&mut unedited));
}

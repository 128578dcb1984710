//! The typed interface: values in memory, stepping, edits and forks.

use flaneur::{Library, Model, Person, PersonId, Scenario, Simulation, Site, Tracks};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::scratch::{Scratch, project};

const RULE_MODELS: [Model; 4] = [Model::Reynolds, Model::SocialForce, Model::Orca, Model::Sensor];

/// Parties queue at one server, stand in a lounge for a while, and leave.
const SHOP: &str = r#"version = 1
floor.outline = [0, 0, 20, 10]
doors = { west = [0, 4, 0, 6], east = [20, 4, 20, 6] }
zones.lounge = [12, 1, 18, 4]
services.till = { servers = [[10, 9]], queue = [[9, 8], [2, 8]], time = 4 }
kinds.shopper = { party = { 1 = 1, 2 = 1, 3 = 1 } }
sources = [{ at = "west", state = "paying", per-minute = 30, count = 24 }]
[states]
paying = { target = "till", next = [{ arrived = true, to = "resting" }] }
resting = { target = "lounge", next = [{ stayed = 10, to = "leaving" }] }
leaving = { target = "east" }
"#;

fn shop(model: Model) -> Simulation {
    Simulation::of(&Scenario::parse(SHOP).unwrap()).model(model).start().unwrap()
}

fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> [[f64; 2]; 4] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

fn hall() -> Site {
    Site::from_text("POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))").unwrap()
}

fn distance([ax, ay]: [f64; 2], [bx, by]: [f64; 2]) -> f64 {
    (ax - bx).hypot(ay - by)
}

fn sorted_lines(text: String) -> Vec<String> {
    let mut lines = Vec::from_iter(text.lines().map(String::from));
    lines.sort();
    lines
}

#[test]
fn stepping_a_scenario_gives_the_rows_of_the_command_on_both_engines() {
    let scratch = Scratch::new();
    for (name, model, flag) in [("bank", Model::Orca, "orca"), ("mall", Model::Grid, "grid")] {
        let path = project(&format!("data/scenarios/{name}.toml"));
        scratch.copy(&path, "scenario.toml");
        scratch.run(&format!(
            "sim run scenario.toml --model {flag} --duration 90 --seed 4 -o whole.csv"
        ));
        let scenario = Scenario::read(path).unwrap();
        let mut simulation =
            Simulation::of(&scenario).model(model).duration(90.0).seed(4).start().unwrap();
        while !simulation.has_ended() {
            simulation.step().unwrap();
        }
        simulation.tracks().unwrap().write(scratch.path("stepped.csv")).unwrap();
        let whole = sorted_lines(scratch.text("whole.csv"));
        assert!(whole.len() > 1000 && whole == sorted_lines(scratch.text("stepped.csv")), "{name}");
    }
}

#[test]
fn values_in_memory_give_what_the_commands_give() {
    let scratch = Scratch::taught();
    scratch
        .run("sim run --library library --floor floor.wkt --replay tracks.parquet -o sim.parquet");
    let figures = scratch.json("eval compare tracks.parquet sim.parquet --floor floor.wkt");

    let (real, site) =
        (Tracks::read(scratch.path("tracks.parquet")), Site::read(scratch.path("floor.wkt")));
    let (real, site) = (real.unwrap(), site.unwrap());
    let library = Library::learn([(&real, &site)]).unwrap();
    library.save(scratch.path("saved")).unwrap();
    assert!(scratch.bytes("saved") == scratch.bytes("library"));
    let mut replay = Simulation::replay(&real, &site).library(&library).start().unwrap();
    assert_eq!(replay.run().unwrap().arrived, 40);
    let simulated = replay.tracks().unwrap();
    assert!(
        simulated.is_simulated() && simulated == Tracks::read(scratch.path("sim.parquet")).unwrap()
    );
    let comparison = flaneur::compare(&real, &simulated, &site).unwrap();
    assert_eq!(comparison.replay.unwrap().path, figures["errors"]["path"]);
    assert!(comparison.scores.len() > 8);
    for score in comparison.scores {
        assert_eq!(figures["scores"][&score.measure]["value"], score.value, "{}", score.measure);
    }
}

#[test]
fn a_fork_goes_on_as_the_original_and_its_edits_stay_its_own() {
    let mall = Scenario::read(project("data/scenarios/mall.toml")).unwrap();
    let grid = || Simulation::of(&mall).duration(200.0).start().unwrap();
    let starts: [&dyn Fn() -> Simulation; 3] =
        [&|| shop(Model::Sensor), &|| shop(Model::Orca), &grid];
    for start in starts {
        let (mut unforked, mut original) = (start(), start());
        original.advance(20.0).unwrap();
        let (mut same, mut edited) = (original.fork(), original.fork());
        edited.remove(&original.snapshot().agents[0].id).unwrap();
        for simulation in [&mut unforked, &mut original, &mut same, &mut edited] {
            simulation.run().unwrap();
        }
        let tracks = unforked.tracks().unwrap();
        assert!(original.tracks().unwrap() == tracks && same.tracks().unwrap() == tracks);
        assert!(edited.tracks().unwrap() != tracks);
    }
}

#[test]
fn random_edits_leave_no_queue_or_party_stuck() {
    for (seed, model) in (0..12).zip(RULE_MODELS.into_iter().cycle()) {
        let (mut simulation, mut rng) = (shop(model), Rng::seed_from_u64(seed));
        let (mut added, mut removed) = (0, 0);
        for _ in 0..12 {
            simulation.advance(rng.random_range(2.0..8.0)).unwrap();
            let agents = simulation.snapshot().agents;
            let Some(agent) = agents.get(rng.random_range(0..agents.len().max(1))) else {
                continue;
            };
            match rng.random_range(0..3) {
                0 => simulation.redirect(&agent.id, [19.0, 9.0]).unwrap(),
                1 => removed += simulation.remove(&agent.id).map(|()| 1).unwrap(),
                _ => {
                    added += simulation.add(Person::new([1.0, 1.0], [9.0, 1.0])).map(|_| 1).unwrap()
                }
            }
        }
        let outcome = simulation.run().unwrap();
        assert!(outcome.not_arrived.is_empty() && simulation.present() == 0, "{seed}: {outcome:?}");
        assert_eq!(outcome.arrived, 24 + added - removed, "{seed}");
        assert_eq!(simulation.tracks().unwrap().iter().len(), 24 + added, "{seed}: each has an id");
    }
}

#[test]
fn rows_say_who_was_added_to_a_scenario_or_redirected() {
    let (scratch, mut simulation) = (Scratch::new(), shop(Model::Orca));
    simulation.advance(10.0).unwrap();
    simulation.redirect_to_stay(&1.into(), [3.0, 2.0]).unwrap();
    simulation.add(Person::new([5.0, 1.0], [9.0, 1.0]).id(20)).unwrap();
    simulation.run().unwrap();
    simulation.tracks().unwrap().write(scratch.path("tracks.csv")).unwrap();
    let text = scratch.text("tracks.csv");
    let last_of = |id: &str| text.lines().rfind(|line| line.starts_with(id)).unwrap();
    assert!(last_of("1,").contains("stand,directed,shopper"), "{}", last_of("1,"));
    assert!(last_of("20,").contains("walk,directed,added"), "{}", last_of("20,"));
    assert!(last_of("25,").contains("leaving,shopper"), "the scenario's ids skip the added one");
}

#[test]
fn people_walk_round_what_is_built_during_a_run() {
    for model in RULE_MODELS {
        let mut simulation = shop(model);
        while !simulation
            .snapshot()
            .agents
            .iter()
            .any(|agent| agent.is_standing && agent.position[1] < 4.5)
        {
            simulation.step().unwrap();
        }
        // It covers the first person who stands in the lounge, and blocks the way to the east door.
        let agents = simulation.snapshot().agents;
        let [x, y] = agents
            .iter()
            .find(|agent| agent.is_standing && agent.position[1] < 4.5)
            .unwrap()
            .position;
        let site =
            simulation.site().with_obstacle(&rectangle(x - 0.8, y - 0.8, x + 0.8, 7.0)).unwrap();
        let built_at = simulation.time();
        simulation.change_site(&site).unwrap();
        assert!(
            simulation.notes().last().unwrap().contains("to the nearest point of the new floor")
        );
        assert_eq!(simulation.run().unwrap().arrived, 24, "{model:?}");
        for track in simulation.tracks().unwrap().iter() {
            let mut later =
                track.positions().zip(track.times()).filter(|(_, time)| **time > built_at);
            assert!(later.all(|(position, _)| site.contains(position)), "{model:?} {}", track.id());
        }
    }
}

#[test]
fn a_new_opening_shortens_the_way() {
    let walled = hall().with_obstacle(&rectangle(10.0, -1.0, 10.2, 9.0)).unwrap();
    for model in RULE_MODELS {
        let mut closed = Simulation::on(&walled).model(model).start().unwrap();
        closed.add(Person::new([2.0, 1.0], [18.0, 1.0]).velocity([1.0, 0.0])).unwrap();
        closed.step().unwrap();
        let mut opened = closed.fork();
        opened.change_site(&walled.with_opening(&rectangle(9.0, 0.0, 11.0, 2.0)).unwrap()).unwrap();
        // The two ways are 23 m and 16 m long.
        let [long, short] = [closed, opened].map(|mut run| run.run().unwrap().duration);
        assert!(
            (22.5..28.0).contains(&long) && (15.5..18.0).contains(&short),
            "{model:?}: {long} {short}"
        );
    }
}

#[test]
fn a_refused_edit_changes_nothing() {
    let mut simulation = Simulation::on(&hall()).model(Model::Orca).start().unwrap();
    let id = simulation.add(Person::new([1.0, 5.0], [19.0, 5.0])).unwrap();
    simulation.advance(1.0).unwrap();
    let mut untouched = simulation.fork();
    let split = hall().with_obstacle(&rectangle(10.0, -1.0, 11.0, 11.0)).unwrap();
    let over_goal = hall().with_obstacle(&rectangle(17.0, 3.0, 21.0, 7.0)).unwrap();
    for (result, wanted) in [
        (simulation.change_site(&split), "person 1: the goal (19.00, 5.00) cannot be reached"),
        (simulation.change_site(&over_goal), "person 1: the goal (19.00, 5.00) is more than"),
        (simulation.redirect(&id, [f64::NAN, 0.0]), "off the floor"),
        (simulation.remove(&PersonId::from(2)), "person 2 was never added"),
        (simulation.add(Person::new([2.0, 2.0], [3.0, 3.0]).id(1)).map(drop), "used twice"),
        (simulation.advance(-1.0), "`seconds` is -1"),
    ] {
        let error = result.unwrap_err();
        assert!(error.cause().contains(wanted) && !error.remedy().contains("--"), "{error}");
    }
    assert_eq!(simulation.run(), untouched.run());
    assert_eq!(simulation.tracks(), untouched.tracks());
}

#[test]
fn people_are_added_to_an_empty_grid_and_redirected() {
    let mut simulation = Simulation::on(&hall()).model(Model::Grid).start().unwrap();
    let id = simulation.add(Person::new([1.0, 5.0], [19.0, 5.0]).velocity([1.3, 0.0])).unwrap();
    simulation.advance(4.0).unwrap();
    simulation.redirect(&id, [6.0, 9.0]).unwrap();
    assert!(
        simulation.change_site(&hall()).is_err()
            && simulation.redirect_to_stay(&id, [1.0, 1.0]).is_err()
    );
    assert_eq!(simulation.run().unwrap().arrived, 1);
    let tracks = simulation.tracks().unwrap();
    let path = Vec::from_iter(tracks.iter().next().unwrap().positions());
    assert!(
        distance(path[0], [1.0, 5.0]) < 1.0 && distance(path[path.len() - 1], [6.0, 9.0]) < 0.5
    );
}

#[test]
fn a_scenario_is_changed_and_a_bad_change_is_refused() {
    let mut scenario = Scenario::parse(SHOP).unwrap();
    for refused in [
        scenario.set_number("services.till.time", -1.0),
        scenario.set_number("services.till.tme", 1.0),
        scenario.set_number("sources.1.count", 2.5),
        scenario.set_duration(f64::NAN),
        scenario.add_obstacle(&[[0.0, 0.0], [1.0, 1.0]]),
    ] {
        assert!(refused.is_err());
    }
    assert_eq!(scenario.to_toml().unwrap(), SHOP);
    let area = scenario.site().area();
    scenario.set_number("sources.1.count", 5.0).unwrap();
    scenario.set_model(Model::Orca).unwrap();
    scenario.add_obstacle(&rectangle(5.0, 1.0, 7.0, 2.0)).unwrap();
    let scratch = Scratch::new();
    scenario.save(scratch.path("shop.toml")).unwrap();
    assert_eq!(scratch.json("sim run shop.toml -o tracks.csv")["arrived"], 5);
    assert!((area - Site::read(scratch.path("shop.toml")).unwrap().area() - 2.0).abs() < 1e-6);
}

#[test]
fn bad_rows_and_options_are_refused() {
    let rows = |rows: &[(i64, f64, [f64; 2])]| Tracks::from_rows(rows.to_vec()).map(drop);
    let orca = || Simulation::on(&hall()).model(Model::Orca);
    for (result, wanted) in [
        (rows(&[]), "no rows"),
        (rows(&[(1, 0.0, [0.0, 0.0]), (1, f64::NAN, [0.0, 0.0])]), "row 2"),
        (rows(&[(1, 2.0, [0.0, 0.0]), (1, 2.0, [1.0, 0.0])]), "two rows at 2 s"),
        (Simulation::on(&hall()).start().map(drop), "no library"),
        (
            Simulation::on(&Site::open_ground()).model(Model::Grid).start().map(drop),
            "needs a floor",
        ),
        (orca().multiply(2.0).start().map(drop), "`multiply` is for scenarios"),
        (orca().parameter("orca.radios", 0.2).start().map(drop), "orca.radios"),
        (orca().duration(0.0).start().map(drop), "`duration` is 0"),
        (hall().with_obstacle(&[[f64::NAN, 0.0]; 3]).map(drop), "a corner is no number"),
    ] {
        let error = result.unwrap_err();
        assert!(error.cause().contains(wanted), "{error}");
    }
}

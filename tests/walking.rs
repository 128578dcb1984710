//! Simulated people keep their pace and their side, and walk on any floor as recorded people do.

use serde_json::Value;

use crate::real_data::data;
use crate::scenarios::every_model;
use crate::scratch::Scratch;

/// The speeds over 0.4 s of everyone in `out.csv`, from `start` seconds on, in rising order.
fn sorted_speeds(scratch: &Scratch, start: f64) -> Vec<f64> {
    let tracks = scratch.tracks("out.csv");
    let steps = tracks.values().flat_map(|track| track.windows(5).step_by(4));
    let speed = |rows: &[[f64; 3]]| (rows[4][1] - rows[0][1]).hypot(rows[4][2] - rows[0][2]) / 0.4;
    let mut speeds = Vec::from_iter(steps.filter(|rows| rows[0][0] >= start).map(speed));
    speeds.sort_by(f64::total_cmp);
    speeds
}

fn run(scratch: &Scratch, text: &str, flags: &str) -> Value {
    scratch.write("s.toml", format!("version = 1\n{text}"));
    scratch.json(&format!("sim run s.toml {flags} -o out.csv"))
}

/// A crowd that starts at two people per m², and walks along a wide corridor.
fn crowd_at(pace: f64) -> String {
    format!(
        "duration = 40\nfloor.outline = [0, 0, 120, 8]\nzones = {{ start = [0, 0, 8, 8], end = [118, 0, 120, 8] }}\n\
         kinds.all.pace = {pace}\nsources = [{{ at = \"start\", count = 130, to = \"end\" }}]"
    )
}

#[test]
fn a_stated_pace_is_kept_in_a_crowd() {
    let scratch = Scratch::new();
    for model in every_model(&scratch) {
        for pace in [0.3, 0.5, 2.0] {
            run(&scratch, &crowd_at(pace), model);
            let speeds = sorted_speeds(&scratch, 25.0);
            let [median, fast] =
                [50, 95].map(|percent| speeds[speeds.len() * percent / 100] / pace);
            assert!(
                (0.6..1.1).contains(&median) && fast < 1.25,
                "{model} at {pace}: {median} {fast}"
            );
            // Whoever has room, at the front, walks at the full pace.
            assert!(fast > 0.93, "{model} at {pace}: {fast}");
        }
    }
}

#[test]
fn a_run_extrapolates_at_densities_and_speeds_that_its_library_has_not_seen() {
    // This library has seen only lone walkers, at 1.1 to 1.5 m/s.
    let scratch = Scratch::taught();
    let notes = |text: &str| run(&scratch, text, "--library library")["notes"].to_string();
    let alone = |pace| crowd_at(pace).replace("count = 130", "count = 1, per-minute = 600");
    assert!(!notes(&alone(1.3)).contains("extrapolating"));
    for pace in [0.6, 1.9] {
        let notes = notes(&alone(pace));
        assert!(
            notes.contains("at a speed that the library has not seen") && !notes.contains("denser"),
            "{notes}"
        );
    }
    assert!(notes(&crowd_at(1.3)).contains("in a denser crowd than the library has seen"));
}

#[test]
fn the_passing_side_is_stated_learned_and_overruled() {
    let scratch = Scratch::new();
    // How far to their left the people of a two-way corridor walk in its middle, on average.
    let offset = |side: &str, flags: &str| {
        let text = format!(
            "{side}\nduration = 240\nfloor.outline = [0, -1.2, 30, 1.2]\n\
             zones = {{ west = [0, -1.2, 1, 1.2], east = [29, -1.2, 30, 1.2] }}\n\
             sources = [{{ at = \"west\", to = \"east\", per-minute = 25 }}, {{ at = \"east\", to = \"west\", per-minute = 25 }}]"
        );
        run(&scratch, &text, flags);
        let tracks = scratch.tracks("out.csv");
        let offsets = Vec::from_iter(tracks.values().filter_map(|track| {
            let [_, _, y] = track.iter().find(|[_, x, _]| (x - 15.0).abs() < 0.2)?;
            Some(if track[0][1] < 15.0 { *y } else { -y })
        }));
        offsets.iter().sum::<f64>() / offsets.len() as f64
    };
    for (side, sign, other) in [("left", 1.0, "right"), ("right", -1.0, "left")] {
        let stated = offset(&format!("passing-side = \"{side}\""), "--model social-force");
        scratch.run("tracks featurize out.csv --floor s.toml -o samples.parquet");
        scratch.run("learn build-library samples.parquet -o library");
        let learned = offset("", "--library library");
        let overruled = offset(&format!("passing-side = \"{other}\""), "--library library");
        assert!(
            sign * stated > 0.1 && sign * learned > 0.05 && sign * overruled < -0.1,
            "{side}: {stated} {learned} {overruled}"
        );
    }
    scratch.write("s.toml", "version = 1\npassing-side = \"rigth\"\n".to_owned() + &crowd_at(1.0));
    scratch.refuses("sim run s.toml --model orca -o out.csv", "line 2");
}

#[test]
fn every_model_crosses_a_hall_of_thousands_of_pillars() {
    let scratch = Scratch::new();
    let pillar = |index: u32| {
        let shift = f64::from(index * 37 % 100) / 70.0;
        let (x, y) =
            (f64::from(index % 50) * 5.0 + 1.5 + shift, f64::from(index / 50) * 5.0 + 3.0 - shift);
        format!(", ({x} {y}, {0} {y}, {0} {1}, {x} {1}, {x} {y})", x + 0.6, y + 0.6)
    };
    let pillars = String::from_iter((0..2500).map(pillar));
    scratch.write("hall.wkt", format!("POLYGON ((0 0, 251 0, 251 251, 0 251, 0 0){pillars})"));
    let rows = (1..=10).map(|id| format!("{id},0,{},5,1.3,0,{},245\n", 20 * id, 250 - 15 * id));
    scratch.write(
        "arrivals.csv",
        "id,t,x,y,vx,vy,goal_x,goal_y\n".to_owned() + &String::from_iter(rows),
    );
    for model in every_model(&scratch) {
        let run = scratch
            .json(&format!("sim run {model} --floor hall.wkt --arrivals arrivals.csv -o out.csv"));
        // The longest straight line is 322 m, which takes 248 s.
        assert!(run["arrived"] == 10 && run["end"].as_f64().unwrap() < 275.0, "{model}: {run:#}");
    }
}

/// Builds `library` from recordings of streets, corridors and narrow doors. None has a bend, a wide
/// door or a single file.
fn library_of_recordings() -> Option<(Scratch, std::path::PathBuf)> {
    let (data, scratch) = (data()?, Scratch::new());
    let runs = [
        ("juelich/uo-050-180-180.txt", Some("corridor_180")),
        ("juelich/uo-145-180-180.txt", Some("corridor_180")),
        ("juelich/uo-180-180-070.txt", Some("corridor_180_exit070")),
        ("juelich/uo-180-180-120.txt", Some("corridor_180_exit120")),
        ("juelich/bo-360-090-090.txt", Some("corridor_360")),
        ("eth-ucy/zara01/obsmat.txt", None),
    ];
    let mut samples = String::new();
    for (index, (file, floor)) in runs.into_iter().enumerate() {
        scratch.copy(data.join(file), "input");
        let (reading, floor_flag) = match floor {
            Some(floor) => {
                scratch.copy(data.join(format!("juelich/{floor}.wkt")), "floor.wkt");
                ("--fps 16 --unit cm", "--floor floor.wkt")
            }
            None => ("--fps 25", ""),
        };
        scratch.run(&format!("tracks ingest input {reading} -o tracks.parquet"));
        scratch.run(&format!("tracks featurize tracks.parquet {floor_flag} -o {index}.parquet"));
        samples += &format!(" {index}.parquet");
    }
    scratch.run(&format!("learn build-library {samples} -o library"));
    Some((scratch, data))
}

/// How many people a second pass y = 0 in `out.csv`, without the first and the last fifth.
fn steady_flow(scratch: &Scratch) -> f64 {
    let tracks = scratch.tracks("out.csv");
    let passing =
        |track: &Vec<[f64; 3]>| track.iter().find(|[_, _, y]| *y > 0.0).map(|[time, ..]| *time);
    let mut times = Vec::from_iter(tracks.values().filter_map(passing));
    times.sort_by(f64::total_cmp);
    let (first, last) = (times.len() / 5, 4 * times.len() / 5);
    (last - first) as f64 / (times[last] - times[first])
}

#[test]
fn a_learned_crowd_turns_a_corner_passes_a_wide_door_and_walks_in_file_as_recorded() {
    let Some((scratch, data)) = library_of_recordings() else { return };

    scratch.copy(data.join("shapes/eo-300-300-300_combined_MB.txt"), "input");
    scratch.write("corner.wkt", "POLYGON ((-3 4.3, 0 4.3, 0 0, 4.3 0, 4.3 -3, -3 -3, -3 4.3))");
    scratch.run("tracks ingest input --fps 16 --unit cm -o real.parquet");
    let [lanes, shortest] = ["lanes", "shortest"].map(|way| {
        scratch.run(&format!(
            "sim run --library library --way-finding {way} --floor corner.wkt --replay real.parquet -o sim.parquet"
        ));
        let score = scratch.json("eval compare real.parquet sim.parquet --floor corner.wkt");
        score["errors"]["path"].as_f64().unwrap()
    });
    // JuPedSim's path error is 0.72 m.
    assert!(lanes < 0.72 && shortest > 1.5 * lanes, "{lanes} {shortest}");

    // Liao et al. (2014) measured 7.2 people a second.
    let door = "floor = { outline = [-10, -11.5, 10, 8], obstacles = [[-10, -0.5, -1.5, 0.5], [1.5, -0.5, 10, 0.5]] }\n\
                zones = { room = [-7, -10.5, 7, -1], beyond = [-4, 6, 4, 8] }\n\
                sources = [{ at = \"room\", to = \"beyond\", count = 348 }]";
    run(&scratch, door, "--library library");
    let flow = steady_flow(&scratch);
    assert!((flow / 7.2 - 1.0).abs() < 0.12, "{flow}");

    // These are the median speeds of Paetzke et al. on a loop of 14.97 m.
    for (people, recorded) in [(8, 0.99), (16, 0.66), (24, 0.35)] {
        run(&scratch, &single_file(people), "--library library");
        let speeds = sorted_speeds(&scratch, 30.0);
        let median = speeds[speeds.len() / 2];
        assert!((median - recorded).abs() < 0.12, "{people}: {median}");
    }
}

/// People who stand evenly on a ring that is 0.8 m wide and 14.97 m round, and then walk on it.
fn single_file(people: u32) -> String {
    let radius = 14.97 / std::f64::consts::TAU;
    let at = |radius: f64, turns: f64| {
        flaneur_base::Vec2::from_angle(turns * std::f64::consts::TAU) * radius
    };
    let ring = |radius: f64| {
        let points = (0..=48).map(|corner| at(radius, f64::from(corner % 48) / 48.0));
        Vec::from_iter(points.map(|point| format!("{:.3} {:.3}", point.x, point.y))).join(", ")
    };
    let mut text = format!(
        "duration = 90\nfloor.outline = \"POLYGON (({}), ({}))\"\n",
        ring(radius + 0.4),
        ring(radius - 0.4)
    );
    for quarter in 0..4 {
        let middle = at(radius, f64::from(quarter) / 4.0);
        let (low, high) = (middle - 0.5, middle + 0.5);
        text += &format!(
            "zones.z{quarter} = [{:.2}, {:.2}, {:.2}, {:.2}]\n\
             states.s{quarter} = {{ target = \"z{quarter}\", next = [{{ arrived = true, to = \"s{}\" }}] }}\n",
            low.x,
            low.y,
            high.x,
            high.y,
            (quarter + 1) % 4
        );
    }
    let mut sources = String::new();
    for person in 0..people {
        let turns = f64::from(person) / f64::from(people);
        let spot = at(radius, turns);
        text += &format!("spots.p{person} = [{:.2}, {:.2}]\n", spot.x, spot.y);
        sources += &format!(
            "{{ at = \"p{person}\", count = 1, state = \"s{}\" }}, ",
            (4.0 * turns + 1.3) as u32 % 4
        );
    }
    text + &format!("sources = [{sources}]")
}

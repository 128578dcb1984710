//! `calibrate` and `learn tune`, on simulated tracks whose parameters are known, and on real ones.

use std::process::Stdio;

use serde_json::Value;

use crate::real_data::data;
use crate::scratch::{Scratch, number, project};

const KIOSK: &str = r#"version = 1
model = "orca"
duration = 1200
floor.outline = [0, 0, 12, 4]
doors = { west = [0, 1, 0, 3], east = [12, 1, 12, 3] }
zones.counter = [7.4, 0, 8.6, 1.1]
services.kiosk = { servers = [8, 0.5], queue = [6.5, 0.5, 1, 0.5], time = 3 }
kinds.adult.pace = 1.6
sources = [{ at = "west", per-minute = 4, state = "buying" }]
states.buying = { target = "kiosk", next = [{ served = true, to = "leaving" }] }
states.leaving.target = "east"
"#;
const FIT: &str = "calibrate real.parquet --scenario kiosk.toml --objective dwell,pace,star --seeds 2 \
                   --fit services.kiosk.time=1:12 --fit kinds.adult.pace=0.6:2";

/// A folder with the scenario, and with `real.parquet`, which is simulated with `truth.toml`.
fn kiosk() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("kiosk.toml", KIOSK);
    scratch.write("truth.toml", "version = 1\nservices.kiosk.time = 7\nkinds.adult.pace = 1.1");
    scratch.run("sim run kiosk.toml --params truth.toml -o real.parquet");
    scratch
}

#[test]
fn the_fitted_file_has_the_truth_and_a_killed_run_ends_the_same() {
    let scratch = kiosk();
    let command = format!("{FIT} --dummy social-force.range --budget 200");
    let found = scratch.json(&format!("{command} --report fit.html -o whole.toml"));
    let [time, pace, dummy] = [0, 1, 2].map(|index| &found["parameters"][index]);
    assert!(
        (number(&time["value"]) - 7.0).abs() < 0.4 && (number(&pace["value"]) - 1.1).abs() < 0.05,
        "{found:#}"
    );
    assert!(dummy["matters"] == false && found["dummies_moved"] == 0 && found["is_gain"] == true);
    let run = scratch.json("sim run kiosk.toml --params whole.toml -o again.csv");
    assert!((number(&run["services"][0]["service"]["mean"]) - number(&time["value"])).abs() < 0.06);
    for words in ["also on what was held back", "Convergence", "Sensitivity", "after (simulated)"] {
        assert!(scratch.text("fit.html").contains(words), "{words}");
    }

    let mut child = scratch
        .command(&format!("{command} --threads 1 -o cut.toml"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let lines = || {
        std::fs::read_to_string(scratch.path("cut.toml.journal"))
            .map_or(0, |journal| journal.lines().count())
    };
    while lines() < 30 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let resumed = scratch.json(&format!("{command} -o cut.toml"));
    assert!(resumed["notes"].to_string().contains("went on from"));
    assert_eq!(
        (scratch.text("cut.toml"), &resumed["checks"]),
        (scratch.text("whole.toml"), &found["checks"])
    );

    // The journal is of no use once the recording has changed.
    scratch.run("sim run kiosk.toml --params truth.toml --seed 2 -o real.parquet");
    assert!(!scratch.json(&format!("{command} --budget 0 -o cut.toml").replace("--budget 200", ""))["notes"].to_string().contains("went on"));
}

/// A journal resumes only if its fingerprint is the same. These are the ones that version 0.2.0 writes.
/// A fingerprint includes the version, so that errors which another version measured are not used.
/// They change when the version does, and only then.
#[test]
fn journals_have_the_fingerprints_of_the_release() {
    let scratch = Scratch::new();
    for file in project("tests/fixtures/v1").read_dir().unwrap().flatten() {
        scratch.copy(file.path(), &file.file_name().to_string_lossy());
    }
    let released = [
        ("d4b4be3f70769520", "calibrate tracks.csv --model orca --hold-back 0"),
        (
            "4e68b96e587e13dc",
            "calibrate tracks.csv --scenario scenario.toml --params parameters.toml \
             --fit routing.berth --fit services.desk.time.mean --objective pace=2,star \
             --seeds 1 --duration 20 --hold-back 0",
        ),
        (
            "b516a40e2f25c789",
            "calibrate tracks.csv --scenario mall.toml --objective pace --seeds 1 --hold-back 0",
        ),
        (
            "ed25b927f300a331",
            "calibrate tracks.csv --library crowd.library --floor floor.wkt --test tracks.parquet",
        ),
        (
            "cf59d3267e0a2a89",
            "learn tune tracks.csv --samples samples.parquet --floor floor.wkt --hold-back 0",
        ),
    ];
    for (fingerprint, command) in released {
        let output = format!("{fingerprint}.toml");
        scratch.run(&format!("{command} --budget 0 -o {output}"));
        assert!(scratch.text(&format!("{output}.journal")).contains(fingerprint), "{command}");
    }
}

#[test]
fn a_rule_against_deadlock_is_in_the_fingerprint_unless_it_has_its_default() {
    let scratch = kiosk();
    let resumes_with = |patience: f64| {
        scratch.write("start.toml", format!("version = 1\ndeadlock.patience = {patience}"));
        let found = scratch.json(&format!("{FIT} --params start.toml --budget 0 -o fitted.toml"));
        found["notes"].to_string().contains("went on from")
    };
    scratch.run(&format!("{FIT} --budget 0 -o fitted.toml"));
    assert!(resumes_with(1.5) && !resumes_with(3.0));
}

#[test]
fn starting_at_the_truth_gains_nothing_and_says_so() {
    let scratch = kiosk();
    let said = scratch.run(&format!("{FIT} --params truth.toml --budget 60 -o fitted.toml")).stderr;
    assert!(
        String::from_utf8_lossy(&said).contains("There is no gain"),
        "{}",
        String::from_utf8_lossy(&said)
    );
}

#[test]
fn hill_climbing_restarts_and_variations_reach_the_search() {
    let scratch = kiosk();
    let climb =
        format!("{FIT} --no-screen --optimiser hill-climbing --climb-step 0.1 --climb-rounds 3");
    let found = scratch.json(&format!("{climb} -o a.toml"));
    assert_eq!(
        (&found["ending"], &found["evaluations"]),
        (&"the rounds are over".into(), &13.into())
    );
    assert!((number(&found["parameters"][0]["value"]) - 3.0 * 1.1f64.powi(3)).abs() < 0.01);
    assert!(
        number(&scratch.json(&format!("{climb} --restarts 2 -o a.toml"))["evaluations"]) > 22.0
    );

    let star = FIT.replace("dwell,pace,star", "star");
    let found = scratch.json(&format!(
        "{star} --params truth.toml --budget 0 --vary duration=60,3000 -o chart.svg"
    ));
    let [short, long] = [0, 1].map(|index| number(&found["points"][index]["score_before"]));
    assert!(short < long - 0.05 && scratch.text("chart.svg").contains("run length"), "{found}");
}

#[test]
fn mistakes_are_refused_before_the_search() {
    let scratch = kiosk();
    scratch.write("wrong.toml", "version = 1\n\norca.radius = 7");
    scratch.write("built.toml", "version = 1\nweights.pace = 1");
    for (flags, words) in [
        ("--fit orca.raduis", "did you mean `orca.radius`?"),
        ("--fit orca.radius=0.3:0.1", "these are no bounds"),
        ("--fit orca.radius=0.01:5", "cannot go that far"),
        ("--fit orca.radius=0.3:0.4", "starts at 0.18, outside its bounds"),
        (
            "--fit kinds.adult.pace=0:2",
            "kiosk.toml, line 8: with kinds.adult.pace at its bound of 0",
        ),
        ("--objective path", "needs a replay"),
        ("--objective beauty", "cannot take `beauty`"),
        ("--budget 10", "hardly covers the screen"),
        ("--climb-step 0.1", "for hill climbing alone"),
        ("--params wrong.toml", "wrong.toml, line 3: `orca.radius` is 7"),
        ("--params built.toml", "fit it with `flaneur learn tune`"),
        ("--model learned", "has no library"),
    ] {
        scratch.refuses(
            &format!("calibrate real.parquet --scenario kiosk.toml {flags} -o out.toml"),
            words,
        );
    }
    scratch.refuses(
        "calibrate real.parquet --scenario kiosk.toml -o kiosk.toml",
        "both an input and the output",
    );
    scratch.refuses(
        "calibrate real.parquet --model orca --objective dwell -o out.toml",
        "the floor has none",
    );
}

#[test]
fn tuning_mends_a_guard_that_holds_people_back_and_the_library_keeps_it() {
    let scratch = Scratch::new();
    scratch.copy(project("data/scenarios/crossing.toml"), "s.toml");
    for seed in 1..=2 {
        scratch.run(&format!(
            "sim run s.toml --duration 70 --multiply 3 --seed {seed} -o {seed}.parquet"
        ));
    }
    scratch
        .write("bad.toml", "version = 1\nguard.time-gap = 1.5\nguard.lane = 0.5\nguard.gap = 0.7");
    let tune = "learn tune 1.parquet 2.parquet --floor s.toml --params bad.toml --fit guard.time-gap --fit guard.lane --fit weights.pace --fit learned.k";
    let found =
        scratch.json(&format!("{tune} --no-screen --budget 60 --report tune.html -o tuned"));
    scratch.run(&format!("{tune} --budget 0 -o plain"));
    let error = |library: &str| {
        scratch.run(&format!(
            "sim run --library {library} --floor s.toml --replay 1.parquet -o sim.csv"
        ));
        number(&scratch.json("eval compare 1.parquet sim.csv --floor s.toml")["errors"]["travel"])
    };
    let (plain, tuned) = (error("plain"), error("tuned"));
    assert!(found["is_gain"] == true && tuned < 0.8 * plain, "{plain} {tuned} {found:#}");
    assert_eq!(number(&found["parameters"][3]["value"]).fract(), 0.0);
}

#[test]
fn the_bank_is_recovered_from_camera_fragments() {
    let scratch = Scratch::new();
    let output = scratch
        .command("run -o out")
        .arg(project("pipelines/calibrate-bank.toml"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let summary: Value = serde_json::from_str(&scratch.text("out/summary.json")).unwrap();
    let [before, after, truth] =
        ["score_before", "score_after", "score_truth"].map(|key| number(&summary[key]));
    assert!(
        after - before >= 0.9 * (truth - before) && summary["dummies_moved"] == 0,
        "{summary:#}"
    );
    for parameter in &summary["stages"][3]["parameters"].as_array().unwrap()[..5] {
        let ratio = number(&parameter["value"]) / number(&parameter["truth"]);
        assert!((ratio - 1.0).abs() <= 0.15, "{parameter}");
    }
    assert!(scratch.text("out/report.html").contains("Sensitivity"));
}

#[test]
fn classic_models_fitted_to_a_dense_real_corridor_beat_their_textbook_in_a_thinner() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    scratch.copy(project("data/parameters/textbook.toml"), "textbook.toml");
    scratch.write("floor.wkt", "POLYGON ((0 -4.5, 1.8 -4.5, 1.8 4.5, 0 4.5, 0 -4.5))");
    for (name, run) in [("fit", "uo-145-180-180"), ("test", "uo-100-180-180")] {
        // The walls are known only along the corridor itself.
        let text = std::fs::read_to_string(data.join(format!("juelich/{run}.txt"))).unwrap();
        let is_inside = |line: &&str| {
            line.split_whitespace()
                .nth(3)
                .and_then(|y| y.parse().ok())
                .is_some_and(|y: f64| y.abs() < 380.0)
        };
        scratch.write("run.txt", Vec::from_iter(text.lines().filter(is_inside)).join("\n"));
        scratch.run(&format!("tracks ingest run.txt --fps 16 --unit cm -o {name}.parquet"));
    }
    for model in ["social-force", "orca"] {
        let found = scratch.json(&format!(
            "calibrate fit.parquet --test test.parquet --floor floor.wkt --model {model} --params textbook.toml --budget 120 -o {model}.toml"
        ));
        let held_back = &found["checks"][1];
        assert!(number(&held_back["after"]) < 0.75 * number(&held_back["before"]), "{found:#}");
    }
}

//! What a pipeline skips, what it puts on record, and its sweeps.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::{Value, json};

use crate::scratch::{Scratch, output_of};

const SCENARIO: &str = "version = 1\nmodel = 'orca'\nduration = 60\nfloor.file = 'hall.wkt'\n\
    zones = { west = [0, 0, 1, 4], east = [11, 0, 12, 4] }\n\
    [[sources]]\nat = 'west'\nper-minute = 20\nto = 'east'\n";

const CHAIN: &str = "version = 1
    [[stage]]
    command = 'sim run'
    scenario = 'hall.toml'
    output = 'sim.csv'
    [[stage]]
    command = 'tracks featurize'
    input = 'sim.csv'
    output = 'samples.parquet'
    [[stage]]
    command = 'tracks info'
    input = 'cameras'
    output = 'info.json'\n";

const SWEEP: &str = "version = 1
    [sweep]
    rate = [10, 40.5]
    seed = { from = 3, to = 6 }
    [[stage]]
    command = 'sim run'
    scenario = 'hall.toml'
    set = 'sources.1.per-minute={rate}'
    output = 'sim-{rate}-{seed}.csv'\n";

/// A folder with a hall, its scenario, one camera's file, and `study` as the pipeline.
fn folder_with(study: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("hall.wkt", "POLYGON ((0 0, 12 0, 12 4, 0 4, 0 0))");
    scratch.write("hall.toml", SCENARIO);
    std::fs::create_dir(scratch.path("cameras")).unwrap();
    scratch.write("cameras/a.csv", "id,t,x,y\n1,0,0,0\n1,1,1,0\n1,2,2,0\n");
    scratch.write("study.toml", study);
    scratch
}

/// Runs the pipeline, and returns the outputs that it wrote again, as their modification times show.
fn renewed(scratch: &Scratch, flags: &str) -> Vec<&'static str> {
    let names = ["sim.csv", "samples.parquet", "info.json"];
    let modified = |name: &str| scratch.path("out").join(name).metadata().ok()?.modified().ok();
    let before = names.map(modified);
    std::thread::sleep(Duration::from_millis(20));
    scratch.run(&format!("run study.toml -o out {flags}"));
    let changed = names.into_iter().zip(before).filter(|(name, before)| modified(name) != *before);
    changed.map(|(name, _)| name).collect()
}

#[test]
fn a_stage_runs_again_only_if_something_that_it_depends_on_has_changed() {
    let (scratch, all) = (folder_with(CHAIN), ["sim.csv", "samples.parquet", "info.json"]);
    assert_eq!(renewed(&scratch, ""), all);
    let first = ["summary.json", "manifest.json", "report.html"]
        .map(|name| scratch.text(&format!("out/{name}")));
    scratch.write("hall.toml", SCENARIO);
    assert!(renewed(&scratch, "").is_empty());
    assert_eq!(
        first,
        ["summary.json", "manifest.json", "report.html"]
            .map(|name| scratch.text(&format!("out/{name}")))
    );
    assert_eq!(renewed(&scratch, "--force"), all);

    // The tracks come out the same, so the later stages are still up to date.
    scratch.write("hall.toml", format!("{SCENARIO}# a remark"));
    assert_eq!(renewed(&scratch, ""), ["sim.csv"]);
    scratch.write("out/sim.csv", "damaged");
    assert_eq!(renewed(&scratch, ""), ["sim.csv"]);
    std::fs::remove_file(scratch.path("out/samples.parquet")).unwrap();
    assert_eq!(renewed(&scratch, ""), ["samples.parquet"]);
    scratch.write("out/.flaneur/info.json.json", "{");
    assert_eq!(renewed(&scratch, ""), ["info.json"]);
    scratch
        .write("study.toml", CHAIN.replace("input = 'sim.csv'", "input = 'sim.csv'\nstep = 0.5"));
    assert_eq!(renewed(&scratch, ""), ["samples.parquet"]);

    // The pipeline names neither the floor nor the folder's files.
    scratch.write("hall.wkt", "POLYGON ((0 0, 12 0, 12 4, 6 4, 6 1, 5 1, 5 4, 0 4, 0 0))");
    assert_eq!(renewed(&scratch, ""), all[..2]);
    scratch.write("cameras/b.csv", "id,t,x,y\n1,0,5,5\n1,1,6,5\n");
    assert_eq!(renewed(&scratch, ""), ["info.json"]);
    assert_eq!(renewed(&scratch, "--seed 2"), all[..2]);
}

#[test]
fn the_manifest_has_the_version_the_seeds_and_the_hashes_and_no_folder() {
    let scratch = folder_with(CHAIN);
    let mut command = scratch.command("run --seed 7 -o");
    command.arg(scratch.path("out")).arg(scratch.path("study.toml"));
    assert!(output_of(&mut command).status.success());
    let text = scratch.text("out/manifest.json");
    let manifest: Value = serde_json::from_str(&text).unwrap();
    let [first, second] = [0, 1].map(|stage| &manifest["stages"][stage]);
    assert_eq!(
        (&manifest["flaneur"], &first["settings"]["seed"]),
        (&json!(env!("CARGO_PKG_VERSION")), &json!(7))
    );
    // This hash comes from sha256sum.
    assert_eq!(
        first["inputs"]["hall.wkt"],
        "80a06c240041ea143c1199ab663915c6a0fa9e34c7a80ba8e692a4dd7f729d60"
    );
    assert!(
        first["outputs"]["{output}/sim.csv"].is_string() && first["outputs"] == second["inputs"]
    );
    assert!(!text.contains(scratch.path("").to_str().unwrap()));
}

/// Checks that three columns of a row hold the mean of `values` and the ends of its 95% interval.
fn assert_interval(row: &BTreeMap<String, String>, columns: [&str; 3], values: [f64; 4]) {
    let mean = values.iter().sum::<f64>() / 4.0;
    // With 3 degrees of freedom, t is 3.1824.
    let half =
        3.1824 * (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 12.0).sqrt();
    for (column, expected) in columns.into_iter().zip([mean, mean - half, mean + half]) {
        assert!(
            half > 0.0 && (row[column].parse::<f64>().unwrap() - expected).abs() < 1e-3,
            "{row:?}"
        );
    }
}

#[test]
fn a_sweep_gives_the_means_and_intervals_of_the_single_commands() {
    let scratch = folder_with(SWEEP);
    scratch.run("run study.toml -o out");
    let rows = scratch.rows("out/sweep.csv");
    let mut first = None;
    for rate in ["10", "40.5"] {
        let people = [3, 4, 5, 6].map(|seed| {
            let summary = scratch.json(&format!(
                "sim run hall.toml --set sources.1.per-minute={rate} --seed {seed} -o one.csv"
            ));
            assert!(
                scratch.bytes("one.csv") == scratch.bytes(&format!("out/sim-{rate}-{seed}.csv"))
            );
            summary["people"].as_f64().unwrap()
        });
        let row = rows.iter().find(|row| row["figure"] == "people" && row["rate"] == rate).unwrap();
        assert!(row["source"] == "simulated" && row["runs"] == "4");
        assert_interval(row, ["mean", "low", "high"], people);
        assert!(
            (people.iter().sum::<f64>() / 4.0 / rate.parse::<f64>().unwrap() - 1.0).abs() < 0.5
        );
        match first.replace(people) {
            None => assert_eq!(row["change"], ""),
            Some(first) => assert_interval(
                row,
                ["change", "change_low", "change_high"],
                [0, 1, 2, 3].map(|run| people[run] - first[run]),
            ),
        }
    }
    scratch.run("run study.toml -o single --threads 1");
    for name in ["sweep.csv", "summary.json", "manifest.json"] {
        assert!(
            scratch.text(&format!("out/{name}")) == scratch.text(&format!("single/{name}")),
            "{name}"
        );
    }
}

#[test]
fn files_are_swept_gathered_and_averaged_over() {
    let scratch = folder_with(
        "version = 1
        sweep.day = 'cameras/*.csv'
        intervals = { over = 'day', figures = 'rows' }
        [[stage]]
        command = 'tracks ingest'
        input = '{day}'
        output = '{day.stem}.parquet'
        [[stage]]
        command = 'tracks info'
        input = '{day.stem}.parquet'
        output = 'all.json'",
    );
    scratch.write("cameras/=<b>.csv", "id,t,x,y\n1,0,0,0\n1,1,1,0\n1,2,2,0\n1,3,3,0\n1,4,4,0\n");
    let summary = scratch.json("run study.toml -o out");
    assert_eq!(summary["stages"][2]["rows"], 8);
    let [row] = &summary["sweep"].as_array().unwrap()[..] else { panic!("{summary:#}") };
    assert_eq!(
        [&row["source"], &row["runs"], &row["mean"]],
        [&json!("recorded"), &json!(2), &json!(4.0)]
    );

    scratch.write(
        "study.toml",
        scratch
            .text("study.toml")
            .replace("over = 'day', ", "")
            .replace("cameras/*", "./cameras/../cameras/*"),
    );
    scratch.run("run study.toml -o out");
    assert_eq!(scratch.rows("out/sweep.csv")[0]["day"], "cameras/../cameras/=<b>.csv");
    assert!(!scratch.text("out/sweep.html").contains("<b>"));
}

#[test]
fn a_killed_run_goes_on_to_the_same_results() {
    let scratch = folder_with(&SWEEP.replace("to = 6", "to = 22"));
    let mut child = scratch
        .command("run study.toml -o cut --threads 1")
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while !scratch.path("cut/sim-10-5.csv").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(!scratch.path("cut/summary.json").exists());
    let printed = scratch.run("run study.toml -o cut").stderr;
    assert!(String::from_utf8_lossy(&printed).contains(" up to date)"));
    scratch.run("run study.toml -o whole");
    assert!(scratch.text("cut/manifest.json") == scratch.text("whole/manifest.json"));
    let count = |folder| scratch.path(folder).read_dir().unwrap().count();
    assert_eq!(count("cut"), count("whole"));

    let lock = std::fs::File::open(scratch.path("cut/.flaneur/lock")).unwrap();
    lock.lock().unwrap();
    scratch.refuses("run study.toml -o cut", "another run is writing");
}

#[test]
fn a_fault_of_a_sweep_is_given_with_its_line() {
    let scratch = folder_with(SWEEP);
    for (right, wrong, message) in [
        ("[10, 40.5]", "[]", "line 3: the number of values of `rate` is 0"),
        ("[10, 40.5]", "[10, 10.0]", "line 3: `rate` has the value `10` twice"),
        ("[10, 40.5]", "10", "line 3: `rate` has no values"),
        ("[10, 40.5]", "'*.txt'", "line 3: no file matches"),
        ("[10, 40.5]", "[{ a = 1 }]", "line 3: `rate` has a value without a name"),
        ("[10, 40.5]", "{ from = 1, to = 9000 }", "line 9: the number of runs is 36000"),
        ("from = 3", "from = -1", "line 4: `-1` is no seed"),
        ("rate =", "mean =", "line 3: a variable cannot be called `mean`"),
        ("={rate}", "={rat}", "line 8: there is no variable `rat`"),
        ("={rate}", "={rate.x}", "line 8: a value of `rate` has no `x`"),
        ("={rate}", "=5", "line 5: `sim-40.5-3.csv` would be the same as an earlier run"),
        ("={rate}", "", "line 5: --set cannot take"),
        ("-{seed}.csv", ".csv", "line 4: no stage sweeps `seed`"),
        ("[[stage]]", "[intervals]\nover = 'day'\n[[stage]]", "line 5: there is no variable `day`"),
    ] {
        scratch.write("study.toml", SWEEP.replace(right, wrong));
        scratch.refuses("run study.toml -o out", message);
    }
    scratch
        .refuses("sim run hall.toml --set orca.radios=1 -o a.csv", "--set: there is no parameter");
    scratch.refuses("sim run hall.toml --set orca.radius=NaN -o a.csv", "--set: ");
    scratch.write("study.toml", SWEEP);
    scratch.refuses("run study.toml -o out --scheduler tcp://127.0.0.1:1", "needs Python");
    scratch.run("run study.toml -o out");
    scratch.write("study.toml", format!("intervals.figures = 'peple'\n{SWEEP}"));
    scratch.refuses("run study.toml -o out", "has the figure `peple`");
}

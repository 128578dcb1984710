//! The demo, the pipelines that come with the project, and mistakes in a pipeline file.

use crate::scratch::{Scratch, output_of, project};

#[test]
fn the_demo_learns_to_walk_like_its_teacher() {
    let scratch = Scratch::new();
    let summary = scratch.json("demo");
    let [cameras, merge, tracking, score] = [1, 2, 3, 8].map(|stage| &summary["stages"][stage]);
    let offset = |cameras: &serde_json::Value| cameras[1]["clock_offset"].as_f64().unwrap();
    assert!((offset(&cameras["cameras"]) - offset(&merge["merging"]["cameras"])).abs() < 0.03);
    assert!(tracking["idf1"].as_f64().unwrap() > 0.97 && merge["source"] == "simulated");
    assert_eq!(
        (&score["replay"]["arrived"], &score["simulated"]["through_walls"]),
        (&240.into(), &0.into())
    );
    let error = |name: &str| score["errors"][name].as_f64().unwrap();
    assert!(error("path") < 1.0 && error("travel") < 0.1, "{score:#}");
    assert_eq!(
        summary,
        serde_json::from_str::<serde_json::Value>(&scratch.text("flaneur-demo/summary.json"))
            .unwrap()
    );
    let page = scratch.text("flaneur-demo/report.html");
    assert_eq!(page.matches("<path class=\"track ").count(), 2 * 240);
    assert!(page.contains("The reference is itself simulated") && !page.contains("http:"));

    scratch.write("flaneur-demo/data/station.wkt", "my own floor");
    scratch.refuses("demo", "would be lost");
    assert_eq!(scratch.text("flaneur-demo/data/station.wkt"), "my own floor");
}

#[test]
fn a_pipeline_without_a_comparison_still_leaves_a_report() {
    let scratch = Scratch::new();
    scratch.write("a.txt", "1 0 0 0 176\n1 16 120 0 176\n");
    let stage =
        "command = 'tracks ingest'\ninput = 'a.txt'\nfps = 16\nunit = 'cm'\noutput = 'a.csv'";
    scratch.write("study.toml", format!("version = 1\ntitle = 'A < B'\n[[stage]]\n{stage}\n"));
    scratch.run("run study.toml -o deep/results");
    assert_eq!(scratch.text("deep/results/a.csv"), "id,t,x,y\n1,0.0,0.0,0.0\n1,1.0,1.2,0.0\n");
    assert!(scratch.text("deep/results/report.html").contains("<h1>A &lt; B</h1>"));
}

#[test]
fn a_mistake_in_any_stage_is_found_before_the_first_runs() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "id,t,x,y\n1,0,0,0\n");
    let first = "version = 1\n[[stage]]\ncommand = 'tracks ingest'\ninput = 'a.csv'\noutput = 'b.csv'\n[[stage]]\n";
    let featurize = "command = 'tracks featurize'\ninput = 'b.csv'\n";
    for (second, message) in [
        ("command = 'tracks feature'", "line 7: `tracks feature` is no stage"),
        ("command = ", "line 7: "),
        (&format!("{featurize}output = 'c.parquet'\nflor = 'x'"), "line 10: unknown field `flor`"),
        (&format!("{featurize}output = 'c.parquet'\nstep = 'x'"), "line 10: invalid type"),
        (&format!("{featurize}output = 'c.parquet'\nstep = 9"), "line 6: --step is 9"),
        (&format!("{featurize}output = 'c.parquet'\nfloor = 'x'"), "line 6: there is no file x"),
        (
            &format!("{featurize}output = '../c.parquet'"),
            "line 6: the output ../c.parquet names a folder",
        ),
        (featurize, "line 6: missing field `output`"),
        (
            "command = 'tracks ingest'\ninput = 'a.csv'\noutput = 'b.csv'",
            "line 6: the output b.csv is written twice",
        ),
    ] {
        scratch.write("study.toml", format!("{first}{second}\n"));
        scratch.refuses("run study.toml -o results", &format!("study.toml, {message}"));
    }
    scratch.write(
        "study.toml",
        format!("{first}command = 'tracks ingest'\ninput = 'b.csv'\noutput = 'a.csv'\n"),
    );
    scratch.refuses("run study.toml -o .", "both an input and the output");
    scratch.write("study.toml", "version = 2\nnew = true\n");
    scratch.refuses("run study.toml -o results", "the pipeline has version 2");
}

/// Runs one of the project's pipelines, checks its report, and returns the figures of its stages.
fn shipped(name: &str) -> Vec<serde_json::Value> {
    let scratch = Scratch::new();
    let file = project(&format!("pipelines/{name}.toml"));
    let output = output_of(scratch.command("run -o out --json").arg(file));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let page = scratch.text("out/report.html");
    assert!(page.contains("id=\"states\"") && page.contains("simulated"));
    serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["stages"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn the_customers_of_the_bank_are_served_and_all_six_states_occur() {
    let stages = shipped("bank");
    let (run, services) = (&stages[1], stages[1]["services"].as_array().unwrap());
    let served: f64 = services.iter().map(|service| service["served"].as_f64().unwrap()).sum();
    assert!(
        served > 0.9 * run["people"].as_f64().unwrap() && run["ending"] == "time_up",
        "{run:#}"
    );
    assert_eq!(stages[2]["states"].as_array().unwrap().len(), 6);
}

#[test]
fn learned_agents_evacuate_in_about_the_time_of_their_teacher() {
    let stages = shipped("evacuation");
    assert_eq!(
        Vec::from_iter(stages[2]["gaits"].as_object().unwrap().keys()),
        ["run", "stand", "walk"]
    );
    let [teacher, learned] = [3, 4].map(|stage| stages[stage]["evacuation_time"].as_f64().unwrap());
    assert!(
        stages[4]["settled"] == 90 && (learned / teacher - 1.0).abs() < 0.3,
        "{teacher} {learned}"
    );
}

#[test]
fn learned_players_capture_the_flag_and_learned_riders_keep_their_gait() {
    let stages = shipped("capture-the-flag");
    let [teacher, learned] = [3, 4].map(|stage| stages[stage]["journey"]["mean"].as_f64().unwrap());
    assert!(stages[4]["ending"] == "all_arrived" && (learned / teacher - 1.0).abs() < 0.1);

    let stages = shipped("ride");
    let mean_stay = |name: &str| {
        let state =
            stages[4]["states"].as_array().unwrap().iter().find(|state| state["name"] == name);
        state.unwrap()["stay"]["mean"].as_f64().unwrap()
    };
    assert!((1.8..3.0).contains(&(mean_stay("walking-west") / mean_stay("riding-west"))));
}

#[test]
fn the_street_is_walked_from_two_teachers_samples() {
    let stages = shipped("street");
    let [first, second, library] =
        [1, 3, 4].map(|stage| stages[stage]["samples"].as_u64().unwrap());
    assert!(first + second == library && stages[5]["ending"] == "all_arrived");
}

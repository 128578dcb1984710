use crate::scratch::Scratch;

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

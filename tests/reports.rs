//! `eval compare` and `eval report`. The player has its own tests, in `browser/`.

use serde_json::Value;

use crate::scratch::Scratch;

/// The CSV of forty people who cross a square at about `pace`, from the time `start`.
fn walkers(pace: f64, start: f64) -> String {
    let row = |i: i32| {
        let (id, time) = (f64::from(i / 30), 0.4 * f64::from(i % 30));
        let along = (pace + 0.2 * (7.0 * id).sin()) * time;
        format!(
            "{id},{},{},{}\n",
            start + id + time,
            along.min(9.0),
            3.0 * (3.0 * id).sin() + 0.1 * (time + id).sin()
        )
    };
    format!("id,t,x,y\n{}", (0..1200).map(row).collect::<String>())
}

#[test]
fn several_simulations_are_judged_at_once() {
    let scratch = Scratch::new();
    scratch.write("real.csv", walkers(1.4, 0.0));
    scratch.write("slow.csv", walkers(1.0, 0.0));
    scratch.write("later.csv", walkers(1.4, 1.7e9));
    let output = scratch.run("eval compare real.csv real.csv slow.csv -o report.html --export out");
    let text = String::from_utf8(output.stdout).unwrap();
    for words in [
        "real.csv #2 (recorded) moves like the reference.",
        "slow.csv (recorded) moves like the reference only in part",
        "People walk more slowly: ",
    ] {
        assert!(text.contains(words) && scratch.text("report.html").contains(words), "{text}");
    }
    assert!(text.contains("tell them apart: real.csv #2"));

    let figures: Value = serde_json::from_str(&scratch.text("out/figures.json")).unwrap();
    let slow = &figures["further"][0];
    assert_eq!(
        (&figures["star_graph"]["score"], &slow["simulated"]["file"]),
        (&1.0.into(), &"slow.csv".into())
    );
    assert_eq!(slow["scores"], scratch.json("eval compare real.csv slow.csv")["scores"]);
    assert_eq!(slow["errors"]["speed"], slow["scores"]["speed_wasserstein"]["value"]);
    // No pattern of turns comes twice in these short tracks, so that entropy has no value.
    let scores = slow["scores"].as_object().unwrap().iter();
    for (name, score) in scores.filter(|(name, _)| *name != "turning_sampen") {
        let [low, value, high] =
            ["low", "value", "high"].map(|key| score[key].as_f64().expect(name));
        assert!(
            low <= value && value <= high && score["halves"]["high"].is_number(),
            "{name}: {score}"
        );
    }
    let shares = figures["plots"]["sets"][2]["transitions"].as_array().unwrap().iter();
    assert!(
        (shares.map(|transition| transition["share"].as_f64().unwrap()).sum::<f64>() - 1.0).abs()
            < 1e-9
    );

    let mixed = scratch.json("eval compare real.csv slow.csv later.csv -o mixed.html");
    assert!(mixed["errors"].is_object() && mixed["further"][0]["errors"].is_null());
    assert!(mixed["further"][0]["star_graph"]["score"].as_f64().unwrap() > 0.99);
    assert!(scratch.text("mixed.html").contains("made to start together"));
}

#[test]
fn a_recording_alone_gets_every_figure_and_an_animation() {
    let scratch = Scratch::new();
    scratch.write("real.csv", walkers(1.4, 0.0));
    assert_eq!(scratch.json("eval report real.csv -o report.html --export out")["tracks"], 40);
    for name in [
        "tracks-0",
        "density-map-0",
        "speed-map-0",
        "distribution-speed",
        "fundamental-diagram",
        "star-graph-0",
        "space-time-0",
        "n-t-at-line-1",
    ] {
        let svg = scratch.text(&format!("out/{name}.svg"));
        let root = roxmltree::Document::parse(&svg).unwrap();
        assert_eq!(root.root_element().tag_name().namespace(), Some("http://www.w3.org/2000/svg"));
        assert!(
            svg.contains("real.csv (recorded)") && !svg.contains("NaN") && !svg.contains("var("),
            "{name}"
        );
    }
    scratch.run("eval report real.csv -o film.gif");
    assert_eq!(scratch.bytes("film.gif"), scratch.bytes("out/animation.gif"));
    let bytes = scratch.bytes("film.gif");
    let mut decoder = gif::DecodeOptions::new().read_info(&bytes[..]).unwrap();
    let mut changing = 0;
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        changing += usize::from(
            frame.buffer.iter().filter(|&&pixel| Some(pixel) != frame.transparent).count() > 500,
        );
    }
    assert!(changing > 140, "{changing}");
}

#[test]
fn odd_tracks_give_a_page_without_nonsense() {
    let scratch = Scratch::new();
    let many = |row: &dyn Fn(i32) -> String| (0..300).map(row).collect::<String>();
    let cases = [
        "1,0,0,0\n".to_owned(),
        "1,0,0,0\n1,0.01,0,0\n2,0,1e7,1e7\n".into(),
        many(&|i| format!("{},{},3,3\n", i / 30, i % 30)),
        many(&|i| format!("{i},{i},{},1e-300\n", i % 7)),
        many(&|i| format!("{},{},{},5600000\n", i / 30, 1_700_000_000 + i, 500_000 + i % 30)),
    ];
    scratch.write("floor.wkt", "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0))");
    for (index, rows) in cases.iter().enumerate() {
        scratch.write(&format!("{index}.csv"), format!("id,t,x,y\n{rows}"));
    }
    for index in 0..cases.len() {
        for command in [
            format!("report {index}.csv"),
            format!("compare {index}.csv 0.csv 2.csv 4.csv --floor floor.wkt"),
        ] {
            scratch.run(&format!("eval {command} -o page.html"));
            let page = scratch.text("page.html");
            let shown = page.split("<script").next().unwrap().to_owned()
                + page.rsplit("</script>").next().unwrap();
            assert!(!shown.contains("NaN") && !shown.contains("inf"), "{command}");
        }
        scratch.run(&format!("eval report {index}.csv -o film.gif"));
    }
}

#[test]
fn names_stay_text() {
    let scratch = Scratch::new();
    scratch.write("a&b.csv", "id,t,x,y\n</script><b>,0,0,0\n</script><b>,1,1,0\n");
    scratch.run("eval compare a&b.csv a&b.csv --title <b>bold --zone <b>=0,0,1,1 --line </svg><b>=1,0,1,1 -o report.html --export out");
    let page = scratch.text("report.html");
    assert!(page.matches("</script>").count() == 2 && !page.contains("<b>"));
    assert!(
        page.contains("&lt;/script&gt;")
            && page.contains("a&amp;b.csv #1 (recorded)")
            && page.contains("too short")
    );
    let svg = scratch.text("out/tracks-0.svg");
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .any(|node| node.text() == Some("</svg><b>"))
    );
}

#[test]
fn every_measure_is_a_stage_of_a_pipeline() {
    let scratch = Scratch::new();
    scratch.write("a.csv", walkers(1.4, 0.0));
    let stages = [
        "'eval paths'\ntracks = 'a.csv'\nabsolute-tolerance = 1\noutput = 'paths.csv'",
        "'eval crowd'\ntracks = 'a.csv'\nline = 'mid=5,-5,5,5'\nexport = 'tables'\noutput = 'crowd.json'",
        "'eval diagram'\ntracks = ['a.csv']\ncut-off = 1\noutput = 'diagram.svg'",
        "'eval compare'\nreal = 'a.csv'\nsimulated = ['a.csv', 'a.csv']\nnode-layout = 'random'\noutput = 'both.json'",
        "'eval report'\ntracks = 'a.csv'\nzone = ['a=0,-4,1,4', 'b=8,-4,13,4']\noutput = 'report.html'",
    ];
    scratch.write(
        "study.toml",
        format!(
            "version = 1{}",
            stages.map(|stage| format!("\n[[stage]]\ncommand = {stage}")).concat()
        ),
    );
    let summary = scratch.json("run study.toml -o results");
    assert_eq!(summary["stages"][1]["lines"][0]["forward"], 40);
    assert_eq!(summary["stages"][4]["crowd"]["origins"]["trips"], serde_json::json!([[0, 1, 40]]));
    assert_eq!(scratch.text("results/tables/crossings.csv").lines().count(), 41);
}

//! The first things that someone tries.

use crate::scratch::{Scratch, project};

#[test]
fn the_tutorial_runs_from_top_to_bottom() {
    let (scratch, page) =
        (Scratch::new(), std::fs::read_to_string(project("docs/tutorial.md")).unwrap());
    let blocks = page
        .split("```sh\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().replace("\\\n", ""));
    for block in blocks {
        for line in block.lines() {
            scratch.run(line.strip_prefix("flaneur ").expect("only flaneur's own commands"));
        }
    }
    // The study does what the single commands did.
    assert!(scratch.bytes("changed.parquet") == scratch.bytes("results/changed-1.parquet"));
    assert!(scratch.text("what-if.html").contains("simulated"));
    let rows = scratch.rows("results/sweep.csv");
    let row = rows.iter().find(|row| row["figure"] == "journey.mean" && row["plan"] == "changed");
    assert!(
        row.unwrap()["change_low"].parse::<f64>().unwrap() > 0.0,
        "the stall costs time: {row:?}"
    );

    scratch.write("floor.wkt", "my own floor");
    scratch.refuses("init", "would be lost");
}

#[test]
fn each_shell_gets_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script =
            String::from_utf8(Scratch::new().run(&format!("completions {shell}")).stdout).unwrap();
        assert!(script.contains("build-library") && script.contains("max-offset"), "{shell}");
    }
}

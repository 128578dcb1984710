//! Every command, flag, alias, value and pipeline key is still accepted.

use flaneur::Pipeline;

use super::folder::{Folder, sections};

#[test]
fn every_command_takes_its_flags() {
    let folder = Folder::new();
    // The words before `--help` are parsed, and the command is not run.
    let is_accepted = |words: &str| folder.run(&format!("{words} --help")).status.success();
    assert!(!is_accepted("sim run --no-such-flag") && !is_accepted("sim run --model none-such"));

    let commands = sections(include_str!("flags.txt"));
    assert_eq!(commands.len(), 29);
    let mut refused = Vec::new();
    for (command, flags) in commands {
        let lines = [""].iter().chain(&flags).map(|flag| format!("{command} {flag}"));
        refused.extend(lines.filter(|line| !is_accepted(line)));
    }
    assert!(refused.is_empty(), "these are refused: {refused:#?}");
}

#[test]
fn every_stage_takes_its_keys() {
    let folder = Folder::new();
    // A wrong key in a second stage stops the pipeline before anything runs. The first stage was
    // accepted if the error is about the second.
    let check = |keys: &[&str]| {
        let first = format!("version = 1\n[[stage]]\n{}\n", keys.join("\n"));
        let second = "[[stage]]\ncommand = \"sim verify\"\nno-such-key = 1\n";
        std::fs::write(folder.path("keys.toml"), format!("{first}{second}")).unwrap();
        let error = Pipeline::new(folder.path("keys.toml"), folder.path("out")).run().unwrap_err();
        if error.line() > Some(first.lines().count() as u64) { Ok(()) } else { Err(error) }
    };
    assert!(check(&["command = \"sim verify\"", "no-such-key = 1"]).is_err());
    assert!(check(&["command = \"sim verify\"", "model = \"none-such\""]).is_err());

    let stages = sections(include_str!("keys.txt"));
    assert_eq!(stages.len(), 24);
    let mut refused = Vec::new();
    for (required, keys) in stages {
        for key in keys {
            let name = &key[..=key.find('=').unwrap()];
            // `inputs` is an alias, and a stage cannot have both it and `input`.
            let name = name.replace("inputs", "input");
            let others = required.split("; ").filter(|other| !other.starts_with(&name));
            if let Err(error) = check(&Vec::from_iter(others.chain([key]))) {
                refused.push(format!("{required}; {key}: {error}"));
            }
        }
    }
    assert!(refused.is_empty(), "these are refused: {refused:#?}");
}

#[test]
fn the_exit_status_tells_success_bad_input_and_a_wrong_command_line_apart() {
    let folder = Folder::new();
    for (arguments, status) in [
        ("tracks info tracks.csv", 0),
        ("-h", 0),
        ("help sim run", 0),
        ("tracks info missing.csv", 1),
        ("data fetch eth-ucy", 1),
        ("tracks info", 2),
        ("no-such-command", 2),
    ] {
        assert_eq!(folder.run(arguments).status.code(), Some(status), "{arguments}");
    }
}

#[test]
fn answers_go_to_standard_output() {
    let folder = Folder::new();
    let printed = |arguments| String::from_utf8(folder.run(arguments).stdout).unwrap();
    assert!(printed("--version").starts_with("flaneur ") && printed("-V") == printed("--version"));
    assert!(printed("--json --threads 1 tracks info tracks.csv").starts_with('{'));
    for arguments in [
        "tracks info tracks.csv",
        "sim check floor.wkt",
        "eval paths tracks.csv",
        "completions bash",
        "completions elvish",
        "completions fish",
        "completions powershell",
        "completions zsh",
    ] {
        assert!(!printed(arguments).is_empty(), "{arguments}");
    }
}

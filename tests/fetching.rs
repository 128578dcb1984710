//! `data fetch`, against a server on loopback, and the pipelines of the public recordings.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::Path;

use serde_json::Value;

use crate::real_data::data;
use crate::scratch::{Scratch, output_of};

/// Starts a server and returns its address. For each path that is asked for, `answer` gives the
/// file's bytes, and how many of them to send before the connection is closed.
fn serve(answer: impl Fn(&str) -> (Vec<u8>, usize) + Send + 'static) -> String {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", server.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in server.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
            let (bytes, sent) = answer(&request[0].split(' ').nth(1).unwrap()[1..]);
            let head = format!(
                "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
                bytes.len()
            );
            let _ = stream.write_all(&[head.as_bytes(), &bytes[..sent.min(bytes.len())]].concat());
        }
    });
    address
}

/// Fetches into the scratch folder's `cache`. Returns the figures, or the error that was printed.
fn fetch(scratch: &Scratch, mirror: &str, copy: Option<&Path>) -> Result<Value, String> {
    let mut command = scratch.command(&format!("data fetch eth-ucy --json --mirror {mirror}"));
    command.env_clear().env("FLANEUR_CACHE", "cache").envs(copy.map(|path| ("FLANEUR_DATA", path)));
    let output = output_of(&mut command);
    assert_eq!(output.status.success(), !output.stdout.is_empty());
    serde_json::from_slice(&output.stdout)
        .map_err(|_| String::from_utf8_lossy(&output.stderr).into())
}

#[test]
fn a_wrong_download_and_a_wrong_copy_are_refused() {
    let (scratch, mirror) =
        (Scratch::new(), serve(|_| (b"<html>Please log in".into(), usize::MAX)));
    assert!(
        fetch(&scratch, &mirror, None)
            .unwrap_err()
            .contains("seq_eth/obsmat.txt: this is not the pinned file")
    );
    assert!(!scratch.path("cache").exists());
    assert!(
        fetch(&scratch, &mirror, Some(&scratch.path("")))
            .unwrap_err()
            .contains("FLANEUR_DATA lacks this file")
    );
    assert!(fetch(&scratch, "some/folder", None).unwrap_err().contains("--mirror cannot take"));
}

#[test]
fn a_fetch_that_was_cut_off_goes_on_and_mends_the_cache() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    let [cutting, whole, empty] = [1000, usize::MAX, 0].map(|sent| {
        let data = data.clone();
        serve(move |path| {
            (
                std::fs::read(data.join(path)).unwrap(),
                if path.contains("zara") { sent } else { usize::MAX },
            )
        })
    });
    assert!(
        fetch(&scratch, &cutting, None).unwrap_err().contains("cut off after 1000 of 632141 bytes")
    );
    assert!(!scratch.path("cache/eth-ucy/zara01").exists());
    scratch.write("cache/eth-ucy/seq_eth/obsmat.txt", "damaged");
    let done = fetch(&scratch, &whole, None).unwrap();
    assert!(done["downloaded"] == 3 && done["credit"].as_str().unwrap().contains("ICCV 2009"));
    for name in ["seq_eth", "zara01"].map(|recording| format!("eth-ucy/{recording}/obsmat.txt")) {
        assert!(scratch.bytes(&format!("cache/{name}")) == std::fs::read(data.join(name)).unwrap());
    }
    assert_eq!(fetch(&scratch, &empty, None).unwrap()["downloaded"], 0);
    assert_eq!(fetch(&Scratch::new(), &empty, Some(&data)).unwrap()["downloaded"], 0);
}

/// Runs and checks the study of a public set, and returns its stages. Without `FLANEUR_DATA` it is skipped.
fn studied(set: &str, credit: &str, most_error: f64) -> Option<Vec<Value>> {
    let (_, scratch) = (data()?, Scratch::new());
    scratch.run(&format!("init --data {set}"));
    let summary = scratch.json("run study.toml -o results");
    assert!(summary["notes"][0].as_str().unwrap().contains(credit));
    assert!(scratch.text("results/manifest.json").contains(&format!("\"{{data}}/{set}/")));
    let stages = summary["stages"].as_array().unwrap().clone();
    let (run, score) = (
        stages.iter().rfind(|stage| stage["command"] == "sim run").unwrap(),
        stages.last().unwrap(),
    );
    assert!(
        run["ending"] == "all_arrived" && score["simulated"]["through_walls"].as_u64() <= Some(0)
    );
    assert!(score["errors"]["path"].as_f64().unwrap() < most_error, "{}", score["errors"]);
    Some(stages)
}

#[test]
fn the_streets_are_learned_and_replayed() {
    studied("eth-ucy", "Lerner", 1.1).iter().for_each(|stages| assert_eq!(stages.len(), 17));
}

#[test]
fn the_corridors_are_learned_and_replayed() {
    studied("juelich", "HERMES", 0.8).iter().for_each(|stages| assert_eq!(stages.len(), 20));
}

#[test]
fn the_square_is_merged_learned_and_replayed() {
    studied("wildtrack", "Chavdarova", 1.4)
        .iter()
        .for_each(|stages| assert!(stages[1]["idf1"].as_f64().unwrap() > 0.95));
}

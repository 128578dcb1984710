//! A scratch folder to run the binary in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub struct Scratch(tempfile::TempDir);

/// A file of the repository.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `floor.wkt`, `arrivals.csv`, and the `tracks.parquet`, `samples.parquet` and `library`
    /// of forty Reynolds agents who pass a wall.
    pub fn taught() -> Self {
        let scratch = Self::new();
        scratch.write("floor.wkt", "POLYGON ((0 -5, 16 -5, 16 5, 0 5, 0 -5), (8 -1.5, 8.2 -1.5, 8.2 1.5, 8 1.5, 8 -1.5))\n");
        let rows: String = (0..40)
            .map(|i| format!("{i},{},1,0,{},0,15,0\n", 4 * i, 1.1 + 0.01 * f64::from(i)))
            .collect();
        scratch.write("arrivals.csv", format!("id,t,x,y,vx,vy,goal_x,goal_y\n{rows}"));
        scratch.json(
            "sim run --model reynolds --floor floor.wkt --arrivals arrivals.csv -o tracks.parquet",
        );
        scratch.json("tracks featurize tracks.parquet --floor floor.wkt -o samples.parquet");
        scratch.json("learn build-library samples.parquet -o library");
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn copy(&self, from: impl AsRef<Path>, name: &str) {
        self.write(name, std::fs::read(from).unwrap());
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// The points of each track of a CSV file that the binary wrote.
    pub fn tracks(&self, name: &str) -> BTreeMap<String, Vec<[f64; 3]>> {
        let mut tracks = BTreeMap::<_, Vec<_>>::new();
        for line in self.text(name).lines().skip(1) {
            let fields: Vec<_> = line.split(',').collect();
            tracks
                .entry(fields[0].to_owned())
                .or_default()
                .push([1, 2, 3].map(|i| fields[i].parse().unwrap()));
        }
        tracks
    }

    /// The rows of a CSV file without quotes, each by its column names.
    pub fn rows(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        let text = self.text(name);
        let mut lines = text.lines().map(|line| line.split(',').map(String::from));
        let header: Vec<_> = lines.next().unwrap().collect();
        lines.map(|fields| header.iter().cloned().zip(fields).collect()).collect()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flaneur"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    /// Runs a command that must succeed.
    pub fn run(&self, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments}\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }

    /// Runs a command that must fail with `message` and a remedy, and must change no file.
    pub fn refuses(&self, arguments: &str, message: &str) {
        let before = self.contents();
        let output = self.command(arguments).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{arguments}\n{said}");
        assert!(said.starts_with("error: ") && said.contains("\n  help: "), "{arguments}\n{said}");
        assert!(said.contains(message), "{arguments}\n{said}\nshould say: {message}");
        assert!(self.contents() == before, "{arguments} changed a file");
    }

    fn contents(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), std::fs::read(path).ok())).collect()
    }
}

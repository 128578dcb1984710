//! A temporary folder to run the binary in, and the reader of the lists.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// Makes a folder with copies of the stored files and of `inputs/`.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for source in ["tests/fixtures/v1", "tests/frozen/v1/inputs"] {
            for entry in in_repository(source).read_dir().unwrap().map(Result::unwrap) {
                fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
            }
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// Runs the binary. `FLANEUR_DATA` names this folder, so that nothing is ever downloaded.
    pub fn run(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flaneur"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env("FLANEUR_DATA", self.0.path()).output().unwrap()
    }

    /// Runs a command that must succeed, and returns what it prints with `--json`.
    pub fn figures(&self, arguments: &str) -> Value {
        let output = self.run(&format!("{arguments} --json"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{arguments}\n{message}");
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Splits a list into its headings, each with the indented lines under it.
pub fn sections(list: &str) -> Vec<(&str, Vec<&str>)> {
    let mut sections: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in list.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match line.strip_prefix("  ") {
            Some(indented) => sections.last_mut().unwrap().1.push(indented),
            None => sections.push((line, Vec::new())),
        }
    }
    sections
}

//! A scratch folder to run the binary in.
//!
//! It also fails a test if the binary leaves the mark of a parameter, such as `<<fps>>`, in anything
//! that it prints or in any text file that it writes. Every mark must be spelled as a flag.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use flaneur_base::Spelling;
use serde_json::Value;

pub struct Scratch(tempfile::TempDir);

/// A file of the repository.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Runs a command, which may succeed or fail, and checks what it prints for marks.
pub fn output_of(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    for printed in [&output.stdout, &output.stderr] {
        assert_no_mark(&String::from_utf8_lossy(printed), &format!("{command:?}"));
    }
    output
}

fn assert_no_mark(text: &str, origin: &str) {
    let unescaped = text.replace("&lt;&lt;", "<<").replace("&gt;&gt;", ">>");
    for line in unescaped.lines().filter(|line| line.contains("<<")) {
        assert!(Spelling::Flag.apply(line) == line, "{origin} has an unspelled parameter: {line}");
    }
}

fn assert_no_mark_in_files(folder: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let (path, file_type) = (entry.path(), entry.file_type().unwrap());
        if file_type.is_dir() {
            assert_no_mark_in_files(&path);
        } else if file_type.is_file() {
            let text = std::fs::read_to_string(&path).unwrap_or_default();
            assert_no_mark(&text, &path.display().to_string());
        }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert_no_mark_in_files(self.0.path());
        }
    }
}

pub fn number(figure: &Value) -> f64 {
    figure.as_f64().unwrap_or_else(|| panic!("{figure}"))
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with `floor.wkt` and `arrivals.csv`, and with the `tracks.parquet`, `samples.parquet`
    /// and `library` of forty Reynolds agents who walk around a wall.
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

    /// The `[t, x, y]` of each row of a CSV file that the binary wrote, by the id of its track.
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

    /// The rows of a CSV file that has no quoted fields. Each row maps column names to fields.
    pub fn rows(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        let text = self.text(name);
        let mut lines = text.lines().map(|line| line.split(',').map(String::from));
        let header: Vec<_> = lines.next().unwrap().collect();
        lines.map(|fields| header.iter().cloned().zip(fields).collect()).collect()
    }

    /// The binary with these arguments, not yet run. Run it with [`output_of`].
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flaneur"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    /// Runs a command that must succeed.
    pub fn run(&self, arguments: &str) -> Output {
        let output = output_of(&mut self.command(arguments));
        assert!(
            output.status.success(),
            "{arguments}\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
    }

    /// Runs a command that must succeed, and returns its summary.
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }

    /// Runs a command that must fail with `message` and a remedy, and must change no file.
    pub fn refuses(&self, arguments: &str, message: &str) {
        let before = self.contents();
        let output = output_of(&mut self.command(arguments));
        let printed = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{arguments}\n{printed}");
        assert!(
            printed.starts_with("error: ") && printed.contains("\n  help: "),
            "{arguments}\n{printed}"
        );
        assert!(printed.contains(message), "{arguments}\n{printed}\nshould say: {message}");
        assert!(self.contents() == before, "{arguments} changed a file");
    }

    fn contents(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let paths = self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (path.clone(), std::fs::read(path).ok())).collect()
    }
}

#[test]
#[should_panic(expected = "unspelled parameter")]
fn a_mark_that_is_left_in_a_page_fails_the_test() {
    Scratch::new().write("page.html", "<li>give &lt;&lt;unit mm&gt;&gt;</li>");
}

//! Bad input gets a clear error, and every earlier file stays as it was.

use crate::scratch::Scratch;

const HEADER: &str = "id,t,x,y,vx,vy,goal_x,goal_y";

/// A folder with a library and its inputs, and with an earlier version of each output.
fn scratch() -> Scratch {
    let scratch = Scratch::taught();
    for name in ["out.csv", "out.parquet", "out.html", "out"] {
        scratch.write(name, "earlier");
    }
    scratch
}

#[test]
fn every_input_refuses_a_missing_empty_cut_off_or_wrong_file() {
    let scratch = scratch();
    std::fs::create_dir(scratch.path("empty")).unwrap();
    let files = ["tracks.parquet", "samples.parquet", "library", "floor.wkt", "arrivals.csv"];
    for (command, good) in [
        ("tracks ingest BAD -o out.csv", "tracks.parquet"),
        ("tracks info BAD", "tracks.parquet"),
        ("tracks featurize BAD -o out.parquet", "tracks.parquet"),
        ("tracks featurize tracks.parquet --floor BAD -o out.parquet", "floor.wkt"),
        ("learn build-library samples.parquet BAD -o out", "samples.parquet"),
        ("sim run --library BAD --arrivals arrivals.csv -o out.csv", "library"),
        ("sim run --library library --arrivals BAD -o out.csv", "arrivals.csv"),
        ("sim run --library library --replay BAD -o out.csv", "tracks.parquet"),
        ("eval compare tracks.parquet BAD -o out.html", "tracks.parquet"),
        ("eval report BAD -o out.html", "tracks.parquet"),
        ("eval paths BAD -o out.csv", "tracks.parquet"),
        ("eval crowd tracks.parquet --floor BAD --export out", "floor.wkt"),
        ("eval tracking BAD tracks.parquet", "tracks.parquet"),
        ("sim cameras BAD -o out.csv", "tracks.parquet"),
    ] {
        let with = |name: &str| command.replace("BAD", name);
        scratch.refuses(&with("missing"), "missing: no such file");
        scratch.refuses(&with("empty"), "folder");
        scratch.write("bad", "");
        scratch.refuses(&with("bad"), "bad: the file is empty");
        let whole = scratch.bytes(good);
        scratch.write("bad", &whole[..whole.len() - 9]);
        scratch.refuses(&with("bad"), "cut off");
        // Arrivals have the columns of tracks, so they are not the wrong kind for those.
        let is_wrong =
            |name: &&str| *name != good && (good, *name) != ("tracks.parquet", "arrivals.csv");
        for wrong in files.into_iter().filter(is_wrong) {
            scratch.refuses(&with(wrong), &format!("error: {wrong}"));
        }
    }
}

#[test]
fn a_damaged_library() {
    let scratch = scratch();
    let mut bytes = scratch.bytes("library");
    bytes[50_000] ^= 0x10;
    scratch.write("library", bytes);
    scratch.refuses(
        "sim run --library library --arrivals arrivals.csv -o out.csv",
        "library: the library is damaged",
    );
}

#[test]
fn bad_arrivals_are_refused_by_line_and_name() {
    let scratch = scratch();
    scratch.write(
        "islands.wkt",
        "MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4, 0 0)), ((5 0, 9 0, 9 4, 5 4, 5 0)))",
    );
    for (row, message) in [
        ("7,0,2,2,1,0,NaN,2", "`goal_x` is `NaN`"),
        ("7,0,2,2,1,0,7,2", "person 7: the goal (7.00, 2.00) cannot be reached from (2.00, 2.00)"),
        ("7,0,2,2,1,0,2,30", "person 7: the goal (2.00, 30.00) is more than 0.3 m off the floor"),
        ("7,0,-2,2,1,0,2,2", "person 7: the start (-2.00, 2.00)"),
        ("7,0,2,2,130,0,3,3", "person 7: the entry speed is 130.0 m/s"),
        ("1,0,2,2,1,0,3,3", "person 1: the id is used twice"),
    ] {
        scratch.write("bad.csv", format!("{HEADER}\n1,0,1,1,1,0,3,3\n{row}\n"));
        let command = "sim run --library library --floor islands.wkt --arrivals bad.csv -o out.csv";
        scratch.refuses(command, &format!("bad.csv, line 3: {message}"));
    }
    scratch.write("bad.csv", format!("{HEADER},gait\n1,0,1,1,1,0,3,3,ride\n"));
    scratch.refuses(
        "sim run --library library --arrivals bad.csv -o out.csv",
        "no gait `ride`, only `walk`",
    );
    scratch.write("bad.csv", format!("{HEADER}\n"));
    scratch
        .refuses("sim run --library library --arrivals bad.csv -o out.csv", "there are 0 arrivals");
}

#[test]
fn bad_options_and_outputs() {
    let scratch = scratch();
    scratch.write("nan.csv", "id,t,x,y\n1,0,0,0\n1,1,nan,0\n");
    scratch.write("short.csv", "id,t,x,y\n1,0,0,0\n1,0.1,0.1,0\n");
    for (command, message) in [
        ("tracks ingest nan.csv -o out.parquet", "nan.csv, line 3: `x` is `nan`"),
        ("tracks ingest tracks.parquet -o out.html", "end the name in .parquet or .csv"),
        ("tracks ingest tracks.parquet -o nowhere/out.csv", "its folder does not exist"),
        ("tracks ingest tracks.parquet -o ./tracks.parquet", "both an input and the output"),
        ("tracks ingest short.csv --fps 0 -o out.csv", "--fps is 0"),
        ("tracks featurize short.csv -o out.parquet", "no track gives a sample"),
        ("tracks featurize tracks.parquet --step NaN -o out.parquet", "--step is NaN"),
        ("learn build-library samples.parquet -o out.parquet", "a library is not a .parquet file"),
        ("sim run --arrivals arrivals.csv -o out.csv", "has no library"),
        ("sim run --model reynolds -o out.csv", "or --arrivals, or --replay"),
        (
            "sim run --model reynolds --preset paper --arrivals arrivals.csv -o out.csv",
            "learned model alone",
        ),
        (
            "sim run --model reynolds --arrivals arrivals.csv --duration 0 -o out.csv",
            "--duration is 0",
        ),
        ("sim run --model reynolds --replay short.csv -o out.csv", "nobody to replay"),
    ] {
        scratch.refuses(command, message);
    }
}

use flaneur_base::{Result, Vec2};
use flaneur_formats::{Hints, Loaded, Unit, read_tracks, write_tracks};
use flaneur_tracks::{Id, Source, Track, Tracks};
use rand::{RngExt, SeedableRng};

const CLEAN: &str = "id,t,x,y\n1,0,0.5,2\n1,0.5,1,2.25\n2,0.5,-3,0\n";

fn read_with(content: impl AsRef<[u8]>, fps: Option<f64>, unit: Option<Unit>) -> Result<Loaded> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    read_tracks(file.path(), Hints::new(fps, unit)?)
}

fn read(content: impl AsRef<[u8]>) -> Result<Loaded> {
    read_with(content, None, None)
}

fn clean() -> Tracks {
    let tracks = vec![
        Track::new(Id::Number(1), [(0.0, Vec2::new(0.5, 2.0)), (0.5, Vec2::new(1.0, 2.25))]),
        Track::new(Id::Number(2), [(0.5, Vec2::new(-3.0, 0.0))]),
    ];
    Tracks { tracks, gaits: Vec::new(), source: Source::Recorded }
}

fn written(table: &Tracks, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    write_tracks(&folder.path().join(name), table).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn csv_as_people_save_it() {
    for text in [
        CLEAN,
        &CLEAN.replace('\n', "\r\n"),
        &CLEAN.replace('\n', "\r"),
        &CLEAN.replace(',', "\t"),
        &CLEAN.replace(',', ";").replace('.', ","),
        &format!("\u{feff}Export of Monday, hall 2, east\n\n{CLEAN},,,\n\n# end\n"),
        "\"Y\", Track ID ,Time (s),X,\n0,2.0,0.5,-3,\n2.25,1.0,0.5,1,\n2,1.0,0,0.5,\n",
        "id,t/ms,x/mm,y/mm\n1,0,500,2000\n1,500,1000,2250\n2,500,-3000,0\n",
    ] {
        assert_eq!(read(text).unwrap().tracks, clean(), "{text}");
    }
}

#[test]
fn frames_juelich_and_obsmat() {
    let cm = Some(Unit::Centimetres);
    let rows = "1 0 50 200 176\n1 8 100 225 176\n2 8 -300 0 180\n";
    let obsmat = " 0.0e+00 1.0e+00 0.5 0 2 9 0 9\r\n 8.0e+00 1.0e+00 1 0 2.25 9 0 9\r\n 8.0e+00 2.0e+00 -3 0 0 9 0 9\r\n";
    for (text, fps, unit, format) in [
        ("frame,id,x,y\n0,1,50,200\n8,1,100,225\n8,2,-300,0\n", Some(16.0), cm, "CSV"),
        (rows, Some(16.0), cm, "Jülich text"),
        (
            &format!("# in mall, x in m\n# framerate: 16 fps\n# id frame x/cm y/cm z/cm\n{rows}"),
            None,
            None,
            "Jülich text",
        ),
        (obsmat, Some(16.0), None, "ETH/UCY obsmat"),
    ] {
        let loaded = read_with(text, fps, unit).unwrap();
        assert_eq!((loaded.tracks, loaded.format), (clean(), format), "{text}");
    }
}

#[test]
fn what_is_left_out_is_said() {
    let loaded =
        read("id,t,x,y,height\n-1,0,9,9,1\n,0,9,9,1\n1,0,0.5,2,1\n1,0.5,1,2.25,1\n2,0.5,-3,0,1\n")
            .unwrap();
    assert_eq!(loaded.tracks, clean());
    assert_eq!(
        loaded.notes,
        ["columns not used: `height`", "skipped 2 rows whose id is -1 or empty"]
    );
}

#[test]
fn faults_are_named_with_their_line() {
    let steady: String = (0..9).map(|i| format!("1,{i},{i}.125,1.125\n")).collect();
    for (text, line, cause, remedy) in [
        ("id,t,x,y\r\n1,0,0,0\r\n\r\n1,1,NaN,0\r\n", Some(4), "`x` is `NaN`", "remove the row"),
        ("id,t,x,y\n1,0,,0\n", Some(2), "`x` is empty", "fill it in"),
        ("id,t,x,y\n1,0,0,0\n1,1,0", Some(3), "cut off", "again"),
        (&format!("id,t,x,y\n{steady}1,9,9.125,1.1"), Some(11), "cut off", "again"),
        ("id,t,x,y\n1,0,0,5,0,5\n", Some(2), "6 fields in place of 4", "separator"),
        ("id;t;x;y\n1;0;0,5;0\n1;1;1.500;0\n", Some(3), "another decimal mark", "thousands"),
        (
            "id,left,top,x,y\n1,0,0,0,0\n",
            Some(1),
            "no column `t`; the columns are `id`, `left`",
            "frame",
        ),
        ("id,t,x,X,y\n1,0,0,0,0\n", Some(1), "same name", "rename"),
        ("id,frame,x,y\n1,0,0,0\n", Some(1), "no frame rate", "--fps"),
        ("id,t,x,y\n1,1700000000000,0,0\n", Some(2), "the time is", "t/ms"),
        ("camera,id,t,x,y\na,1,0,0,0\nb,1,1,0,0\n", Some(3), "cannot merge", "one camera"),
        ("id,t,x,y\n1,0,0,0\n1,1,130,0\n", None, "130 m/s", "--unit cm"),
        ("id,t,x,y\n-1,0,0,0\n", None, "skipped 1 row", "ids"),
        ("id,t,x,y\n1,0,0,0\nTotal,0,0,0\n", Some(3), "totals", "remove"),
        ("id,t,x,y\n", None, "no rows", "position"),
        (" \n\n", None, "empty", "wrote it"),
        ("1 0 50 200 176\n", None, "no frame rate and no unit", "--fps 16 --unit cm"),
        ("POLYGON ((0 0, 1 0, 1 1, 0 0))\n", Some(1), "no known format", "CSV"),
        ("PAR1 and no more", None, "cut off", "again"),
    ] {
        let error = read(text).unwrap_err();
        let is_right = error.cause().contains(cause) && error.remedy().contains(remedy);
        assert!(is_right && error.line() == line && error.file().is_some(), "{text}\n{error}");
    }
}

#[test]
fn a_flag_cannot_overrule_the_file() {
    let error = read_with("id,t,x/mm,y/mm\n1,0,0,0\n", None, Some(Unit::Centimetres)).unwrap_err();
    assert_eq!(error.cause(), "--unit says cm, but the file says mm");
    assert!(read_with(CLEAN, Some(25.0), None).unwrap_err().cause().contains("holds times"));
}

#[test]
fn both_outputs_read_back_whole_and_text_stays_text() {
    let names = ["#1", "'=quoted", "007", "=cmd|' /C calc'!A0", "a,\"b\"\nc"];
    let track = |(i, name): (usize, &&str)| {
        let rows = [
            (1.7e9 + 0.001, Vec2::new(0.1 + 0.2, 5.6e6)),
            (1.7e9 + 1.0, Vec2::new(1.0 / 3.0, 5.6e6)),
        ];
        Track { gaits: vec![0, i as u8 % 2], ..Track::new(Id::parse(name), rows) }
    };
    let tracks = names.iter().enumerate().map(track).collect();
    let table =
        Tracks { tracks, gaits: vec!["walk".into(), "@run".into()], source: Source::Simulated };
    for name in ["a.csv", "a.PARQUET"] {
        let loaded = read(written(&table, name)).unwrap();
        assert_eq!((&loaded.tracks, loaded.notes), (&table, vec![]));
    }
    let csv = String::from_utf8(written(&table, "a.csv")).unwrap();
    assert!(csv.contains("\n'=cmd") && csv.contains(",'@run,simulated\n"), "{csv}");
}

#[test]
fn no_mutated_file_panics() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let juelich = "# framerate: 16\n# id frame x/cm y/cm\n1 0 50 200\n1 8 100 225\n";
    for whole in [written(&clean(), "a.parquet"), CLEAN.into(), juelich.into()] {
        let mut refused = 0;
        for _ in 0..1000 {
            let mut bytes = whole.clone();
            for _ in 0..rng.random_range(1..4) {
                let at = rng.random_range(0..bytes.len());
                match rng.random_range(0..8) {
                    0 => bytes.truncate(at + 1),
                    1 => bytes.insert(at, b"\",\n\r-e#"[at % 7]),
                    _ => bytes[at] = rng.random(),
                }
            }
            match read(&bytes) {
                Ok(loaded) => assert!(loaded.summary.x.iter().all(|x| x.is_finite())),
                Err(_) => refused += 1,
            }
        }
        assert!((100..1000).contains(&refused), "{refused}");
    }
}

use flaneur_tracks::Label;

use crate::*;

#[test]
fn tables_read_back_whole_and_text_stays_text() {
    let names = ["#1", "'=quoted", "007", "=cmd|' /C calc'!A0", "a,\"b\"\nc"];
    let track = |(i, name): (usize, &&str)| {
        let rows = [
            (1.7e9 + 0.001, Vec2::new(0.1 + 0.2, 5.6e6)),
            (1.7e9 + 1.0, Vec2::new(1.0 / 3.0, 5.6e6)),
        ];
        Track { labels: vec![0, i as u8 % 2], ..Track::new(Id::parse(name), rows) }
    };
    let tracks = names.iter().enumerate().map(track).collect();
    let running = Label { gait: "@run".into(), state: "a, b".into(), kind: "guard".into() };
    let whole =
        Tracks { tracks, labels: vec![Label::gait("walk"), running], source: Source::Simulated };
    for name in ["a.csv", "a.PARQUET"] {
        let loaded = read(written(&whole, name)).unwrap();
        assert_eq!((loaded.notes.len(), &table(loaded)), (0, &whole));
    }
    let csv = String::from_utf8(written(&whole, "a.csv")).unwrap();
    assert!(csv.contains("\n'=cmd") && csv.contains(",'@run,\"a, b\",guard,simulated\n"), "{csv}");
}

#[test]
fn every_format_keeps_positions_and_says_what_is_simulated() {
    let walk = |id: i32| {
        Track::new(
            Id::Number(id.into()),
            (0..25).map(|i| (f64::from(id + i) / 2.5, Vec2::new(f64::from(i) / 3.0, id.into()))),
        )
    };
    for source in [Source::Recorded, Source::Simulated] {
        let whole = Tracks { tracks: vec![walk(0), walk(7)], labels: Vec::new(), source };
        for extension in flaneur_formats::track_extensions() {
            assert_eq!(
                table(read(written(&whole, format!("a.{extension}"))).unwrap()),
                whole,
                "{extension}"
            );
        }
    }
}

#[test]
fn pedpy_gets_its_header_whole_ids_and_modest_frames() {
    let mut tracks = clean_from(MONDAY);
    tracks[1].id = Id::parse("visitor");
    assert_eq!(
        String::from_utf8(written(&Tracks { tracks, ..clean() }, "a.txt")).unwrap(),
        "# framerate: 2 fps\n# id frame x/m y/m\n1\t0\t0.5\t2.0\n1\t1\t1.0\t2.25\n2\t1\t-3.0\t0.0\n"
    );
}

#[test]
fn jupedsim_gets_a_geometry_for_every_frame() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, written(&clean(), "a.sqlite")).unwrap();
    let query = "SELECT count(*), wkt, (SELECT value FROM metadata WHERE key = 'version') FROM frame_data JOIN geometry ON hash = geometry_hash";
    let found = rusqlite::Connection::open(&file)
        .unwrap()
        .query_row(query, [], |row| <(i64, String, String)>::try_from(row));
    assert_eq!(
        found.unwrap(),
        (2, "POLYGON((-4 -1,2 -1,2 3.25,-4 3.25,-4 -1))".into(), "2".into())
    );
}

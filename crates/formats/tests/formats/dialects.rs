//! The same three rows in every format.

use crate::*;

const JUELICH: &str = "1 0 50 200 176\n1 8 100 225 176\n2 8 -300 0 180\n";

/// Each format's name, hints and text.
pub const SAMPLES: [(&str, &str, &str); 17] = [
    ("Jülich text", "fps=16 unit=cm", JUELICH),
    ("Jülich text", "fps=16 unit=m", "1;0;0,5;2\n1;8;1;2,25\n2;8;-3;0\n"),
    (
        "Jülich text",
        "",
        "# in mall, x in m\n# framerate: 16 fps\n# id frame x/cm y/cm z/cm\n1 0 50 200 176\n1 8 100 225 176\n2 8 -300 0 180\n",
    ),
    (
        "ETH/UCY obsmat",
        "fps=16",
        " 0.0e+00 1.0e+00 0.5 0 2 9 0 9\r\n 8.0e+00 1.0e+00 1 0 2.25 9 0 9\r\n 8.0e+00 2.0e+00 -3 0 0 9 0 9\r\n",
    ),
    ("TrajNet", "fps=20", "0\t1.0\t0.5\t2\n10\t1.0\t1\t2.25\n10\t2.0\t-3\t0\n20\t2.0\t?\t?\n"),
    (
        "TrajNet++",
        "",
        "{\"scene\": {\"id\": 0, \"p\": 1, \"s\": 0, \"e\": 10, \"fps\": 2}}\n{\"track\": {\"f\": 0, \"p\": 1, \"x\": 0.5, \"y\": 2}}\n{\"track\": {\"f\": 10, \"p\": 1, \"x\": 1, \"y\": 2.25}}\n{\"track\": {\"f\": 10, \"p\": 2, \"x\": -3, \"y\": 0}}\n",
    ),
    (
        "MOTChallenge",
        "fps=2 scale=0.25",
        "0,1,0,0,4,8,-1,-1,-1,-1\n1,1,3,7,2,2,-1,-1,-1,-1\n1,2,-13,-6,2,6,-1,-1,-1,-1\n1,-1,5,5,5,5,-1,-1,-1,-1\n",
    ),
    (
        "MOTChallenge",
        "fps=2",
        "0,1,9,9,9,9,1,0.5,2,0\n1,1,9,9,9,9,1,1,2.25,0\n1,2,9,9,9,9,1,-3,0,0\n",
    ),
    (
        "MOTChallenge",
        "fps=2 scale=0.25 class=1",
        "0,1,0,0,4,8,1,1,1\n1,1,3,7,2,2,1,1,0.5\n1,2,-13,-6,2,6,1,1,1\n1,3,5,5,5,5,0,1,1\n1,4,5,5,5,5,1,7,1\n",
    ),
    (
        "supervision CSV",
        "fps=2 scale=0.25",
        "x_min,y_min,x_max,y_max,class_id,confidence,tracker_id,class_name,frame_index\n0,0,4,8,0,0.9,1,person,0\n5,5,6,6,0,0.3,person,0\n3,0,5,9,0,0.9,1,person,1\n-13,-5,-11,0,0,0.8,2,person,1\n",
    ),
    (
        "Stanford Drone",
        "scale=0.25",
        "1 0 6 4 10 0 0 0 0 \"Pedestrian\"\n1 3 8 5 10 15 0 1 1 \"Pedestrian\"\n2 -13 -1 -11 1 15 0 0 0 \"Biker\"\n2 0 0 1 1 16 1 0 1 \"Biker\"\n",
    ),
    (
        "UCY splines",
        "fps=16 scale=0.25",
        "2 - the number of splines\r\n2 - Num of control points\r\n2.0 8.0 0 -90.0 - (2D point, m_id)\r\n4.0 9.0 8 0.0 - (2D point, m_id)\r\n1 - Num of control points\r\n-12.0 0.0 8 0.0 - (2D point, m_id)\r\n",
    ),
    (
        "Edinburgh",
        "fps=2 scale=0.25",
        "% Total number of trajectories in file are  2 \n\nProperties.R1=[2 0 1];\n TRACK.R1=[[2 8 0];[4 9 1]];\nProperties.R2=[1 1 1];\n TRACK.R2=[[-12 0 1]];\n",
    ),
    (
        "ATC",
        "",
        "1711375200,1,500,2000,1700,900,0.5,0.5\n1711375200.5,1,1000,2250,1700,900,0.5,0.5\n1711375200.5,2,-3000,0,1700,0,-3.1,0.5\n",
    ),
    (
        "Vadere",
        "",
        "#IDXCOL=2,DATACOL=6,SEP=' '\npedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1 targetId-PID2\n1 0 0.5 0.5 2 1 2.25 8\n2 0.5 0.5 -3 0 -3 0 8\n",
    ),
    (
        "Pathfinder",
        "",
        "\"t\",\"id\",\"name\",\"active\",\"x\",\"y\",\"z\",\"v\",\"distance\"\n\"s\",\"\",\"\",\"\",\"m\",\"m\",\"m\",\"m/s\",\"m\"\n0,1,\"a\",1,0.5,2,0,0,0\n0,2,\"b\",0,-3,0,0,0,0\n0.5,1,\"a\",1,1,2.25,0,1,1\n0.5,2,\"b\",1,-3,0,0,0,0\n",
    ),
    ("crowd:it", "", "time,pedID,posX,posY\r\n0.00,1,0.5,2\r\n0.50,1,1,2.25\r\n0.50,2,-3,0\r\n"),
];

pub const GPX: &str = r#"<?xml version="1.0"?>
<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="1" lon="1"/><trk><trkseg/><trkseg>
<trkpt lat="50.9" lon="6.4"><time>2024-03-25T14:00:00Z</time></trkpt>
<trkpt lat="50.90005" lon="6.4"/>
<trkpt lat="50.9001" lon="6.4"><time>2024-03-25T14:00:10Z</time></trkpt>
</trkseg></trk></gpx>
"#;

pub const WILDTRACK: &str = r#"[{"personID": 7, "positionID": 192140, "views": [
    {"viewNum": 0, "xmin": 0, "ymin": 0, "xmax": 4, "ymax": 8},
    {"viewNum": 1, "xmin": -1, "ymin": -1, "xmax": -1, "ymax": -1}]}]"#;

#[test]
fn each_is_told_from_its_content() {
    for (format, words, text) in SAMPLES {
        let loaded = read_with(text, &hints(words)).unwrap_or_else(|e| panic!("{text}\n{e}"));
        assert_eq!(loaded.format, format, "{text}");
        let mut table = table(loaded);
        let is_simulator = ["Vadere", "Pathfinder", "crowd:it"].contains(&format);
        assert_eq!(table.source == Source::Simulated, is_simulator, "{format}");
        assert_eq!(
            table.labels == ["pedestrian", "biker"].map(flaneur_tracks::Label::gait),
            format == "Stanford Drone"
        );
        table.tracks.iter_mut().for_each(|track| track.labels.clear());
        assert_eq!(table.tracks, clean_from(if format == "ATC" { MONDAY } else { 0.0 }), "{text}");
    }
}

#[test]
fn splines_get_a_row_every_ten_frames() {
    let table = table(read_with("1\n2\n0 0 5 0\n50 0 30 0\n", &hints("scale=0.02")).unwrap());
    assert_eq!(table.tracks[0].times, [0.2, 0.4, 0.8, 1.2]);
    assert_eq!(table.tracks[0].points[2], Vec2::new(0.6, 0.0));
}

#[test]
fn degrees_become_metres() {
    let log = "time,Latitude,Longitude\n2024-03-25T13:59:59Z,0,0\n2024-03-25T14:00:00Z,50.9,6.4\n2024-03-25T14:00:10Z,50.9001,6.4\n";
    for text in [GPX, log] {
        let loaded = read(text).unwrap();
        assert_eq!((loaded.zone.unwrap().epsg(), loaded.ledger.rows_read), (32_632, 3));
        let track = &table(loaded).tracks[0];
        assert_eq!(track.times, [MONDAY, MONDAY + 10.0]);
        assert!((track.points[0].distance(track.points[1]) - 11.12).abs() < 0.01);
    }
}

#[test]
fn files_are_cameras_or_logs_or_frames() {
    let folder = |files: &[(&str, &str)], words| {
        let folder = tempfile::tempdir().unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let loaded = read_tracks(&[folder.path()], &hints(words)).unwrap();
        (loaded.has_cameras, table(loaded).tracks)
    };
    let ids = |tracks: &[Track]| {
        tracks.iter().map(|track| track.id.to_string()).collect::<Vec<_>>().join(" ")
    };
    let (has_cameras, tracks) =
        folder(&[("door.csv", CLEAN), ("hall.csv", CLEAN), ("README", "x"), ("a.wkt", "x")], "");
    assert_eq!((has_cameras, ids(&tracks).as_str()), (true, "door:1 door:2 hall:1 hall:2"));
    let (has_cameras, tracks) = folder(&[("a.gpx", GPX), ("b.gpx", GPX)], "");
    assert_eq!((has_cameras, ids(&tracks).as_str()), (false, "a b"));
    for (words, is_by_view, place) in [("", false, [0.5, 1.0]), ("scale=0.25", true, [0.5, 2.0])] {
        let found =
            folder(&[("000.json", WILDTRACK), ("005.json", WILDTRACK), ("010.json", "[]")], words);
        assert_eq!(
            found,
            (is_by_view, vec![Track::new(Id::Number(7), [0.0, 0.5].map(|t| (t, place.into())))])
        );
    }
}

#[test]
fn jupedsim_in_each_version() {
    for (version, more) in [(1, ", ori_x, ori_y"), (2, ", ori_x, ori_y"), (3, ""), (4, "")] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let script = format!(
            "CREATE TABLE metadata (key, value); INSERT INTO metadata VALUES ('version', '{version}'), ('fps', '16.0');
             CREATE TABLE trajectory_data (frame, id, pos_x, pos_y{more});
             INSERT INTO trajectory_data (frame, id, pos_x, pos_y) VALUES (0, 1, 0.5, 2), (8, 1, 1, 2.25), (8, 2, -3, 0);"
        );
        rusqlite::Connection::open(&file).unwrap().execute_batch(&script).unwrap();
        let found = read_tracks(&[file.path()], &Hints::default()).map(table).ok();
        assert_eq!(found, (version < 4).then(|| Tracks { source: Source::Simulated, ..clean() }));
    }
}

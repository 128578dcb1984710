//! One table, however people save it.

use crate::*;

#[test]
fn separators_titles_names_and_units() {
    for text in [
        CLEAN,
        &CLEAN.replace('\n', "\r\n"),
        &CLEAN.replace('\n', "\r"),
        &CLEAN.replace(',', "\t"),
        &CLEAN.replace(',', "   "),
        &CLEAN.replace(',', " | "),
        &CLEAN.replace(',', ";").replace('.', ","),
        &format!("sep=,\n# {CLEAN}"),
        &format!("\u{feff}Export of Monday, hall 2, east\n\n{CLEAN},,,\n\n# end\n"),
        &format!("Tracks by id and time\n{}", CLEAN.replace("2,0.5", "id,t,x,y\n2,0.5")),
        "\"Y\", Track ID ,Time (s),X,\n0,2.0,0.5,-3,\n2.25,1.0,0.5,1,\n2,1.0,0,0.5,\n",
        "id,t/ms,x/mm,y/mm\n1,0,500,2000\n1,500,1000,2250\n2,500,-3000,0\n",
        "id,t,x,y\n,ms,cm,cm\n1,0,50,200\n1,500,100,225\n2,500,-300,0\n",
        "id,t,x,y\n1.0e+00,0,0.5,2\n1.0e+00,0.5,1,2.25\n2.0e+00,0.5,−3,0\n",
    ] {
        assert_eq!(table(read(text).unwrap_or_else(|e| panic!("{text}\n{e}"))), clean(), "{text}");
    }
}

#[test]
fn encodings_and_packing() {
    let utf16: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [gzipped(&utf16), utf16, gzipped(&written(&clean(), "a.parquet"))] {
        assert_eq!(table(read(bytes).unwrap()), clean());
    }
    let legacy = b"id,t,x,y\n\xa3ucja,0,0,0\n";
    for (words, name, notes) in [("", "£ucja", 1), ("encoding=windows-1250", "Łucja", 0)] {
        let loaded = read_with(legacy, &hints(words)).unwrap();
        assert_eq!((loaded.notes.len(), &table(loaded).tracks[0].id), (notes, &Id::parse(name)));
    }
}

#[test]
fn times_in_any_form_are_one_clock() {
    for (header, first, second, words) in [
        ("t", "1711375200", "1711375200.5", ""),
        ("t", "1711375200000", "1711375200500", ""),
        ("t", "1711375200000000000", "1711375200500000000", ""),
        ("t", "2024-03-25T15:00:00+01:00", "2024-03-25T14:00:00.5Z", ""),
        ("t", "2024-03-25 15:00:00", "2024-03-25 15:00:00.500", "zone=Europe/Berlin"),
        ("Date,Time", "25.03.2024,14:00:00", "25.03.2024,14:00:00.5", ""),
        ("Date/Time", "3/25/2024 2:00 PM", "3/25/2024 2:00:00.5 PM", ""),
    ] {
        let text =
            format!("id,{header},x,y\n1,{first},0.5,2\n1,{second},1,2.25\n2,{second},-3,0\n");
        assert_eq!(
            table(read_with(&text, &hints(words)).unwrap()).tracks,
            clean_from(MONDAY),
            "{text}"
        );
    }
    let start = |words| {
        table(read_with("id,t,x,y\n1,02/03/2024 00:00:00,0,0\n", &hints(words)).unwrap()).tracks[0]
            .start()
    };
    assert_eq!(start("order=dmy") - start("order=mdy"), 28.0 * 86_400.0);
}

#[test]
fn what_data_frames_and_spreadsheets_write() {
    for (name, start, words) in [
        ("pandas-durations.parquet", 0.0, ""),
        ("pandas-zoned.parquet", MONDAY, "zone=Asia/Tokyo"),
        ("polars-local.parquet", MONDAY, ""),
        ("polars-local.parquet", MONDAY - 3600.0, "zone=Europe/Berlin"),
        ("archive.h5", 0.0, ""),
        ("book.xlsx", MONDAY, ""),
        ("book.xlsx", MONDAY, "sheet=Hall"),
    ] {
        assert_eq!(
            table(read_with(saved(name), &hints(words)).unwrap()).tracks,
            clean_from(start),
            "{name}"
        );
    }
}

#[test]
fn mapped_columns_and_boxes() {
    for (text, words) in [
        (
            "Wer;Wann;Ost;Nord\n1;0;0,5;2\n1;500;1;2,25\n2;500;-3;0\n",
            "columns=id=wer,t=Wann,x=3,y=Nord time=ms",
        ),
        ("id;t;x/mm;y/mm\n1;0;500;2.000\n1;0,5;1 000;2.250,0\n2;0,5;-3.000;0\n", "decimal=comma"),
        ("0.5,2,1,0\n1,2.25,1,0.5\n-3,0,2,0.5\n", "columns=id=3,t=4,x=1,y=2"),
        ("id,t,frame,x,y\n1,9,0,0.5,2\n1,9,8,1,2.25\n2,9,8,-3,0\n", "fps=16"),
        ("id,t,x1,y1,x2,y2\n1,0,0,0,4,8\n1,0.5,3,0,5,9\n2,0.5,-13,-5,-11,0\n", "scale=0.25"),
        ("id,t,cx,cy,w,h\n1,0,2,4,4,8\n1,0.5,4,8,2,2\n2,0.5,-12,-3,2,6\n", "scale=0.25"),
        (
            "id,t,x,y,w,h\n1,0,0,0,4,8\n1,0.5,3,7,2,2\n2,0.5,-13,-6,2,6\n",
            "scale=0.25 columns=left=x,top=y",
        ),
    ] {
        assert_eq!(
            table(read_with(text, &hints(words)).unwrap_or_else(|e| panic!("{text}\n{e}"))),
            clean(),
            "{text}"
        );
    }
}

#[test]
fn every_row_is_accounted_for() {
    let text = "t,x,y,height,label,id\n0,9,9,1,person,-1\n0,9,9,1,person,\n0,9,9,1,person\n0,9,9,1,dog,3\n0,NaN,9,1,person,1\n\
                0,0.5,2,1,person,1\n0,0.5,2,1,person,1\n0.5,1,2.25,1,person,1\n0.5,-3,0,1,person,2\n";
    let loaded = read_with(text, &hints("class=Person bad=1")).unwrap();
    assert_eq!(loaded.notes[0], "columns not used: `height`");
    assert!(loaded.notes[1].starts_with("the first bad row is line 6: `x` is `NaN`"));
    assert_eq!(
        serde_json::json!(loaded.ledger),
        serde_json::json!({"rows_read": 9, "tracks_read": 3, "added": {},
            "removed": {"no_id": 3, "other_class": 1, "bad": 1, "repeated": 1}})
    );
    assert_eq!(table(loaded), clean());
}

#[test]
fn a_file_of_many_blocks_in_any_order() {
    let rows = (0..200_000)
        .map(|i| i * 7919 % 200_000)
        .map(|i| format!("p{},{},{},0.125\r\n", i % 50, i / 50, i / 50));
    let text = format!("id,t,x,y\r\n{}", rows.collect::<String>());
    let table = table(read(&text).unwrap());
    assert!(
        table.tracks.len() == 50
            && table.tracks.iter().all(|track| track
                .points
                .iter()
                .map(|p| p.x)
                .eq((0..4000).map(f64::from)))
    );
    assert_eq!(read(text + "p1,x,0,0\r\n").unwrap_err().line(), Some(200_002));
}

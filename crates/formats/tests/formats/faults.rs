//! A fault or a doubt is named, with its line and the flag that settles it.

use crate::*;

#[test]
fn each_has_a_cause_and_a_remedy() {
    let steady: String = (0..9).map(|i| format!("1,{i},{i}.125,1.125\n")).collect();
    let pixels: String = (0..99).map(|i| format!("1,{i},{},0\n", i.max(70) * 40)).collect();
    for (text, words, line, cause, remedy) in [
        (
            "id,t,x,y\r\n1,0,0,0\r\n\r\n1,1,NaN,0\r\n",
            "",
            Some(4),
            "`x` is `NaN`",
            "--skip-bad-rows",
        ),
        ("id,t,x,y\n\"a\nb\",0,0,0\n1,0,,0\n", "", Some(4), "`x` is empty", "fill it in"),
        ("id,t,x,y\n1,0,0,0\n1,1,0", "", Some(3), "cut off", "again"),
        (&format!("id,t,x,y\n{steady}1,9,9.125,1.1"), "", Some(11), "cut off", "again"),
        ("id,t,x,y\n1,0,0,5,0,5\n", "", Some(2), "6 fields in place of 4", "separator"),
        ("id;t;x;y\n1;0;0,5;0\n1;1;1.500;0\n", "", Some(3), "another decimal mark", "thousands"),
        ("id;t;x;y\n1;0;1.234,5;0\n", "", Some(2), "`1.234,5`", "thousands"),
        (
            "id,x1,y1,x2,y2\n1,0,0,1,1\n",
            "",
            Some(1),
            "no column `t`; the columns are `id`, `x1`",
            "--columns frame=NAME",
        ),
        ("Wer,Wann,Ost,Nord\n1,0,0,0\n", "", Some(1), "the columns are `Wer`", "--columns id=NAME"),
        (CLEAN, "columns=x=east", Some(1), "no column `east`", "number"),
        ("id,t,x,X,y\n1,0,0,0,0\n", "", Some(1), "same name", "rename"),
        ("id,frame,x,y\n1,0,0,0\n", "", Some(1), "no frame rate", "--fps"),
        (CLEAN, "fps=25", Some(1), "holds times", "leave out --fps"),
        (
            "id,t,x/mm,y/mm\n1,0,0,0\n",
            "unit=cm",
            Some(1),
            "--unit says cm, but the file says mm",
            "leave out",
        ),
        ("id,t,x/px,y/px\n1,0,0,0\n", "", Some(1), "pixels", "--scale"),
        ("id,t,x,y,w,h\n1,0,0,0,1,1\n", "", Some(1), "corner or its centre", "left=x,top=y"),
        ("id;t;x/mm;y/mm\n1;0;850;0\n1;1;2.100;0\n", "", Some(1), "`2.100` may have", "--decimal"),
        ("id;t;x;y\n1;0;2.10;0\n", "decimal=comma", Some(2), "`2.10`", "--decimal"),
        ("id,t,x,y\n1,45000.5,0,0\n1,45000.50001,1,0\n", "", None, "day numbers", "dates"),
        ("id,t,x,y\n1,01/02/2024 10:00:00,0,0\n", "", Some(1), "day and the month", "--date-order"),
        ("id,t,x,y\n1,1e13,0,0\n", "", Some(2), "the time is", "--time-unit"),
        ("id,t,x,y\n1,0,0,0\n1,1,130,0\n", "", None, "130 m/s", "--unit cm"),
        (&format!("id,t,x,y\n{pixels}"), "", None, "whole numbers", "--scale"),
        ("id,t,x,y\n1,0,0,0\n1,1,0,0\n1,0,5,0\n", "", Some(4), "in two places", "camera="),
        ("id,t,x,y\n-1,0,0,0\n", "", None, "removed 1 row whose id is -1", "ids"),
        (
            "id,t,x,y,class\n1,0,0,0,car\n",
            "class=person",
            None,
            "removed 1 row of another class",
            "`car`",
        ),
        ("id,t,x,y\n1,0,0,0\nTotal,0,0,0\n", "", Some(3), "totals", "remove"),
        ("camera,id,t,x,y\n,1,0,0,0\n", "", Some(2), "`camera` is empty", "name"),
        (
            "id,t,lon,lat\n1,0,6,50\n1,1,6,50\n1,2,60,5\n",
            "",
            Some(4),
            "far from the other rows",
            "one place",
        ),
        ("id,t,x,y\n", "", None, "no rows", "position"),
        (" \n\n", "", None, "empty", "wrote it"),
        ("1 0 50 200 176\n", "", Some(1), "no frame rate and no unit", "--fps 16 --unit cm"),
        ("1 0.5 50\n", "", Some(1), "no header", "--columns id=1"),
        ("POLYGON ((0 0, 1 0, 1 1, 0 0))\n", "", Some(1), "no known format", "CSV"),
        (&format!("<gpx>{}", "<a>".repeat(99_999)), "", None, "nested", "again"),
        ("PAR1 and no more", "", None, "cut off", "again"),
    ] {
        let error =
            read_with(text, &hints(words)).expect_err(text).spelled(flaneur_base::Spelling::Flag);
        let is_right = error.cause().contains(cause) && error.remedy().contains(remedy);
        assert!(is_right && error.line() == line && error.file().is_some(), "{text}\n{error}");
    }
}

#[test]
fn a_cut_off_archive_is_refused_wherever_it_ends() {
    let packed = gzipped(CLEAN.as_bytes());
    for length in 2..packed.len() {
        assert!(read(&packed[..length]).unwrap_err().cause().contains("cut off"), "{length}");
    }
}

//! Reading layouts, plans and briefs.

use serde_json::{Value, json};
use shapefile::dbase::{FieldValue, Record, TableWriterBuilder};
use shapefile::{Point, Polygon, PolygonRing, Polyline, Writer};

use super::{QUICK, collection, feature, hall, number, rectangle, sites, with_layouts};
use crate::real_data::data;
use crate::scratch::Scratch;

#[test]
fn shapefiles_give_the_same_layout_as_geojson() {
    let scratch = Scratch::new();
    let table = || {
        let texts =
            ["ROLE", "TYPE", "NAME"].iter().fold(TableWriterBuilder::new(), |table, &name| {
                table.add_character_field(name.try_into().unwrap(), 20)
            });
        texts.add_numeric_field("WIDTH".try_into().unwrap(), 8, 2)
    };
    let [mut areas, mut lines, mut marks] = ["areas", "lines", "marks"]
        .map(|name| Writer::from_path(scratch.path(&format!("{name}.shp")), table()).unwrap());
    for feature in hall(5.0) {
        let (mut record, coordinates) = (Record::default(), &feature["geometry"]["coordinates"]);
        for key in ["ROLE", "TYPE", "NAME"] {
            record.insert(
                key.into(),
                FieldValue::Character(
                    feature["properties"][key.to_lowercase()].as_str().map(String::from),
                ),
            );
        }
        record.insert("WIDTH".into(), FieldValue::Numeric(feature["properties"]["width"].as_f64()));
        let point = |value: &Value| Point::new(number(&value[0]), number(&value[1]));
        let points = |value: &Value| value.as_array().unwrap().iter().map(point).collect();
        match feature["geometry"]["type"].as_str().unwrap() {
            "Point" => marks.write_shape_and_record(&point(coordinates), &record),
            "LineString" => {
                lines.write_shape_and_record(&Polyline::new(points(coordinates)), &record)
            }
            _ => areas.write_shape_and_record(
                &Polygon::new(PolygonRing::Outer(points(&coordinates[0]))),
                &record,
            ),
        }
        .unwrap();
    }
    drop([areas, lines, marks]);
    scratch.write("hall.geojson", collection(&hall(5.0)));
    scratch.run("layout import hall.geojson -o a.geojson");
    scratch.run("layout import areas.shp lines.shp marks.shp -o b.geojson");
    assert_eq!(scratch.text("a.geojson"), scratch.text("b.geojson"));
}

#[test]
fn the_paths_of_a_plan_of_shops_are_found_in_its_free_space() {
    let (scratch, hostile) = (Scratch::new(), "<b>\"=1");
    let shop = |name: &str, corners| rectangle(json!({"name": name}), corners);
    // A corridor of 6 m from west to east, and one of 4 m from it to the north.
    let plan = [
        rectangle(json!({}), [0.0, 0.0, 60.0, 36.0]),
        shop(hostile, [0.0, 0.0, 20.0, 15.0]),
        shop("WC", [20.0, 0.0, 45.0, 15.0]),
        shop("Coffee House", [45.0, 0.0, 60.0, 15.0]),
        shop("front", [0.0, 21.0, 28.0, 36.0]),
        shop("side", [32.0, 21.0, 60.0, 36.0]),
        shop("a kiosk", [8.0, 17.0, 10.0, 19.0]),
    ];
    scratch.write("plan.geojson", collection(&plan));
    let imported = scratch.json("layout import plan.geojson --type wc=toilet -o layout.geojson");
    assert_eq!((&imported["sites"], &imported["entrances"]), (&5.into(), &3.into()));
    assert!(
        (number(&imported["path_length"]) - 78.0).abs() < 3.0
            && (number(&imported["site_ratio"]) - 1740.0 / 2160.0).abs() < 0.005,
        "{imported}"
    );
    let score = scratch.json("layout score layout.geojson -o page.html");
    let widths = ["edge_width_min", "edge_width_max"].map(|name| number(&score["features"][name]));
    assert_eq!(widths, [4.0, 6.0]);
    for (site_type, name, area) in [("toilet", "WC", 375.0), ("cafe", "Coffee House", 225.0)] {
        let site = sites(&score, &[site_type]).next().unwrap().clone();
        assert!(site["name"] == name && (number(&site["area"]) - area).abs() < 8.0, "{site}");
    }
    assert!(!scratch.text("page.html").contains("<b>"));
    scratch.run("layout export layout.geojson -o mall.toml");
    assert!(
        scratch.json("sim check mall.toml")["zones"].as_array().unwrap().contains(&hostile.into())
    );
}

#[test]
fn the_real_mall_is_imported_remodelled_and_exported() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    scratch.copy(data.join("formats/geojson/mall_site1_F1/geojson_map.json"), "plan.json");
    let imported = scratch
        .json("layout import plan.json --type xishoujian=toilet,xiuxiqu=seating -o mall.geojson");
    assert!(
        number(&imported["sites"]) > 60.0 && (number(&imported["area"]) - 16_720.0).abs() < 10.0,
        "{imported}"
    );
    assert!(scratch.text("mall.geojson").contains("EPSG::32651"));
    let again = scratch.json("layout import mall.geojson -o again.geojson");
    assert!(
        again["sites"] == imported["sites"]
            && (number(&again["site_ratio"]) - number(&imported["site_ratio"])).abs() < 1e-3
    );
    let search = scratch.json(&format!("layout optimize mall.geojson {QUICK} -o better.geojson"));
    assert!(number(&search["cost_after"]) < 0.9 * number(&search["cost_before"]));
    scratch.run("layout export better.geojson -o better.toml");
    scratch.run("layout import plan.json --part 2 -o west.geojson");
}

#[test]
fn a_fault_of_a_layout_is_given_with_its_place() {
    let scratch = Scratch::new();
    let line = |role: &str, points: Value| feature(json!({"role": role}), "LineString", points);
    let mut court = hall(6.0).swap_remove(0);
    court["geometry"]["coordinates"].as_array_mut().unwrap().push(json!([
        [5, 5],
        [9, 5],
        [9, 9],
        [5, 5]
    ]));
    let edits: [(usize, Value, &str); 13] = [
        (
            8,
            line("path", json!([[20, 30], [20, 45]])),
            "(20.0, 45.0) has the same site on both sides",
        ),
        (8, line("wall", json!([[0, 55], [40, 55]])), "lies on no path"),
        (8, line("path", json!([[0, 55], [40, 55]])), "is not joined to the first entrance"),
        (8, line("lift", json!([[0, 55], [40, 55]])), "(0.0, 55.0): there is no role `lift`"),
        (8, line("boundary", json!([[0, 55], [40, 55]])), "its geometry does not suit its role"),
        (
            8,
            feature(json!({"type": "shop"}), "Point", json!([30, 5])),
            "no line parts the sites at (20.0, 10.0) and (30.0, 5.0)",
        ),
        (4, feature(json!({"type": "zoo"}), "Point", json!([30, 5])), "there is no type `zoo`"),
        (
            4,
            feature(json!({"role": "atrium"}), "Point", json!([30, 5])),
            "is an atrium with a wall",
        ),
        (
            3,
            feature(json!({}), "Point", json!([0, 5])),
            "no path meets the boundary at the entrance `entrance 1` at (0.0, 5.0)",
        ),
        (
            1,
            feature(json!({"width": "wide"}), "LineString", json!([[0, 30], [80, 30]])),
            "the width `wide` is no number",
        ),
        (
            1,
            feature(json!({"width": 60}), "LineString", json!([[0, 30], [80, 30]])),
            "the paths leave no room",
        ),
        (0, court, "the boundary has a hole"),
        (
            0,
            rectangle(json!({"role": "boundary", "flaneur": 2}), [0.0, 0.0, 80.0, 60.0]),
            "the layout has version `2`",
        ),
    ];
    for (index, edit, message) in edits {
        let mut features = hall(6.0);
        features.splice(index..(index + 1).min(8), [edit]);
        scratch.write("hall.geojson", collection(&features));
        scratch.refuses("layout score hall.geojson", message);
    }
    scratch.write("huge.wkt", "POLYGON ((0 0, 80000 0, 80000 60000, 0 0))");
    scratch.refuses("layout optimize huge.wkt -o new.geojson", "the boundary's area");
}

#[test]
fn a_fault_of_a_brief_or_a_flag_is_refused_before_any_search() {
    let scratch = with_layouts();
    for (line, message) in [
        (
            "wishes.toilets = 2",
            "line 2: there is no type `toilets` here\n  help: did you mean `toilet`?",
        ),
        ("wishes.supermarket = 40", "the wished sites take at least 7200 m²"),
        ("wishes.closed = 1", "no site is wished for"),
        ("types.zoo.stay = 60", "line 2: `zoo` is new: `need` is missing"),
        ("kinds.ghost.visit = 600", "line 2: `ghost` has no need"),
        ("widths = [4, 3, 5]", "line 2: `widths` is not the least"),
        ("venue = 'airport'", "line 2: there is no venue"),
        ("atrium = 4000", "no layout was found"),
    ] {
        scratch.write("brief.toml", format!("version = 1\n{line}"));
        scratch
            .refuses("layout optimize corner.geojson --brief brief.toml -o new.geojson", message);
    }
    scratch.copy(scratch.path("poor.geojson"), "new-2.geojson");
    for (command, message) in [
        ("score corner.geojson", "without paths or shops"),
        ("score poor.geojson --mix grazer", "--mix: `grazer` is no name with a number"),
        ("score poor.geojson --mix grazer=0", "nobody comes"),
        ("score poor.geojson --weights comfort=1", "there is no cost `comfort`"),
        ("score poor.geojson --type wc=loo", "--type cannot take"),
        ("score poor.geojson --venue campus", "there is no type"),
        ("optimize poor.geojson --lock cinema -o new.geojson", "there is no `cinema` to lock"),
        ("optimize poor.geojson --budget 1 -o new.geojson", "--budget"),
        ("optimize new-2.geojson -o new.geojson", "both an input and the output"),
        ("export poor.geojson -o map.png", "either two pictures or one scenario"),
    ] {
        scratch.refuses(&format!("layout {command}"), message);
    }
}

#[test]
fn a_lock_is_read_however_a_program_saves_it() {
    let scratch = Scratch::new();
    let imported = |locked: Value| {
        let mut features = hall(5.0);
        features[4]["properties"]["locked"] = locked;
        scratch.write("hall.geojson", collection(&features));
        scratch.run("layout import hall.geojson -o a.geojson");
        scratch.text("a.geojson")
    };
    let [locked, free] = [true, false].map(|is_locked| imported(is_locked.into()));
    assert_ne!(locked, free);
    for (yes, no) in [(json!(1.0), json!(0.0)), (json!(1), json!(0)), (json!("T"), json!("F"))] {
        assert_eq!([&imported(yes), &imported(no)], [&locked, &free]);
    }
}

//! One room in each format of floor plan. `fixtures/README.md` says what wrote the files.

use crate::scratch::{Scratch, project};

fn with_plans() -> Scratch {
    let scratch = Scratch::new();
    for entry in project("tests/fixtures/floors").read_dir().unwrap().flatten() {
        scratch.copy(entry.path(), &entry.file_name().to_string_lossy());
    }
    scratch
}

#[test]
fn every_format_gives_the_same_room() {
    let scratch = with_plans();
    // The room has 12 × 8 m less a 2 × 1 m desk, and its door adds a porch of 1.5 × 0.6 m.
    for (file, area, tolerance, has_names) in [
        ("metres.geojson", 94.9, 1e-4, true),
        ("degrees.geojson", 94.9, 0.01, true),
        ("feet.shp", 94.0, 1e-3, false),
        ("layers.dxf", 94.9, 1e-4, true),
        ("binary.dxf", 94.9, 1e-4, true),
        // Loose lines for both faces of the wall, a desk as a block, and a pillar of 0.5 m radius.
        ("lines.dxf", 94.0 - 0.25 * std::f64::consts::PI, 0.02, false),
        ("room.png --scale 0.05", 94.0, 1e-4, false),
        ("room.bmp --scale 0.25", 94.0, 1e-4, false),
        ("turned.png --scale 0.05", 94.0, 0.5, false),
        ("room.txt --scale 1", 94.0, 1e-4, false),
    ] {
        let plan = scratch.json(&format!("sim check {file} -o plan.geojson"));
        let again = scratch.json("sim check plan.geojson");
        for summary in [&plan, &again] {
            assert!(
                (summary["area"].as_f64().unwrap() - area).abs() < tolerance,
                "{file}: {summary}"
            );
            assert_eq!(
                summary["doors"][0] == "main" && summary["zones"][0] == "café",
                has_names,
                "{file}: {summary}"
            );
        }
    }
    scratch.write("spaces.dxf", scratch.text("layers.dxf").replace('\n', "  \r\n"));
    assert_eq!(scratch.json("sim check spaces.dxf"), scratch.json("sim check layers.dxf"));
    assert_eq!(scratch.json("sim check feet.shp")["zones"][0], "café");
    scratch.run("sim check turned.png --scale 0.05 -o turned.wkt");
    assert!(scratch.text("turned.wkt").matches(',').count() < 40, "the stairs of pixels are kept");
    // Up is +y: the desk stands in the lower left.
    for file in ["room.png --scale 0.05", "room.txt --scale 1"] {
        scratch.run(&format!("sim check {file} -o room.wkt"));
        assert!(
            scratch.text("room.wkt").ends_with("(3 3,3 4,5 4,5 3,3 3))\n"),
            "{}",
            scratch.text("room.wkt")
        );
    }
}

#[test]
fn any_plan_serves_as_a_floor_and_brings_its_places() {
    let scratch = with_plans();
    scratch.write("a.csv", "id,t,x,y,goal_x,goal_y\n1,0,11,7,0.75,-0.5\n");
    scratch.run("sim run --model orca --floor layers.dxf --arrivals a.csv -o sim.csv");
    let crowd = scratch.json("eval crowd sim.csv --floor layers.dxf");
    assert_eq!(
        (&crowd["lines"][0]["name"], &crowd["lines"][0]["forward"]),
        (&"main".into(), &1.into()),
        "{crowd:#}"
    );
    scratch.refuses("eval crowd sim.csv --floor room.png", "how many metres a pixel is");
}

#[test]
fn a_damaged_plan_is_refused_or_read_but_never_panics() {
    use rand::{RngExt, SeedableRng};
    let (scratch, mut rng) = (with_plans(), rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1));
    for file in [
        "metres.geojson",
        "feet.shp",
        "feet.dbf",
        "layers.dxf",
        "binary.dxf",
        "room.png",
        "room.bmp",
    ] {
        let (whole, input) = (scratch.bytes(file), file.replace(".dbf", ".shp"));
        let command = format!("sim check {input} --scale 0.25");
        scratch.write(file, &whole[..whole.len() / 2]);
        scratch.refuses(&command, file);
        for _ in 0..25 {
            let mut bytes = whole.clone();
            (0..3).for_each(|_| bytes[rng.random_range(0..whole.len())] = rng.random());
            scratch.write(file, bytes);
            let output = scratch.command(&command).output().unwrap();
            assert!(
                matches!(output.status.code(), Some(0 | 1)),
                "{}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
        scratch.write(file, whole);
    }
}

//! Any sequence of moves leaves a valid layout. It is checked from its file, with `geo` alone.

use std::collections::BTreeSet;

use flaneur_base::{Rng, Vec2};
use flaneur_design::{
    Brief, Drawing, Layout, Move, Shopper, Sort, Target, from_scratch, made_up_boundary, scenario,
    to_geojson,
};
use flaneur_geometry::{Floor, Planner};
use geo::{
    Area, BooleanOps, Buffer, Distance, Euclidean, Line, LineIntersection, LineString, Polygon,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

const LEAST_AREAS: [f64; 3] = [30.0, 120.0, 20.0];

fn brief(atrium: f64) -> Brief {
    let sort = |(name, least_area): (&str, f64)| Sort {
        name: name.into(),
        need: Some(0),
        draw: 1.0,
        stay: 60.0,
        least_area,
        ..Sort::default()
    };
    Brief {
        sorts: ["shop", "anchor", "kiosk"].into_iter().zip(LEAST_AREAS).map(sort).collect(),
        kinds: vec![Shopper {
            share: 1.0,
            pace: 1.0,
            visit: 600.0,
            rates: [1.0; 4],
            ..Shopper::default()
        }],
        wishes: vec![12, 2, 4],
        widths: [2.5, 3.5, 8.0],
        entrances: 3,
        atrium,
        ..Brief::default()
    }
}

fn points(value: &Value) -> LineString {
    value
        .as_array()
        .unwrap()
        .iter()
        .map(|own| (own[0].as_f64().unwrap(), own[1].as_f64().unwrap()))
        .collect()
}

fn check(text: &str) {
    let file: Value = serde_json::from_str(text).unwrap();
    let of = |role: &'static str| {
        file["features"]
            .as_array()
            .unwrap()
            .iter()
            .filter(move |own| own["properties"]["role"] == role)
    };
    let polygon =
        |own: &Value| Polygon::new(points(&own["geometry"]["coordinates"][0]), Vec::new());
    let line = |own: &Value| points(&own["geometry"]["coordinates"]).lines().next().unwrap();
    let (boundary, paths) =
        (polygon(of("boundary").next().unwrap()), Vec::from_iter(of("path").map(line)));
    let widths = Vec::from_iter(of("path").map(|own| own["properties"]["width"].as_f64().unwrap()));
    assert!(widths.iter().all(|own| (2.5..=8.0).contains(own)));

    // Planar: lines meet at their ends alone, and at no needle's angle.
    let lines = Vec::from_iter(of("wall").map(line).chain(paths.iter().copied()));
    for (index, a) in lines.iter().enumerate() {
        for b in &lines[..index] {
            let is_end = |point, own: &Line| [own.start, own.end].contains(&point);
            match geo::line_intersection::line_intersection(*a, *b) {
                Some(LineIntersection::SinglePoint { intersection, .. }) => {
                    assert!(is_end(intersection, a) && is_end(intersection, b), "{a:?} {b:?}");
                    let [a, b] = [a, b]
                        .map(|own| own.start + own.end - intersection * 2.0)
                        .map(|own| Vec2::new(own.x, own.y));
                    assert!(a.angle_to(b).abs().to_degrees() > 45.0);
                }
                Some(LineIntersection::Collinear { intersection }) => {
                    assert_eq!(intersection.start, intersection.end)
                }
                None => {}
            }
        }
    }
    // Connected: all paths and all entrances.
    let key = |point: geo::Coord| [point.x.to_bits(), point.y.to_bits()];
    let beside = |at: &[u64; 2]| {
        Vec::from_iter(
            paths
                .iter()
                .map(|own| [own.start, own.end].map(key))
                .filter(|own| own.contains(at))
                .flatten(),
        )
    };
    let reached = BTreeSet::from_iter(pathfinding::prelude::bfs_reach(key(paths[0].start), beside));
    assert!(paths.iter().all(|own| reached.contains(&key(own.start))));
    let entrances =
        points(&Value::from_iter(of("entrance").map(|own| own["geometry"]["coordinates"].clone())));
    assert_eq!(entrances.0.len(), 3);
    assert!(
        entrances.points().all(|own| reached.contains(&key(own.0))
            && Euclidean.distance(&own, boundary.exterior()) < 1e-3)
    );

    let sites = Vec::from_iter(of("site").map(polygon));
    for (index, (own, feature)) in sites.iter().zip(of("site")).enumerate() {
        let sort = ["shop", "anchor", "kiosk"]
            .iter()
            .position(|own| feature["properties"]["type"] == *own)
            .unwrap();
        assert!(own.unsigned_area() > LEAST_AREAS[sort] - 0.05);
        // Outlines are straightened by up to 2 cm.
        let core = own.buffer(-0.045);
        assert!(core.difference(&boundary).unsigned_area() < 1e-3);
        assert!(sites[..index].iter().all(|other| core.intersection(other).unsigned_area() < 1e-3));
        // On a path, and in the way of none.
        let room = paths.iter().zip(&widths).map(|(path, width)| {
            Euclidean.distance(&geo::Point((path.start + path.end) / 2.0), own) - 0.5 * width
        });
        assert!(room.fold(f64::MAX, f64::min) < 0.05);
        for (path, width) in paths.iter().zip(&widths) {
            let band = path.buffer_with_style(
                geo::buffer::BufferStyle::new(0.5 * width - 0.03)
                    .line_cap(geo::buffer::LineCap::Butt),
            );
            assert!(own.intersection(&band).unsigned_area() < 0.1);
        }
    }
}

/// From the first entrance into every site, on the floor of the exported scenario.
fn walk(layout: &Layout, brief: &Brief) {
    let text = scenario(layout, brief, Target::Grid).unwrap();
    let floor =
        Floor::from_wkt(text.split('"').find(|own| own.contains("POLYGON")).unwrap()).unwrap();
    let (planner, (_, at, way)) = (Planner::new(&floor), layout.entrances().next().unwrap());
    for site in &layout.sites {
        let door = layout.door(site).unwrap();
        assert!(
            planner
                .route(at + way.normalize(), door.at + door.along.normalize().perp(), 1.0)
                .is_some(),
            "{door:?}"
        );
    }
}

#[test]
fn any_sequence_of_moves_leaves_a_valid_layout_that_reads_back_the_same() {
    let (folder, mut done, mut checked) = (tempfile::tempdir().unwrap(), [0; Move::ALL.len()], 0);
    for seed in 0..40 {
        let mut rng = Rng::seed_from_u64(seed);
        let mut bare = made_up_boundary(3500.0, &mut rng);
        let path = folder.path().join("layout.geojson");
        let read = |text: &str, brief: &Brief| {
            std::fs::write(&path, text).unwrap();
            Drawing::read(std::slice::from_ref(&path), &mut Vec::new())
                .unwrap()
                .layout(brief, None, &mut Vec::new())
                .unwrap()
        };
        // At any angle, as on a map.
        let turn = Vec2::from_angle(if seed % 2 == 0 { 0.0 } else { rng.random() });
        let ring = Vec::from_iter(
            bare.boundary.iter().chain(&bare.boundary[..1]).map(|&own| turn.rotate(own).to_array()),
        );
        let brief = brief(if seed % 3 == 0 { 100.0 } else { 0.0 }).settled(&bare).unwrap();
        bare = read(
            &serde_json::json!({"type": "Polygon", "coordinates": [ring]}).to_string(),
            &brief,
        );
        let mut layout = from_scratch(&bare, &brief, &mut rng).unwrap();
        assert_eq!(layout.flawed(&brief), 0, "seed {seed}");
        for step in 0..600 {
            let kind = *Move::ALL.choose(&mut rng).unwrap();
            let Some(next) = kind.apply(&layout, &brief, &mut rng) else { continue };
            (layout, done[kind as usize]) = (next, done[kind as usize] + 1);
            if step % 40 == 0 {
                println!("seed {seed}, step {step}");
                let text = to_geojson(&layout, &brief);
                check(&text);
                let again = read(&text, &brief);
                assert!(
                    layout.difference(&again) < 1e-3 && again.sites.len() == layout.sites.len()
                );
                assert_eq!(layout.flawed(&brief), 0);
                checked += 1;
            }
        }
        assert_eq!(
            layout.sites.iter().filter(|own| own.sort.is_none()).count(),
            usize::from(seed % 3 == 0)
        );
        layout.origin = Vec2::ZERO;
        walk(&layout, &brief);
    }
    assert!(done.iter().all(|&own| own > 50) && checked > 100, "{done:?} {checked}");
}

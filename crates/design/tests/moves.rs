//! Any sequence of moves leaves a valid layout. It is checked from its file, with `geo` alone.

use std::collections::BTreeSet;

use flaneur_base::{Rng, Vec2};
use flaneur_design::{
    Brief, Drawing, Layout, Move, PathWidths, PlotType, ShopperKind, from_scratch,
    made_up_boundary, to_geojson,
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
    let plot_type = |(name, least_area): (&str, f64)| PlotType {
        name: name.into(),
        need: Some(0),
        draw: 1.0,
        stay: 60.0,
        least_area,
        ..PlotType::default()
    };
    Brief {
        plot_types: ["shop", "anchor", "kiosk"]
            .into_iter()
            .zip(LEAST_AREAS)
            .map(plot_type)
            .collect(),
        kinds: vec![ShopperKind {
            share: 1.0,
            pace: 1.0,
            visit: 600.0,
            rates: [1.0; 4],
            ..ShopperKind::default()
        }],
        wishes: vec![12, 2, 4],
        widths: PathWidths { least: 2.5, usual: 3.5, most: 8.0 },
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
        .map(|point| (point[0].as_f64().unwrap(), point[1].as_f64().unwrap()))
        .collect()
}

fn assert_valid(text: &str) {
    let file: Value = serde_json::from_str(text).unwrap();
    let with_role = |role: &'static str| {
        file["features"]
            .as_array()
            .unwrap()
            .iter()
            .filter(move |feature| feature["properties"]["role"] == role)
    };
    let polygon =
        |feature: &Value| Polygon::new(points(&feature["geometry"]["coordinates"][0]), Vec::new());
    let line =
        |feature: &Value| points(&feature["geometry"]["coordinates"]).lines().next().unwrap();
    let (boundary, paths) = (
        polygon(with_role("boundary").next().unwrap()),
        Vec::from_iter(with_role("path").map(line)),
    );
    let widths = Vec::from_iter(
        with_role("path").map(|feature| feature["properties"]["width"].as_f64().unwrap()),
    );
    assert!(widths.iter().all(|width| (2.5..=8.0).contains(width)));

    // The graph is planar: lines meet only at their ends, and never at a sharp angle.
    let lines = Vec::from_iter(with_role("wall").map(line).chain(paths.iter().copied()));
    for (index, a) in lines.iter().enumerate() {
        for b in &lines[..index] {
            let is_end = |point, line: &Line| [line.start, line.end].contains(&point);
            match geo::line_intersection::line_intersection(*a, *b) {
                Some(LineIntersection::SinglePoint { intersection, .. }) => {
                    assert!(is_end(intersection, a) && is_end(intersection, b), "{a:?} {b:?}");
                    let [a, b] = [a, b]
                        .map(|line| line.start + line.end - intersection * 2.0)
                        .map(|offset| Vec2::new(offset.x, offset.y));
                    assert!(a.angle_to(b).abs().to_degrees() > 45.0);
                }
                Some(LineIntersection::Collinear { intersection }) => {
                    assert_eq!(intersection.start, intersection.end)
                }
                None => {}
            }
        }
    }
    // All paths and all entrances are connected.
    let key = |point: geo::Coord| [point.x.to_bits(), point.y.to_bits()];
    let neighbours = |at: &[u64; 2]| {
        Vec::from_iter(
            paths
                .iter()
                .map(|path| [path.start, path.end].map(key))
                .filter(|ends| ends.contains(at))
                .flatten(),
        )
    };
    let reached =
        BTreeSet::from_iter(pathfinding::prelude::bfs_reach(key(paths[0].start), neighbours));
    assert!(paths.iter().all(|path| reached.contains(&key(path.start))));
    let entrances = points(&Value::from_iter(
        with_role("entrance").map(|feature| feature["geometry"]["coordinates"].clone()),
    ));
    assert_eq!(entrances.0.len(), 3);
    assert!(entrances.points().all(|entrance| reached.contains(&key(entrance.0))
        && Euclidean.distance(&entrance, boundary.exterior()) < 1e-3));

    let plots = Vec::from_iter(with_role("site").map(polygon));
    for (index, (plot, feature)) in plots.iter().zip(with_role("site")).enumerate() {
        let plot_type = ["shop", "anchor", "kiosk"]
            .iter()
            .position(|name| feature["properties"]["type"] == *name)
            .unwrap();
        assert!(plot.unsigned_area() > LEAST_AREAS[plot_type] - 0.05);
        // Outlines are straightened by up to 2 cm.
        let core = plot.buffer(-0.045);
        assert!(core.difference(&boundary).unsigned_area() < 1e-3);
        assert!(plots[..index].iter().all(|other| core.intersection(other).unsigned_area() < 1e-3));
        // The plot lies on a path, and blocks none.
        let clearances = paths.iter().zip(&widths).map(|(path, width)| {
            Euclidean.distance(&geo::Point((path.start + path.end) / 2.0), plot) - 0.5 * width
        });
        assert!(clearances.fold(f64::MAX, f64::min) < 0.05);
        for (path, width) in paths.iter().zip(&widths) {
            let band = path.buffer_with_style(
                geo::buffer::BufferStyle::new(0.5 * width - 0.03)
                    .line_cap(geo::buffer::LineCap::Butt),
            );
            assert!(plot.intersection(&band).unsigned_area() < 0.1);
        }
    }
}

/// Checks that a route leads from the first entrance into every plot, on the floor of the exported
/// scenario.
fn assert_reachable(layout: &Layout, brief: &Brief) {
    let floor = Floor::from_wkt(&layout.walkable_floor(brief).unwrap().to_wkt()).unwrap();
    let (planner, entrance) = (Planner::new(&floor), layout.entrances().next().unwrap());
    for plot in &layout.plots {
        let door = layout.door(plot).unwrap();
        assert!(
            planner
                .route(
                    entrance.position + entrance.inward.normalize(),
                    door.position + door.along.normalize().perp(),
                    1.0
                )
                .is_some(),
            "{door:?}"
        );
    }
}

#[test]
fn any_sequence_of_moves_leaves_a_valid_layout_that_reads_back_the_same() {
    let (folder, mut counts, mut checked) = (tempfile::tempdir().unwrap(), [0; Move::ALL.len()], 0);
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
        // The boundary is turned by any angle, as on a map.
        let turn = Vec2::from_angle(if seed % 2 == 0 { 0.0 } else { rng.random() });
        let ring = Vec::from_iter(
            bare.boundary
                .iter()
                .chain(&bare.boundary[..1])
                .map(|&corner| turn.rotate(corner).to_array()),
        );
        let brief = brief(if seed % 3 == 0 { 100.0 } else { 0.0 }).completed_for(&bare).unwrap();
        bare = read(
            &serde_json::json!({"type": "Polygon", "coordinates": [ring]}).to_string(),
            &brief,
        );
        let mut layout = from_scratch(&bare, &brief, &mut rng).unwrap();
        assert_eq!(layout.flawed_plot_count(&brief), 0, "seed {seed}");
        for step in 0..600 {
            let next_move = *Move::ALL.choose(&mut rng).unwrap();
            let Some(next) = next_move.apply(&layout, &brief, &mut rng) else { continue };
            (layout, counts[next_move as usize]) = (next, counts[next_move as usize] + 1);
            if step % 40 == 0 {
                println!("seed {seed}, step {step}");
                let text = to_geojson(&layout, &brief);
                assert_valid(&text);
                let again = read(&text, &brief);
                assert!(
                    layout.difference(&again) < 1e-3 && again.plots.len() == layout.plots.len()
                );
                assert_eq!(layout.flawed_plot_count(&brief), 0);
                checked += 1;
            }
        }
        assert_eq!(
            layout.plots.iter().filter(|plot| plot.plot_type.is_none()).count(),
            usize::from(seed % 3 == 0)
        );
        layout.origin = Vec2::ZERO;
        assert_reachable(&layout, &brief);
    }
    assert!(counts.iter().all(|&count| count > 50) && checked > 100, "{counts:?} {checked}");
}

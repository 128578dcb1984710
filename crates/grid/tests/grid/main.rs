//! Tests the route search against a plain one, and whole runs on random maps.

mod engine;
mod plain_search;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use flaneur_base::{Rng, Vec2};
use flaneur_geometry::{Floor, Patch};
use flaneur_grid::{
    Cell, Cells, Draft, GridDemand, GridEngine, GridRow, GridSettings, Map, RouteSearch, Rules,
    Storey, VisitorKind,
};
use plain_search::{cost, maze, plain_path, steps};
use rand::{RngExt, SeedableRng};

#[test]
fn without_greed_the_search_finds_the_cheapest_path_and_with_it_a_sound_one() {
    let (map, pairs) = maze(60, 60);
    let (mut search, mut greedy_sum, mut cheapest_sum) = (RouteSearch::new(&map), 0.0, 0.0);
    let factor = |cell| map.tiles[cell].cost_factor() as f32;
    for ends in pairs {
        let cheapest = cost(&map, &plain_path(&map, ends, 0.0));
        assert!((cost(&map, search.path(&map, ends, 0.0, factor)) - cheapest).abs() < 1e-2);
        let path = search.path(&map, ends, 5.0, factor);
        assert_eq!([path[0], path[path.len() - 1]], ends);
        assert!(path.windows(2).all(|pair| steps(&map, pair[0]).any(|(next, _)| next == pair[1])));
        greedy_sum += cost(&map, path);
        cheapest_sum += cheapest;
    }
    assert!(greedy_sum < 1.25 * cheapest_sum, "{greedy_sum} against {cheapest_sum}");
}

#[test]
fn a_wall_that_is_thinner_than_a_cell_has_no_leak_at_any_angle() {
    for degrees in (0..180).step_by(7) {
        let reach = 9.0 * Vec2::from_angle(f64::from(degrees).to_radians());
        let wall = Vec::from_iter(Patch::wall(&[0.04 - reach, 0.04 + reach], 0.02));
        let room = Floor::rectangle(Vec2::splat(-3.0), Vec2::splat(3.0)).to_patch();
        let mut storey =
            Storey::from_floor(&Floor::combined(&[room], &wall).unwrap(), 0.3).unwrap();
        let door = 2.0 * reach.normalize().perp();
        storey.entrances.push(("door".into(), Floor::rectangle(door - 0.3, door + 0.3)));
        let map =
            Map::new(&Draft { storeys: vec![storey], links: Vec::new() }, &mut Vec::new()).unwrap();
        let reached =
            Vec::from_iter(map.tiles.cells().filter(|&cell| map.tiles[cell].is_reachable()));
        assert!(
            reached.iter().all(|&cell| (map.centre(cell) - 0.04).dot(door) > 0.0),
            "{degrees}°"
        );
        assert!(reached.len() > 170, "{degrees}°: {}", reached.len());
    }
}

/// A map with specks of wall and of both rules, with gaps of one cell, and attractors of each form.
fn random_map(rng: &mut Rng) -> Map {
    let (size, walls) =
        (Cell::new(rng.random_range(12..50), rng.random_range(8..30)), rng.random_range(0.0..0.3));
    let layout = Cells::from_fn(size, |cell| match cell.x > 1 && rng.random_bool(walls) {
        true => [0; 3],
        false => [if rng.random() { 0x7F } else { 0xFF }; 3],
    });
    let mut features = layout.map(|_| [0x7F, rng.random_range(0x44..0xDD), 0xFF]);
    for hold in [0xEE, 0xEE, 0xCC, 0x77] {
        let start = Cell::new(rng.random_range(2..size.x - 5), rng.random_range(0..size.y));
        (0..rng.random_range(1..=5))
            .for_each(|i| features[start + i * Cell::X] = [0x7F, 0xEE, hold]);
    }
    for cell in [Cell::ZERO, Cell::new(0, size.y - 1), size - 1] {
        features[cell] = [0xFF, 0x7F, 0x7F];
    }
    let (name, notes) = (Path::new(""), &mut Vec::new());
    let storey =
        Storey::from_pictures((&layout, name), Some((&features, name)), 0.3, notes).unwrap();
    Map::new(&Draft { storeys: vec![storey], links: Vec::new() }, notes).unwrap()
}

#[test]
fn on_any_map_people_keep_to_cells_of_their_own_and_all_leave() {
    let mut squeezes = 0;
    for seed in 0..60 {
        let mut rng = Rng::seed_from_u64(seed);
        let (map, mut rules, mut kinds) =
            (random_map(&mut rng), Rules::default(), VisitorKind::archetypes());
        if seed % 2 == 1 {
            rules
                .parameters_mut()
                .into_iter()
                .for_each(|(_, parameter, [low, high])| *parameter = rng.random_range(low..=high));
            kinds.iter_mut().for_each(|kind| kind.agility = 0.0);
        }
        let demand = GridDemand::visitors(kinds, 60, 30.0);
        let settings = GridSettings { seed, duration: Some(2e4), keeps_routes: true };
        let mut engine = GridEngine::new(Arc::new(map.clone()), Arc::new(demand), rules, settings);
        let (mut taken, mut last) = (BTreeSet::new(), BTreeMap::new());
        let mut check = |row: GridRow| {
            let cell = map.cell_at(row.position);
            assert!(
                map.tiles[cell].is_reachable() && map.centre(cell) == row.position,
                "seed {seed}"
            );
            assert!(taken.insert((row.time.to_bits(), cell.to_array())), "seed {seed}");
            let before = last.insert(row.id.clone(), cell).unwrap_or(cell);
            let on_line =
                |i| map.cell_at(map.centre(before).lerp(row.position, f64::from(i) / 60.0));
            assert!((0..60).all(|i| map.tiles[on_line(i)].is_floor()), "seed {seed}");
            assert!((cell - before).abs().max_element() <= 4, "seed {seed}");
            Ok(())
        };
        while !engine.has_ended() {
            engine.step(&mut check).unwrap();
        }
        let outcome = engine.outcome();
        assert_eq!((outcome.arrived, last.len()), (60, 60), "seed {seed}: {:?}", outcome.moves);
        let is_exit = |cell| map.entrances.iter().any(|entrance| entrance.cells.contains(cell));
        assert!(last.values().all(is_exit), "seed {seed}");
        squeezes += outcome.moves.squeezes;
    }
    assert!(squeezes > 1000, "the maps are too roomy to show anything: {squeezes}");
}

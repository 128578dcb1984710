use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Places};
use flaneur_metrics::{CrowdMeasures, CrowdOptions, MeasuredPlaces, TripCount, measure_crowd};
use flaneur_tracks::Tracks;
use rand::SeedableRng;

use crate::{assert_near, plain_voronoi as plain, table};

const ROOM: &str = "POLYGON ((0 0, 10 0, 10 4, 0 4, 0 0))";

/// Measures in the given zones, and at a line from (5, 0) to (5, 2).
fn measure(tracks: &Tracks, floor: &str, zones: &[&str]) -> CrowdMeasures {
    let (floor, mut places) = (Floor::from_wkt(floor).unwrap_or_default(), Places::default());
    for (index, zone) in zones.iter().enumerate() {
        places.add_zone(&index.to_string(), Floor::from_wkt(zone).unwrap()).unwrap();
    }
    places.add_line("line", Vec2::new(5.0, 0.0), Vec2::new(5.0, 2.0)).unwrap();
    let options = CrowdOptions::checked(0.5, None, None).unwrap();
    measure_crowd(
        tracks,
        &floor,
        &MeasuredPlaces::given_or_busiest(places, tracks, &floor),
        &options,
    )
    .unwrap()
}

fn standing(places: &[[f64; 2]]) -> Tracks {
    table(places.iter().map(|&[x, y]| [[0.0, x, y]]))
}

/// Makes the track of one person, with a row every half second.
fn walking(places: &[[f64; 2]]) -> Tracks {
    table([(0..).zip(places).map(|(i, &[x, y])| [0.5 * f64::from(i), x, y])])
}

#[test]
fn voronoi_density_is_that_of_general_polygon_operations() {
    let (floor, shapes) =
        (Floor::from_wkt(plain::FLOOR).unwrap(), [plain::FLOOR, plain::ZONE].map(plain::shape));
    for seed in 0..60 {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let people = plain::scatter(&floor, 1 + seed as usize % 20, &mut rng);
        let places: Vec<_> = people.iter().map(|person| person.to_array()).collect();
        let found =
            measure(&standing(&places), plain::FLOOR, &[plain::ZONE]).zones[0].voronoi_density;
        assert_near(found, plain::density(&people, &shapes[0], &shapes[1]), 1e-6);
    }
}

#[test]
fn the_cells_of_one_or_two_people_are_clipped_to_the_floor() {
    let zone = "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))";
    let density =
        |places: &[[f64; 2]]| measure(&standing(places), ROOM, &[zone]).zones[0].voronoi_density;
    assert_near(density(&[[9.0, 1.0]]), 1.0 / 40.0, 1e-12);
    assert_near(density(&[[1.0, 1.0], [5.0, 1.0]]), 1.0 / 12.0, 1e-12);
    assert_near(density(&[[1.0, 1.0], [3.0, 1.0], [5.0, 1.0]]), 1.0 / 8.0, 1e-12);
    assert_near(density(&[[1.0, 1.0], [1.0, 1.0]]), 2.0 / 40.0, 1e-12);
}

#[test]
fn a_lattice_has_its_density_even_in_map_coordinates() {
    for (x, y) in [(0.0, 0.0), (500_000.0, 5_600_000.0)] {
        let square = |low: f64, high: f64| {
            let corners = [(low, low), (high, low), (high, high), (low, high), (low, low)];
            format!(
                "POLYGON (({}))",
                corners.map(|(east, north)| format!("{} {}", x + east, y + north)).join(", ")
            )
        };
        let places: Vec<_> = (0..64)
            .map(|i| [x + 0.25 + 0.5 * f64::from(i % 8), y + 0.25 + 0.5 * f64::from(i / 8)])
            .collect();
        let crowd =
            measure(&standing(&places), &square(0.0, 4.0), &[&square(0.0, 2.0), &square(0.6, 3.1)]);
        assert_near(crowd.zones[0].classic_density, 4.0, 1e-9);
        crowd.zones.iter().for_each(|zone| assert_near(zone.voronoi_density, 4.0, 1e-6));
    }
}

#[test]
fn on_open_ground_a_cell_ends_after_two_metres() {
    let crowd = measure(&standing(&[[1.0, 1.0]]), "", &["POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))"]);
    assert_near(crowd.zones[0].voronoi_density, 1.0 / 12.0, 1e-12);
}

#[test]
fn standing_on_a_line_and_flickering_is_one_crossing() {
    let counts = |xs: &[f64], y: f64| {
        let line =
            &measure(&walking(&xs.iter().map(|&x| [x, y]).collect::<Vec<_>>()), ROOM, &[]).lines[0];
        (line.forward, line.backward)
    };
    assert_eq!(
        counts(&[4.0, 4.5, 5.0, 5.0, 5.03, 4.96, 5.0, 5.1, 4.9, 5.0, 5.5, 6.0], 1.0),
        (1, 0)
    );
    assert_eq!(counts(&[6.0, 5.0, 5.0, 4.0], 1.0), (0, 1));
    assert_eq!(counts(&[4.0, 5.0, 5.05, 4.95, 5.1, 4.0], 1.0), (0, 0));
    assert_eq!(counts(&[4.0, 6.0, 4.0, 5.1], 1.0), (2, 1));
    assert_eq!(counts(&[4.0, 6.0], 3.0), (0, 0));
}

#[test]
fn a_stream_has_its_flow_and_its_diagram() {
    // Four lanes 1 m apart, of people 1 m apart, at 1.25 m/s.
    let walk = |i: i32| {
        let (start, y) = (0.8 * f64::from(i / 4) + 0.2 * f64::from(i % 4), 0.5 + f64::from(i % 4));
        [[start, 0.0, y], [start + 8.0, 10.0, y]]
    };
    let crowd = measure(&table((0..800).map(walk)), ROOM, &["POLYGON ((3 0, 7 0, 7 4, 3 4, 3 0))"]);
    let line = &crowd.lines[0];
    assert_eq!(line.crossings, 400);
    assert_near(line.flow_per_s, 2.5, 0.012);
    assert_near(line.specific_flow_per_m_s, 1.25, 0.006);
    let fullest = crowd.diagram.bins.iter().max_by_key(|bin| bin.points).unwrap();
    assert_near(fullest.density, 1.0, 0.03);
    assert_near(fullest.speed, 1.25, 1e-6);
    assert_near(crowd.zones[0].mean_dwell, 3.2, 0.05);
}

#[test]
fn visits_and_trips() {
    let zones = ["POLYGON ((0 0, 2 0, 2 4, 0 4, 0 0))", "POLYGON ((8 0, 10 0, 10 4, 8 4, 8 0))"];
    let xs = [1.0, 1.9, 2.1, 1.9, 3.0, 5.0, 3.0, 1.0, 5.0, 9.0, 9.0, 7.0];
    let crowd = measure(&walking(&xs.map(|x| [x, 1.0])), ROOM, &zones);
    let stays = |zone: usize| {
        Vec::from_iter(crowd.zones[zone].stays.iter().map(|visit| (visit.start, visit.dwell)))
    };
    assert_eq!((stays(0), stays(1)), (vec![(0.0, 2.0), (3.5, 0.5)], vec![(4.5, 1.0)]));
    assert_eq!((crowd.zones[0].visits, crowd.zones[0].visitors), (2, 1));
    assert_eq!(crowd.origins.trips, [TripCount { origin: 0, destination: 1, people: 1 }]);
}

#[test]
fn a_pause_has_empty_frames_and_a_night_has_none() {
    let crowd = measure(
        &table([0.0, 10.0, 40_000.0].map(|t| [[t, 1.0, 1.0], [t + 1.0, 2.0, 1.0]])),
        ROOM,
        &[ROOM],
    );
    assert_eq!(crowd.frames, 23 + 3);
    assert_near(crowd.zones[0].classic_density, 9.0 / 26.0 / 40.0, 1e-12);
}

#[test]
fn the_busiest_line_is_the_door() {
    let floor = Floor::from_wkt(
        "POLYGON ((0 0, 5 0, 5 3, 5.2 3, 5.2 0, 10 0, 10 7, 5.2 7, 5.2 4, 5 4, 5 7, 0 7, 0 0))",
    )
    .unwrap();
    let walk = |i: i32| {
        let (t, y) = (f64::from(i), 0.5 + f64::from(i % 7));
        [[t, 9.0, y], [t + 4.0, 5.4, 3.4], [t + 4.6, 4.8, 3.4], [t + 9.0, 1.0, y]]
    };
    let tracks = table((0..21).map(walk));
    let places = MeasuredPlaces::given_or_busiest(Places::default(), &tracks, &floor);
    let crowd =
        measure_crowd(&tracks, &floor, &places, &CrowdOptions::checked(0.4, None, None).unwrap())
            .unwrap();
    assert_near(crowd.lines[0].length, 1.0, 0.01);
    assert_eq!(crowd.lines[0].forward, 21);
}

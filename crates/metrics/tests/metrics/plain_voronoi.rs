//! Voronoi density by general polygon operations, as an oracle and a baseline.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use geo::{Area, BooleanOps, Contains, ConvexHull, Geometry, MultiPolygon, Point, Polygon};
use wkt::TryFromWkt;

/// The floor has two thin walls, a pillar, and a corner that juts in.
pub const FLOOR: &str = "POLYGON ((0 0, 10 0, 10 4, 7 4, 7 8, 0 8, 0 0), (2 1, 2.1 1, 2.1 7, 2 7, 2 1), \
                         (3 3, 6.5 3, 6.5 3.1, 3 3.1, 3 3), (4 5, 5 5.5, 4 6, 4 5))";
/// The zone has a notch and a hole.
pub const ZONE: &str =
    "POLYGON ((1 2, 6 2, 6 7, 4.5 4, 1 6, 1 2), (2.5 2.5, 3 2.5, 3 3.5, 2.5 2.5))";

/// Places people on the floor at random.
pub fn scatter(floor: &Floor, count: usize, rng: &mut impl rand::RngExt) -> Vec<Vec2> {
    let places = std::iter::repeat_with(|| {
        Vec2::new(rng.random_range(0.0..10.0), rng.random_range(0.0..8.0))
    });
    places.filter(|&place| floor.admit(place) == Some(place)).take(count).collect()
}

pub fn shape(text: &str) -> MultiPolygon {
    Polygon::try_from(Geometry::try_from_wkt_str(text).unwrap()).unwrap().into()
}

/// Returns the Voronoi density in the zone.
pub fn density(people: &[Vec2], floor: &MultiPolygon, zone: &MultiPolygon) -> f64 {
    let share = |&person: &Vec2| {
        let mut others: Vec<_> = people.iter().filter(|&&other| other != person).collect();
        others.sort_by(|a, b| a.distance(person).total_cmp(&b.distance(person)));
        let mut cell = MultiPolygon::from(floor.convex_hull());
        for &other in others {
            let reach = cell
                .iter()
                .flat_map(|part| part.exterior().coords())
                .map(|c| person.distance(Vec2::new(c.x, c.y)));
            if person.distance(other) > 2.0 * reach.fold(0.0, f64::max) {
                break;
            }
            let (middle, back) = (person.midpoint(other), 30.0 * (person - other).normalize());
            let corners = [back.perp(), -back.perp(), back - back.perp(), back + back.perp()];
            cell = cell.intersection(&Polygon::new(
                corners.iter().map(|&c| (middle + c).to_array()).collect(),
                vec![],
            ));
        }
        let part = cell
            .intersection(floor)
            .into_iter()
            .find(|part| part.contains(&Point::new(person.x, person.y)))
            .unwrap();
        part.intersection(zone).unsigned_area() / part.unsigned_area()
    };
    people.iter().map(share).sum::<f64>() / zone.unsigned_area()
}

//! The origin-destination table.

use std::collections::BTreeMap;

use flaneur_base::Vec2;
use flaneur_tracks::Tracks;
use serde::Serialize;

use super::ZoneMeasures;

const COMPASS: [&str; 9] = [
    "south-west",
    "south",
    "south-east",
    "west",
    "centre",
    "east",
    "north-west",
    "north",
    "north-east",
];

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Origins {
    /// `zones`: the first and the last that a person is in. `compass`: the ninths of the tracked
    /// area in which their track starts and ends.
    pub basis: &'static str,
    pub places: Vec<String>,
    /// An origin's and a destination's place in `places`, and how many people.
    pub trips: Vec<[usize; 3]>,
    pub in_no_zone: usize,
    /// For each track.
    #[serde(skip)]
    pub(crate) ends: Vec<Option<[usize; 2]>>,
}

impl Origins {
    pub(super) fn of_zones(zones: &[ZoneMeasures], tracks: usize) -> Self {
        let mut ends = vec![None::<[(f64, usize); 2]>; tracks];
        for (zone, measures) in zones.iter().enumerate() {
            for visit in &measures.stays {
                let own = [(visit.start, zone), (visit.start + visit.dwell, zone)];
                let [first, last] = ends[visit.track].get_or_insert(own);
                *first = if own[0].0 < first.0 { own[0] } else { *first };
                *last = if own[1].0 > last.0 { own[1] } else { *last };
            }
        }
        let ends = ends.into_iter().map(|own| Some(own?.map(|end| end.1))).collect();
        Self::new("zones", zones.iter().map(|zone| zone.name.clone()).collect(), ends)
    }

    pub(super) fn of_compass(table: &Tracks, (low, high): (Vec2, Vec2)) -> Self {
        // No ninth is under a metre, so that a thin strip is not cut lengthwise.
        let size = ((high - low) / 3.0).max(Vec2::ONE);
        let ninth = |point: Vec2| {
            let place =
                ((point - 0.5 * (low + high)) / size + 1.5).clamp(Vec2::ZERO, Vec2::splat(2.0));
            3 * place.y as usize + place.x as usize
        };
        let ends =
            table.tracks.iter().map(|track| Some([track.points[0], track.last_point()].map(ninth)));
        Self::new("compass", COMPASS.map(String::from).into(), ends.collect())
    }

    fn new(basis: &'static str, places: Vec<String>, ends: Vec<Option<[usize; 2]>>) -> Self {
        let mut counts = BTreeMap::new();
        ends.iter().flatten().for_each(|&trip| *counts.entry(trip).or_insert(0) += 1);
        let trips = counts.into_iter().map(|([from, to], count)| [from, to, count]).collect();
        Self {
            basis,
            places,
            trips,
            in_no_zone: ends.iter().filter(|own| own.is_none()).count(),
            ends,
        }
    }
}

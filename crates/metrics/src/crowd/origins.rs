//! The origin-destination table.

use std::collections::BTreeMap;

use flaneur_base::Vec2;
use flaneur_tracks::Tracks;
use serde::Serialize;

use super::zones::ZoneMeasures;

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
    /// It is `zones` if a trip goes from the first to the last zone that a person is in. It is
    /// `compass` if the tracked area is cut into nine parts, and a trip goes from the part where a
    /// track starts to the part where it ends.
    pub basis: &'static str,
    pub places: Vec<String>,
    pub trips: Vec<TripCount>,
    /// The number of people who visit no zone.
    pub in_no_zone: usize,
    /// The trip of each track.
    #[serde(skip)]
    pub(crate) ends: Vec<Option<TripEnds>>,
}

/// One cell of the table. The ends are indices into [`Origins::places`]. JSON has it as an array.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(into = "[usize; 3]")]
pub struct TripCount {
    pub origin: usize,
    pub destination: usize,
    pub people: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TripEnds {
    origin: usize,
    destination: usize,
}

/// One person's earliest entry to any zone and latest exit from any zone, as found so far.
#[derive(Clone, Copy)]
struct ZoneTrip {
    ends: TripEnds,
    entered: f64,
    left: f64,
}

impl From<TripCount> for [usize; 3] {
    fn from(trip: TripCount) -> Self {
        [trip.origin, trip.destination, trip.people]
    }
}

impl Origins {
    /// Counts the trips from the zone that each person enters first to the zone that they leave
    /// last.
    pub(super) fn of_zones(zones: &[ZoneMeasures], track_count: usize) -> Self {
        let mut trips = vec![None::<ZoneTrip>; track_count];
        for (zone, measures) in zones.iter().enumerate() {
            for visit in &measures.stays {
                let (entered, left) = (visit.start, visit.start + visit.dwell);
                let ends = TripEnds { origin: zone, destination: zone };
                let trip = trips[visit.track].get_or_insert(ZoneTrip { ends, entered, left });
                if entered < trip.entered {
                    (trip.ends.origin, trip.entered) = (zone, entered);
                }
                if left > trip.left {
                    (trip.ends.destination, trip.left) = (zone, left);
                }
            }
        }
        let ends = trips.into_iter().map(|trip| Some(trip?.ends)).collect();
        Self::new("zones", zones.iter().map(|zone| zone.name.clone()).collect(), ends)
    }

    /// Cuts the box from `low` to `high` into three by three parts, and counts the trips between them.
    pub(super) fn of_compass(set: &Tracks, (low, high): (Vec2, Vec2)) -> Self {
        // Each part is at least one metre long and wide, so that a thin strip is not cut
        // lengthwise.
        let size = ((high - low) / 3.0).max(Vec2::ONE);
        let compass_index = |point: Vec2| {
            // The middle of the box is at 1.5, which is the middle of the central column and row.
            let cell =
                ((point - 0.5 * (low + high)) / size + 1.5).clamp(Vec2::ZERO, Vec2::splat(2.0));
            let (column, row) = (cell.x as usize, cell.y as usize);
            3 * row + column
        };
        let ends = set.tracks.iter().map(|track| {
            Some(TripEnds {
                origin: compass_index(track.points[0]),
                destination: compass_index(track.last_point()),
            })
        });
        Self::new("compass", COMPASS.map(String::from).into(), ends.collect())
    }

    /// Counts the people who make each trip. `ends` has the trip of each track, if it makes one.
    fn new(basis: &'static str, places: Vec<String>, ends: Vec<Option<TripEnds>>) -> Self {
        let mut counts = BTreeMap::new();
        ends.iter().flatten().for_each(|&trip| *counts.entry(trip).or_insert(0) += 1);
        let trips = counts
            .into_iter()
            .map(|(TripEnds { origin, destination }, people)| TripCount {
                origin,
                destination,
                people,
            })
            .collect();
        let in_no_zone = ends.iter().filter(|trip| trip.is_none()).count();
        Self { basis, places, trips, in_no_zone, ends }
    }
}

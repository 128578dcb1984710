//! Sums up each track of a recording as one trip.
//!
//! A *gate* is an area where people come and go. A *stop* is where someone stands for a while.

use flaneur_base::{Error, Result, Vec2, counted, median};
use flaneur_geometry::Floor;
use flaneur_learn::jammed;
use flaneur_tracks::{Clock, Segment, Tracks, legs};

use crate::limits::PACES;

/// Tracks are sampled at this interval, in seconds.
const STEP: f64 = 0.4;
/// Trips that end nearer than this to their start, in metres, are left out.
const LEAST_TRAVEL: f64 = 2.0;
/// A trip is *cut off* if it is under way when the recording begins or ends. Such trips are left
/// out only if their share of all trips is below 1 divided by this number.
const CUT_OFF_RARITY: usize = 4;
/// Speeds up to this do not count towards a trip's pace, in m/s.
const LEAST_MOVING_SPEED: f64 = 0.2;

pub(super) struct RecordedTrip {
    pub start_time: f64,
    end_time: f64,
    pub origin: Vec2,
    pub destination: Vec2,
    /// The median speed while moving, in m/s.
    pub pace: f64,
    pub stop: Option<RecordedStop>,
}

#[derive(Clone, Copy)]
pub(super) struct RecordedStop {
    pub position: Vec2,
    pub seconds: f64,
}

/// A part of a track without gaps, with whether each of its points is in a jam.
struct MarkedSegment<'a> {
    segment: &'a Segment,
    is_jammed: Vec<bool>,
}

/// Returns a trip for each track that goes somewhere on the floor. It adds notes that count the
/// tracks that are left out.
pub(super) fn trips_of(
    tracks: &Tracks,
    floor: &Floor,
    notes: &mut Vec<String>,
) -> Result<Vec<RecordedTrip>> {
    let segments = Clock::fitted_to(&tracks.tracks, STEP).resample(&tracks.tracks)?;
    let marked: Vec<_> = (segments.iter().zip(jammed(&segments, STEP)))
        .map(|(segment, is_jammed)| MarkedSegment { segment, is_jammed })
        .collect();
    let segments_by_track = marked.chunk_by(|a, b| a.segment.track == b.segment.track);
    let mut trips: Vec<_> =
        segments_by_track.filter_map(|parts| trip_of(parts, tracks, floor)).collect();
    let without_trip = tracks.tracks.len() - trips.len();
    if without_trip > 0 {
        notes.push(format!(
            "left out {} that end within {LEAST_TRAVEL} m of their start, or are off the floor",
            counted(without_trip, "track")
        ));
    }
    // Someone who is in view when a long recording begins or ends was not seen to use a gate.
    let (start, end) = tracks.period();
    let is_whole =
        |trip: &RecordedTrip| trip.start_time > start + STEP && trip.end_time < end - STEP;
    let cut_off = trips.iter().filter(|trip| !is_whole(trip)).count();
    let are_cut_offs_rare = CUT_OFF_RARITY * cut_off < trips.len();
    if cut_off > 0 && are_cut_offs_rare {
        trips.retain(is_whole);
        notes.push(format!(
            "left out {} that the start or the end of the recording cuts off",
            counted(cut_off, "track")
        ));
    }
    if trips.is_empty() {
        return Err(Error::new(
            "no track goes anywhere on the floor",
            "check the units with `flaneur tracks info`, and that the floor fits the tracks",
        ));
    }
    Ok(trips)
}

/// The trip of one track, or `None` if it goes nowhere on the floor. Several stops are merged into
/// one. It has the position of the longest stop, and the total time of all stops.
fn trip_of(parts: &[MarkedSegment], tracks: &Tracks, floor: &Floor) -> Option<RecordedTrip> {
    let mut on_floor =
        parts.iter().flat_map(|part| &part.segment.points).filter_map(|&point| floor.admit(point));
    let (origin, destination) = (on_floor.next()?, on_floor.next_back()?);
    let (mut speeds, mut stops) = (Vec::new(), Vec::new());
    for MarkedSegment { segment, is_jammed } in parts {
        let points = &segment.points;
        for leg in legs(points, STEP, |index| is_jammed[index]) {
            if leg.is_stop {
                let seconds = leg.steps.len() as f64 * STEP;
                let position = floor.admit(points[leg.steps.start]);
                stops.extend(position.map(|position| RecordedStop { position, seconds }));
            } else {
                speeds.extend(leg.steps.map(|i| points[i].distance(points[i + 1]) / STEP));
            }
        }
    }
    speeds.retain(|&speed| speed > LEAST_MOVING_SPEED);
    let longest = stops.iter().max_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let total_seconds = stops.iter().map(|stop| stop.seconds).sum();
    let track = &tracks.tracks[parts[0].segment.track];
    let trip = RecordedTrip {
        start_time: track.start(),
        end_time: track.end(),
        origin,
        destination,
        pace: median(&mut speeds)?.min(*PACES.end()),
        stop: longest.map(|stop| RecordedStop { position: stop.position, seconds: total_seconds }),
    };
    (origin.distance(destination) >= LEAST_TRAVEL).then_some(trip)
}

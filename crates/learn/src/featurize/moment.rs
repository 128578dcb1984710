//! What one person of a table sensed at one moment.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::WayFinder;
use flaneur_perception::{Body, Crowd, Frame, Senses, Settings};
use flaneur_tracks::{Clock, Id, Segment, Tracks};

use super::segments::{segments_of, ticks_of};
use super::walker::{RecordingContext, name_gaits};
use crate::Sample;

#[derive(Debug)]
pub struct Moment {
    pub sample: Sample,
    pub gait: String,
    pub frame: Frame,
    pub body: Body,
    /// Where the person was at each step so far.
    pub trail: Vec<Vec2>,
    /// Everyone else who is there.
    pub others: Vec<Body>,
}

/// Returns what the person `id` sensed at `time`, and who else was there. The sample is the one
/// that featurizing would make if one of its steps began at `time`.
pub fn moment(
    (table, way_finder): (&Tracks, &dyn WayFinder),
    settings: Settings,
    (id, time): (&Id, f64),
    notes: &mut Vec<String>,
) -> Result<Moment> {
    let step = settings.step();
    let person = id.quoted();
    let track = table.get(id).ok_or_else(|| {
        let first = table.tracks.iter().take(3).map(|track| track.id.quoted());
        let remedy =
            format!("give <<id>> one of the file's, such as {}", Vec::from_iter(first).join(", "));
        Error::new(format!("nobody has the id {person}"), remedy)
    })?;
    let (start, end) = (track.start(), track.end());
    let not_seen_error = || {
        Error::new(
            format!(
                "{person} is not seen on the floor from {step} s before {time} s until {step} s after"
            ),
            format!(
                "give <<time>> a moment well within the track, which runs from {start} to {end} s"
            ),
        )
    };
    if !(start..=end).contains(&time) {
        return Err(not_seen_error());
    }
    let clock = Clock { step, phase: time };
    let segments = segments_of(&table.tracks, clock, way_finder.floor(), notes)?;
    // Tick 0 is at `time`. A sample needs the person's position at ticks -1, 0 and 1.
    let is_wanted = |segment: &Segment| {
        table.tracks[segment.track].id == *id && segment.first_tick < 0 && ticks_of(segment).end > 1
    };
    let wanted = segments.iter().position(is_wanted).ok_or_else(not_seen_error)?;

    let (recording, mut gaits) = RecordingContext::new(table, way_finder, settings, clock);
    let mut walkers = recording.walkers(&segments);
    name_gaits(&mut walkers, step, &mut gaits);
    let mut crowd = Crowd::default();
    let mut senses = Senses::default();
    let mut frame = None;
    // The walker's memory and route depend on the past, so all earlier steps are replayed.
    for tick in segments[wanted].first_tick..=0 {
        let others =
            (0..segments.len()).filter(|&i| i != wanted && ticks_of(&segments[i]).contains(&tick));
        // The wanted person comes first, and so has the index 0 in the crowd.
        crowd.refill([wanted].into_iter().chain(others).map(|i| walkers[i].body_at(tick, step)));
        frame = recording.observe(&mut walkers[wanted], tick, &crowd, 0, &mut senses);
    }
    let (frame, sample) = frame.zip(walkers[wanted].samples.pop()).ok_or_else(|| {
        let cause = format!("there is no way on the floor to where {person} went");
        Error::new(cause, "check that <<floor>> fits the tracks")
    })?;
    let index_at_time = -segments[wanted].first_tick as usize;
    Ok(Moment {
        gait: gaits.swap_remove(sample.gait.into()),
        sample,
        frame,
        body: crowd.bodies()[0],
        trail: segments[wanted].points[..=index_at_time].to_vec(),
        others: crowd.bodies()[1..].to_vec(),
    })
}

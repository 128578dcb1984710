//! What one person of a table sensed at one moment.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::Floor;
use flaneur_perception::{Body, Crowd, Frame, Senses, Settings};
use flaneur_tracks::{Clock, Id, Segment, Tracks};

use super::{Scene, body_at, name_gaits, onto_floor, ticks_of};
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

/// The sample that [`super::featurize`] would make, if its clock had a tick at `time`.
pub fn moment(
    (table, floor): (&Tracks, &Floor),
    settings: Settings,
    (id, time): (&Id, f64),
    notes: &mut Vec<String>,
) -> Result<Moment> {
    let (step, who) = (settings.step(), id.quoted());
    let track = table.get(id).ok_or_else(|| {
        let first = table.tracks.iter().take(3).map(|own| own.id.quoted());
        let remedy =
            format!("give --id one of the file's, such as {}", Vec::from_iter(first).join(", "));
        Error::new(format!("nobody has the id {who}"), remedy)
    })?;
    let (start, end) = (track.start(), track.end());
    let unseen = || {
        Error::new(
            format!(
                "{who} is not seen on the floor from {step} s before {time} s until {step} s after"
            ),
            format!(
                "give --time a moment well within the track, which runs from {start} to {end} s"
            ),
        )
    };
    if !(start..=end).contains(&time) {
        return Err(unseen());
    }
    let clock = Clock { step, phase: time };
    let runs = onto_floor(clock.runs(&table.tracks)?, floor, notes)?;
    let is_own = |run: &Segment| {
        table.tracks[run.track].id == *id && run.first_tick < 0 && ticks_of(run).end > 1
    };
    let own = runs.iter().position(is_own).ok_or_else(unseen)?;

    let (scene, mut gaits) = Scene::new(table, floor, settings, clock);
    let mut walkers = scene.walkers(&runs);
    name_gaits(&mut walkers, step, &mut gaits);
    let walker = &mut walkers[own];
    let (mut crowd, mut senses, mut frame) = (Crowd::default(), Senses::default(), None);
    // The walker's memory and route need every step from its first.
    for tick in runs[own].first_tick..=0 {
        let others = (0..runs.len()).filter(|&i| i != own && ticks_of(&runs[i]).contains(&tick));
        crowd.refill([own].into_iter().chain(others).map(|i| body_at(&runs[i], tick, step)));
        frame = scene.observe(walker, tick, &crowd, 0, &mut senses);
    }
    let (frame, sample) = frame.zip(walker.samples.pop()).ok_or_else(|| {
        let cause = format!("there is no way on the floor to where {who} went");
        Error::new(cause, "check that --floor fits the tracks")
    })?;
    Ok(Moment {
        gait: gaits.swap_remove(sample.gait.into()),
        sample,
        frame,
        body: crowd.bodies()[0],
        trail: runs[own].points[..=-runs[own].first_tick as usize].to_vec(),
        others: crowd.bodies()[1..].to_vec(),
    })
}

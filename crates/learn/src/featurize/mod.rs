//! Turns tracks into samples, by walking each person through the perception code step by step.

mod moment;
mod segments;
mod walker;

use flaneur_base::{Error, Result, counted};
use flaneur_geometry::{Floor, LaneFinder, Planner, WayFinder};
use flaneur_perception::{Crowd, Senses, Settings};
use flaneur_tracks::{Clock, Tracks};
use rayon::prelude::*;

pub use moment::{Moment, moment};
pub use segments::jammed;
use segments::{for_each_tick, segments_of, ticks_of};
use walker::{RecordedWalker, RecordingContext, name_gaits};

use crate::{MAX_SAMPLES, Preset, Sample, Samples};

/// Samples, and what the user should know about how they were made.
#[derive(Debug)]
pub struct Featurized {
    pub samples: Samples,
    pub legs: usize,
    pub notes: Vec<String>,
}

/// Makes one sample for each step of each person. A first step gives none, because a percept needs
/// the step before it. People are taken to aim along lanes.
pub fn featurize(table: &Tracks, floor: &Floor, settings: Settings) -> Result<Featurized> {
    featurize_with(table, &LaneFinder::on(floor), settings)
}

/// Makes samples as [`featurize`] does, with the floor and the aims of `way_finder`.
pub fn featurize_with(
    table: &Tracks,
    way_finder: &dyn WayFinder,
    settings: Settings,
) -> Result<Featurized> {
    let mut notes = Vec::new();
    let clock = Clock::fitted_to(&table.tracks, settings.step());
    let segments = segments_of(&table.tracks, clock, way_finder.floor(), &mut notes)?;
    let positions: usize = segments.iter().map(|segment| segment.points.len()).sum();
    if positions > MAX_SAMPLES {
        let cause = format!("this would give over {MAX_SAMPLES} samples");
        return Err(Error::new(cause, "use a part of the recording"));
    }
    let (recording, mut gaits) = RecordingContext::new(table, way_finder, settings, clock);
    let mut walkers = recording.walkers(&segments);
    name_gaits(&mut walkers, clock.step, &mut gaits);
    let spans: Vec<_> = segments.iter().map(ticks_of).collect();
    let mut crowd = Crowd::default();
    // A walker moves from `walkers` to `present` at its first tick, and back after its last. So
    // `present` is in order of entry, as the crowd is, and one index serves both.
    let mut present: Vec<RecordedWalker> = Vec::new();
    let mut walkers: Vec<Option<RecordedWalker>> = walkers.into_iter().map(Some).collect();
    for_each_tick(&spans, |tick, indices| {
        present.extend(indices.iter().filter_map(|&i| walkers[i].take()));
        crowd.refill(present.iter().map(|walker| walker.body_at(tick, clock.step)));
        let people = present.par_iter_mut().with_min_len(64).enumerate();
        people.for_each_init(Senses::default, |senses, (me, walker)| {
            recording.observe(walker, tick, &crowd, me, senses);
        });
        for walker in present.extract_if(.., |walker| ticks_of(walker.segment).end == tick + 1) {
            let index = walker.index;
            walkers[index] = Some(walker);
        }
    });
    let walkers: Vec<RecordedWalker> = walkers.into_iter().flatten().collect();

    let lost: usize = walkers.iter().map(|walker| walker.steps_without_way).sum();
    if lost > 0 {
        let lost = counted(lost, "step");
        notes.push(format!("left out {lost} with no way on the floor to the leg's end"));
    }
    let legs = walkers.iter().map(|walker| walker.legs.len()).sum();
    let rows: Vec<Sample> = walkers.into_iter().flat_map(|walker| walker.samples).collect();
    if rows.is_empty() {
        return Err(Error::new(
            format!("no track gives a sample, which takes two steps of {} s", clock.step),
            "check the times with `flaneur tracks info`, and that the floor fits the tracks",
        ));
    }
    Ok(Featurized { samples: Samples { settings, source: table.source, gaits, rows }, legs, notes })
}

/// The way finder that a preset usually simulates with. Its samples should have the same aims.
pub fn way_finder_of(preset: Preset, floor: &Floor) -> Box<dyn WayFinder> {
    match preset {
        Preset::Default => Box::new(LaneFinder::on(floor)),
        Preset::Paper => Box::new(Planner::new(floor)),
    }
}

//! The spans of one set, divided into blocks. A span is the scored part of a track. A block is a
//! group of people who follow each other in time of entry, and are resampled together.

use flaneur_base::Vec2;
use flaneur_tracks::{Track, Tracks};
use rayon::prelude::*;
use rstar::RTree;

use super::bootstrap::block_of;
use crate::span::Span;

/// A neighbour who is further away than this many metres counts as this far.
const SPACING_CAP: f64 = 2.0;
/// Two people whose centres are nearer than this many metres are in contact.
pub(crate) const CONTACT: f64 = 0.25;

/// The index of a block, and a value that belongs to it.
pub(crate) type BlockValue = (usize, f64);

#[derive(Debug, Clone)]
pub(crate) struct ScoredSpans<'a> {
    /// The number of people that the blocks were made for.
    pub people: usize,
    /// Each span comes with the index of its block.
    pub spans: Vec<(usize, Span<'a>)>,
    /// Replayed people keep walking during the gaps of the recording. So in a replay, positions are
    /// interpolated across the gaps.
    pub is_replay: bool,
}

/// Values that are taken at the same moments for everyone.
#[derive(Debug, Default)]
pub(crate) struct SpeedsAndSpacings {
    pub speeds: Vec<BlockValue>,
    /// The distances to the nearest neighbour.
    pub spacings: Vec<BlockValue>,
}

/// The position of one person at one tick of the common clock.
struct TickPosition {
    tick: i64,
    block: usize,
    position: Vec2,
}

/// Divides people into blocks by the time at which they enter, and returns the block of each.
pub(crate) fn blocks_by_time(starts: impl Iterator<Item = f64>) -> Vec<usize> {
    let mut by_start: Vec<_> = starts.enumerate().collect();
    by_start.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    let mut blocks = vec![0; by_start.len()];
    for (rank, &(person, _)) in by_start.iter().enumerate() {
        blocks[person] = block_of(rank, by_start.len());
    }
    blocks
}

impl<'a> ScoredSpans<'a> {
    /// Makes one span of each track, from its start to its end.
    pub fn whole(set: &'a Tracks) -> Self {
        let blocks = blocks_by_time(set.tracks.iter().map(Track::start));
        let spans = blocks.into_iter().zip(set.tracks.iter().map(Span::whole)).collect();
        Self { people: set.tracks.len(), spans, is_replay: false }
    }

    /// Returns the speed of everyone over each `step` seconds.
    pub fn speeds(&self, step: f64) -> Vec<BlockValue> {
        let (speeds, _) = self.speeds_and_positions(step);
        speeds
    }

    /// Returns everyone's speed and distance to the nearest neighbour, every `step` seconds.
    pub fn speeds_and_spacings(&self, step: f64) -> SpeedsAndSpacings {
        let (speeds, mut positions) = self.speeds_and_positions(step);
        positions.par_sort_by_key(|person| person.tick);
        let frames = positions.par_chunk_by(|a, b| a.tick == b.tick);
        SpeedsAndSpacings { speeds, spacings: frames.flat_map_iter(spacings_in).collect() }
    }

    /// Samples every span at the whole multiples of `step`. Returns the speeds between successive
    /// samples, and the sampled positions.
    fn speeds_and_positions(&self, step: f64) -> (Vec<BlockValue>, Vec<TickPosition>) {
        let (mut speeds, mut positions) = (Vec::new(), Vec::<TickPosition>::new());
        for &(block, span) in &self.spans {
            let position_at =
                |time| if self.is_replay { span.fine_at(time) } else { span.track.at(time) };
            // A stretch is a period in which the track is sampled without a break.
            let stretches =
                if self.is_replay { vec![(span.start, span.end)] } else { span.track.unbroken() };
            for (start, end) in stretches {
                let ticks = (start / step).ceil() as i64..=(end / step).floor() as i64;
                let stretch_start = positions.len();
                positions.extend(ticks.map(|tick| TickPosition {
                    tick,
                    block,
                    position: position_at(tick as f64 * step),
                }));
                let position_pairs = positions[stretch_start..].windows(2);
                speeds.extend(
                    position_pairs
                        .map(|ends| (block, ends[0].position.distance(ends[1].position) / step)),
                );
            }
        }
        (speeds, positions)
    }
}

/// Returns the distance from each person in a frame to the nearest other person.
fn spacings_in(frame: &[TickPosition]) -> Vec<BlockValue> {
    let tree = RTree::bulk_load(frame.iter().map(|person| person.position.to_array()).collect());
    let spacing = |person: &TickPosition| {
        // The nearest point of all is the person's own.
        let nearest = tree.nearest_neighbor_iter_with_distance_2(person.position.to_array()).nth(1);
        let distance = nearest.map_or(SPACING_CAP, |(_, squared)| squared.sqrt().min(SPACING_CAP));
        (person.block, distance)
    };
    frame.iter().map(spacing).collect()
}

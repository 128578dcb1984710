//! One set of tracks, sampled and dealt into blocks.

use flaneur_base::Vec2;
use flaneur_tracks::Tracks;
use rayon::prelude::*;
use rstar::RTree;

use super::bootstrap::block_of;
use crate::span::Span;

/// A neighbour further off than this many metres counts as this far.
const SPACING_CAP: f64 = 2.0;
/// Centres nearer than this many metres are in contact.
pub(super) const CONTACT: f64 = 0.25;

type Point = (i64, usize, Vec2);

/// The spans of a set, each with its block.
#[derive(Debug, Clone)]
pub(super) struct Sample<'a> {
    /// How many people the blocks were made for.
    pub people: usize,
    pub spans: Vec<(usize, Span<'a>)>,
    /// A replay walks through the recording's gaps, so there they are bridged.
    pub is_replay: bool,
}

/// Values with their block, taken at moments that are the same for everyone.
#[derive(Debug, Default)]
pub(super) struct OnOneClock {
    pub speeds: Vec<(usize, f64)>,
    /// The distance to the nearest neighbour.
    pub spacings: Vec<(usize, f64)>,
}

/// The block of each of some people, by when they come.
pub(super) fn blocks_by_time(starts: impl Iterator<Item = f64>) -> Vec<usize> {
    let mut order: Vec<_> = starts.enumerate().collect();
    order.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut blocks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, own)| blocks[own.0] = block_of(rank, order.len()));
    blocks
}

impl<'a> Sample<'a> {
    pub fn whole(table: &'a Tracks) -> Self {
        let blocks = blocks_by_time(table.tracks.iter().map(|track| track.start()));
        let spans = blocks.into_iter().zip(table.tracks.iter().map(Span::whole)).collect();
        Self { people: table.tracks.len(), spans, is_replay: false }
    }

    pub fn speeds(&self, step: f64) -> Vec<(usize, f64)> {
        self.speeds_and_points(step).0
    }

    /// Each point has its tick and its block.
    fn speeds_and_points(&self, step: f64) -> (Vec<(usize, f64)>, Vec<Point>) {
        let (mut speeds, mut points) = (Vec::new(), Vec::<Point>::new());
        for &(block, span) in &self.spans {
            let at = |time| if self.is_replay { span.fine_at(time) } else { span.track.at(time) };
            let whole = || vec![(span.start, span.end)];
            for (start, end) in if self.is_replay { whole() } else { span.track.unbroken() } {
                let (ticks, first) =
                    ((start / step).ceil() as i64..=(end / step).floor() as i64, points.len());
                points.extend(ticks.map(|tick| (tick, block, at(tick as f64 * step))));
                speeds.extend(
                    points[first..].windows(2).map(|p| (block, p[0].2.distance(p[1].2) / step)),
                );
            }
        }
        (speeds, points)
    }

    pub fn on_one_clock(&self, step: f64) -> OnOneClock {
        let (speeds, mut points) = self.speeds_and_points(step);
        points.par_sort_by_key(|own| own.0);
        let spacings = |moment: &[Point]| {
            let tree = RTree::bulk_load(moment.iter().map(|own| own.2.to_array()).collect());
            let spacing = |&(_, block, point): &Point| {
                let other = tree.nearest_neighbor_iter_with_distance_2(point.to_array()).nth(1);
                (block, other.map_or(SPACING_CAP, |(_, squared)| squared.sqrt().min(SPACING_CAP)))
            };
            moment.iter().map(spacing).collect::<Vec<_>>()
        };
        OnOneClock {
            speeds,
            spacings: points.par_chunk_by(|a, b| a.0 == b.0).flat_map_iter(spacings).collect(),
        }
    }
}

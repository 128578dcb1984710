//! Lists every way in which two cameras might have seen one person, whatever their clocks say.
//!
//! A *probe* is a fragment's position and velocity at one time. A *sighting* is a pair of probes,
//! one from each camera, that could be the same person. A *blind strip* is ground between two views
//! that neither camera sees.

use flaneur_base::Vec2;
use foldhash::HashMap;

use super::difference::Difference;
use crate::filter::KalmanState;
use crate::fragment::Fragment;
use crate::gap_model::GapModel;

/// People who are slower than this, in m/s, say too little about the clocks.
const LEAST_SPEED: f64 = 0.25;
/// The seconds between a fragment's probes.
const PROBE_INTERVAL: f64 = 0.5;
/// Probes are compared within this many metres, which is also the size of a cell.
const REACH: f64 = 1.0;
/// People are matched across blind strips that take up to this many seconds to cross.
const MOST_CROSSING_SECONDS: f64 = 5.0;
/// How much two cameras may differ on a velocity, in m/s, beyond their jitter.
const VELOCITY_DEVIATION: f64 = 0.12;
/// How far a bias may move a position, in metres.
const BIAS_DEVIATION: f64 = 0.2;
/// At most this many fragments of a camera are compared on shared ground.
const MOST_FRAGMENTS: usize = 300;
/// At most this many probes of each fragment are compared.
const PROBES_PER_FRAGMENT: usize = 8;
/// A list of sightings is cut short once it is longer than this.
const MOST_SIGHTINGS: usize = 1_000_000;
/// At most this many ends of fragments are followed into another view.
const MOST_ENDS: usize = 3000;
/// The speed, in m/s, that limits how wide a blind strip can be.
const BRISK_SPEED: f64 = 2.0;
/// A sighting whose velocities agree less than this, on a scale from 0 to 1, is dropped.
const LEAST_WEIGHT: f64 = 0.1;

/// One person whom two cameras may both have seen. The weights of all sightings of two fragments
/// sum to 1 at most.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    /// The clock offset that would explain it best.
    pub lag: f64,
    pub difference: Difference,
}

/// The position and velocity of a fragment at one time.
#[derive(Debug, Clone, Copy)]
struct Probe {
    fragment: usize,
    time: f64,
    position: Vec2,
    velocity: Vec2,
    velocity_variance: f64,
}

/// One camera's moving people.
pub(super) struct CameraView {
    /// The probes are in order of fragment, and then of time.
    probes: Vec<Probe>,
    /// Each cell's probes, in order of time.
    cells: HashMap<(i64, i64), Vec<u32>>,
    /// The first probe of each fragment, in order of time.
    starts: Vec<Probe>,
    ends: Vec<Probe>,
    /// The corners of the box around all probes.
    low: Vec2,
    high: Vec2,
}

impl CameraView {
    /// Takes probes along one camera's fragments and at their ends, and indexes the probes that
    /// move.
    pub fn of(fragments: &[Fragment], gap_model: &GapModel) -> Self {
        let (mut probes, mut starts, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for (index, fragment) in
            fragments.iter().enumerate().filter(|(_, fragment)| fragment.track.times.len() > 2)
        {
            let track = &fragment.track;
            let duration = fragment.track.end() - fragment.track.start();
            let probe_count = (duration / PROBE_INTERVAL) as usize;
            for probe_index in 0..probe_count {
                let time = track.start() + (probe_index as f64 + 0.5) * PROBE_INTERVAL;
                let velocity = fragment.velocity_at(time);
                let velocity_variance = 2.0 * fragment.noise;
                if let Some(position) = fragment.seen_at(time) {
                    probes.push(Probe {
                        fragment: index,
                        time,
                        position,
                        velocity,
                        velocity_variance,
                    });
                }
            }
            let probe = |state: KalmanState| {
                let KalmanState { time, position, velocity, .. } = state;
                Probe {
                    fragment: index,
                    time,
                    position,
                    velocity,
                    velocity_variance: state.velocity_variance(),
                }
            };
            starts.push(probe(gap_model.filter.after(track, 0, fragment.noise)));
            ends.push(probe(gap_model.filter.before(track, track.times.len() - 1, fragment.noise)));
        }
        [&mut probes, &mut starts, &mut ends]
            .into_iter()
            .for_each(|list| list.retain(|probe| probe.velocity.length() > LEAST_SPEED));
        starts.sort_by(|a, b| a.time.total_cmp(&b.time));
        let mut cells = HashMap::<_, Vec<u32>>::default();
        (0..)
            .zip(&probes)
            .for_each(|(index, probe)| cells.entry(cell(probe.position)).or_default().push(index));
        cells.values_mut().for_each(|indices| {
            indices.sort_by(|&a, &b| probes[a as usize].time.total_cmp(&probes[b as usize].time))
        });
        let [low, high] =
            probes.iter().fold([Vec2::INFINITY, Vec2::NEG_INFINITY], |[low, high], probe| {
                [low.min(probe.position), high.max(probe.position)]
            });
        Self { probes, cells, starts, ends, low, high }
    }

    /// Returns whether someone could walk from one view to the other across a blind strip.
    pub fn is_near(&self, other: &Self) -> bool {
        let gap_between_boxes = (self.low - other.high).max(other.low - self.high);
        gap_between_boxes.max_element() < BRISK_SPEED * MOST_CROSSING_SECONDS
    }

    /// Returns the sightings on ground that both cameras see, up to `max_lag` seconds apart.
    pub fn shared_with(&self, other: &Self, max_lag: f64) -> Vec<Sighting> {
        let shared: Vec<_> = self
            .probes
            .iter()
            .filter(|probe| other.cells.contains_key(&cell(probe.position)))
            .collect();
        let fragments: Vec<_> = shared.chunk_by(|a, b| a.fragment == b.fragment).collect();
        let mut sightings = Vec::new();
        for probes in evenly_spaced(&fragments, MOST_FRAGMENTS) {
            let mut found = Vec::new();
            for probe in evenly_spaced(probes, PROBES_PER_FRAGMENT) {
                let near = other
                    .probes_around(probe, max_lag)
                    .filter(|near| near.position.distance(probe.position) < REACH);
                found.extend(
                    near.filter_map(|near| Some((near.fragment, sighting(probe, near, 0.0)?))),
                );
            }
            found.sort_by_key(|&(fragment, _)| fragment);
            for of_one_fragment in found.chunk_by(|(a, _), (b, _)| a == b) {
                // Two fragments get one vote at most, and less if only some of their probes match.
                let compared_count = probes.len().min(PROBES_PER_FRAGMENT);
                let share = (of_one_fragment.len().max(compared_count) as f64).recip();
                sightings.extend(of_one_fragment.iter().map(|&(_, mut sighting)| {
                    sighting.difference.weight *= share;
                    sighting
                }));
            }
            if sightings.len() > MOST_SIGHTINGS {
                break;
            }
        }
        sightings
    }

    /// Returns the sightings of people who leave this camera's view and walk on into the other's.
    /// The two clocks may differ by up to `max_lag` seconds.
    pub fn handed_to(&self, other: &Self, max_lag: f64, gap_model: &GapModel) -> Vec<Sighting> {
        let mut sightings = Vec::new();
        for end in evenly_spaced(&self.ends, MOST_ENDS) {
            let first = other.starts.partition_point(|start| start.time < end.time - max_lag);
            for start in other.starts[first..]
                .iter()
                .take_while(|start| start.time < end.time + max_lag + MOST_CROSSING_SECONDS)
            {
                let velocity = end.velocity.midpoint(start.velocity);
                // The clocks cannot be trusted, so the time comes from the distance and the speed.
                let crossing_seconds =
                    (start.position - end.position).dot(velocity) / velocity.length_squared();
                if !(0.0..MOST_CROSSING_SECONDS).contains(&crossing_seconds) {
                    continue;
                }
                let gained_variance = gap_model.filter.wander * crossing_seconds;
                let Some(mut found) = sighting(end, start, gained_variance) else { continue };
                // The mean velocity on the way is uncertain for two reasons. The velocity is a
                // random walk between two known values, so the variance of its mean is 1/12 of
                // `gained_variance`. And the mean of two measured velocities has 1/4 of the sum of
                // their variances.
                let mean_velocity_variance = gained_variance / 12.0
                    + (end.velocity_variance + start.velocity_variance) / 4.0;
                found.difference.variance +=
                    crossing_seconds * crossing_seconds * mean_velocity_variance;
                sightings.push(found);
            }
            if sightings.len() > MOST_SIGHTINGS {
                break;
            }
        }
        sightings
    }

    /// Returns this camera's probes in the nine cells around `probe`, up to `max_lag` seconds from
    /// it.
    fn probes_around(&self, probe: &Probe, max_lag: f64) -> impl Iterator<Item = &Probe> {
        let (x, y) = cell(probe.position);
        let cells = (-1..=1)
            .flat_map(move |dx| (-1..=1).filter_map(move |dy| self.cells.get(&(x + dx, y + dy))));
        cells.flat_map(move |cell| {
            let first = cell
                .partition_point(|&index| self.probes[index as usize].time < probe.time - max_lag);
            cell[first..]
                .iter()
                .map(|&index| &self.probes[index as usize])
                .take_while(move |near| near.time <= probe.time + max_lag)
        })
    }
}

/// Tests whether two probes could be one person. Returns `None` if they move too differently.
/// `gained_variance` is the variance that a velocity gains between them.
fn sighting(first: &Probe, second: &Probe, gained_variance: f64) -> Option<Sighting> {
    let variance = VELOCITY_DEVIATION.powi(2)
        + first.velocity_variance
        + second.velocity_variance
        + gained_variance.abs();
    let weight = (-0.25 * first.velocity.distance_squared(second.velocity) / variance).exp();
    let velocity = first.velocity.midpoint(second.velocity);
    let displacement = second.position - first.position - velocity * (second.time - first.time);
    // A clock offset explains the part of the displacement that lies along the velocity. The rest
    // must be within reach.
    let lag = -displacement.dot(velocity) / velocity.length_squared();
    let difference =
        Difference { displacement, velocity, variance: BIAS_DEVIATION.powi(2), weight };
    let is_within_reach = (displacement + velocity * lag).length() < REACH;
    let is_moving = velocity.length() > LEAST_SPEED;
    (weight > LEAST_WEIGHT && is_moving && is_within_reach).then_some(Sighting { lag, difference })
}

/// Returns the column and the row of the grid cell that a position lies in.
fn cell(position: Vec2) -> (i64, i64) {
    ((position.x / REACH).floor() as i64, (position.y / REACH).floor() as i64)
}

/// Returns at most `most` items, evenly spaced.
fn evenly_spaced<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(most).max(1))
}

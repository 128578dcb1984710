//! Lists every way in which two cameras might have seen one person, whatever their clocks say.

use flaneur_base::Vec2;
use foldhash::HashMap;

use super::Difference;
use crate::filter::State;
use crate::fragment::Fragment;
use crate::motion::Motion;

/// Slower people, in m/s, say too little about time.
const MOVING: f64 = 0.25;
/// The seconds between a fragment's probes.
const SPACING: f64 = 0.5;
/// Probes are compared within this many metres, which is also the size of a cell.
const REACH: f64 = 1.0;
/// Blind stretches of up to this many seconds are looked across.
const BLIND: f64 = 5.0;
/// How much two cameras may differ on a velocity, in m/s, beyond their jitter.
const VELOCITY_DOUBT: f64 = 0.12;
/// How far a bias may move a position, in metres.
const BIAS_DOUBT: f64 = 0.2;
const MOST_FRAGMENTS: usize = 300;
const PROBES_EACH: usize = 8;
const MOST_SIGHTINGS: usize = 1_000_000;

/// With the clock offset that would explain it best. The weights of two fragments sum to 1 at most.
pub(super) type Sighting = (f64, Difference);

#[derive(Debug, Clone, Copy)]
struct Probe {
    fragment: usize,
    time: f64,
    position: Vec2,
    velocity: Vec2,
    velocity_variance: f64,
}

/// One camera's moving people.
pub(super) struct View {
    /// By fragment, then time.
    probes: Vec<Probe>,
    /// Each cell's probes, in order of time.
    cells: HashMap<(i64, i64), Vec<u32>>,
    /// In order of time.
    starts: Vec<Probe>,
    ends: Vec<Probe>,
    bounds: [Vec2; 2],
}

impl View {
    pub fn of(fragments: &[Fragment], motion: &Motion) -> Self {
        let (mut probes, mut starts, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for (fragment, own) in
            fragments.iter().enumerate().filter(|(_, own)| own.track.times.len() > 2)
        {
            let (track, duration) = (&own.track, own.track.end() - own.track.start());
            for time in (0..(duration / SPACING) as usize)
                .map(|i| track.start() + (i as f64 + 0.5) * SPACING)
            {
                let (velocity, velocity_variance) = (own.velocity_at(time), 2.0 * own.noise);
                probes.extend(own.seen_at(time).map(|position| Probe {
                    fragment,
                    time,
                    position,
                    velocity,
                    velocity_variance,
                }));
            }
            let probe = |state: State| {
                let State { time, position, velocity, .. } = state;
                Probe {
                    fragment,
                    time,
                    position,
                    velocity,
                    velocity_variance: state.velocity_variance(),
                }
            };
            starts.push(probe(motion.filter.after(track, 0, own.noise)));
            ends.push(probe(motion.filter.before(track, track.times.len() - 1, own.noise)));
        }
        [&mut probes, &mut starts, &mut ends]
            .into_iter()
            .for_each(|all| all.retain(|own| own.velocity.length() > MOVING));
        starts.sort_by(|a, b| a.time.total_cmp(&b.time));
        let mut cells = HashMap::<_, Vec<u32>>::default();
        (0..)
            .zip(&probes)
            .for_each(|(index, probe)| cells.entry(cell(probe.position)).or_default().push(index));
        cells.values_mut().for_each(|own| {
            own.sort_by(|&a, &b| probes[a as usize].time.total_cmp(&probes[b as usize].time))
        });
        let bounds =
            probes.iter().fold([Vec2::INFINITY, Vec2::NEG_INFINITY], |[low, high], own| {
                [low.min(own.position), high.max(own.position)]
            });
        Self { probes, cells, starts, ends, bounds }
    }

    /// Whether someone could walk from one view to the other within a blind stretch.
    pub fn is_near(&self, other: &Self) -> bool {
        (self.bounds[0] - other.bounds[1]).max(other.bounds[0] - self.bounds[1]).max_element()
            < 2.0 * BLIND
    }

    /// Where both cameras see the same ground, up to `range` seconds apart.
    pub fn shared_with(&self, other: &Self, range: f64) -> Vec<Sighting> {
        let shared: Vec<_> = self
            .probes
            .iter()
            .filter(|own| other.cells.contains_key(&cell(own.position)))
            .collect();
        let fragments: Vec<_> = shared.chunk_by(|a, b| a.fragment == b.fragment).collect();
        let mut sightings = Vec::new();
        for probes in spread(&fragments, MOST_FRAGMENTS) {
            let mut found = Vec::new();
            for probe in spread(probes, PROBES_EACH) {
                let near = other
                    .around(probe, range)
                    .filter(|near| near.position.distance(probe.position) < REACH);
                found.extend(
                    near.filter_map(|near| Some((near.fragment, sighting(probe, near, 0.0)?))),
                );
            }
            found.sort_by_key(|own| own.0);
            for pair in found.chunk_by(|a, b| a.0 == b.0) {
                let share = (pair.len().max(probes.len().min(PROBES_EACH)) as f64).recip();
                sightings.extend(pair.iter().map(|&(_, (lag, own))| {
                    (lag, Difference { weight: own.weight * share, ..own })
                }));
            }
            if sightings.len() > MOST_SIGHTINGS {
                break;
            }
        }
        sightings
    }

    /// Where people leave this camera's view and walk on into the other's.
    pub fn handed_to(&self, other: &Self, range: f64, motion: &Motion) -> Vec<Sighting> {
        let mut sightings = Vec::new();
        for end in spread(&self.ends, 10 * MOST_FRAGMENTS) {
            let first = other.starts.partition_point(|start| start.time < end.time - range);
            for start in other.starts[first..]
                .iter()
                .take_while(|start| start.time < end.time + range + BLIND)
            {
                let velocity = end.velocity.midpoint(start.velocity);
                let walk =
                    (start.position - end.position).dot(velocity) / velocity.length_squared();
                let found = sighting(end, start, motion.filter.wander * walk)
                    .filter(|_| (0.0..BLIND).contains(&walk));
                sightings.extend(found.map(|(lag, own)| {
                    let doubt = walk
                        * walk
                        * (motion.filter.wander * walk / 12.0
                            + (end.velocity_variance + start.velocity_variance) / 4.0);
                    (lag, Difference { variance: own.variance + doubt, ..own })
                }));
            }
            if sightings.len() > MOST_SIGHTINGS {
                break;
            }
        }
        sightings
    }

    fn around(&self, probe: &Probe, range: f64) -> impl Iterator<Item = &Probe> {
        let (x, y) = cell(probe.position);
        let cells = (-1..=1)
            .flat_map(move |dx| (-1..=1).filter_map(move |dy| self.cells.get(&(x + dx, y + dy))));
        cells.flat_map(move |cell| {
            let first = cell
                .partition_point(|&index| self.probes[index as usize].time < probe.time - range);
            cell[first..]
                .iter()
                .map(|&index| &self.probes[index as usize])
                .take_while(move |own| own.time <= probe.time + range)
        })
    }
}

/// Nothing if the two move too differently. `wandered` is what their velocities' variance gained.
fn sighting(first: &Probe, second: &Probe, wandered: f64) -> Option<Sighting> {
    let variance = VELOCITY_DOUBT.powi(2)
        + first.velocity_variance
        + second.velocity_variance
        + wandered.abs();
    let weight = (-0.25 * first.velocity.distance_squared(second.velocity) / variance).exp();
    let velocity = first.velocity.midpoint(second.velocity);
    let offset = second.position - first.position - velocity * (second.time - first.time);
    let lag = -offset.dot(velocity) / velocity.length_squared();
    let difference = Difference { offset, velocity, variance: BIAS_DOUBT.powi(2), weight };
    (weight > 0.1 && velocity.length() > MOVING && (offset + velocity * lag).length() < REACH)
        .then_some((lag, difference))
}

fn cell(position: Vec2) -> (i64, i64) {
    ((position.x / REACH).floor() as i64, (position.y / REACH).floor() as i64)
}

/// At most `most` items, evenly spaced.
fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(most).max(1))
}

//! Takes one recorded person through the perception code, step by step.

use flaneur_base::median;
use flaneur_geometry::{Progress, Way, WayFinder};
use flaneur_perception::{Body, Crowd, CrowdAround, Frame, Memory, Senses, Settings, Surroundings};
use flaneur_tracks::{Clock, Label, Leg, STAND, Segment, Tracks, legs};

use super::segments::{body_at, jammed};
use crate::gait::name_by_speed;
use crate::{Action, Sample};

/// Seconds added to a tick's time when its row is looked up, so that rounding cannot select the row
/// before.
const TIME_SLACK: f64 = 1e-3;

/// What is the same for all walkers of one recording.
pub(super) struct RecordingContext<'a> {
    table: &'a Tracks,
    /// The gait that each of the table's labels names.
    named_gaits: Vec<Option<u8>>,
    way_finder: &'a dyn WayFinder,
    settings: Settings,
    clock: Clock,
}

/// One segment of a track, and the samples that it has given so far.
pub(super) struct RecordedWalker<'a> {
    pub index: usize,
    pub segment: &'a Segment,
    pub legs: Vec<Leg>,
    /// How many legs the earlier segments of the same track have.
    first_leg: usize,
    /// The gait of each leg, for rows that name none.
    gaits: Vec<u8>,
    /// The leg that the walker is on.
    leg: usize,
    way: Option<Box<dyn Way>>,
    memory: Memory,
    pub samples: Vec<Sample>,
    pub steps_without_way: usize,
}

impl RecordedWalker<'_> {
    /// What others see of the walker at a tick. Its goal is the end of its present leg, as an
    /// agent's goal is the place that it is going to now.
    pub fn body_at(&self, tick: i64, step: f64) -> Body {
        let point_index = (tick - self.segment.first_tick) as usize;
        let legs_done = self.legs.partition_point(|leg| leg.steps.end <= point_index);
        let end = self.legs.get(legs_done).map_or(point_index, |leg| leg.steps.end);
        Body { goal: self.segment.points[end], ..body_at(self.segment, tick, step) }
    }
}

impl<'s> RecordingContext<'s> {
    /// Makes the context of a recording. Also returns the gaits that its labels name.
    pub fn new(
        table: &'s Tracks,
        way_finder: &'s dyn WayFinder,
        settings: Settings,
        clock: Clock,
    ) -> (Self, Vec<String>) {
        let gaits = Label::distinct(&table.labels, 0);
        let gait_of = |label: &Label| {
            gaits.iter().position(|gait| *gait == label.gait).map(|index| index as u8)
        };
        let named_gaits = table.labels.iter().map(gait_of).collect();
        (Self { table, named_gaits, way_finder, settings, clock }, gaits)
    }

    /// Makes one walker for each segment, and splits its points into legs. If a track has several
    /// segments, the numbering of its legs continues across them.
    pub fn walkers<'a>(&self, segments: &'a [Segment]) -> Vec<RecordedWalker<'a>> {
        let jammed = jammed(segments, self.clock.step);
        let mut walkers: Vec<RecordedWalker> = Vec::with_capacity(segments.len());
        for (index, segment) in segments.iter().enumerate() {
            // This is the walker of the previous segment, if that belongs to the same track.
            let before = walkers.last().filter(|walker| walker.segment.track == segment.track);
            walkers.push(RecordedWalker {
                index,
                segment,
                legs: legs(&segment.points, self.clock.step, |point| jammed[index][point]),
                first_leg: before.map_or(0, |walker| walker.first_leg + walker.legs.len()),
                gaits: Vec::new(),
                leg: 0,
                way: None,
                memory: Memory::default(),
                samples: Vec::new(),
                steps_without_way: 0,
            });
        }
        walkers
    }

    /// Adds the sample of this tick to the walker, and returns the walker's frame: the axes in
    /// which the sample is given. It also updates the walker's leg, way and memory. The first and
    /// the last point of a segment give no sample. `me` is the walker's index in `crowd`.
    pub fn observe(
        &self,
        walker: &mut RecordedWalker,
        tick: i64,
        crowd: &Crowd,
        me: usize,
        senses: &mut Senses,
    ) -> Option<Frame> {
        let points = &walker.segment.points;
        let point_index = (tick - walker.segment.first_tick) as usize;
        if point_index == 0 || point_index + 1 == points.len() {
            return None;
        }
        // Each leg has its own goal, which is the point where it ends. So a new leg needs a new
        // way.
        while walker.legs[walker.leg].steps.end <= point_index {
            walker.leg += 1;
            walker.way = None;
        }
        if walker.way.is_none() {
            let goal = points[walker.legs[walker.leg].steps.end];
            walker.way = self.way_finder.plan(points[point_index], goal, 0.0);
        }
        let Some(way) = &mut walker.way else {
            walker.steps_without_way += 1;
            return None;
        };
        let floor = self.way_finder.floor();
        let Body { position, velocity, .. } = crowd.bodies()[me];
        let progress = Progress { position, speed: velocity.length(), seconds: self.clock.step };
        way.follow(progress, &CrowdAround { floor, crowd, me });
        let surroundings = Surroundings { floor, crowd, me, aim: &way.aim() };
        let (percept, frame) = senses.perceive(&self.settings, &surroundings, &mut walker.memory);
        let next_velocity = (points[point_index + 1] - points[point_index]) / self.clock.step;
        let track = &self.table.tracks[walker.segment.track];
        let time = self.clock.time(tick);
        let label = track.labels.get(track.row_at(time + TIME_SLACK)).copied();
        let named_gait = label.and_then(|label| self.named_gaits[usize::from(label)]);
        walker.samples.push(Sample {
            id: track.id.clone(),
            time,
            leg: (walker.first_leg + walker.leg) as u32,
            gait: named_gait.unwrap_or(walker.gaits[walker.leg]),
            percept,
            action: Action {
                speed: next_velocity.length() as f32,
                direction: frame.direction(next_velocity),
            },
        });
        Some(frame)
    }
}

/// Gives each leg a gait, and adds new names to `gaits`. A *stop* is a leg in which the walker
/// stands. Every other leg gets its gait from its median speed.
pub(super) fn name_gaits(walkers: &mut [RecordedWalker], step: f64, gaits: &mut Vec<String>) {
    let mut speeds = Vec::new();
    for walker in &*walkers {
        for leg in walker.legs.iter().filter(|leg| !leg.is_stop) {
            let points = &walker.segment.points[leg.steps.start..=leg.steps.end];
            let mut step_speeds: Vec<f64> =
                points.windows(2).map(|p| p[0].distance(p[1]) / step).collect();
            speeds.push(median(&mut step_speeds).unwrap_or(0.0));
        }
    }
    let mut names = name_by_speed(&speeds).into_iter();
    for walker in walkers {
        for leg in &walker.legs {
            // `names` has one entry for each leg that is not a stop, in this same order.
            let name = if leg.is_stop { STAND } else { names.next().unwrap_or(STAND) };
            let index = gaits.iter().position(|known| known == name).unwrap_or_else(|| {
                gaits.push(name.to_owned());
                gaits.len() - 1
            });
            walker.gaits.push(index as u8);
        }
    }
}

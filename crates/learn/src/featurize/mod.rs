//! Turns tracks into samples, by walking each person through the perception code step by step.

mod moment;

use std::ops::Range;

use flaneur_base::{Error, Result, Vec2, counted, median};
use flaneur_geometry::{Floor, OFF_FLOOR_TOLERANCE, Planner, Route};
use flaneur_perception::{Body, Crowd, Frame, Memory, Senses, Settings, Surroundings};
use flaneur_tracks::{Clock, Label, Leg, STAND, Segment, Tracks, legs};
use rayon::prelude::*;

pub use moment::{Moment, moment};

use crate::gait::name_by_speed;
use crate::{Action, MAX_SAMPLES, Sample, Samples};

/// With more of its positions off the floor than this, the floor is not the recording's.
const MOST_OFF_FLOOR: f64 = 0.2;
/// This many others within a metre make a crush.
const CRUSH: usize = 4;

/// Samples, and what the user should know about how they were made.
#[derive(Debug)]
pub struct Featurized {
    pub samples: Samples,
    pub legs: usize,
    pub notes: Vec<String>,
}

/// One sample for each step of each person that has a step before it.
pub fn featurize(table: &Tracks, floor: &Floor, settings: Settings) -> Result<Featurized> {
    let mut notes = Vec::new();
    let clock = Clock::fitted_to(&table.tracks, settings.step());
    let runs = onto_floor(clock.runs(&table.tracks)?, floor, &mut notes)?;
    let positions: usize = runs.iter().map(|run| run.points.len()).sum();
    if positions > MAX_SAMPLES {
        let cause = format!("this would give over {MAX_SAMPLES} samples");
        return Err(Error::new(cause, "use a part of the recording"));
    }
    let (scene, mut gaits) = Scene::new(table, floor, settings, clock);
    let mut walkers = scene.walkers(&runs);
    name_gaits(&mut walkers, clock.step, &mut gaits);
    let spans: Vec<_> = runs.iter().map(ticks_of).collect();
    let mut crowd = Crowd::default();
    let mut present: Vec<Walker> = Vec::new();
    let mut walkers: Vec<Option<Walker>> = walkers.into_iter().map(Some).collect();
    sweep(&spans, |tick, indices| {
        present.extend(indices.iter().filter_map(|&i| walkers[i].take()));
        crowd.refill(indices.iter().map(|&i| body_at(&runs[i], tick, clock.step)));
        let people = present.par_iter_mut().with_min_len(64).enumerate();
        people.for_each_init(Senses::default, |senses, (me, walker)| {
            scene.observe(walker, tick, &crowd, me, senses);
        });
        present.extract_if(.., |walker| ticks_of(walker.run).end == tick + 1).for_each(|walker| {
            let index = walker.index;
            walkers[index] = Some(walker);
        });
    });
    let walkers: Vec<Walker> = walkers.into_iter().flatten().collect();

    let lost: usize = walkers.iter().map(|walker| walker.without_route).sum();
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

struct Scene<'a> {
    table: &'a Tracks,
    /// The gait that each of the table's labels names.
    tagged: Vec<Option<u8>>,
    planner: Planner,
    settings: Settings,
    clock: Clock,
}

struct Walker<'a> {
    index: usize,
    run: &'a Segment,
    legs: Vec<Leg>,
    /// The number within the track of the first leg.
    first_leg: usize,
    /// The gait of each leg, for rows that name none.
    gaits: Vec<u8>,
    leg: usize,
    route: Option<Route>,
    memory: Memory,
    samples: Vec<Sample>,
    without_route: usize,
}

impl<'s> Scene<'s> {
    /// Also gives the gaits that the table names.
    fn new(
        table: &'s Tracks,
        floor: &'s Floor,
        settings: Settings,
        clock: Clock,
    ) -> (Self, Vec<String>) {
        let gaits = Label::distinct(&table.labels, 0);
        let gait_of =
            |label: &Label| gaits.iter().position(|own| *own == label.gait).map(|own| own as u8);
        let tagged = table.labels.iter().map(gait_of).collect();
        (Self { table, tagged, planner: Planner::new(floor), settings, clock }, gaits)
    }

    fn walkers<'a>(&self, runs: &'a [Segment]) -> Vec<Walker<'a>> {
        let jammed = jammed(runs, self.clock.step);
        let mut walkers: Vec<Walker> = Vec::with_capacity(runs.len());
        for (index, run) in runs.iter().enumerate() {
            let before = walkers.last().filter(|walker| walker.run.track == run.track);
            walkers.push(Walker {
                index,
                run,
                legs: legs(&run.points, self.clock.step, |point| jammed[index][point]),
                first_leg: before.map_or(0, |walker| walker.first_leg + walker.legs.len()),
                gaits: Vec::new(),
                leg: 0,
                route: None,
                memory: Memory::default(),
                samples: Vec::new(),
                without_route: 0,
            });
        }
        walkers
    }

    /// Gives the frame of the sample, if this step makes one.
    fn observe(
        &self,
        walker: &mut Walker,
        tick: i64,
        crowd: &Crowd,
        me: usize,
        senses: &mut Senses,
    ) -> Option<Frame> {
        let points = &walker.run.points;
        let at = (tick - walker.run.first_tick) as usize;
        if at == 0 || at + 1 == points.len() {
            return None;
        }
        while walker.legs[walker.leg].steps.end <= at {
            walker.leg += 1;
            walker.route = None;
        }
        if walker.route.is_none() {
            let goal = points[walker.legs[walker.leg].steps.end];
            walker.route = self.planner.route(points[at], goal, 1.0);
        }
        let Some(route) = &mut walker.route else {
            walker.without_route += 1;
            return None;
        };
        route.follow(&self.planner, points[at]);
        let surroundings = Surroundings { floor: self.planner.floor(), crowd, me, route };
        let (percept, frame) = senses.perceive(&self.settings, &surroundings, &mut walker.memory);
        let next = (points[at + 1] - points[at]) / self.clock.step;
        let (track, time) = (&self.table.tracks[walker.run.track], self.clock.time(tick));
        let tagged = track.labels.get(track.row_at(time + 1e-3)).copied();
        walker.samples.push(Sample {
            id: track.id.clone(),
            time,
            leg: (walker.first_leg + walker.leg) as u32,
            gait: tagged
                .and_then(|label| self.tagged[usize::from(label)])
                .unwrap_or(walker.gaits[walker.leg]),
            percept,
            action: Action { speed: next.length() as f32, direction: frame.direction(next) },
        });
        Some(frame)
    }
}

/// Moves leaning heads onto the floor, and cuts out what lies well off it.
fn onto_floor(runs: Vec<Segment>, floor: &Floor, notes: &mut Vec<String>) -> Result<Vec<Segment>> {
    let admitted: Vec<Vec<Option<Vec2>>> =
        runs.par_iter().map(|run| run.points.iter().map(|&p| floor.admit(p)).collect()).collect();
    let (mut kept, mut total, mut moved, mut off) = (Vec::new(), 0, 0, 0);
    for (run, places) in runs.iter().zip(&admitted) {
        total += places.len();
        off += places.iter().filter(|place| place.is_none()).count();
        moved += run.points.iter().zip(places).filter(|(a, b)| b.is_some_and(|b| b != **a)).count();
        let mut first_tick = run.first_tick;
        for stretch in places.split(Option::is_none) {
            if !stretch.is_empty() {
                let points = stretch.iter().flatten().copied().collect();
                kept.push(Segment { track: run.track, first_tick, points });
            }
            first_tick += stretch.len() as i64 + 1;
        }
    }
    if off as f64 > MOST_OFF_FLOOR * total as f64 {
        return Err(Error::new(
            format!(
                "{off} of {total} positions are more than {OFF_FLOOR_TOLERANCE} m off the floor"
            ),
            "give --floor the same origin, axes and unit (metres) as the tracks",
        ));
    }
    if moved > 0 {
        notes
            .push(format!("moved {} onto the floor from just outside", counted(moved, "position")));
    }
    if off > 0 {
        notes.push(format!(
            "left out {} over {OFF_FLOOR_TOLERANCE} m off the floor",
            counted(off, "position")
        ));
    }
    Ok(kept)
}

/// For each point of each run, whether the walker is in a crush there.
pub fn jammed(runs: &[Segment], step: f64) -> Vec<Vec<bool>> {
    let mut jammed = vec![Vec::new(); runs.len()];
    let mut crowd = Crowd::default();
    sweep(&runs.iter().map(ticks_of).collect::<Vec<_>>(), |tick, present| {
        crowd.refill(present.iter().map(|&i| body_at(&runs[i], tick, step)));
        for (&run, body) in present.iter().zip(crowd.bodies()) {
            let mut with_self = 0;
            crowd.near(body.position, 1.0, |_, _| with_self += 1);
            jammed[run].push(with_self > CRUSH);
        }
    });
    jammed
}

fn name_gaits(walkers: &mut [Walker], step: f64, gaits: &mut Vec<String>) {
    let mut speeds = Vec::new();
    for walker in &*walkers {
        for leg in walker.legs.iter().filter(|leg| !leg.is_stop) {
            let points = &walker.run.points[leg.steps.start..=leg.steps.end];
            let mut own: Vec<f64> = points.windows(2).map(|p| p[0].distance(p[1]) / step).collect();
            speeds.push(median(&mut own).unwrap_or(0.0));
        }
    }
    let mut names = name_by_speed(&speeds).into_iter();
    for walker in walkers {
        for leg in &walker.legs {
            let name = if leg.is_stop { None } else { names.next() }.unwrap_or(STAND);
            let index = gaits.iter().position(|known| known == name).unwrap_or_else(|| {
                gaits.push(name.to_owned());
                gaits.len() - 1
            });
            walker.gaits.push(index as u8);
        }
    }
}

/// Visits each tick at which someone is present, with the indices of their spans in order of entry.
fn sweep(spans: &[Range<i64>], mut visit: impl FnMut(i64, &[usize])) {
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by_key(|&i| spans[i].start);
    let (mut waiting, mut present) = (order.into_iter().peekable(), Vec::new());
    let mut tick = 0;
    while !present.is_empty() || waiting.peek().inspect(|&&i| tick = spans[i].start).is_some() {
        present.extend(std::iter::from_fn(|| waiting.next_if(|&i| spans[i].start == tick)));
        visit(tick, &present);
        tick += 1;
        present.retain(|&i| spans[i].end > tick);
    }
}

fn ticks_of(run: &Segment) -> Range<i64> {
    run.first_tick..run.first_tick + run.points.len() as i64
}

/// Someone who has only just appeared has no past, and so is seen as standing.
fn body_at(run: &Segment, tick: i64, step: f64) -> Body {
    let at = (tick - run.first_tick) as usize;
    let position = run.points[at];
    let velocity = (position - run.points[at.saturating_sub(1)]) / step;
    Body { position, velocity, goal: run.points[run.points.len() - 1] }
}

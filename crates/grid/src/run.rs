//! The loop.

use flaneur_base::{Result, Vec2};
use flaneur_tracks::{Id, to_microseconds};
use rand::seq::SliceRandom;

use crate::demand::{Doors, stream};
use crate::map::NONE;
use crate::world::World;
use crate::{Demand, Map, Outcome, Rules};

/// The seconds between two rows of a track. People come and go only at these moments.
pub const ROW_STEP: f64 = 0.5;
/// Without a duration, a run ends this many seconds after the last one came.
const LONGEST_STAY: f64 = 86_400.0;

#[derive(Debug, Clone, Copy)]
pub struct GridRun<'a> {
    pub map: &'a Map,
    pub demand: &'a Demand,
    pub rules: &'a Rules,
    pub seed: u64,
    pub duration: Option<f64>,
    /// Whether the outcome has each visitor's routes.
    pub keeps_routes: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    pub id: &'a Id,
    pub time: f64,
    pub position: Vec2,
    pub label: u8,
    /// How many have left so far.
    pub left: usize,
}

impl GridRun<'_> {
    /// Runs until all have left, or for the duration. Rows come in order of time, and then of entry.
    pub fn simulate(&self, mut write: impl FnMut(Row) -> Result<()>) -> Result<Outcome> {
        let per_row =
            (self.demand.fastest(self.map, self.rules) * ROW_STEP - 1e-9).ceil().max(3.0) as u64;
        let rate = (per_row as f64 / ROW_STEP) as u64;
        let mut world = World::new(self.map, self.rules, &self.demand.kinds, rate);
        world.itineraries = self.keeps_routes.then(Vec::new);
        let (mut doors, mut rng) =
            (Doors::new(self.demand, self.map, self.seed), stream("order", self.seed));
        let end = self.duration.unwrap_or(doors.last() + LONGEST_STAY);
        let (mut present, mut order) = (Vec::new(), Vec::new());
        loop {
            flaneur_base::job::go_on()?;
            doors.admit(&mut world, &mut present);
            world.alight(&mut present);
            present.sort();
            let time = to_microseconds(self.demand.start() + world.seconds_since(0));
            for &who in &present {
                let own = &mut world.visitors[who];
                own.last_row = own.cell;
                let position = self.map.centre(own.cell);
                let label = if self.demand.is_listed() { 0 } else { own.state().label(own.kind) };
                write(Row {
                    id: &own.id,
                    time,
                    position,
                    label,
                    left: world.tally.journeys.count,
                })?;
            }
            world.count_lines(time, present.len());
            world.see_off(&mut present);
            world.board(&mut present);

            let is_empty =
                present.is_empty() && !doors.is_anyone_waiting() && !world.is_anyone_riding();
            if world.seconds_since(0) + ROW_STEP > end + 1e-9
                || is_empty && doors.next(&world).is_none()
            {
                return Ok(world.into_outcome(self.demand, &present));
            }
            // A new order in each step gives nobody the first pick of the free cells.
            order.clone_from(&present);
            for _ in 0..per_row {
                world.step += 1;
                order.shuffle(&mut rng);
                order.iter().for_each(|&who| world.act(who));
            }
        }
    }
}

impl World<'_> {
    fn act(&mut self, who: usize) {
        let own = &mut self.visitors[who];
        match own.hold {
            Some(hold) if hold.until > self.step => return,
            Some(hold) => {
                own.hold = None;
                if hold.ends_errand {
                    self.next_errand(who);
                }
            }
            None if own.route.is_empty() => return self.keep_place(who),
            None => {}
        }
        if self.earn(who) && self.follow(who) {
            self.operate(who);
        }
    }

    fn see_off(&mut self, present: &mut Vec<usize>) {
        present.retain(|&who| {
            let has_arrived = self.visitors[who].has_arrived;
            if has_arrived {
                self.lift(who);
                self.enter_shop(who, NONE);
                self.tally.journeys.add(self.seconds_since(self.visitors[who].entered));
                let own = &mut self.visitors[who];
                (own.tour, own.route) = Default::default();
            }
            !has_arrived
        });
    }
}

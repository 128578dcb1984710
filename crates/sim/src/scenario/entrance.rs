//! Lets the people of one source in, as there is room.

use std::collections::VecDeque;

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::Route;
use flaneur_learn::Rng;
use flaneur_tracks::Id;
use rand::RngExt;

use super::conduct::{Conduct, Role};
use super::party::keep_together;
use super::play::Venue;
use super::{CheckedScenario, Place, SPOT_SPACING, Source, Timing};
use crate::MAX_ARRIVALS;
use crate::agent::{Entrant, stream};

/// Nobody enters nearer than this many metres to someone else.
const ENTRY_ROOM: f64 = 0.38;
/// Spots drawn at random for one party, before all are gone through.
const DRAWS: usize = 12;
/// Waiting less than this many seconds for room is no delay to speak of.
const NO_DELAY: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
struct Party {
    due: f64,
    place: usize,
    kind: usize,
    size: usize,
    /// Of all its draws. They do not depend on when it gets in, so runs can be compared.
    seed: u64,
}

pub(super) struct Entrance<'a> {
    scenario: &'a CheckedScenario,
    source: &'a Source,
    pub due: Option<f64>,
    waiting: VecDeque<Party>,
    people: usize,
    mean_size: f64,
    rng: Rng,
}

impl<'a> Entrance<'a> {
    pub fn new(scenario: &'a CheckedScenario, index: usize, seed: u64) -> Self {
        let (source, (mut rng, _)) =
            (&scenario.sources[index], stream(&format!("source {index}"), seed));
        let total: f64 = source.kind.0.iter().map(|own| own.1).sum();
        let sizes =
            source.kind.0.iter().map(|&(kind, weight)| scenario.kinds[kind].party.mean() * weight);
        let mean_size = sizes.sum::<f64>() / total;
        let due = source.timing.next(None, mean_size, &mut rng).filter(|_| source.count != Some(0));
        Self { scenario, source, due, waiting: VecDeque::new(), people: 0, mean_size, rng }
    }

    pub fn has_backlog(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn kept_out(&self) -> usize {
        self.waiting.iter().map(|party| party.size).sum()
    }

    /// Lines up the parties that are due by `now`.
    pub fn gather(&mut self, now: f64) -> Result<()> {
        let (source, rng) = (self.source, &mut self.rng);
        while let Some(due) = self.due.filter(|&due| due <= now) {
            let left = source.count.map_or(usize::MAX, |count| count - self.people);
            let (place, kind) = (source.place.draw(rng), source.kind.draw(rng));
            let size = self.scenario.kinds[kind].party.draw(rng).min(left);
            self.waiting.push_back(Party { due, place, kind, size, seed: rng.random() });
            self.people += size;
            self.due = source.timing.next(Some(due), self.mean_size, rng).filter(|_| size < left);
        }
        if self.waiting.len() > MAX_ARRIVALS {
            let cause = format!("over {MAX_ARRIVALS} people are waiting to enter");
            return Err(Error::new(cause, "lower the rates, or widen the entrances"));
        }
        Ok(())
    }

    /// In order of coming, at each place.
    pub fn let_in(&mut self, world: &mut Venue<'_>, conduct: &mut Conduct<'_>) {
        let (mut full, mut at) = (Vec::new(), 0);
        while let Some(&party) =
            self.waiting.get(at).filter(|_| full.len() < self.source.place.0.len())
        {
            if !full.contains(&party.place) {
                if self.try_entering(party, world, conduct) {
                    self.waiting.remove(at);
                    continue;
                }
                full.push(party.place);
            }
            at += 1;
        }
    }

    fn try_entering(&self, party: Party, world: &mut Venue<'_>, conduct: &mut Conduct<'_>) -> bool {
        let place = &self.scenario.places[party.place];
        let Some(spots) = room_for(party.size, place, world, &mut stream("spot", party.seed).0)
        else {
            return false;
        };
        let (first, now) = (world.agents.len(), world.now());
        let number = world.outcome.people as u64;
        let (mut habits, lean) = stream("party", party.seed);
        let state = self.source.state.draw(&mut habits);
        let role = Role::new((number, party.kind, state), now, habits);
        for (member, position) in spots.into_iter().enumerate() {
            world.outcome.people += 1;
            if now - party.due > NO_DELAY {
                world.outcome.count_delay(now - party.due);
            }
            let entrant = Entrant {
                id: Id::Number(world.outcome.people as i64),
                position,
                velocity: Vec2::ZERO,
                route: Route::staying(position, lean),
                rng: stream(&member.to_string(), party.seed).0,
            };
            world.enter(
                entrant,
                world.motion.mind(self.scenario.kinds[party.kind].model),
                role.clone(),
            );
        }
        let members = &mut world.agents[first..];
        members[1..].iter_mut().for_each(|member| member.role.is_first = false);
        conduct.begin(&mut members[0], state);
        keep_together(members, conduct);
        // A crowd starts from rest. Who comes from outside is under way already.
        let share = if matches!(self.source.timing, Timing::Crowd { .. }) { 0.0 } else { 1.0 };
        for member in members {
            let aim = member.peer().aim;
            member.set_off(aim * member.role.pace * share, world.tick);
            member.mind.set_off(aim * (member.role.pace * share).max(1e-3));
        }
        true
    }
}

/// A free spot of the place, and room round it for the companions.
fn room_for(size: usize, place: &Place, world: &Venue, rng: &mut Rng) -> Option<Vec<Vec2>> {
    let floor = world.planner.floor();
    let first = rng.random_range(0..place.spots.len());
    let mut tries = (0..DRAWS + place.spots.len()).map(|i| {
        if i >= DRAWS {
            return place.spots[(first + i) % place.spots.len()];
        }
        // Off the grid, but never so far that the next spot has no room.
        let spot = place.spots[rng.random_range(0..place.spots.len())];
        let slack = if place.area.is_some() { 0.7 * (SPOT_SPACING - ENTRY_ROOM) } else { 0.0 };
        let moved = spot + (Vec2::new(rng.random(), rng.random()) - 0.5) * slack;
        if floor.is_clear(spot, moved, 0.15) { moved } else { spot }
    });
    tries.find_map(|anchor| {
        let mut taken = world.has_room(anchor, ENTRY_ROOM).then(|| vec![anchor])?;
        for i in 0..48 {
            if taken.len() == size {
                break;
            }
            let ring = 1.1 * SPOT_SPACING * f64::from(1 + i / 12);
            let spot = anchor + Vec2::from_angle((30.0 * f64::from(i)).to_radians()) * ring;
            let is_apart = taken.iter().all(|own| own.distance(spot) > ENTRY_ROOM);
            if is_apart && floor.is_clear(anchor, spot, 0.14) && world.has_room(spot, ENTRY_ROOM) {
                taken.push(spot);
            }
        }
        (taken.len() == size).then_some(taken)
    })
}

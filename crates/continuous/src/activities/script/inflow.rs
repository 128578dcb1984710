//! Lets the people of one source in, as there is room.

use std::collections::VecDeque;

use flaneur_base::{Error, Result, Rng, Vec2};
use flaneur_tracks::Id;
use rand::RngExt;

use super::activity::Activity;
use super::context::Context;
use super::party::keep_together;
use super::states::begin_state;
use crate::agent::Entrant;
use crate::motion::{Models, Motion};
use crate::placement::MAX_ARRIVALS;
use crate::random::Stream;
use crate::scenario::{CheckedScenario, Place, SPOT_SPACING, Timing};
use crate::world::World;

/// Nobody enters nearer than this many metres to someone else.
const ENTRY_CLEARANCE: f64 = 0.38;
/// This many spots are drawn at random for a party, before all are tried in order.
const DRAWS: usize = 12;
/// Waiting for room for less than this many seconds does not count as a delay.
const LEAST_DELAY: f64 = 0.25;
/// A drawn spot is moved within a square. Its side is this share of the spare room between spots.
const JITTER_SHARE: f64 = 0.7;
/// That move must stay this many metres from walls.
const JITTER_WALL_MARGIN: f64 = 0.15;
/// Companions try points on rings around their leader. The rings are this many metres apart.
const RING_SPACING: f64 = 1.1 * SPOT_SPACING;
const RINGS: i32 = 4;
const POINTS_PER_RING: i32 = 12;
const DEGREES_BETWEEN_POINTS: f64 = 360.0 / POINTS_PER_RING as f64;
/// The line from the leader to a companion must stay this many metres from walls.
const COMPANION_WALL_MARGIN: f64 = 0.14;

/// A party that is due, and has not entered.
#[derive(Debug, Clone, Copy)]
struct WaitingParty {
    due: f64,
    place: usize,
    kind: usize,
    size: usize,
    /// The seed of all the party's draws. The draws do not depend on when the party enters, so two
    /// runs with one seed have the same people.
    seed: u64,
}

/// Numbers the people of a scenario from 1, in order of entry.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Numbering {
    pub entered: usize,
    pub last_id: i64,
}

/// The people of one source: when the next party is due, and who waits for room.
#[derive(Debug, Clone)]
pub(super) struct Inflow {
    source: usize,
    pub next_due: Option<f64>,
    waiting: VecDeque<WaitingParty>,
    /// How many people are in the waiting parties.
    pub waiting_people: usize,
    /// How many people have been due so far.
    people: usize,
    mean_party_size: f64,
    rng: Rng,
}

impl Inflow {
    /// Starts the inflow of the source at `index`, and draws when its first party is due.
    pub fn new(scenario: &CheckedScenario, index: usize, seed: u64) -> Self {
        let source = &scenario.sources[index];
        let mut rng = Stream::named(&format!("source {index}"), seed).rng;
        let kinds = source.kind.0.iter();
        let total_weight: f64 = kinds.clone().map(|(_, weight)| weight).sum();
        let sizes = kinds.map(|&(kind, weight)| scenario.kinds[kind].party.mean() * weight);
        let mean_party_size = sizes.sum::<f64>() / total_weight;
        let next_due = source.timing.next(None, mean_party_size, &mut rng);
        Self {
            source: index,
            next_due: next_due.filter(|_| source.count != Some(0)),
            waiting: VecDeque::new(),
            waiting_people: 0,
            people: 0,
            mean_party_size,
            rng,
        }
    }

    /// Creates the parties that are due by `now`, adds them to `waiting`, and draws when the next
    /// party is due.
    pub fn line_up(&mut self, scenario: &CheckedScenario, now: f64) -> Result<()> {
        let source = &scenario.sources[self.source];
        let rng = &mut self.rng;
        while let Some(due) = self.next_due.filter(|&due| due <= now) {
            let still_to_come = source.count.map_or(usize::MAX, |count| count - self.people);
            let (place, kind) = (source.place.draw(rng), source.kind.draw(rng));
            let size = scenario.kinds[kind].party.draw(rng).min(still_to_come);
            self.waiting.push_back(WaitingParty { due, place, kind, size, seed: rng.random() });
            self.people += size;
            self.waiting_people += size;
            let next_due = source.timing.next(Some(due), self.mean_party_size, rng);
            let are_more_to_come = size < still_to_come;
            self.next_due = next_due.filter(|_| are_more_to_come);
        }
        if self.waiting.len() > MAX_ARRIVALS {
            let cause = format!("over {MAX_ARRIVALS} people are waiting to enter");
            return Err(Error::new(cause, "lower the rates, or widen the entrances"));
        }
        Ok(())
    }

    /// Lets waiting parties in. At each place they enter in the order in which they were due.
    pub fn let_in(
        &mut self,
        context: &mut Context,
        world: &mut World<Models, Activity>,
        numbering: &mut Numbering,
    ) {
        let place_count = context.scenario.sources[self.source].place.0.len();
        let mut full_places = Vec::new();
        let mut index = 0;
        // Once a party finds no room, its place counts as full, so later parties cannot overtake
        // it.
        while full_places.len() < place_count
            && let Some(&party) = self.waiting.get(index)
        {
            if !full_places.contains(&party.place) {
                if let Some(positions) = find_room(context, world, party) {
                    self.enter(context, world, numbering, party, positions);
                    self.waiting.remove(index);
                    self.waiting_people -= party.size;
                    continue;
                }
                let spots = &context.scenario.places[party.place].spots;
                world.keep_waiting(spots[spots.len() / 2], context.now - party.due);
                full_places.push(party.place);
            }
            index += 1;
        }
    }

    /// Puts a party's members at their `positions`, and starts them off in their first state.
    fn enter(
        &self,
        context: &mut Context,
        world: &mut World<Models, Activity>,
        numbering: &mut Numbering,
        party: WaitingParty,
        positions: Vec<Vec2>,
    ) {
        let source = &context.scenario.sources[self.source];
        let leader_index = world.agents.len();
        let Stream { mut rng, preferred_side } = Stream::named("party", party.seed);
        let preferred_side = world.environment.with_habit(preferred_side);
        let state = source.state.draw(&mut rng);
        let activity = Activity::new(numbering.entered as u64, party.kind, context.now, rng);
        for (member, position) in positions.into_iter().enumerate() {
            if context.now - party.due > LEAST_DELAY {
                world.outcome.count_delay(context.now - party.due);
            }
            let entrant = Entrant {
                id: numbering.next_id(|id| world.added_ids.contains(id)),
                position,
                velocity: Vec2::ZERO,
                way: context.way_finder.stay(position, preferred_side),
                preferred_side,
                rng: Stream::named(&member.to_string(), party.seed).rng,
            };
            let model_state = context.models.blank_state(context.scenario.kinds[party.kind].model);
            let activity = Activity { is_leader: member == 0, state, ..activity.clone() };
            world.enter(entrant, model_state, activity);
        }
        let members = &mut world.agents[leader_index..];
        begin_state(context, &mut members[0], state);
        keep_together(context, members);
        // A crowd starts from rest. People who come from outside are walking already.
        let speed_share = if matches!(source.timing, Timing::Crowd { .. }) { 0.0 } else { 1.0 };
        for member in members {
            let direction = member.movement().direction;
            let speed = member.activity.desired_speed;
            member.set_velocity(direction * speed * speed_share, context.tick);
            // A model that keeps a heading needs a velocity that is not zero.
            let velocity = direction * (speed * speed_share).max(1e-3);
            context.models.restart(&mut member.model_state, velocity);
        }
    }
}

impl Numbering {
    /// Counts one more person, and returns the next number that is not taken.
    fn next_id(&mut self, is_taken: impl Fn(&Id) -> bool) -> Id {
        self.entered += 1;
        self.last_id += 1;
        while is_taken(&Id::Number(self.last_id)) {
            self.last_id += 1;
        }
        Id::Number(self.last_id)
    }
}

/// Finds a free position for each member of a party, or returns `None`. The leader's position comes
/// first, and is at a spot of the party's place. The companions get points on rings around it.
fn find_room(
    context: &Context,
    world: &mut World<Models, Activity>,
    party: WaitingParty,
) -> Option<Vec<Vec2>> {
    let Place { spots, area, .. } = &context.scenario.places[party.place];
    let floor = context.way_finder.floor();
    let mut rng = Stream::named("spot", party.seed).rng;
    let first = rng.random_range(0..spots.len());
    let mut candidates = (0..DRAWS + spots.len()).map(|attempt| {
        // After the random draws, all spots are tried in order, starting at a random spot.
        if attempt >= DRAWS {
            return spots[(first + attempt) % spots.len()];
        }
        // The spot is moved a little, but never so far that the next spot has no room.
        let spot = spots[rng.random_range(0..spots.len())];
        let slack =
            if area.is_some() { JITTER_SHARE * (SPOT_SPACING - ENTRY_CLEARANCE) } else { 0.0 };
        let moved = spot + (Vec2::new(rng.random(), rng.random()) - 0.5) * slack;
        if floor.is_clear(spot, moved, JITTER_WALL_MARGIN) { moved } else { spot }
    });
    candidates.find_map(|leader_position| {
        let mut positions =
            world.has_room(leader_position, ENTRY_CLEARANCE).then(|| vec![leader_position])?;
        for i in 0..RINGS * POINTS_PER_RING {
            if positions.len() == party.size {
                break;
            }
            let ring = 1 + i / POINTS_PER_RING;
            let radius = RING_SPACING * f64::from(ring);
            let angle = (DEGREES_BETWEEN_POINTS * f64::from(i)).to_radians();
            let point = leader_position + Vec2::from_angle(angle) * radius;
            if positions.iter().all(|other| other.distance(point) > ENTRY_CLEARANCE)
                && floor.is_clear(leader_position, point, COMPANION_WALL_MARGIN)
                && world.has_room(point, ENTRY_CLEARANCE)
            {
                positions.push(point);
            }
        }
        (positions.len() == party.size).then_some(positions)
    })
}

//! Takes one person through a service: to the queue, along it, and to a server.

use super::Stage;
use super::conduct::{Conduct, NEAR_ENOUGH, Person};

/// People join a queue this many metres from its end, or from further off if they are held up.
const JOINING: [f64; 2] = [1.5, 6.0];

impl Conduct<'_> {
    pub(super) fn queue_for(&mut self, index: usize, person: &mut Person) {
        let (service, party, now) = (&self.scenario.services[index], person.role.party, self.now);
        let is_held_up = |person: &Person, tick: f64| person.stalled as f64 * tick > NEAR_ENOUGH.0;
        let pass = |person: &mut Person, stage: Stage| {
            person.role.stage = stage;
            now - std::mem::replace(&mut person.role.stage_since, now)
        };

        if person.role.stage == Stage::Approaching {
            let end = self.counters[index].waiting().min(service.queue.len() - 1);
            if std::mem::replace(&mut person.role.slot, end) != end {
                self.send(person, service.queue[end], true);
            }
            if person.remaining() < JOINING[usize::from(is_held_up(person, self.tick))] {
                self.counters[index].join(party);
                pass(person, Stage::Joining);
            }
        }
        if matches!(person.role.stage, Stage::Joining | Stage::Queuing) {
            let distance = |server: usize| service.servers[server].distance(person.position);
            if let Some(server) = self.counters[index].call(party, distance) {
                self.counters[index].figures.wait.add(pass(person, Stage::Called));
                return self.send(person, service.servers[server], true);
            }
            let slot = self.counters[index].ahead_of(party);
            let before = std::mem::replace(&mut person.role.slot, slot);
            match service.queue.get(slot) {
                Some(&place) if before != slot => self.send(person, place, true),
                // Who finds the queue full keeps their turn, and waits where they are.
                None if !person.is_standing() => person.stand_here(),
                _ => {}
            }
        }
        if is_held_up(person, self.tick) && person.remaining() < NEAR_ENOUGH.1 {
            person.stand_here();
        }
        match person.role.stage {
            Stage::Joining if person.has_arrived => person.role.stage = Stage::Queuing,
            Stage::Called if person.has_arrived => {
                self.counters[index].figures.walk_up.add(pass(person, Stage::Serving));
                person.role.served_until = now + service.time.draw(&mut person.role.rng);
            }
            Stage::Serving if now + 0.5 * self.tick >= person.role.served_until => {
                self.counters[index].release(party);
                self.counters[index].figures.service.add(pass(person, Stage::Done));
                person.role.arrived = Some(now);
            }
            _ => {}
        }
        if person.role.stage == Stage::Done && !self.scenario.states[person.role.state].waits {
            (person.role.has_left, person.role.orders) = (true, person.role.orders.wrapping_add(1));
        }
    }
}

//! Which of several targets someone takes.

use flaneur_base::Vec2;
use flaneur_learn::Rng;

use super::conduct::Conduct;
use super::{Choose, Target, Weighted};

/// People in a second for each metre of a door's width, as the codes for evacuation have it.
const DOOR_FLOW: f64 = 1.3;
/// What a place that is no door counts as, in metres.
const USUAL_WIDTH: f64 = 2.0;

impl Conduct<'_> {
    /// A weight divides a distance or a time, so that a heavier target draws from further off.
    pub(super) fn choose(
        &self,
        (targets, rule): (&Weighted<Target>, Choose),
        (from, pace): (Vec2, f64),
        rng: &mut Rng,
    ) -> Target {
        if rule == Choose::Weight || targets.0.len() == 1 {
            return targets.draw(rng);
        }
        let cost = |&(target, weight): &(Target, f64)| {
            let to = match target {
                Target::Place(place) => self.scenario.places[place].spot_nearest(from),
                Target::Service(service) => self.scenario.services[service].queue[0],
            };
            let route = self.planner.route(from, to, 1.0);
            let walk = route.map_or(f64::INFINITY, |route| route.remaining(from) / pace);
            let wait = if rule == Choose::Congestion { self.wait_at(target) } else { 0.0 };
            // A queue shortens while one walks to it.
            ((walk.max(wait) + 0.5 * walk.min(wait)) / weight).to_bits()
        };
        targets.0.iter().min_by_key(|own| cost(own)).unwrap_or(&targets.0[0]).0
    }

    /// Seconds until all who are bound for a target are through.
    fn wait_at(&self, target: Target) -> f64 {
        let each = match target {
            Target::Place(place) => {
                1.0 / (DOOR_FLOW * self.scenario.places[place].width.unwrap_or(USUAL_WIDTH))
            }
            Target::Service(own) => {
                self.counters[own].mean_time / self.scenario.services[own].servers.len() as f64
            }
        };
        each * self.bound[self.index_of(target)] as f64
    }

    pub(super) fn index_of(&self, target: Target) -> usize {
        match target {
            Target::Place(place) => place,
            Target::Service(service) => self.scenario.places.len() + service,
        }
    }
}

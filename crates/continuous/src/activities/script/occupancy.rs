//! Who has which spot, server or place in a queue, and how many head for each target.

use super::activity::Activity;
use super::overflow::Overflow;
use super::queue::ServiceQueue;
use crate::scenario::{CheckedScenario, Target};

#[derive(Debug, Clone)]
pub(super) struct Occupancy {
    /// One for each service.
    pub queues: Vec<ServiceQueue>,
    pub overflow: Overflow,
    /// For each place, whether each of its spots is reserved.
    pub is_reserved: Vec<Vec<bool>>,
    /// For each place, how many people have it as their target.
    counts_by_place: Vec<usize>,
    /// The same for each service.
    counts_by_service: Vec<usize>,
}

impl Occupancy {
    pub fn new(scenario: &CheckedScenario) -> Self {
        Self {
            queues: scenario.services.iter().map(ServiceQueue::new).collect(),
            overflow: Overflow::new(scenario),
            is_reserved: Self::nothing_reserved(scenario),
            counts_by_place: vec![0; scenario.places.len()],
            counts_by_service: vec![0; scenario.services.len()],
        }
    }

    /// Drops all that depends on the floor, which has changed. Customers keep their turns.
    pub fn forget_floor(&mut self, scenario: &CheckedScenario) {
        self.is_reserved = Self::nothing_reserved(scenario);
        self.overflow = Overflow::new(scenario);
        self.queues.iter_mut().for_each(|queue| queue.detours.clear());
    }

    fn nothing_reserved(scenario: &CheckedScenario) -> Vec<Vec<bool>> {
        scenario.places.iter().map(|place| vec![false; place.spots.len()]).collect()
    }

    /// Returns how many people have this place or service as their target.
    pub fn count_with_target(&self, target: Target) -> usize {
        match target {
            Target::Place(place) => self.counts_by_place[place],
            Target::Service(service) => self.counts_by_service[service],
        }
    }

    /// Gives a person another target, and frees the spot, server or place in a queue that they had
    /// at the old target. A leader who leaves a service unfinished is counted as having given up.
    pub fn set_target(&mut self, activity: &mut Activity, target: Option<Target>) {
        match (activity.target, activity.spot.take()) {
            (Some(Target::Place(place)), Some(spot)) => self.is_reserved[place][spot] = false,
            (Some(Target::Service(service)), _) if activity.is_leader => {
                let queue = &mut self.queues[service];
                let was_still_there = queue.release(activity.party);
                if was_still_there {
                    queue.figures.gave_up += 1;
                }
            }
            _ => {}
        }
        if let Some(old) = activity.target {
            *self.count_with_target_mut(old) -= 1;
        }
        activity.target = target;
        if let Some(new) = target {
            *self.count_with_target_mut(new) += 1;
        }
    }

    fn count_with_target_mut(&mut self, target: Target) -> &mut usize {
        match target {
            Target::Place(place) => &mut self.counts_by_place[place],
            Target::Service(service) => &mut self.counts_by_service[service],
        }
    }
}

//! Who has which spot, server or place in a queue, and how many head for each target.

use super::activity::Activity;
use super::queue::ServiceQueue;
use crate::scenario::{CheckedScenario, Target};

#[derive(Debug, Clone)]
pub(super) struct Occupancy {
    /// One for each service.
    pub queues: Vec<ServiceQueue>,
    /// For each place, whether each of its spots is reserved.
    pub is_reserved: Vec<Vec<bool>>,
    heading_for_place: Vec<usize>,
    heading_for_service: Vec<usize>,
}

impl Occupancy {
    pub fn new(scenario: &CheckedScenario) -> Self {
        Self {
            queues: scenario.services.iter().map(ServiceQueue::new).collect(),
            is_reserved: Self::nothing_reserved(scenario),
            heading_for_place: vec![0; scenario.places.len()],
            heading_for_service: vec![0; scenario.services.len()],
        }
    }

    pub fn nothing_reserved(scenario: &CheckedScenario) -> Vec<Vec<bool>> {
        scenario.places.iter().map(|place| vec![false; place.spots.len()]).collect()
    }

    /// How many people have this target.
    pub fn heading_for(&self, target: Target) -> usize {
        match target {
            Target::Place(place) => self.heading_for_place[place],
            Target::Service(service) => self.heading_for_service[service],
        }
    }

    /// Gives a person another target, and frees the spot or the place in the queue of the old one.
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
            *self.count_of(old) -= 1;
        }
        activity.target = target;
        if let Some(new) = target {
            *self.count_of(new) += 1;
        }
    }

    fn count_of(&mut self, target: Target) -> &mut usize {
        match target {
            Target::Place(place) => &mut self.heading_for_place[place],
            Target::Service(service) => &mut self.heading_for_service[service],
        }
    }
}

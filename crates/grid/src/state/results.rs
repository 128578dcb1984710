//! Samples the counters at each row, and turns them into the outcome.

use super::counters::QueueCounters;
use super::grid_state::GridState;
use crate::map::AttractorForm;
use crate::outcome::{CoverageSample, Footfall, GridOutcome, QueueFigures};
use crate::rules::ROW_STEP;

/// The seconds between two samples in the series of coverage and of queue lengths.
const SERIES_SECONDS: u64 = 10;

impl GridState {
    /// Counts the queues and the visitors on the floor. Call it once each time that the visitors'
    /// positions are written.
    pub fn sample_counters(&mut self, time: f64) {
        let extends_series = self.tick.is_multiple_of(SERIES_SECONDS * self.ticks_per_second);
        let counters = &mut self.counters;
        for (queue, _) in self.map.attractors_of(AttractorForm::Queue) {
            counters.queues[queue].sample_length(self.queues[queue].members.len(), extends_series);
        }
        for (queue, traffic) in counters.link_queues.iter_mut().zip(&self.link_traffic) {
            queue.sample_length(traffic.queue_length, extends_series);
        }
        if extends_series {
            counters.coverage_series.push(CoverageSample { time, coverage: counters.coverage() });
        }
        counters.row_times += 1;
        counters.most_at_once = counters.most_at_once.max(self.on_floor.len());
    }

    /// The results so far. `start` is the time when the run began, and `people` is the number of
    /// visitors in the whole run.
    pub fn outcome(&self, start: f64, people: usize) -> GridOutcome {
        let counters = &self.counters;
        let mut not_arrived =
            Vec::from_iter(self.inside().map(|index| self.visitors[index].id.clone()));
        not_arrived.sort();
        let queues = self.map.attractors_of(AttractorForm::Queue).map(|(queue, attractor)| {
            self.queue_figures(
                &attractor.name,
                &counters.queues[queue],
                counters.turned_away[queue],
            )
        });
        let links = self.map.links.iter().zip(&counters.link_queues);
        GridOutcome {
            start,
            end: start + counters.row_times.saturating_sub(1) as f64 * ROW_STEP,
            people,
            arrived: counters.journeys.count,
            removed: counters.removed,
            kept_out: people - counters.journeys.count - counters.removed - not_arrived.len(),
            not_arrived,
            delayed: counters.delays.count,
            longest_delay: counters.delays.longest().unwrap_or(0.0),
            most_at_once: counters.most_at_once,
            mean_journey: counters.journeys.mean(),
            longest_journey: counters.journeys.longest(),
            coverage: counters.coverage(),
            shops: self.footfall(AttractorForm::Shop),
            windows: self.footfall(AttractorForm::Window),
            benches: self.footfall(AttractorForm::Bench),
            queues: queues.collect(),
            links: links.map(|(link, queue)| self.queue_figures(&link.name, queue, 0)).collect(),
            moves: counters.moves,
            visits: counters.visits.clone(),
            series: counters.coverage_series.clone(),
            itineraries: self.itineraries.clone().unwrap_or_default(),
        }
    }

    /// The visits so far to each attractor of one form.
    fn footfall(&self, form: AttractorForm) -> Vec<Footfall> {
        Vec::from_iter(self.map.attractors_of(form).map(|(attractor_index, attractor)| {
            let stays = &self.counters.stays[attractor_index];
            Footfall {
                name: attractor.name.clone(),
                type_name: attractor.type_name.clone(),
                footfall: stays.count,
                mean_dwell: stays.mean(),
                longest_dwell: stays.longest(),
                turned_away: self.counters.turned_away[attractor_index],
            }
        }))
    }

    /// Sums up the counters of one queue. `gave_up` is how many found it full or too slow.
    fn queue_figures(&self, name: &str, queue: &QueueCounters, gave_up: usize) -> QueueFigures {
        QueueFigures {
            name: name.into(),
            served: queue.waits.count,
            mean_wait: queue.waits.mean(),
            longest_wait: queue.waits.longest(),
            mean_queue: queue.length_sum as f64 / self.counters.row_times.max(1) as f64,
            longest_queue: queue.greatest_length,
            gave_up,
            series: queue.length_series.clone(),
        }
    }
}

//! Stops at attractors, both planned ones and those on the way.
//!
//! An *attractor* is a shop, a window, a bench or a queue. A *painted* one comes from a picture,
//! and each of its cells has its own time of stay. A *hold* is one stop.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::kind::VisitorState;
use crate::map::AttractorForm;
use crate::state::GridState;
use crate::visitor::{ErrandTask, Hold, Interest};

impl GridState {
    /// Whether a visitor is tempted by an attractor during their current errand. The chance is the
    /// rules' curiosity times the attractor's appeal to that kind of visitor.
    ///
    /// The random number comes from a hash, and not from the visitor's random stream, so that the
    /// answer stays the same until the next errand or the next storey. The route search asks this
    /// question for many cells, and a visitor whose route was bent to an attractor must get the
    /// same answer on arriving there.
    pub(super) fn is_tempted(&self, visitor_index: usize, attractor_index: u16) -> bool {
        let visitor = &self.visitors[visitor_index];
        let hash = xxh3_64_with_seed(&attractor_index.to_le_bytes(), visitor.temptation_seed);
        let appeal = self.preferences[visitor.kind].appeal[usize::from(attractor_index)];
        let uniform_draw = hash as f64 / u64::MAX as f64;
        uniform_draw < self.rules.curiosity * appeal
    }

    /// Lets a visitor who has stepped on a window or a painted bench stop there. On a painted
    /// attractor, they stop again on each cell whose time is longer than their earlier stops there.
    pub fn stop_if_interested(&mut self, visitor_index: usize) {
        let tile = &self.map.tiles[self.visitors[visitor_index].cell];
        let attractor_index = usize::from(tile.attractor);
        let Some(attractor) = self.map.attractors.get(attractor_index) else { return };
        let is_tempted = self.is_tempted(visitor_index, tile.attractor);
        let visitor = &mut self.visitors[visitor_index];
        let task = visitor.errand.task;
        let is_target = task == ErrandTask::Approach(attractor_index)
            || task == ErrandTask::Stay(attractor_index);
        let is_queuing = visitor.waiting_since.is_some();
        let is_busy = is_queuing || matches!(task, ErrandTask::Serve(_));
        let is_on_chosen_spot = is_target && visitor.cell == visitor.errand.cell;
        // A painted window or bench has no `hold`, because each of its cells has its own time.
        let is_painted = attractor.hold.is_none();
        let stops_passers_by =
            is_painted || (!is_target && attractor.form == AttractorForm::Window);
        if is_busy || is_on_chosen_spot || !stops_passers_by {
            return;
        }
        if visitor.interest.attractor != tile.attractor {
            visitor.interest = Interest::new(tile.attractor, is_target || is_tempted);
        }
        if visitor.interest.is_curious {
            let seconds = attractor.hold_on(tile).draw(&mut visitor.rng);
            // Only a painted attractor can stop the same visitor again.
            visitor.interest.is_curious = is_painted;
            if seconds > visitor.interest.longest_stop {
                visitor.interest.longest_stop = seconds;
                self.begin_hold(visitor_index, attractor_index, seconds, false);
            }
        }
    }

    /// Makes a visitor stand still at an attractor, and counts the stay at a window or a bench.
    pub(super) fn begin_hold(
        &mut self,
        visitor_index: usize,
        attractor: usize,
        seconds: f64,
        ends_errand: bool,
    ) {
        // `rules.hold` is a factor on all times of stay.
        let seconds = seconds * self.rules.hold;
        let until_tick = self.tick_after(seconds);
        let state = match self.map.attractors[attractor].form {
            AttractorForm::Shop => VisitorState::Browsing,
            AttractorForm::Window => VisitorState::Looking,
            AttractorForm::Bench => VisitorState::Resting,
            AttractorForm::Queue => VisitorState::Served,
        };
        let visitor = &mut self.visitors[visitor_index];
        visitor.hold = Some(Hold { until_tick, state, ends_errand });
        visitor.blocked_since = None;
        if matches!(state, VisitorState::Looking | VisitorState::Resting) {
            // Successive stops at one attractor count as one visit.
            let stays = &mut self.counters.stays[attractor];
            let interest = &mut visitor.interest;
            let is_new_visit =
                usize::from(interest.attractor) != attractor || interest.total_stop == 0.0;
            if is_new_visit {
                stays.count += 1;
                interest.attractor = attractor as u16;
                interest.total_stop = 0.0;
            }
            interest.total_stop += seconds;
            if ends_errand {
                interest.is_curious = false;
            }
            stays.lengthen(seconds, interest.total_stop);
        }
    }
}

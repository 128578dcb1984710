//! Getting past someone who is in the way.

use rand::RngExt;

use crate::cells::Way;
use crate::world::World;

/// After this many times one's patience, one squeezes even past those who go the same way.
const LAST_RESORT: f64 = 10.0;

impl World<'_> {
    /// Tries Ped-4's four swaps in their order, each with the chance of the visitor's agility.
    pub(super) fn swap(&mut self, who: usize) -> bool {
        let own = &mut self.visitors[who];
        let (cell, aim, facing) = (own.cell, own.aim(), own.way);
        let first = if own.rng.random() { 1 } else { -1 };
        let (ahead, diagonals) = (&[0][..], &[first, -first][..]);
        for (sort, (sides, is_oncoming)) in
            [(ahead, true), (diagonals, true), (diagonals, false), (ahead, false)]
                .into_iter()
                .enumerate()
        {
            let suits = |&way: &Way| {
                let Some(other) = self.partner(who, way).map(|own| &self.visitors[own]) else {
                    return false;
                };
                // Someone who crosses on the diagonal must gain by it too.
                let crosses =
                    facing.apart(other.way) == 2 && (way == facing || other.way.apart(way) > 2);
                !other.is_standing()
                    && other.points >= 0.0
                    && if is_oncoming { facing.apart(other.way) > 2 } else { crosses }
                    && self.map.sees(cell + way.step(), aim)
            };
            let way = sides.iter().map(|&side| facing.turned(side)).find(suits);
            let own = &mut self.visitors[who];
            if let Some(way) = way.filter(|_| own.rng.random_bool(own.agility)) {
                self.tally.moves.swaps[sort] += 1;
                self.advance(who, way);
                return true;
            }
        }
        false
    }

    /// Once out of patience: a way round those who stand, or else a squeeze past.
    pub(super) fn push_on(&mut self, who: usize) -> bool {
        let own = &self.visitors[who];
        let waited =
            own.blocked_since.map_or(0.0, |own| self.seconds_since(own)) / self.rules.patience;
        let way = Way::towards(own.aim() - own.cell);
        if waited < 1.0 || !self.can_show(who, own.cell + way.step()) {
            return false;
        } else if !self.is_free(own.cell + way.step()) {
            let Some(other) = self.partner(who, way).map(|own| &self.visitors[own]) else {
                return false;
            };
            if other.is_standing() && !own.has_detoured {
                self.detour(who);
                return false;
            }
            let is_leader =
                !other.is_standing() && Way::towards(other.aim() - other.cell).apart(way) < 2;
            if is_leader && waited < LAST_RESORT {
                return false;
            }
            self.tally.moves.squeezes += 1;
        }
        self.advance(who, way);
        true
    }

    /// Whoever is on the next cell, if they have not moved in this step. Nobody jumps the line
    /// for a link.
    fn partner(&self, who: usize, way: Way) -> Option<usize> {
        let own = &self.visitors[who];
        let index = self
            .occupant(own.cell + way.step())
            .filter(|_| self.map.tiles[own.cell].allows(way))?;
        let other = &self.visitors[index];
        let is_in_line =
            own.ride.is_some() && own.ride == other.ride && other.waits_since.is_some();
        let is_shown = self.can_show(who, other.cell) && self.can_show(index, own.cell);
        (is_shown && other.acted != self.step && !other.has_arrived && !is_in_line).then_some(index)
    }
}

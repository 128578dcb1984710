//! What a shopper wants next, and the means of those choices over many visits.

use flaneur_base::{Rng, Weighted};
use rand::{RngExt, SeedableRng};

use crate::brief::{Brief, Habits, ShopperKind};

/// The assumed duration of one walk to a plot, in seconds. It is used where no layout gives the
/// real distance.
const WALK_SECONDS: f64 = 35.0;
/// The habits are the means over this many visits.
const VISITS: u32 = 4000;

/// The needs of one shopper.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Needs {
    /// For each need, the time when it was last met.
    last_met: [f64; 4],
}

impl Needs {
    /// Returns the needs of a shopper who enters. Each has already grown by a random amount from 0
    /// to 1.
    pub fn on_entering(kind: &ShopperKind, now: f64, rng: &mut Rng) -> Self {
        Self {
            last_met: kind.rates.map(|rate| now - 3600.0 * rng.random::<f64>() / rate.max(1e-9)),
        }
    }

    /// Picks the most urgent need, after scaling each by a random factor from 0.5 to 1.5. That need
    /// starts to grow again from 0.
    pub fn take_most_urgent(&mut self, kind: &ShopperKind, now: f64, rng: &mut Rng) -> usize {
        let urges: [f64; 4] = std::array::from_fn(|need| {
            kind.rates[need] * (now - self.last_met[need]) * rng.random_range(0.5..1.5)
        });
        let need = (0..4).max_by(|&a, &b| urges[a].total_cmp(&urges[b])).unwrap_or(0);
        self.last_met[need] = now;
        need
    }
}

/// Simulates many visits without a layout, and returns their means. The wishes of the brief, which
/// give the number of plots of each type, must be filled in.
pub(crate) fn mean_habits(brief: &Brief) -> Habits {
    // For each need, the mean stays of the types that meet it, weighted by their demand.
    let stays = [0, 1, 2, 3].map(|need| {
        let plot_types = brief
            .open_plot_types()
            .filter(|&plot_type| brief.plot_types[plot_type].need == Some(need));
        let stay_and_demand = |index: usize| {
            let plot_type = &brief.plot_types[index];
            (plot_type.stay, plot_type.draw * brief.wishes[index] as f64)
        };
        Weighted(plot_types.map(stay_and_demand).collect())
    });
    let mut rng = Rng::seed_from_u64(1);
    let mut sums = Habits::default();
    let kinds = brief.kind_shares();
    for _ in 0..VISITS {
        let kind = &brief.kinds[kinds.draw(&mut rng)];
        let mut needs = Needs::on_entering(kind, 0.0, &mut rng);
        let mut now = 0.0;
        let leaves_at = kind.visit * rng.random_range(0.5..1.5);
        while now < leaves_at {
            let need = needs.take_most_urgent(kind, now, &mut rng);
            // If no type meets the need, the stay is taken to last as long as a walk.
            let is_unmet = stays[need].0.is_empty();
            let stay = if is_unmet {
                WALK_SECONDS
            } else {
                stays[need].draw(&mut rng) * rng.random_range(0.5..1.5)
            };
            now += WALK_SECONDS + stay;
            sums.needs[need] += 1.0;
            sums.errands += 1.0;
            sums.pace += kind.pace;
        }
        // The visit ends with the walk to the exit.
        sums.seconds += now + WALK_SECONDS;
    }
    let [errands, seconds] = [sums.errands, sums.seconds].map(|sum| sum / f64::from(VISITS));
    Habits {
        needs: sums.needs.map(|sum| sum / sums.errands),
        errands,
        seconds,
        pace: sums.pace / sums.errands,
    }
}

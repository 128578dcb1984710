//! What a shopper wants next, and what that comes to over many visits.

use flaneur_base::{Rng, Weighted};
use rand::{RngExt, SeedableRng};

use crate::{Brief, Shopper};

/// The seconds that the walk of one errand is taken to last, before there is a layout.
const WALK: f64 = 35.0;
const VISITS: u32 = 4000;

/// When each need was last met.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Needs([f64; 4]);

impl Needs {
    /// Each has grown by up to one.
    pub fn on_entering(kind: &Shopper, now: f64, rng: &mut Rng) -> Self {
        Self(kind.rates.map(|rate| now - 3600.0 * rng.random::<f64>() / rate.max(1e-9)))
    }

    /// The most urgent one, give or take a half. It starts to grow anew.
    pub fn take(&mut self, kind: &Shopper, now: f64, rng: &mut Rng) -> usize {
        let urges: [f64; 4] = std::array::from_fn(|need| {
            kind.rates[need] * (now - self.0[need]) * rng.random_range(0.5..1.5)
        });
        let need = (0..4).max_by(|&a, &b| urges[a].total_cmp(&urges[b])).unwrap_or(0);
        self.0[need] = now;
        need
    }
}

/// The means over a brief's visits. They hardly depend on the layout.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Habits {
    /// Each need's share of all errands.
    pub(crate) needs: [f64; 4],
    /// Of a visit.
    pub(crate) errands: f64,
    pub(crate) seconds: f64,
    pub(crate) pace: f64,
}

impl Habits {
    /// The brief has its wishes.
    pub(crate) fn of(brief: &Brief) -> Self {
        let stays = [0, 1, 2, 3].map(|need| {
            let sorts = brief.open_sorts().filter(|&own| brief.sorts[own].need == Some(need));
            Weighted(
                sorts
                    .map(|own| {
                        (brief.sorts[own].stay, brief.sorts[own].draw * brief.wishes[own] as f64)
                    })
                    .collect(),
            )
        });
        let (mut rng, mut sums, kinds) = (Rng::seed_from_u64(1), Self::default(), brief.mix());
        for _ in 0..VISITS {
            let kind = &brief.kinds[kinds.draw(&mut rng)];
            let (mut needs, mut now, leaves) = (
                Needs::on_entering(kind, 0.0, &mut rng),
                0.0,
                kind.visit * rng.random_range(0.5..1.5),
            );
            while now < leaves {
                let need = needs.take(kind, now, &mut rng);
                now += WALK
                    + if stays[need].0.is_empty() {
                        WALK
                    } else {
                        stays[need].draw(&mut rng) * rng.random_range(0.5..1.5)
                    };
                sums.needs[need] += 1.0;
                (sums.errands, sums.pace) = (sums.errands + 1.0, sums.pace + kind.pace);
            }
            sums.seconds += now + WALK;
        }
        let [errands, seconds] = [sums.errands, sums.seconds].map(|own| own / f64::from(VISITS));
        Self {
            needs: sums.needs.map(|own| own / sums.errands),
            errands,
            seconds,
            pace: sums.pace / sums.errands,
        }
    }
}

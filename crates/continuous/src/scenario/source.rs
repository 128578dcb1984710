//! When people come.

use flaneur_base::{Rng, Weighted};
use rand::RngExt;

#[derive(Debug, Clone)]
pub struct Source {
    pub place: Weighted<usize>,
    pub kind: Weighted<usize>,
    pub state: Weighted<usize>,
    pub timing: Timing,
    /// The source stops after this many people.
    pub count: Option<usize>,
}

#[derive(Debug, Clone)]
pub enum Timing {
    /// Everyone at once, spread over the place.
    Crowd { time: f64 },
    /// A Poisson process. Each pair is a start time and a rate in people per second. The rate
    /// applies until the next start time.
    Rates(Vec<(f64, f64)>),
}

impl Timing {
    /// Draws the time at which the next party is due. A *party* is people who enter together. The
    /// previous party was due at `last`, and parties have `size` people on average.
    pub(crate) fn next(&self, last: Option<f64>, size: f64, rng: &mut Rng) -> Option<f64> {
        let rates = match self {
            Self::Crowd { time } => return Some(*time),
            Self::Rates(rates) => rates,
        };
        // The gap to the next party is drawn from an exponential distribution, and is measured in
        // people. Each period uses up its rate times its length, until nothing is left.
        let mut people_left = -size * (1.0 - rng.random::<f64>()).ln();
        for (i, &(start, rate)) in rates.iter().enumerate().filter(|(_, (_, rate))| *rate > 0.0) {
            let start = start.max(last.unwrap_or(0.0));
            let span = rates.get(i + 1).map_or(f64::INFINITY, |(end, _)| (end - start).max(0.0));
            if people_left < rate * span {
                return Some(start + people_left / rate);
            }
            people_left -= rate * span;
        }
        None
    }
}

impl Source {
    /// About how many people come from time zero until the time `seconds`.
    pub fn expected(&self, seconds: f64) -> f64 {
        let most = self.count.map_or(f64::INFINITY, |count| count as f64);
        let Timing::Rates(rates) = &self.timing else { return most };
        // Each rate lasts until the next one starts. The last one lasts until `seconds`.
        let ends = rates.iter().skip(1).map(|(start, _)| start.min(seconds)).chain([seconds]);
        let periods = rates.iter().zip(ends).filter(|((_, rate), _)| *rate > 0.0);
        let people = periods.map(|(&(start, rate), end)| rate * (end - start).max(0.0));
        people.sum::<f64>().min(most)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn people_come_at_the_rate_of_their_time() {
        let timing = Timing::Rates(vec![(100.0, 10.0), (600.0, 0.0), (700.0, 40.0), (1200.0, 0.0)]);
        let mut rng = Rng::seed_from_u64(1);
        let first = timing.next(None, 2.0, &mut rng);
        let times: Vec<_> =
            std::iter::successors(first, |&last| timing.next(Some(last), 2.0, &mut rng)).collect();
        let within = |from: f64, to: f64| times.iter().filter(|t| (from..to).contains(t)).count();
        assert_eq!(within(100.0, 600.0) + within(700.0, 1200.0), times.len());
        // Three standard deviations.
        assert!(within(100.0, 600.0).abs_diff(2500) < 150);
        assert!(within(700.0, 1200.0).abs_diff(10_000) < 300);
    }
}

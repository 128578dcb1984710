//! How long people stay out of sight, within one camera and from one camera to the next.

/// The first bin of the histogram ends at this many seconds. Each later bin ends at twice the
/// seconds of the bin before.
const FIRST_BIN_END: f64 = 0.375;
const BINS: usize = 15;
/// Before anything is known, gaps grow rarer beyond about this many seconds.
const USUAL_SECONDS: f64 = 1.5;
/// The exponents by which gaps grow rarer, within one view and across views. An occlusion soon
/// ends, but people can linger between two views.
const FALL_WITHIN: f64 = 3.0;
const FALL_ACROSS: f64 = 1.3;

/// That guess counts as much as this many bridges.
const GUESS_WEIGHT: f64 = 30.0;
/// This is added to the log density of a gap between two views. A walker reappears just where the
/// next view starts, but the density of their motion is spread over the blind ground too.
const ACROSS_BONUS: f64 = 2.5;

/// A time in which someone is out of sight.
pub(crate) struct Pause {
    pub seconds: f64,
    /// Whether it leads from one view to another, so that no camera sees both its sides.
    pub is_across: bool,
}

pub(crate) struct Pauses {
    /// A histogram of the pauses within one view, and one of those across views.
    counts: [[f64; BINS]; 2],
}

impl Pauses {
    /// Counts the pauses of candidate bridges, each by its probability.
    pub fn learn(pauses: impl Iterator<Item = (Pause, f64)>) -> Self {
        let mut counts = [[0.0; BINS]; 2];
        pauses.for_each(|(Pause { seconds: gap, is_across }, share)| {
            counts[usize::from(is_across)][bin(gap)] += share
        });
        Self { counts }
    }

    /// Returns the log of the probability density of a pause, per second.
    pub fn log_density(&self, Pause { seconds: gap, is_across }: Pause) -> f64 {
        let counts = &self.counts[usize::from(is_across)];
        let bin = bin(gap);
        // The first two bins are equally wide. Each later one is twice as wide as the one before.
        let doublings = if bin == 0 { 0 } else { bin as i32 - 1 };
        let bin_width = FIRST_BIN_END * 2f64.powi(doublings);
        let exponent = if is_across { FALL_ACROSS } else { FALL_WITHIN };
        // The histogram is blended with a guess, which matters less the more pauses were counted.
        let prior = (1.0 + gap.abs() / USUAL_SECONDS).powf(-exponent) / USUAL_SECONDS;
        let density = (counts[bin] / bin_width + GUESS_WEIGHT * prior)
            / (counts.iter().sum::<f64>() + GUESS_WEIGHT);
        density.ln() + if is_across { ACROSS_BONUS } else { 0.0 }
    }
}

/// Returns the index of the bin for a gap in seconds. A gap of zero or less falls into the first.
fn bin(gap: f64) -> usize {
    ((gap / FIRST_BIN_END).log2().ceil() as usize).min(BINS - 1)
}

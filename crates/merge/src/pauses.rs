//! How long people stay out of sight, within one camera and from one camera to the next.

/// Each bin of gaps ends at twice the seconds of the one before. The first ends here.
const FIRST: f64 = 0.375;
const BINS: usize = 15;
/// Before anything is known, gaps grow rarer beyond about this many seconds.
const USUAL: f64 = 1.5;
/// By these powers: an occlusion soon ends, but one can linger between two views.
const FALL: [f64; 2] = [3.0, 1.3];

/// That guess counts as much as this many links.
const GUESSED: f64 = 30.0;
/// A walker between two views reappears just where the next one starts, which the density of
/// their motion, spread over the blind ground too, does not know.
const AT_EDGES: f64 = 2.5;

/// A gap's seconds, and whether no camera sees both its sides.
pub(crate) type Pause = (f64, bool);

pub(crate) struct Pauses {
    counts: [[f64; BINS]; 2],
}

impl Pauses {
    /// From links with their probabilities.
    pub fn learn(pauses: impl Iterator<Item = (Pause, f64)>) -> Self {
        let mut counts = [[0.0; BINS]; 2];
        pauses.for_each(|((gap, is_across), share)| {
            counts[usize::from(is_across)][bin(gap)] += share
        });
        Self { counts }
    }

    /// Per second.
    pub fn log_density(&self, (gap, is_across): Pause) -> f64 {
        let (counts, bin) = (&self.counts[usize::from(is_across)], bin(gap));
        let width = FIRST * 2f64.powi(bin.max(1) as i32 - 1);
        let prior = (1.0 + gap.abs() / USUAL).powf(-FALL[usize::from(is_across)]) / USUAL;
        let density =
            (counts[bin] / width + GUESSED * prior) / (counts.iter().sum::<f64>() + GUESSED);
        density.ln() + if is_across { AT_EDGES } else { 0.0 }
    }
}

fn bin(gap: f64) -> usize {
    ((gap / FIRST).log2().ceil() as usize).min(BINS - 1)
}

//! What a walker remembers of its own past.

use flaneur_base::Vec2;

/// The number of steps that the means run over.
const WINDOW: usize = 10;

/// The last few steps, and how the walker came in.
#[derive(Debug, Clone, Default)]
pub struct Memory {
    /// A ring buffer.
    steps: [Step; WINDOW],
    count: usize,
    pub(crate) entry: Option<FirstStep>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Step {
    speed: f64,
    /// A unit vector, or zero for a step without movement.
    direction: Vec2,
}

/// The walker's speed and the density around it when it was first seen.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FirstStep {
    pub speed: f32,
    pub density: f32,
}

impl Memory {
    /// Adds a step, and gives the mean speed and a vector along the mean direction.
    pub(crate) fn record(&mut self, velocity: Vec2) -> (f64, Vec2) {
        let speed = velocity.length();
        let direction = if speed > 1e-6 { velocity / speed } else { Vec2::ZERO };
        self.steps[self.count % WINDOW] = Step { speed, direction };
        self.count += 1;
        let known = &self.steps[..self.count.min(WINDOW)];
        let speeds: f64 = known.iter().map(|step| step.speed).sum();
        (speeds / known.len() as f64, known.iter().map(|step| step.direction).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_runs_over_the_window_alone() {
        let mut memory = Memory::default();
        let means: Vec<f64> = (1..=12).map(|i| memory.record(Vec2::X * f64::from(i)).0).collect();
        assert_eq!((means[0], means[1], means[11]), (1.0, 1.5, 7.5));
    }

    #[test]
    fn directions_are_averaged_on_the_circle() {
        let mut memory = Memory::default();
        memory.record(Vec2::from_angle(3.0));
        assert!(memory.record(Vec2::from_angle(-3.0)).1.normalize().distance(-Vec2::X) < 1e-9);
    }
}

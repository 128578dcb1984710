//! What a simulation adds up, and the costs that follow from it.

/// Sums over the measured time of one or more simulations.
#[derive(Debug, Clone, Default)]
pub(super) struct CrowdSums {
    pub seconds: f64,
    /// How many needs came up.
    pub needs: f64,
    /// How many of them found no plot.
    pub unmet: f64,
    /// The metres walked to meet needs.
    pub metres: f64,
    /// The sum of those walks, each as a share of the layout's diagonal and at most 1.
    pub relative_walks: f64,
    pub plots: Vec<PlotSums>,
    pub pieces: Vec<PieceSums>,
}

/// The sums of one plot.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct PlotSums {
    pub visits: f64,
    /// The person-seconds spent in the plot.
    pub presence: f64,
    /// Those person-seconds, weighted by the cost of coziness.
    pub discomfort: f64,
    /// How many errands started here.
    pub trips: f64,
    /// The metres walked on those errands.
    pub metres: f64,
}

/// The sums of one piece of path.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct PieceSums {
    /// The person-seconds spent on the piece.
    pub presence: f64,
    /// The part of them that was lost to crowding.
    pub lost: f64,
}

impl CrowdSums {
    /// Returns the costs of mobility, accessibility and coziness.
    pub fn costs(&self) -> [f64; 3] {
        let mobility =
            cost_per_second(self.pieces.iter().map(|piece| (piece.presence, piece.lost)));
        let accessibility = (self.relative_walks + self.unmet) / self.needs.max(1.0);
        let coziness =
            cost_per_second(self.plots.iter().map(|plot| (plot.presence, plot.discomfort)));
        [mobility, accessibility, coziness]
    }

    /// Adds the sums of another simulation of the same layout.
    pub fn plus(mut self, other: Self) -> Self {
        self.seconds += other.seconds;
        self.needs += other.needs;
        self.unmet += other.unmet;
        self.metres += other.metres;
        self.relative_walks += other.relative_walks;
        for (plot, added) in self.plots.iter_mut().zip(other.plots) {
            plot.visits += added.visits;
            plot.presence += added.presence;
            plot.discomfort += added.discomfort;
            plot.trips += added.trips;
            plot.metres += added.metres;
        }
        for (piece, added) in self.pieces.iter_mut().zip(other.pieces) {
            piece.presence += added.presence;
            piece.lost += added.lost;
        }
        self
    }
}

/// Returns the total cost divided by the total time. Each pair has some person-seconds and their
/// cost.
fn cost_per_second(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut time, mut cost) = (0.0_f64, 0.0_f64);
    for (more_time, more_cost) in pairs {
        time += more_time;
        cost += more_cost;
    }
    cost / time.max(1.0)
}

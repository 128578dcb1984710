//! What a place is for, who comes, and what the planner wants.

use flaneur_base::Weighted;

/// The most plots that a layout may have.
pub const MOST_PLOTS: usize = 300;

/// The needs of a shopper. Elsewhere, a need is an index into this list.
pub const NEEDS: [&str; 4] = ["buy", "eat", "rest", "toilet"];

/// A type of plot.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct PlotType {
    pub name: String,
    /// The need that it meets. A plot that meets none is closed to shoppers, and is never changed.
    pub need: Option<usize>,
    /// The demand for one plot of this type, relative to other types that meet the same need.
    pub draw: f64,
    /// The mean stay in such a plot, in seconds.
    pub stay: f64,
    /// The density that visitors like best, in people per m².
    pub ideal_density: f64,
    /// A plot that is this many metres farther away is less likely by a factor of e.
    pub reach: f64,
    pub least_area: f64,
    /// This type's share of all plots, if there are no wishes.
    pub share: f64,
    /// A shop of an imported plan gets this type if its name contains one of these words.
    pub words: Vec<String>,
}

/// A kind of shopper.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ShopperKind {
    pub name: String,
    /// Its weight among those who enter.
    pub share: f64,
    /// The desired speed, in m/s.
    pub pace: f64,
    /// The mean time from entering to heading for the exit, in seconds.
    pub visit: f64,
    /// How much each of the [`NEEDS`] grows in an hour.
    pub rates: [f64; 4],
}

/// The weights of the costs in the total cost.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct CostWeights {
    /// One weight for each cost, in the order of `Costs::NAMES`.
    pub values: [f64; 6],
}

/// The widths that paths may have, in metres.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct PathWidths {
    pub least: f64,
    pub usual: f64,
    pub most: f64,
}

/// The means over many visits under one brief. They hardly depend on the layout.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Habits {
    /// Each need's share of all errands.
    pub(crate) needs: [f64; 4],
    /// The number of errands in a visit.
    pub errands: f64,
    /// The duration of a visit.
    pub seconds: f64,
    /// The desired speed, in m/s.
    pub pace: f64,
}

/// What the planner wants of a layout, and the numbers by which a layout is judged.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Brief {
    pub plot_types: Vec<PlotType>,
    pub kinds: Vec<ShopperKind>,
    /// How many plots of each type are wanted. It may be empty until the brief is completed.
    pub wishes: Vec<usize>,
    /// How many shoppers are present at once, or 0 for `crowd` times the area.
    pub shoppers: usize,
    /// Shoppers per m².
    pub crowd: f64,
    /// The duration of one simulation, in seconds.
    pub duration: f64,
    /// The share of the area that plots should take.
    pub plot_share: f64,
    /// The usual area of a plot, which gives the number of plots if there are no wishes.
    pub plot_area: f64,
    pub widths: PathWidths,
    /// How many entrances a boundary gets if it has none.
    pub entrances: usize,
    /// The area of the atrium in a new layout, or 0 for no atrium.
    pub atrium: f64,
    pub weights: CostWeights,
    /// These are filled in by `completed_for`, which completes the brief for one layout.
    pub habits: Habits,
}

impl Brief {
    pub const MOST_SHOPPERS: usize = 200_000;

    /// Returns the indices of the kinds of shopper, weighted by their shares.
    pub(crate) fn kind_shares(&self) -> Weighted<usize> {
        let shares = self.kinds.iter().map(|kind| kind.share).enumerate();
        Weighted(shares.filter(|&(_, share)| share > 0.0).collect())
    }

    /// Returns the types that a plot may be given: those that are wished for and meet a need.
    pub(crate) fn open_plot_types(&self) -> impl Iterator<Item = usize> {
        (0..self.plot_types.len())
            .filter(|&index| self.wishes[index] > 0 && self.plot_types[index].need.is_some())
    }

    /// Returns the index of the type with this name, in any letter case.
    pub fn plot_type_named(&self, name: &str) -> Option<usize> {
        self.plot_types
            .iter()
            .position(|plot_type| plot_type.name.to_lowercase() == name.trim().to_lowercase())
    }
}

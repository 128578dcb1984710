//! The measures of paths, of sets and of pairs of sets. Each file holds everything about its
//! measure: the key, the unit, the tolerance, the words for the report, and the computation.
//!
//! To add a measure, write a file that implements [`MeasureMethod`], and add one line to the list below.
//! `contact.rs` is a short example.

use crate::compare::method::MeasureMethod;

/// Declares each file as a module, and lists its method.
macro_rules! methods {
    ($($file:ident::$method:ident,)*) => {
        $(pub(crate) mod $file;)*

        /// Tables, CSV and JSON show the measures in this order.
        pub(crate) const METHODS: &[&dyn MeasureMethod] = &[$(&$file::$method),*];
    };
}

methods! {
    replay_errors::ErrorsOfReplay,
    distributions::DistributionDistances,
    occupancy::OccupancyDistances,
    star_graph::StarGraphSimilarity,
    fundamental_diagram::DiagramDistance,
    origin_destination::TripDistance,
    extent::DurationAndLength,
    means::QuantityMeans,
    fractal::FractalDimension,
    entropy::Entropy,
    moments::SignalMoments,
    turning::TurnStatistics,
    contact::ContactShare,
    through_walls::WallCrossings,
    flow::FlowAtLines,
    zones::DensityAndDwell,
}

//! How similarly two sets move between a few points of the floor, the nodes of the star graph.
//! `compare/star.rs` builds the graph, which calibration uses too.

use crate::compare::measure::{Definition, Measure, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::Blocks;
use crate::compare::pair::SetPair;
use crate::compare::score::MeasureScore;
use crate::compare::star::similarity;

pub(crate) const KEY: &str = "star_graph";

pub(crate) struct StarGraphSimilarity;

impl MeasureMethod for StarGraphSimilarity {
    fn scores(&self, pair: &SetPair) -> Vec<MeasureScore> {
        let meaning = "How alike the moves between places are. Here more is better, up to 1.";
        let measure = Measure::Similarity(Definition {
            maximum: 1.0,
            reason: Some(Reason::Score("People take other ways: the star graph scores")),
            ..Definition::new(KEY, "Star graph", meaning)
        });
        let (edges, counts) = pair.reference.transitions.align_columns(&pair.other.transitions);
        let similarity = |a: &[f64], b: &[f64]| similarity(&edges, a, b);
        vec![pair.score(measure, Blocks::OfPeople, counts.each_ref(), similarity)]
    }
}

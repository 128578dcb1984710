//! How far each simulated person of a replay is from the recorded one, in space and in time.

use crate::compare::bootstrap::{BlockSums, mean_of};
use crate::compare::measure::{Definition, DisplayUnit, Measure, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::pair::SetPair;
use crate::compare::replay::ErrorSums;
use crate::compare::score::MeasureScore;

pub(crate) struct ErrorsOfReplay;

impl MeasureMethod for ErrorsOfReplay {
    fn scores(&self, pair: &SetPair) -> Vec<MeasureScore> {
        let Some(replay) = pair.replay else { return Vec::new() };
        // A look-alike is the most similar person in the other half of the reference. The errors of
        // the look-alikes show what a good score is.
        let (errors, halves) = (replay.error_sums(), replay.look_alike_error_sums());
        let score = |definition: Definition, select: fn(&ErrorSums) -> &BlockSums| {
            let mean = |sums: &ErrorSums| pair.bootstrap.of_one(select(sums), mean_of);
            MeasureScore {
                measure: Measure::Distance(Definition { tolerance: 0.01, ..definition }),
                estimate: mean(&errors),
                halves: halves.as_ref().and_then(mean),
            }
        };
        vec![
            score(path_error(), |sums| &sums.path),
            score(final_error(), |sums| &sums.final_position),
            score(travel_error(), |sums| &sums.travel),
        ]
    }
}

fn path_error() -> Definition {
    let meaning = "Mean distance between a person and their simulated self.";
    Definition {
        unit: DisplayUnit::METRES,
        reason: Some(Reason::Score("People are not where their counterparts were: the error is")),
        ..Definition::new("path_error", "Path error", meaning)
    }
}

fn final_error() -> Definition {
    let meaning = "That distance when the person in the reference arrives.";
    Definition {
        unit: DisplayUnit::METRES,
        ..Definition::new("final_error", "Final error", meaning)
    }
}

fn travel_error() -> Definition {
    let meaning = "As a share of the time in the reference.";
    Definition {
        unit: DisplayUnit::PERCENT,
        reason: Some(Reason::Score("Travel times are off by")),
        ..Definition::new("travel_error", "Travel time error", meaning)
    }
}

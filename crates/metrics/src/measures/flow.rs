//! The flow across each line.

use crate::compare::bootstrap::BlockSums;
use crate::compare::measure::{Definition, DisplayUnit, Measure, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Blocks, Observations, SetMean};
use crate::crowd::Flow;

/// The report's verdict uses only the first lines, up to this number.
const LINES_IN_VERDICT: usize = 3;

pub(crate) struct FlowAtLines;

impl MeasureMethod for FlowAtLines {
    fn means(&self, set: &Observations) -> Vec<SetMean> {
        let flow_at = |(index, line): (usize, &Flow)| {
            let (name, meaning) = (&line.name, "People who cross in a second, both ways.");
            let reason = Reason::direction(
                format!("Fewer people cross “{name}”"),
                format!("More people cross “{name}”"),
            );
            let measure = Measure::Trait(Definition {
                unit: DisplayUnit::named(" /s"),
                if_missing: "under 2 cross",
                reason: (index < LINES_IN_VERDICT).then_some(reason),
                ..Definition::new(format!("flow:{name}"), format!("Flow at {name}"), meaning)
            });
            SetMean { measure, sums: crossings_over_seconds(line), blocks: Blocks::Independent }
        };
        set.crowd.lines.iter().enumerate().map(flow_at).collect()
    }
}

/// Returns two columns whose ratio is the flow: the crossings, and the seconds between them. A
/// headway is the time from one crossing to the next.
fn crossings_over_seconds(line: &Flow) -> BlockSums {
    let headways = line.events.windows(2).map(|pair| pair[1].time - pair[0].time);
    let mut sums = BlockSums::of_sequence(headways);
    // The columns of the mean headway are the seconds and the count. Flow is the inverse of the
    // mean headway, so the columns are swapped.
    sums.columns.reverse();
    // The first crossing has no headway, but it counts too.
    let crossings_by_block = &mut sums.columns[0];
    crossings_by_block[0] += 1.0;
    sums
}

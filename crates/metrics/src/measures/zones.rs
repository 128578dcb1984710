//! The density and the dwell time in each zone.

use crate::compare::bootstrap::BlockSums;
use crate::compare::measure::{Definition, DisplayUnit, Measure, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Blocks, Observations, SetMean};
use crate::crowd::ZoneMeasures;

/// The report's verdict uses the density of only the first zones, up to this number.
const ZONES_IN_VERDICT: usize = 3;

pub(crate) struct DensityAndDwell;

impl MeasureMethod for DensityAndDwell {
    fn means(&self, set: &Observations) -> Vec<SetMean> {
        let zones = set.crowd.zones.iter().enumerate();
        zones.flat_map(|(index, zone)| [mean_density(index, zone), mean_dwell_time(zone)]).collect()
    }
}

/// Returns the mean Voronoi density of a zone over all frames.
fn mean_density(zone_index: usize, zone: &ZoneMeasures) -> SetMean {
    let (name, meaning) = (&zone.name, "Voronoi density, averaged over time.");
    let reason = Reason::direction(
        format!("It is emptier in “{name}”"),
        format!("It is denser in “{name}”"),
    );
    let measure = Measure::Trait(Definition {
        unit: DisplayUnit::named(" /m²"),
        reason: (zone_index < ZONES_IN_VERDICT).then_some(reason),
        ..Definition::new(format!("density:{name}"), format!("Density in {name}"), meaning)
    });
    let sums = BlockSums::of_sequence(zone.series.voronoi_density.iter().copied());
    SetMean { measure, sums, blocks: Blocks::Independent }
}

/// Returns the mean dwell time of the visits to a zone.
fn mean_dwell_time(zone: &ZoneMeasures) -> SetMean {
    let (name, meaning) = (&zone.name, "How long a visit lasts on average.");
    let measure = Measure::Trait(Definition {
        unit: DisplayUnit::named(" s"),
        if_missing: "no visit",
        ..Definition::new(format!("dwell:{name}"), format!("Dwell time in {name}"), meaning)
    });
    let sums = BlockSums::of_sequence(zone.stays.iter().map(|visit| visit.dwell));
    SetMean { measure, sums, blocks: Blocks::Independent }
}

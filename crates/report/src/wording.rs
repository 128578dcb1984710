//! What each measure is called, what it means, and its unit.

use flaneur_metrics::{Measure, Quantity};

use crate::number::{TOO_SHORT, Unit};

/// The verdict counts this many of the lines, and of the zones.
const MAIN_SITES: usize = 3;

pub(crate) struct Words {
    pub name: String,
    pub meaning: &'static str,
    pub unit: Unit,
    /// What stands in place of a value that could not be taken.
    pub missing: &'static str,
}

pub(crate) fn unit_of(quantity: Quantity) -> Unit {
    match quantity {
        Quantity::Speed => Unit::named(" m/s"),
        Quantity::Acceleration => Unit::named(" m/s²"),
        Quantity::Turning => Unit::DEGREES,
        Quantity::Spacing | Quantity::Occupancy => Unit::named(" m"),
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

/// A trait's words are those of the trait itself. See [`score_words`] for its difference.
pub(crate) fn words(measure: &Measure) -> Words {
    use {Measure as M, Quantity as Q};
    let metres = Unit::named(" m");
    let (name, meaning, unit) = match measure {
        M::Mean(quantity) => {
            let meaning = match quantity {
                Q::Speed => "Over everyone and every step.",
                Q::Acceleration => "How hard people speed up and slow down.",
                Q::Turning => "The angle between two steps, left or right.",
                Q::Spacing | Q::Occupancy => "The distance to the nearest other person, up to 2 m.",
            };
            (format!("Mean {}", quantity.name()), meaning, unit_of(*quantity))
        }
        M::Fractal => (
            "Fractal dimension".into(),
            "1 for a straight line, and more the more paths wind.",
            Unit { digits: 5, ..Unit::NONE },
        ),
        M::ApproximateEntropy(quantity) => (
            format!("Entropy of {}", quantity.name()),
            "Approximate entropy: 0 if the last steps foretell the next.",
            Unit::NONE,
        ),
        M::SampleEntropy(quantity) => (
            format!("Sample entropy of {}", quantity.name()),
            "Like entropy, but less swayed by a track's length.",
            Unit::NONE,
        ),
        M::Contact => {
            ("Contacts".into(), "Positions under 0.25 m from someone else.", Unit::PERCENT)
        }
        M::ThroughWalls => ("Wall crossings".into(), "Tracks that leave the floor.", Unit::PERCENT),
        M::Flow(line) => (
            format!("Flow at {line}"),
            "People who cross in a second, both ways.",
            Unit::named(" /s"),
        ),
        M::Density(zone) => (
            format!("Density in {zone}"),
            "Voronoi density, averaged over time.",
            Unit::named(" /m²"),
        ),
        M::Dwell(zone) => (
            format!("Dwell time in {zone}"),
            "How long a visit lasts on average.",
            Unit::named(" s"),
        ),
        M::PathError => (
            "Path error".into(),
            "Mean distance between a person and their simulated self.",
            metres,
        ),
        M::FinalError => (
            "Final error".into(),
            "That distance when the person in the reference arrives.",
            metres,
        ),
        M::TravelError => {
            ("Travel time error".into(), "As a share of the time in the reference.", Unit::PERCENT)
        }
        M::Wasserstein(quantity) => {
            let meaning = match quantity {
                Q::Speed => "How far speeds must shift, on average, to match (Wasserstein).",
                Q::Acceleration => "The same for changes of speed.",
                Q::Turning => "The same for the angle between two steps.",
                Q::Spacing => "The same for the distance to the nearest other person.",
                Q::Occupancy => "The same for the places where people spend their time.",
            };
            (capitalised(quantity.name()), meaning, unit_of(*quantity))
        }
        M::Kl(quantity) => (
            format!("KL of {}", quantity.name()),
            "Grows where values of the reference are lacking.",
            Unit::named(" nats"),
        ),
        M::JensenShannon(quantity) => (
            format!("Jensen-Shannon of {}", quantity.name()),
            "0 for equal histograms, and 1 for ones that share nothing.",
            Unit::named(" bits"),
        ),
        M::StarGraph => (
            "Star graph".into(),
            "How alike the moves between places are. Here more is better, up to 1.",
            Unit::NONE,
        ),
        M::Diagram => (
            "Fundamental diagram".into(),
            "The difference in speed at equal density.",
            Unit::named(" m/s"),
        ),
        M::Origins => (
            "Origins and destinations".into(),
            "The share of trips that would have to change.",
            Unit::PERCENT,
        ),
    };
    let missing = match measure {
        M::Flow(_) => "under 2 cross",
        M::Dwell(_) | M::Origins => "no visit",
        M::Diagram => "no shared density",
        _ => TOO_SHORT,
    };
    Words { name, meaning, unit, missing }
}

pub(crate) fn score_words(measure: &Measure) -> Words {
    let own = words(measure);
    match measure {
        Measure::Contact | Measure::ThroughWalls => {
            Words { name: format!("{}, excess", own.name), ..own }
        }
        _ if measure.is_trait() => Words { name: format!("{}, difference", own.name), ..own },
        _ => own,
    }
}

/// The measures that the verdict rests on, and the others. No two of the first say the same.
pub(crate) fn main_and_other<'a>(all: impl Iterator<Item = &'a Measure>) -> [Vec<&'a Measure>; 2] {
    use Measure as M;
    let (mut flows, mut densities, mut both) =
        (0..MAIN_SITES, 0..MAIN_SITES, [Vec::new(), Vec::new()]);
    for measure in all {
        let is_main = match measure {
            M::PathError | M::TravelError | M::Wasserstein(_) | M::StarGraph | M::Diagram => true,
            M::Fractal | M::ApproximateEntropy(Quantity::Speed) | M::Contact | M::ThroughWalls => {
                true
            }
            M::Flow(_) => flows.next().is_some(),
            M::Density(_) => densities.next().is_some(),
            _ => false,
        };
        both[usize::from(!is_main)].push(measure);
    }
    both
}

//! Reads the words and the unit of a measure from its definition. No measure is named here.

use flaneur_metrics::{DisplayUnit, Measure};

use crate::number::NumberFormat;

/// What a table needs to show a measure.
pub(crate) struct Words {
    pub name: String,
    pub meaning: &'static str,
    pub unit: NumberFormat,
    /// This is shown in place of a value that could not be measured.
    pub missing: &'static str,
}

pub(crate) fn unit_of(DisplayUnit { suffix, factor, digits }: DisplayUnit) -> NumberFormat {
    NumberFormat { factor, digits, ..NumberFormat::named(suffix) }
}

/// Returns the words for the value that a measure has in one set.
pub(crate) fn trait_words(measure: &Measure) -> Words {
    let definition = measure.definition();
    Words {
        name: definition.name.clone(),
        meaning: definition.meaning,
        unit: unit_of(definition.unit),
        missing: definition.if_missing,
    }
}

/// Returns the words for the score of one set against the reference.
pub(crate) fn score_words(measure: &Measure) -> Words {
    let mut words = trait_words(measure);
    words.name += match measure {
        Measure::Mean(_) | Measure::Trait(_) => ", difference",
        Measure::Fault(_) => ", excess",
        Measure::Distance(_) | Measure::Similarity(_) => "",
    };
    words
}

/// Tells whether the verdict, which is the report's summary in words, uses this measure.
pub(crate) fn is_main(measure: &Measure) -> bool {
    measure.definition().reason.is_some()
}

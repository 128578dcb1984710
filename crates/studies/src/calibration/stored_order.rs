//! The order that parameters have in stored files: in fitted values, and in a journal's fingerprint.

use flaneur_continuous::Parameter;
use flaneur_scenario::ParameterSet;

/// The parameters of the models in release 0.1.0, group by group. Stored files list them in this
/// order.
const FIRST_RELEASE: [(&str, &str); 9] = [
    ("routing", "berth"),
    (
        "social-force",
        "relaxation strength range foresight behind sidestep wall-strength wall-range body",
    ),
    ("orca", "radius horizon wall-horizon relaxation"),
    ("reynolds", "acceleration response-time wall-horizon people-horizon personal-space"),
    (
        "sensor",
        "reach radius speed-time turn-time steering avoid-torque avoid-force too-close body",
    ),
    (
        "learned",
        "k ridge residual-along residual-across separation least-gap cohesion conformity detour \
         pull-along pull-across pull-fade least-pace entry-fade",
    ),
    ("guard", "gap time-gap lane creep body sidestep sidestep-range"),
    (
        "weights",
        "velocity-along velocity-across pace goal walls-in-view walls-beside neighbours-ahead \
         neighbours-beside neighbours-behind density density-ahead headway flow-along flow-across \
         threat-side company-offset company-velocity speed-around opening",
    ),
    (
        "grid",
        "purpose curiosity hold greed reach pace time-gap shoulder turn-angle lane-keeping tucking \
         comfort tiredness longest-wait wariness patience",
    ),
];

/// Where a parameter stands in a stored file. The variants are in that order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum StoredPosition {
    /// A model's parameter of the first release, with its index among all names in `FIRST_RELEASE`.
    FirstRelease(usize),
    /// A model's parameter that the first release did not have.
    AddedLater,
    Scenario,
}

pub(super) fn stored_position(parameter: &Parameter) -> StoredPosition {
    // Only the numbers of a scenario have no limits.
    if parameter.limits.is_none() {
        return StoredPosition::Scenario;
    }
    let group_and_name = parameter.name.split_once('.');
    FIRST_RELEASE
        .into_iter()
        .flat_map(|(group, names)| names.split_whitespace().map(move |name| (group, name)))
        .position(|released| Some(released) == group_and_name)
        .map_or(StoredPosition::AddedLater, StoredPosition::FirstRelease)
}

pub(super) fn in_stored_order(parameter_set: &ParameterSet) -> Vec<Parameter> {
    let mut parameters = parameter_set.parameters();
    parameters.sort_by_cached_key(stored_position);
    parameters
}

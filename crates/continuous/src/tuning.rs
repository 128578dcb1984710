//! The numbers of the motion models and of routing, by name. `docs/calibration.md` lists them.

use flaneur_geometry::{LaneSettings, WALL_CLEARANCE};
use flaneur_learn::{GroupWeights, Method};

use crate::motion::{DeadlockRules, RuleSet, Tunable};

/// Every number that the continuous engine can be given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tuning {
    pub rules: RuleSet,
    pub method: Method,
    /// The weights that the published method gets in a library that is still to be built. A run
    /// takes its weights from `method`.
    pub paper: GroupWeights,
    pub deadlock: DeadlockRules,
    pub routing: Routing,
}

/// The numbers of way-finding.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Routing {
    /// The distance that routes keep from wall corners, in metres.
    pub wall_clearance: f64,
    pub lanes: LaneSettings,
}

impl Routing {
    fn parameters(&mut self) -> Vec<Tunable<'_>> {
        let lanes = &mut self.lanes;
        vec![
            // Stored parameter files call the wall clearance `berth`, so that name must stay.
            Tunable::new("berth", &mut self.wall_clearance, 0.16..=1.0),
            Tunable::new("comfort", &mut lanes.comfort, 0.2..=1.5),
            Tunable::new("lane-keeping", &mut lanes.lane_keeping, 0.0..=1.0),
            Tunable::new("look-ahead", &mut lanes.look_ahead, 0.5..=2.5),
            Tunable::new("stream-width", &mut lanes.stream_width, 0.0..=1.0),
            Tunable::new("detour", &mut lanes.detour, 0.0..=3.0),
            Tunable::new("dodging-cost", &mut lanes.dodging_cost, 0.0..=2.0),
        ]
    }
}

/// One number that can be set.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub value: f64,
    /// A number of a scenario has no limits here, since the scenario's checks set them.
    pub limits: Option<[f64; 2]>,
    pub is_whole: bool,
    /// Whether a library's trees depend on it.
    pub is_built_in: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self::of(None)
    }
}

impl Tuning {
    /// The default numbers, with the method of a library if there is one.
    pub fn of(method: Option<Method>) -> Self {
        Self {
            rules: RuleSet::default(),
            method: method.unwrap_or(Method::DEFAULT),
            paper: GroupWeights::ONES,
            deadlock: DeadlockRules::default(),
            routing: Routing { wall_clearance: WALL_CLEARANCE, lanes: LaneSettings::default() },
        }
    }

    /// Shows each number to `visit`, and keeps the value that `visit` leaves in it.
    pub fn for_each_parameter(&mut self, mut visit: impl FnMut(&mut Parameter)) {
        let routing = self.routing.parameters();
        let groups = [("routing", routing)].into_iter().chain(self.rules.parameters());
        for (group, parameters) in groups.chain([("deadlock", self.deadlock.parameters())]) {
            for Tunable { name, value, range } in parameters {
                let mut parameter = Parameter {
                    name: format!("{group}.{name}"),
                    value: *value,
                    limits: Some([*range.start(), *range.end()]),
                    is_whole: false,
                    is_built_in: false,
                };
                visit(&mut parameter);
                *value = parameter.value;
            }
        }
        visit_learned_method(&mut self.method, &mut self.paper, visit);
    }
}

/// Shows each number of the learned model to `visit`, and keeps the value that `visit` leaves in
/// it.
/// The numbers have several types, so a macro does this.
fn visit_learned_method(
    method: &mut Method,
    paper: &mut GroupWeights,
    mut visit: impl FnMut(&mut Parameter),
) {
    // A call gives the group, and whether a library's trees depend on these numbers. Then it gives
    // each number's name, field, lower limit and upper limit.
    macro_rules! parameters {
            ($group:literal, $is_built_in:literal: $($name:literal $field:expr, $low:literal, $high:literal;)*) => {$({
                let mut parameter = Parameter {
                    name: concat!($group, ".", $name).into(),
                    // The value is converted through text, so that the `f32` 0.1 becomes 0.1 and
                    // not 0.10000000149.
                    value: $field.to_string().parse().unwrap_or(0.0),
                    limits: Some([f64::from($low), f64::from($high)]),
                    is_whole: $name == "k",
                    is_built_in: $is_built_in,
                };
                visit(&mut parameter);
                $field = parameter.value as _;
            })*};
        }
    parameters! { "paper", true:
        "motion" paper.motion, 0.01, 1000.0;
        "environment" paper.environment, 0.01, 1000.0;
        "neighbours" paper.neighbours, 0.01, 1000.0;
    }
    parameters! { "learned", false: "k" method.k, 8, 128; "ridge" method.ridge, 0.0002, 1.0; }
    let Some(refinements) = &mut method.refinements else { return };
    parameters! { "learned", false:
        "residual-along" refinements.residual.along, 0.0, 1.5;
        "residual-across" refinements.residual.across, 0.0, 1.5;
        "separation" refinements.separation, 1.0, 10.0;
        "least-gap" refinements.least_gap, 0.02, 1.0;
        "cohesion" refinements.cohesion, 0.0, 3.0;
        "conformity" refinements.conformity, 0.0, 2.0;
        "detour" refinements.detour, 0.0, 10.0;
        "pull-along" refinements.pull.along, 0.0, 5.0;
        "pull-across" refinements.pull.across, 0.0, 5.0;
        "slowing" refinements.slowing, 0.0, 1.0;
        "yielding" refinements.yielding, 0.0, 2.0;
        "detour-fade" refinements.detour_fade, 0.0, 1.0;
        "caution" refinements.caution, 0.0, 0.6;
        "following-along" refinements.following.along, 0.0, 0.9;
        "following-across" refinements.following.across, 0.0, 0.9;
        "pull-fade" refinements.pull_fade, 0.0, 2.0;
    }
    parameters! { "learned", true: "least-pace" refinements.least_pace, 0.1, 1.0;
    "entry-fade" refinements.entry_fade, 0.0, 2.0;
    "free-density" refinements.free_density, 0.0, 2.0;
    "entry-noise" refinements.entry_noise, 0.0, 0.5; }
    let (guard, weights) = (&mut refinements.guard, &mut refinements.weights);
    parameters! { "guard", false:
        "gap" guard.gap, 0.2, 0.7;
        "time-gap" guard.time_gap, 0.05, 1.5;
        "anticipation" guard.anticipation, 0.0, 0.9;
        "lane" guard.lane, 0.1, 0.5;
        "wall-distance" guard.wall_distance, 0.0, 0.3;
        "single-file" guard.single_file, 0.0, 1.0;
        "creep" guard.creep, 0.02, 0.4;
        "body" guard.body, 0.25, 0.45;
        "elbow-room" guard.elbow_room, 0.0, 1.0;
        "elbow-speed" guard.elbow_speed, 0.0, 2.0;
        "sidestep" guard.sidestep, 0.1, 1.5;
        "sidestep-range" guard.sidestep_range, 0.3, 2.0;
    }
    parameters! { "weights", true:
        "velocity-along" weights.velocity.along, 0.03, 6.0;
        "velocity-across" weights.velocity.across, 0.03, 6.0;
        "pace" weights.pace, 0.03, 6.0;
        "goal" weights.goal, 0.03, 6.0;
        "walls-in-view" weights.walls_in_view, 0.03, 6.0;
        "walls-beside" weights.walls_beside, 0.03, 6.0;
        "neighbours-ahead" weights.neighbours.ahead, 0.03, 6.0;
        "neighbours-beside" weights.neighbours.beside, 0.03, 6.0;
        "neighbours-behind" weights.neighbours.behind, 0.03, 6.0;
        "density" weights.density, 0.03, 6.0;
        "density-ahead" weights.density_ahead, 0.03, 6.0;
        "headway" weights.headway, 0.03, 6.0;
        "flow-along" weights.flow.along, 0.03, 6.0;
        "flow-across" weights.flow.across, 0.03, 6.0;
        "threat-side" weights.threat_side, 0.03, 6.0;
        "company-offset" weights.company_offset, 0.03, 6.0;
        "company-velocity" weights.company_velocity, 0.03, 6.0;
        "speed-around" weights.speed_around, 0.03, 6.0;
        "opening" weights.opening, 0.03, 6.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_parameter_has_a_distinct_name_and_field_and_starts_within_its_limits() {
        let (mut tuning, mut names) = (Tuning::default(), Vec::new());
        tuning.for_each_parameter(|parameter| {
            let [low, high] = parameter.limits.unwrap();
            assert!(
                (low..=high).contains(&parameter.value) && !names.contains(&parameter.name),
                "{parameter:?}"
            );
            names.push(parameter.name.clone());
        });
        assert_eq!(tuning, Tuning::default());
        let mut numbers = (1..).map(f64::from);
        tuning.for_each_parameter(|parameter| parameter.value = numbers.next().unwrap());
        let mut numbers = (1..).map(f64::from);
        tuning.for_each_parameter(|parameter| {
            assert_eq!(Some(parameter.value), numbers.next(), "{}", parameter.name)
        });
    }
}

//! The numbers of the motion models and of routing, by name. `docs/calibration.md` lists them.

use flaneur_geometry::WALL_CLEARANCE;
use flaneur_learn::Method;

use crate::{Orca, Reynolds, SensorRules, SocialForce};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tuning {
    pub reynolds: Reynolds,
    pub social_force: SocialForce,
    pub orca: Orca,
    pub sensor: SensorRules,
    pub method: Method,
    pub wall_clearance: f64,
}

/// One number that can be set.
#[derive(Debug, Clone, PartialEq)]
pub struct Knob {
    pub name: String,
    pub value: f64,
    /// For a number of a scenario, its checks set the limits.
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
    /// The usual numbers, with the method of a library if there is one.
    pub fn of(method: Option<Method>) -> Self {
        let (reynolds, social_force, orca, sensor) = Default::default();
        Self {
            reynolds,
            social_force,
            orca,
            sensor,
            method: method.unwrap_or(Method::DEFAULT),
            wall_clearance: WALL_CLEARANCE,
        }
    }

    /// Shows each number to `visit`, and keeps the value that it leaves.
    pub fn each(&mut self, mut visit: impl FnMut(&mut Knob)) {
        macro_rules! knobs {
            ($group:literal, $is_built_in:literal: $($name:literal $field:expr, $low:literal, $high:literal;)*) => {$({
                let mut knob = Knob {
                    name: concat!($group, ".", $name).into(),
                    // Through text, so that single precision does not show as a tail of digits.
                    value: $field.to_string().parse().unwrap_or(0.0),
                    limits: Some([f64::from($low), f64::from($high)]),
                    is_whole: $name == "k",
                    is_built_in: $is_built_in,
                };
                visit(&mut knob);
                $field = knob.value as _;
            })*};
        }
        let Self { reynolds, social_force: force, orca, sensor, method, wall_clearance } = self;
        knobs! { "routing", false: "berth" *wall_clearance, 0.16, 1.0; }
        knobs! { "social-force", false:
            "relaxation" force.relaxation, 0.1, 2.0;
            "strength" force.strength, 0.05, 20.0;
            "range" force.range, 0.04, 1.0;
            "foresight" force.foresight, 0.0, 2.5;
            "behind" force.behind, 0.0, 1.0;
            "sidestep" force.sidestep, 0.0, 1.5;
            "wall-strength" force.wall_strength, 0.2, 30.0;
            "wall-range" force.wall_range, 0.02, 0.4;
            "body" force.body, 0.2, 0.6;
        }
        knobs! { "orca", false:
            "radius" orca.radius, 0.1, 0.4;
            "horizon" orca.horizon, 0.1, 10.0;
            "wall-horizon" orca.wall_horizon, 0.1, 5.0;
            "relaxation" orca.relaxation, 0.1, 2.0;
        }
        knobs! { "reynolds", false:
            "acceleration" reynolds.acceleration, 1.0, 10.0;
            "response-time" reynolds.response_time, 0.1, 2.0;
            "wall-horizon" reynolds.wall_horizon, 0.1, 2.0;
            "people-horizon" reynolds.people_horizon, 0.3, 5.0;
            "personal-space" reynolds.personal_space, 0.3, 1.5;
        }
        knobs! { "sensor", false:
            "reach" sensor.reach, 0.4, 3.0;
            "radius" sensor.radius, 0.1, 0.4;
            "speed-time" sensor.speed_time, 0.05, 2.0;
            "turn-time" sensor.turn_time, 0.02, 0.5;
            "steering" sensor.steering, 1.0, 6.0;
            "avoid-torque" sensor.avoid_torque, 1.0, 30.0;
            "avoid-force" sensor.avoid_force, 0.0, 1.0;
            "too-close" sensor.too_close, 0.2, 2.0;
            "body" sensor.body, 0.2, 0.6;
        }
        knobs! { "learned", false: "k" method.k, 8, 128; "ridge" method.ridge, 0.0002, 1.0; }
        let Some(own) = &mut method.refinements else { return };
        knobs! { "learned", false:
            "residual-along" own.residual[0], 0.0, 1.5;
            "residual-across" own.residual[1], 0.0, 1.5;
            "separation" own.separation, 1.0, 10.0;
            "least-gap" own.least_gap, 0.02, 1.0;
            "cohesion" own.cohesion, 0.0, 3.0;
            "conformity" own.conformity, 0.0, 2.0;
            "detour" own.detour, 0.0, 6.0;
            "pull-along" own.pull[0], 0.0, 5.0;
            "pull-across" own.pull[1], 0.0, 5.0;
            "pull-fade" own.pull_fade, 0.0, 2.0;
        }
        knobs! { "learned", true: "least-pace" own.least_pace, 0.1, 1.0; "entry-fade" own.entry_fade, 0.0, 2.0; }
        let (guard, weights) = (&mut own.guard, &mut own.weights);
        knobs! { "guard", false:
            "gap" guard.gap, 0.2, 0.7;
            "time-gap" guard.time_gap, 0.05, 1.5;
            "lane" guard.lane, 0.1, 0.5;
            "creep" guard.creep, 0.02, 0.4;
            "body" guard.body, 0.25, 0.45;
            "sidestep" guard.sidestep, 0.1, 1.5;
            "sidestep-range" guard.sidestep_range, 0.3, 2.0;
        }
        knobs! { "weights", true:
            "velocity-along" weights.velocity[0], 0.03, 6.0;
            "velocity-across" weights.velocity[1], 0.03, 6.0;
            "pace" weights.pace, 0.03, 6.0;
            "goal" weights.goal, 0.03, 6.0;
            "walls-in-view" weights.walls_in_view, 0.03, 6.0;
            "walls-beside" weights.walls_beside, 0.03, 6.0;
            "neighbours-ahead" weights.neighbours[0], 0.03, 6.0;
            "neighbours-beside" weights.neighbours[1], 0.03, 6.0;
            "neighbours-behind" weights.neighbours[2], 0.03, 6.0;
            "density" weights.density, 0.03, 6.0;
            "density-ahead" weights.density_ahead, 0.03, 6.0;
            "headway" weights.headway, 0.03, 6.0;
            "flow-along" weights.flow[0], 0.03, 6.0;
            "flow-across" weights.flow[1], 0.03, 6.0;
            "threat-side" weights.threat_side, 0.03, 6.0;
            "company-offset" weights.company_offset, 0.03, 6.0;
            "company-velocity" weights.company_velocity, 0.03, 6.0;
            "speed-around" weights.speed_around, 0.03, 6.0;
            "opening" weights.opening, 0.03, 6.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_knob_has_its_own_name_and_field_and_starts_within_its_limits() {
        let (mut tuning, mut names) = (Tuning::default(), Vec::new());
        tuning.each(|knob| {
            let [low, high] = knob.limits.unwrap();
            assert!((low..=high).contains(&knob.value) && !names.contains(&knob.name), "{knob:?}");
            names.push(knob.name.clone());
        });
        assert_eq!(tuning, Tuning::default());
        let mut numbers = (1..).map(f64::from);
        tuning.each(|knob| knob.value = numbers.next().unwrap());
        let mut numbers = (1..).map(f64::from);
        tuning.each(|knob| assert_eq!(Some(knob.value), numbers.next(), "{}", knob.name));
    }
}

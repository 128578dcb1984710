//! The mean wait at one server is the one that queueing theory gives.

use flaneur_base::{Result, Vec2};
use flaneur_scenario::{
    Amount, FloorSpec, Scenario, ServiceSpec, ShapeSpec, SourceSpec, StateSpec, TransitionSpec,
};

use super::shared::left_behind;
use crate::verification::case::VerificationCase;
use crate::verification::finding::Finding;
use crate::verification::model_under_test::ModelUnderTest;

pub(super) const CASE: VerificationCase = VerificationCase {
    name: "queue",
    title: "One server's queue",
    rule: "5,000 customers come at random, three in a minute, for an exponential service of 8 s. Their mean wait is within 15% of that of an M/M/1 queue. The next customer walks up during a service, so the walk takes none of the server's time.",
    reference_curve: None,
    run,
};

const ARRIVALS_PER_SECOND: f64 = 3.0 / 60.0;
/// The mean time that it takes to serve one customer.
const SERVICE_SECONDS: f64 = 8.0;

fn scenario() -> Scenario {
    let mut scenario = Scenario::on(FloorSpec::outline(ShapeSpec::rectangle(0.0, 0.0, 18.0, 6.0)));
    scenario.ground.spots.insert("in", vec![Vec2::new(8.0, 5.0)]);
    scenario.ground.spots.insert("out", vec![Vec2::new(16.0, 1.0)]);
    let servers = vec![Vec2::new(16.0, 3.0)];
    let queue = vec![Vec2::new(15.0, 3.0), Vec2::new(1.0, 3.0)];
    let desk = ServiceSpec::new(servers, queue, Amount::exponential(SERVICE_SECONDS));
    scenario.ground.services.insert("desk", desk);
    let leave_when_served = TransitionSpec { served: true, ..TransitionSpec::to("leaving") };
    scenario.states.insert("buying", StateSpec::going_to("desk").then(leave_when_served));
    scenario.states.insert("leaving", StateSpec::going_to("out"));
    let customers = SourceSpec::stream("in", 60.0 * ARRIVALS_PER_SECOND).beginning_in("buying");
    scenario.sources.push(SourceSpec { count: Some(5000), ..customers });
    scenario
}

fn run(model: &ModelUnderTest) -> Result<Finding> {
    let outcome = model.outcome_of(scenario())?;
    if let Some(text) = left_behind(&outcome) {
        return Ok(Finding::failure(text));
    }
    let desk = outcome.statistics.as_ref().and_then(|statistics| statistics.services.first());
    let mean_times = desk.and_then(|desk| desk.wait.mean.zip(desk.walk_up.mean));
    let Some((wait, walk)) = mean_times else {
        return Ok(Finding::failure(String::new()));
    };
    let theory = theoretical_wait();
    let text = format!("{wait:.1} s against {theory:.1} s, with a walk of {walk:.1} s");
    let share_of_theory = wait / theory;
    let passes = (share_of_theory - 1.0).abs() <= 0.15;
    Ok(Finding::measured(passes, share_of_theory, text))
}

/// Returns the mean wait in an M/M/1 queue, which has random arrivals, exponential service times
/// and one server.
fn theoretical_wait() -> f64 {
    let utilisation = ARRIVALS_PER_SECOND * SERVICE_SECONDS;
    SERVICE_SECONDS * utilisation / (1.0 - utilisation)
}

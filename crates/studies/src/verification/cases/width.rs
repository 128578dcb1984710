//! The flow through a door rises with its width, and is about that of real people. The curve has the width as x and the flow as y.

use flaneur_base::{Result, Vec2};
use flaneur_scenario::{FloorSpec, Scenario, ShapeSpec, SourceSpec};
use flaneur_tracks::Tracks;

use super::shared::{left_behind, list_y_values, time_of_passing};
use crate::verification::case::{ReferenceCurve, VerificationCase};
use crate::verification::finding::Finding;
use crate::verification::model_under_test::ModelUnderTest;

pub(super) const CASE: VerificationCase = VerificationCase {
    name: "width",
    title: "Flow and a door's width",
    rule: "150 people pass one door. Each wider door lets through at least a tenth more in a second, and on average 1.5 to 2.5 people pass in a second for each metre of width, as real people do.",
    reference_curve: Some(reference_curve),
    run,
};

const WIDTHS: [f64; 4] = [0.8, 1.2, 1.6, 2.4];
/// How many real people pass a door in a laboratory, in a second and for each metre of its width.
const REAL_FLOW: f64 = 1.9;
/// The mean flow for each metre must lie in this range. Laboratory crowds give from 1.9 (Seyfried et
/// al. 2009) to 2.4 (Liao et al. 2014), and people who are in no hurry give less.
const PLAUSIBLE_FLOWS: std::ops::RangeInclusive<f64> = 1.5..=2.5;
/// The wall with the door lies between x = 0 and this x.
const FAR_SIDE_OF_WALL: f64 = 0.3;
/// This many people at the start, and as many at the end, are not counted, because the door is not
/// full then.
const UNCOUNTED: usize = 15;

fn reference_curve() -> ReferenceCurve {
    ReferenceCurve {
        name: "1.9 for each metre (Seyfried et al. 2009)",
        x_label: "width, m",
        y_label: "flow, 1/s",
        points: WIDTHS.map(|width| Vec2::new(width, REAL_FLOW * width)).into(),
    }
}

fn scenario(width: f64) -> Scenario {
    let mut floor = FloorSpec::outline(ShapeSpec::rectangle(-10.0, -5.0, 4.0, 5.0));
    floor.obstacles.push(ShapeSpec::rectangle(0.0, -5.0, FAR_SIDE_OF_WALL, 5.0));
    let mut scenario = Scenario { duration: Some(600.0), ..Scenario::on(floor) };
    let door = [Vec2::new(0.15, -0.5 * width), Vec2::new(0.15, 0.5 * width)];
    scenario.ground.doors.insert("door", door);
    scenario.ground.zones.insert("room", ShapeSpec::rectangle(-10.0, -5.0, -1.0, 5.0));
    scenario.ground.zones.insert("beyond", ShapeSpec::rectangle(3.0, -1.0, 4.0, 1.0));
    scenario.sources.push(SourceSpec::crowd("room", 150).going_to("beyond"));
    scenario
}

fn run(model: &ModelUnderTest) -> Result<Finding> {
    let mut curve = Vec::new();
    for width in WIDTHS {
        let (simulated, outcome) = model.simulate(scenario(width))?;
        if let Some(text) = left_behind(&outcome) {
            return Ok(Finding::failure(format!("at {width} m, {text}")));
        }
        curve.push(Vec2::new(width, steady_flow(&simulated.tracks)));
    }
    let flow_rises = curve.windows(2).all(|pair| pair[1].y >= 1.1 * pair[0].y);
    let shares_of_real = curve.iter().map(|point| point.y / (REAL_FLOW * point.x));
    let mean_share = shares_of_real.sum::<f64>() / curve.len() as f64;
    let flows = list_y_values(&curve);
    let text = format!("{flows} in a second, {mean_share:.1} times what people manage");
    let passes = flow_rises && PLAUSIBLE_FLOWS.contains(&(mean_share * REAL_FLOW));
    let flow_at_second_width = curve[1].y;
    Ok(Finding { curve, ..Finding::measured(passes, flow_at_second_width, text) })
}

/// Returns how many people pass the door in a second while it is full.
fn steady_flow(crowd: &Tracks) -> f64 {
    let passings = crowd.tracks.iter().filter_map(|track| time_of_passing(track, FAR_SIDE_OF_WALL));
    let mut times = Vec::from_iter(passings);
    times.sort_by(f64::total_cmp);
    let steady = &times[UNCOUNTED..times.len() - UNCOUNTED];
    let gap_count = steady.len() - 1;
    let seconds = steady[steady.len() - 1] - steady[0];
    gap_count as f64 / seconds
}

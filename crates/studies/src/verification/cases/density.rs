//! A denser crowd walks more slowly. The curve has the density as x and the speed as y.

use std::ops::Range;

use flaneur_base::{Result, Vec2};
use flaneur_metrics::weidmann;
use flaneur_scenario::{Scenario, ShapeSpec, SourceSpec};
use flaneur_tracks::Tracks;

use super::shared::{empty_scenario, list_y_values};
use crate::verification::case::{ReferenceCurve, VerificationCase};
use crate::verification::finding::Finding;
use crate::verification::model_under_test::ModelUnderTest;

pub(super) const CASE: VerificationCase = VerificationCase {
    name: "density",
    title: "Speed and density",
    rule: "A crowd walks one way along a 3 m corridor. Each higher density is slower, and the highest has at most two thirds of the lowest's speed.",
    reference_curve: Some(reference_curve),
    run,
};

const DENSITIES: [f64; 4] = [0.5, 1.0, 2.0, 3.0];
const CORRIDOR_WIDTH: f64 = 3.0;
const CROWD_LENGTH: f64 = 80.0;
/// The stretch of x that is measured. Neither end of the crowd affects it before the run is over.
const STRETCH: Range<f64> = 25.0..45.0;

fn reference_curve() -> ReferenceCurve {
    let densities = (2..=30).map(|tenths| 0.1 * f64::from(tenths));
    ReferenceCurve {
        name: "Weidmann (1993)",
        x_label: "density, 1/m²",
        y_label: "speed, m/s",
        points: densities.map(|density| Vec2::new(density, weidmann(density))).collect(),
    }
}

fn scenario(density: f64) -> Scenario {
    let corridor_between = |start, end| ShapeSpec::rectangle(start, 0.0, end, CORRIDOR_WIDTH);
    let mut scenario = empty_scenario(corridor_between(0.0, 300.0), 12.0);
    scenario.ground.zones.insert("crowd", corridor_between(0.0, CROWD_LENGTH));
    scenario.ground.zones.insert("end", corridor_between(299.0, 300.0));
    let people = (density * CROWD_LENGTH * CORRIDOR_WIDTH) as usize;
    scenario.sources.push(SourceSpec::crowd("crowd", people).going_to("end"));
    scenario
}

fn run(model: &ModelUnderTest) -> Result<Finding> {
    let mut curve = Vec::new();
    for density in DENSITIES {
        let (simulated, _) = model.simulate(scenario(density))?;
        curve.push(density_and_speed(&simulated.tracks));
    }
    // This is the speed of the densest crowd, as a share of the speed of the thinnest one.
    let densest_speed_share = curve[curve.len() - 1].y / curve[0].y;
    let speed_falls = curve.windows(2).all(|pair| pair[1].y < pair[0].y);
    let passes = speed_falls && densest_speed_share <= 2.0 / 3.0;
    let text = format!("{} m/s", list_y_values(&curve));
    Ok(Finding { curve, ..Finding::measured(passes, densest_speed_share, text) })
}

/// Returns one point of the curve. Its x is the density in the stretch at 9 s. Its y is the mean
/// speed of those same people from 6 s to 12 s.
fn density_and_speed(crowd: &Tracks) -> Vec2 {
    let inside = crowd.tracks.iter().filter(|track| STRETCH.contains(&track.at(9.0).x));
    let speeds = Vec::from_iter(inside.map(|track| (track.at(12.0).x - track.at(6.0).x) / 6.0));
    let people = speeds.len() as f64;
    let area = CORRIDOR_WIDTH * (STRETCH.end - STRETCH.start);
    Vec2::new(people / area, speeds.iter().sum::<f64>() / people)
}

//! Two distributions in one chart.

use std::fmt::Write;

use flaneur_metrics::Histograms;
use maud::{Markup, html};

use crate::plan::round_step;

const LEFT: f64 = 44.0;
const RIGHT: f64 = 488.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 190.0;

/// `scale` turns the bins' unit into the axis's `unit`.
pub(crate) fn histogram(name: &str, bins: &Histograms, unit: &str, scale: f64) -> Markup {
    let (low, high) = (bins.low * scale, bins.high * scale);
    let tallest = 100.0 * bins.real.iter().chain(&bins.simulated).fold(0.0, |a: f64, &b| a.max(b));
    let x = |value: f64| LEFT + (RIGHT - LEFT) * (value - low) / (high - low);
    let y = |percent: f64| BOTTOM - (BOTTOM - TOP) * percent / tallest;
    let outline = |shares: &[f64]| {
        let mut path = format!("M{LEFT} {BOTTOM}");
        for (bin, share) in (1..).zip(shares) {
            let edge = LEFT + (RIGHT - LEFT) * f64::from(bin) / shares.len() as f64;
            let _ = write!(path, "V{:.1}H{edge:.1}", y(100.0 * share));
        }
        format!("{path}V{BOTTOM}")
    };
    html! {
        svg.chart viewBox="0 0 500 235" role="img" aria-label={ "Distribution: " (name) } {
            @for percent in ticks(0.0, tallest, 3.0) {
                @let height = format!("{:.1}", y(percent));
                line x1=(LEFT) x2=(RIGHT) y1=(height) y2=(height) {}
                text x=(LEFT - 6.0) y=(height) dy="4" text-anchor="end" { (percent) "%" }
            }
            @for value in ticks(low, high, 5.0) {
                text x=(format!("{:.1}", x(value))) y=(BOTTOM + 18.0) text-anchor="middle" { (value) }
            }
            path.real d=(outline(&bins.real)) {}
            path.simulated d=(outline(&bins.simulated)) {}
            text x=(0.5 * (LEFT + RIGHT)) y=(BOTTOM + 38.0) text-anchor="middle" { (unit) }
        }
    }
}

fn ticks(low: f64, high: f64, least: f64) -> impl Iterator<Item = f64> {
    let step = round_step((high - low) / least);
    ((low / step).ceil() as i32..=(high / step).floor() as i32).map(move |i| f64::from(i) * step)
}

//! The player: its controls, its script, and the data that it plays.

mod reel;

use flaneur_base::Vec2;
use maud::{Markup, PreEscaped, html};
use serde::Serialize;

use crate::Exhibit;
use crate::mall::Backdrop;
use reel::Reel;

/// They share one scope, and each uses only those before it.
const SCRIPT: &str = concat!(
    include_str!("reel.js"),
    include_str!("backdrop.js"),
    include_str!("panel.js"),
    include_str!("player.js")
);
/// For the reels of all sides, so that a page can be sent by mail.
const MOST_BYTES: usize = 9_000_000;

const BACKGROUNDS: [(&str, &str); 5] = [
    ("zones", "special zones"),
    ("rules", "movement rule"),
    ("visits", "visit counts"),
    ("comfort", "comfort field"),
    ("none", "none"),
];

/// Lengths are metres from the centre of the view.
#[derive(Serialize)]
struct Film {
    centre: [f64; 2],
    size: [f64; 2],
    walls: Vec<Vec<f32>>,
    period: (f64, f64),
    opening: f64,
    reels: Vec<Reel>,
    grid: Option<Backdrop>,
}

pub(crate) fn player(scene: &Exhibit) -> Markup {
    let (low, high) = scene.view_shaped((if scene.map.is_some() { 0.35 } else { 0.45 }, 1.0));
    let (centre, size) = (0.5 * (low + high), high - low);
    let local =
        |point: &Vec2| ((*point - centre) * 1e3).round().to_array().map(|own| (own / 1e3) as f32);
    let pack = |side: usize| {
        Reel::new(
            scene.sides[side].tracks,
            centre,
            scene.zeros[side],
            MOST_BYTES / scene.sides.len(),
        )
    };
    let film = Film {
        centre: centre.to_array(),
        size: size.to_array(),
        walls: scene
            .floor
            .rings()
            .iter()
            .map(|ring| ring.iter().flat_map(local).collect())
            .collect(),
        period: scene.period(),
        opening: scene.busiest(0.0).0,
        reels: (0..scene.sides.len()).map(pack).collect(),
        grid: scene.map.map(|map| Backdrop::new(scene, map, centre)),
    };
    // Without a `<`, nothing in the data can end its element.
    let data = serde_json::to_string(&film).unwrap_or_default().replace('<', "\\u003c");
    html! {
        h2 #player { "Player" }
        p.hint {
            "Click a person to see their state" @if scene.outcome.is_some() { ", and in green their route and target" }
            ". Drag to pan, and pinch or Ctrl-scroll to zoom. "
            @if let Some(grid) = &film.grid { (grid.caveat(scene)) }
            @if scene.zeros[0] != 0.0 { "The clock shows " (scene.time_label()) ". " }
            @if scene.zeros.iter().any(|&zero| zero != scene.zeros[0]) { "The clocks do not overlap, so all sets are made to start together. " }
            noscript { "It needs JavaScript." }
        }
        .controls {
            button #play type="button" { "Play" }
            input #scrub type="range" step="any" aria-label="Time";
            output #clock {}
        }
        .controls {
            label { "Speed " select #speed { @for own in [0.25, 0.5, 1.0, 2.0, 5.0, 20.0, 100.0] { option value=(own) selected[own == 1.0] { (own) "×" } } } }
            label { "Trails " select #trails { @for own in [0, 2, 10, 60] { option value=(own) selected[own == 2] { (own) " s" } } } }
            @if film.grid.is_some() {
                label { "Background " select #background { @for (value, name) in BACKGROUNDS { option value=(value) { (name) } } } }
            }
            span { button #zoom-out type="button" aria-label="Zoom out" { "−" } " " button #zoom-in type="button" aria-label="Zoom in" { "+" } " " button #fit type="button" { "Fit" } }
        }
        .row.two[scene.sides.len() == 4].grand[scene.map.is_some()] #panels style=(format!("--ratio:{:.3}", size.x / size.y)) { @for (side, reel) in scene.sides.iter().zip(&film.reels) {
            figure {
                figcaption { strong { (side.label()) } small { span.present {} (reel.caveat) } }
                canvas style=(format!("aspect-ratio:{:.3}", size.x / size.y)) tabindex="0" aria-label={ "Animation of " (side.label()) } {}
                @if film.grid.is_some() { small.shades {} }
                dl.state {}
            }
        } }
        script #film type="application/json" { (PreEscaped(data)) }
        script type="module" { (PreEscaped(SCRIPT)) }
    }
}

//! The player: its controls, its script, and the data that it plays.

mod reel;

use flaneur_base::Vec2;
use maud::{Markup, PreEscaped, html};
use serde::Serialize;

use crate::Exhibit;
use crate::mall::Backdrop;
use reel::Reel;

/// The files share one scope, and each file uses only the files before it.
const SCRIPT: &str = concat!(
    include_str!("reel.js"),
    include_str!("backdrop.js"),
    include_str!("panel.js"),
    include_str!("player.js")
);
/// A reel holds the packed positions of one set of tracks. All reels together get this many bytes,
/// so that a page can be sent by mail.
const MOST_BYTES: usize = 9_000_000;

/// The value and the label of each background that can be chosen for the grid model.
const BACKGROUNDS: [(&str, &str); 5] = [
    ("zones", "special zones"),
    ("rules", "movement rule"),
    ("visits", "visit counts"),
    ("comfort", "comfort field"),
    ("none", "none"),
];

/// All that the script plays. Positions are in metres from the centre of the view.
#[derive(Serialize)]
struct Film {
    /// The centre of the view, in the coordinates of the tracks.
    centre: [f64; 2],
    /// The width and the height of the view.
    size: [f64; 2],
    /// For each ring of the floor, the x and y of its corners in turn.
    walls: Vec<Vec<f32>>,
    /// The first and the last time.
    period: (f64, f64),
    /// The time that is shown when the page opens.
    opening: f64,
    /// There is one reel for each set of tracks.
    reels: Vec<Reel>,
    grid: Option<Backdrop>,
}

/// Builds the section of a page that plays the tracks: its controls, a panel for each set, and
/// the script.
pub(crate) fn player(exhibit: &Exhibit) -> Markup {
    let is_on_grid = exhibit.map.is_some();
    let least_height_ratio = if is_on_grid { 0.35 } else { 0.45 };
    let (low, high) = exhibit.view_with_ratio(least_height_ratio);
    let (centre, size) = (0.5 * (low + high), high - low);
    // Rounding to millimetres keeps the page small.
    let from_centre = |point: &Vec2| {
        let millimetres = ((*point - centre) * 1e3).round();
        millimetres.to_array().map(|length| (length / 1e3) as f32)
    };
    let reel_of = |set: usize| {
        let most_bytes = MOST_BYTES / exhibit.sets.len();
        Reel::new(exhibit.sets[set].tracks, centre, exhibit.time_origins[set], most_bytes)
    };
    let (busiest_time, _) = exhibit.busiest_period(0.0);
    let film = Film {
        centre: centre.to_array(),
        size: size.to_array(),
        walls: exhibit
            .floor
            .rings()
            .iter()
            .map(|ring| ring.iter().flat_map(from_centre).collect())
            .collect(),
        period: exhibit.period(),
        opening: busiest_time,
        reels: (0..exhibit.sets.len()).map(reel_of).collect(),
        grid: exhibit.map.map(|map| Backdrop::new(exhibit, map, centre)),
    };
    // With every `<` escaped, no name in the data can close the script element.
    let data = serde_json::to_string(&film).unwrap_or_default().replace('<', "\\u003c");
    html! {
        h2 #player { "Player" }
        p.hint {
            "Click a person to see their state" @if exhibit.outcome.is_some() { ", and in green their route and target" }
            ". Drag to pan, and pinch or Ctrl-scroll to zoom. "
            @if let Some(grid) = &film.grid { (grid.caveat(exhibit)) }
            @if exhibit.time_origins[0] != 0.0 { "The clock shows " (exhibit.time_label()) ". " }
            @if exhibit.time_origins.iter().any(|&zero| zero != exhibit.time_origins[0]) { "The clocks do not overlap, so all sets are made to start together. " }
            noscript { "It needs JavaScript." }
        }
        .controls {
            button #play type="button" { "Play" }
            input #scrub type="range" step="any" aria-label="Time";
            output #clock {}
        }
        .controls {
            label { "Speed " select #speed { @for factor in [0.25, 0.5, 1.0, 2.0, 5.0, 20.0, 100.0] { option value=(factor) selected[factor == 1.0] { (factor) "×" } } } }
            label { "Trails " select #trails { @for seconds in [0, 2, 10, 60] { option value=(seconds) selected[seconds == 2] { (seconds) " s" } } } }
            @if film.grid.is_some() {
                label { "Background " select #background { @for (value, name) in BACKGROUNDS { option value=(value) { (name) } } } }
            }
            span { button #zoom-out type="button" aria-label="Zoom out" { "−" } " " button #zoom-in type="button" aria-label="Zoom in" { "+" } " " button #fit type="button" { "Fit" } }
        }
        .row.two[exhibit.sets.len() == 4].grand[is_on_grid] #panels style=(format!("--ratio:{:.3}", size.x / size.y)) { @for (set, reel) in exhibit.sets.iter().zip(&film.reels) {
            figure {
                figcaption { strong { (set.label()) } small { span.present {} (reel.caveat) } }
                canvas style=(format!("aspect-ratio:{:.3}", size.x / size.y)) tabindex="0" aria-label={ "Animation of " (set.label()) } {}
                @if film.grid.is_some() { small.shades {} }
                dl.state {}
            }
        } }
        script #film type="application/json" { (PreEscaped(data)) }
        script type="module" { (PreEscaped(SCRIPT)) }
    }
}

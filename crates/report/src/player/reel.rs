//! One side's positions, packed for the player.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flaneur_base::Vec2;
use flaneur_tracks::{Clock, Segment, Tracks};
use serde::Serialize;

use crate::scene::{heading, shortened};

/// The steps that are tried, in seconds, until the reel fits.
const STEPS: [f64; 5] = [0.1, 0.2, 0.4, 0.8, 1.6];
const LONGEST_ID: usize = 200;

/// The three long fields are little-endian numbers in Base64.
#[derive(Debug, Default, Serialize)]
pub(super) struct Reel {
    step: f64,
    /// The time of tick 0, as shown.
    start: f64,
    corner: [f64; 2],
    /// Metres for one unit of `points`.
    grain: f64,
    /// One for each run.
    ids: Vec<String>,
    /// The gait, the state and the kind of each label.
    label_texts: Vec<[String; 3]>,
    /// Three `u32` for each run, in order of time: the first tick, the points, and the heading.
    runs: String,
    /// Two `u16` for each point.
    points: String,
    /// One `u8` for each point, if there are labels.
    labels: String,
    /// What the reader should know if it was thinned or cut.
    #[serde(skip)]
    pub caveat: String,
}

impl Reel {
    pub fn new(table: &Tracks, centre: Vec2, zero: f64, most_bytes: usize) -> Self {
        let per_point = if table.labels.is_empty() { 5.4 } else { 6.7 };
        let id = |track: usize| shortened(&table.tracks[track].id.to_string(), LONGEST_ID);
        let per_run = |track: usize| {
            20.0 + (id(track).len() + 5 * id(track).matches(['<', '"', '\\']).count()) as f64
        };
        let fixed: f64 = (0..table.tracks.len()).map(per_run).sum();
        let seconds: f64 =
            table.tracks.iter().flat_map(|own| own.unbroken()).map(|own| own.1 - own.0).sum();
        let usual = table.usual_step().unwrap_or(0.0);
        let suits = |&step: &f64| {
            1.5 * step > usual && fixed + per_point * seconds / step <= most_bytes as f64
        };
        let step = STEPS.into_iter().find(suits).unwrap_or(STEPS[STEPS.len() - 1]);

        let clock = Clock::fitted_to(&table.tracks, step);
        // It refuses only what the measures have refused before.
        let mut runs = clock.runs(&table.tracks).unwrap_or_default();
        runs.sort_by_key(|run| run.first_tick);
        let (first_tick, mut room, all) =
            (runs.first().map_or(0, |run| run.first_tick), most_bytes as f64, runs.len());
        runs.retain(|run| {
            room -= per_run(run.track) + per_point * run.points.len() as f64;
            room > -0.05 * most_bytes as f64 && run.first_tick - first_tick < i64::from(i32::MAX)
        });

        let (low, high) = table.bounds();
        let grain = ((high - low).max_element() / f64::from(u16::MAX)).max(1e-4);
        let header = |run: &Segment| {
            [
                (run.first_tick - first_tick) as u32,
                run.points.len() as u32,
                heading(&table.tracks[run.track]) as u32,
            ]
        };
        let units =
            |point: &Vec2| ((*point - low) / grain).round().to_array().map(|own| own as u16);
        let labels = |run: &Segment| {
            let (track, ticks) = (
                &table.tracks[run.track],
                run.first_tick..run.first_tick + run.points.len() as i64,
            );
            ticks.filter_map(move |tick| {
                track.labels.get(track.row_at(clock.time(tick) + 1e-6)).copied()
            })
        };
        let encoded =
            |bytes: &mut dyn Iterator<Item = u8>| BASE64_STANDARD.encode(Vec::from_iter(bytes));
        Self {
            step,
            start: clock.time(first_tick) - zero,
            corner: (low - centre).to_array(),
            grain,
            ids: runs.iter().map(|run| id(run.track)).collect(),
            label_texts: table
                .labels
                .iter()
                .map(|own| own.texts().map(|text| shortened(text, LONGEST_ID)))
                .collect(),
            runs: encoded(&mut runs.iter().flat_map(header).flat_map(u32::to_le_bytes)),
            points: encoded(
                &mut runs
                    .iter()
                    .flat_map(|run| &run.points)
                    .flat_map(units)
                    .flat_map(u16::to_le_bytes),
            ),
            labels: encoded(&mut runs.iter().flat_map(labels)),
            caveat: match runs.len() {
                kept if kept < all => {
                    format!(". Only the first {kept} of {all} tracks fit in the page.")
                }
                _ if step > 0.4 && step > 1.5 * usual => {
                    format!(". Sampled every {step} s, to fit in the page.")
                }
                _ => String::new(),
            },
        }
    }
}

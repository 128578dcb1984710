//! Packs the positions of one set of tracks for the player.
//!
//! The packed data is called a *reel*. The tracks are resampled on one clock. A *segment* is a
//! stretch of one track without a gap.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flaneur_base::Vec2;
use flaneur_tracks::{Clock, Segment, Tracks};
use serde::Serialize;

use crate::exhibit::heading_octant;
use crate::shorten::shortened;

/// The time steps that are tried, in seconds, until the reel fits its share of the page.
const STEPS: [f64; 5] = [0.1, 0.2, 0.4, 0.8, 1.6];
/// Ids and labels are cut to this many characters.
const LONGEST_TEXT: usize = 200;
/// About how many bytes of JSON a segment takes, not counting its points and the characters of its
/// id.
const SEGMENT_BYTES: f64 = 20.0;
/// Escaping a character in JSON adds at most this many bytes.
const ESCAPE_BYTES: usize = 5;
/// A reel may be larger than its limit by this share before segments are left out.
const ALLOWED_EXCESS: f64 = 0.05;
/// The reader is told if the tracks are thinned to a step of more than this many seconds.
const LONGEST_SMOOTH_STEP: f64 = 0.4;
/// Positions are stored no finer than this many metres.
const FINEST_RESOLUTION: f64 = 1e-4;

/// `segments`, `points` and `labels` hold little-endian numbers, in Base64. `reel.js` unpacks them.
#[derive(Debug, Default, Serialize)]
pub(super) struct Reel {
    /// The seconds from one point to the next.
    step: f64,
    /// The time of tick 0, on the clock that is shown.
    start: f64,
    /// The position that `points` are counted from.
    corner: [f64; 2],
    /// The metres in one unit of `points`.
    resolution: f64,
    /// The id of the person in each segment.
    ids: Vec<String>,
    /// The gait, the state and the kind of each label.
    label_texts: Vec<[String; 3]>,
    /// Three `u32` for each segment, in order of time: its first tick, its number of points, and
    /// which of eight directions its track takes.
    segments: String,
    /// Two `u16` for each point: x and y.
    points: String,
    /// One `u8` for each point, which is an index into `label_texts`. It is empty if there are no labels.
    labels: String,
    /// A sentence for the reader, if the tracks had to be thinned or cut.
    #[serde(skip)]
    pub caveat: String,
}

impl Reel {
    /// Packs a set of tracks. Positions are counted from `centre`, and times from `time_origin`. To
    /// fit in about `most_bytes`, the tracks are first sampled less often, and if that is not
    /// enough, the latest segments are left out.
    pub fn new(table: &Tracks, centre: Vec2, time_origin: f64, most_bytes: usize) -> Self {
        // A point has 4 bytes, or 5 with a label, and Base64 adds a third.
        let has_labels = !table.labels.is_empty();
        let bytes_per_point = if has_labels { 6.7 } else { 5.4 };
        let id = |track: usize| shortened(&table.tracks[track].id.to_string(), LONGEST_TEXT);
        let header_bytes = |track: usize| {
            let escapes = id(track).matches(['<', '"', '\\']).count();
            SEGMENT_BYTES + (id(track).len() + ESCAPE_BYTES * escapes) as f64
        };
        let all_header_bytes: f64 = (0..table.tracks.len()).map(header_bytes).sum();
        let periods = table.tracks.iter().flat_map(|track| track.unbroken());
        let tracked_seconds: f64 = periods.map(|(first, last)| last - first).sum();
        let recorded_step = table.usual_step().unwrap_or(0.0);
        let is_coarse_enough = |&step: &f64| {
            let is_near_recorded_or_longer = 1.5 * step > recorded_step;
            let bytes = all_header_bytes + bytes_per_point * tracked_seconds / step;
            is_near_recorded_or_longer && bytes <= most_bytes as f64
        };
        let step = STEPS.into_iter().find(is_coarse_enough).unwrap_or(STEPS[STEPS.len() - 1]);

        let clock = Clock::fitted_to(&table.tracks, step);
        // Resampling fails only for tracks that the measures have already refused.
        let mut segments = clock.resample(&table.tracks).unwrap_or_default();
        segments.sort_by_key(|segment| segment.first_tick);
        let first_tick = segments.first().map_or(0, |segment| segment.first_tick);
        let segment_count = segments.len();
        let mut bytes_left = most_bytes as f64;
        segments.retain(|segment| {
            bytes_left -=
                header_bytes(segment.track) + bytes_per_point * segment.points.len() as f64;
            let fits_in_page = bytes_left > -ALLOWED_EXCESS * most_bytes as f64;
            let tick_fits_in_32_bits = segment.first_tick - first_tick < i64::from(i32::MAX);
            fits_in_page && tick_fits_in_32_bits
        });

        let (low, high) = table.bounds();
        let resolution = ((high - low).max_element() / f64::from(u16::MAX)).max(FINEST_RESOLUTION);
        let header = |segment: &Segment| {
            [
                (segment.first_tick - first_tick) as u32,
                segment.points.len() as u32,
                heading_octant(&table.tracks[segment.track]) as u32,
            ]
        };
        let quantised = |point: &Vec2| {
            ((*point - low) / resolution).round().to_array().map(|units| units as u16)
        };
        let labels = |segment: &Segment| {
            let track = &table.tracks[segment.track];
            let ticks = segment.first_tick..segment.first_tick + segment.points.len() as i64;
            ticks.filter_map(move |tick| {
                let row = track.row_at(clock.time(tick) + 1e-6);
                track.labels.get(row).copied()
            })
        };
        let points = segments.iter().flat_map(|segment| &segment.points);
        Self {
            step,
            start: clock.time(first_tick) - time_origin,
            corner: (low - centre).to_array(),
            resolution,
            ids: segments.iter().map(|segment| id(segment.track)).collect(),
            label_texts: table
                .labels
                .iter()
                .map(|label| label.texts().map(|text| shortened(text, LONGEST_TEXT)))
                .collect(),
            segments: to_base64(segments.iter().flat_map(header).flat_map(u32::to_le_bytes)),
            points: to_base64(points.flat_map(quantised).flat_map(u16::to_le_bytes)),
            labels: to_base64(segments.iter().flat_map(labels)),
            caveat: match segments.len() {
                kept if kept < segment_count => {
                    format!(". Only the first {kept} of {segment_count} tracks fit in the page.")
                }
                _ if step > LONGEST_SMOOTH_STEP && step > 1.5 * recorded_step => {
                    format!(". Sampled every {step} s, to fit in the page.")
                }
                _ => String::new(),
            },
        }
    }
}

fn to_base64(bytes: impl Iterator<Item = u8>) -> String {
    BASE64_STANDARD.encode(Vec::from_iter(bytes))
}

//! Simulated cameras: cuts whole tracks into what a row of imperfect trackers would report.

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{Camera, Id, MAX_ROWS, Recording, Source, Track, TrackStatistics, Tracks};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::alignment::Shift;

/// The seconds between a camera's reports.
const FRAME_SECONDS: f64 = 0.2;
/// A lost person stays lost for this many seconds.
const LOST_FOR: std::ops::Range<f64> = 0.4..1.4;

#[derive(Debug, Clone, Copy)]
pub struct Flaws {
    /// The metres that neighbouring views share. Below zero, there is a blind strip between them.
    pub overlap: f64,
    /// The deviation of each position along one axis, in metres.
    pub jitter: f64,
    /// The deviation of each camera's bias along one axis, in metres. The first camera has none.
    pub bias: f64,
    /// The largest clock offset, in seconds. The first camera has none.
    pub offset: f64,
    /// How often a tracker loses a person, per second.
    pub losses: f64,
}

impl Default for Flaws {
    fn default() -> Self {
        Self { overlap: 1.5, jitter: 0.05, bias: 0.08, offset: 0.8, losses: 0.06 }
    }
}

/// Simulates `count` cameras, whose views are equal strips across the longer side of the tracks'
/// extent. Returns what they report, and the true shift of each.
pub fn simulate_cameras(
    truth: &Tracks,
    count: usize,
    flaws: Flaws,
    seed: u64,
) -> Result<(Recording, Vec<Shift>)> {
    let total_seconds: f64 = truth.tracks.iter().map(|track| track.end() - track.start()).sum();
    if total_seconds / FRAME_SECONDS * count as f64 > MAX_ROWS as f64 {
        return Err(Error::new(
            "the tracks last too long for this many cameras",
            "split them by time",
        ));
    }
    let TrackStatistics { x, y, .. } = TrackStatistics::of(truth);
    let (axis, [low, high]) = if x[1] - x[0] >= y[1] - y[0] { (0, x) } else { (1, y) };
    let strip_border = |index: usize| match index {
        0 => f64::NEG_INFINITY,
        _ if index == count => f64::INFINITY,
        _ => low + (high - low) * index as f64 / count as f64,
    };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut cameras, mut shifts) = (Vec::new(), Vec::new());
    for index in 0..count {
        let view = strip_border(index) - flaws.overlap / 2.0
            ..strip_border(index + 1) + flaws.overlap / 2.0;
        let (offset, bias) = match index {
            0 => (0.0, Vec2::ZERO),
            _ => (flaws.offset * rng.random_range(-1.0..1.0), flaws.bias * normal(&mut rng)),
        };
        // The cameras do not take their frames at the same moments.
        let phase = rng.random_range(0.0..FRAME_SECONDS);
        let mut tracks = Vec::new();
        for person in &truth.tracks {
            let frames = ((person.start() - phase) / FRAME_SECONDS).ceil() as i64
                ..=((person.end() - phase) / FRAME_SECONDS).floor() as i64;
            let (mut lost_until, mut starts_new_track) = (f64::NEG_INFINITY, true);
            for time in frames.map(|frame| phase + frame as f64 * FRAME_SECONDS) {
                let point = person.at(time);
                if rng.random::<f64>() < flaws.losses * FRAME_SECONDS {
                    lost_until = time + rng.random_range(LOST_FOR);
                }
                if time < lost_until || !view.contains(&point[axis]) {
                    starts_new_track = true;
                    continue;
                }
                if starts_new_track {
                    starts_new_track = false;
                    // The ids are given below, in order of start.
                    tracks.push(Track::new(Id::Number(0), []));
                }
                let thousandths = |value: f64| (value * 1e3).round() / 1e3;
                let seen = (point + bias + flaws.jitter * normal(&mut rng)).map(thousandths);
                if let Some(track) = tracks.last_mut() {
                    track.push(thousandths(time + offset), seen, None);
                }
            }
        }
        tracks.sort_by(|a, b| a.start().total_cmp(&b.start()));
        tracks.iter_mut().zip(1..).for_each(|(track, id)| track.id = Id::Number(id));
        let digits = count.to_string().len();
        cameras.push(Camera { name: format!("cam{:0digits$}", index + 1), tracks });
        shifts.push(Shift { offset, bias });
    }
    Ok((Recording { cameras, labels: Vec::new(), source: Source::Simulated }, shifts))
}

/// Returns two independent standard normal numbers, by Box and Muller's method.
fn normal(rng: &mut Xoshiro256PlusPlus) -> Vec2 {
    let angle = rng.random_range(0.0..std::f64::consts::TAU);
    let radius = (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
    Vec2::from_angle(angle) * radius
}

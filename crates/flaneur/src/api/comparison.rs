//! How far simulated tracks are from recorded ones.

use flaneur_base::Result;
use flaneur_metrics::{CompareOptions, Grade, MeasureScore};

use super::notes::spelled;
use super::site::Site;
use super::tracks::Tracks;

/// Scores `simulated` tracks against `real` ones that were made on `site`.
///
/// [`Compare`](crate::Compare) has more options, and writes the report.
///
/// ```
/// use flaneur::{Model, Simulation, Site, Tracks};
///
/// let walk = |id| (0..30).map(move |i| (id, 0.4 * f64::from(i), [0.5 * f64::from(i), id as f64]));
/// let (real, site) = (Tracks::from_rows((1..=5_i64).flat_map(walk))?, Site::open_ground());
/// let mut replay = Simulation::replay(&real, &site).model(Model::Orca).start()?;
/// replay.run()?;
/// let comparison = flaneur::compare(&real, &replay.tracks()?, &site)?;
/// assert!(comparison.replay.unwrap().path < 0.1);
/// # Ok::<(), flaneur::Error>(())
/// ```
pub fn compare(real: &Tracks, simulated: &Tracks, site: &Site) -> Result<Comparison> {
    let sets = [&*real.inner, &*simulated.inner];
    let options = CompareOptions::default();
    let evaluation =
        flaneur_metrics::compare(&sets, &site.inner.floor, site.inner.places.clone(), &options)?;
    let comparison = &evaluation.comparisons[0];
    let mut notes = Vec::new();
    for (name, profile) in ["real", "simulated"].into_iter().zip(&evaluation.profiles) {
        notes.extend(profile.notes.iter().map(|note| format!("{name}: {note}")));
    }
    Ok(Comparison {
        replay: comparison.errors.map(|errors| ReplayErrors {
            path: errors.path,
            travel: errors.travel,
            speed: errors.speed,
            spacing: errors.spacing,
        }),
        scores: comparison.scores.iter().filter_map(Score::of).collect(),
        notes: spelled(notes),
    })
}

/// The result of [`compare`]. `docs/measures.md` defines each number.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The errors of each person's track, if the simulation replays the recording.
    pub replay: Option<ReplayErrors>,
    /// One score for each measure that the tracks are long enough for.
    pub scores: Vec<Score>,
    /// Why a measure is missing, or leaves tracks out.
    pub notes: Vec<String>,
}

/// How far the simulated people of a replay are from the same people in the recording.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ReplayErrors {
    /// The mean distance between a person's recorded and simulated positions, in metres.
    pub path: f64,
    /// The error of the time to arrive, as a share of the real time.
    pub travel: f64,
    /// The Wasserstein distance between the distributions of speed, in m/s.
    pub speed: Option<f64>,
    /// The same for the distance to the nearest neighbour, in metres.
    pub spacing: Option<f64>,
}

/// How the two sets of tracks compare by one measure.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The measure's key in the JSON of `flaneur eval compare`.
    pub measure: String,
    /// The score, in the measure's unit.
    pub value: f64,
    /// Whether the score is worse than every score that one half of the recording gets against the
    /// other half. It is `None` if the recording is too small to be halved.
    pub is_off: Option<bool>,
}

impl Score {
    /// Returns `None` if no track is long enough for the measure.
    fn of(score: &MeasureScore) -> Option<Self> {
        Some(Self {
            measure: score.measure.key().into(),
            value: score.estimate?.value,
            is_off: score.grade().map(|grade| grade == Grade::Off),
        })
    }
}

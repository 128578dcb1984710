//! Describes sets of tracks, and scores each against the first.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::{Floor, Places};
use flaneur_tracks::Tracks;
use serde::{Serialize, Serializer};

use crate::compare::bootstrap::{Bootstrap, Interval, LEAST_BLOCKS, mean_of};
use crate::compare::distribution::{Distribution, Histogram};
use crate::compare::observations::{Observations, ScoredSeries, SetMean, SharedScales};
use crate::compare::options::CompareOptions;
use crate::compare::pair::SetPair;
use crate::compare::replay::{Replay, ReplayErrors, ReplayOutcome};
use crate::compare::sample::ScoredSpans;
use crate::compare::score::{MeasureScore, Trait};
use crate::compare::star::{NodeTransition, transition_matrix};
use crate::crowd::{CrowdMeasures, Grid, Maps, MeasuredPlaces, measure_crowd};
use crate::limits::check_size;
use crate::measures::{METHODS, star_graph, through_walls};
use crate::path_table::{measure_series, notes_on_paths};
use crate::states::{Stays, stays_in_states};

/// The result of a comparison.
#[derive(Debug, Clone)]
pub struct Evaluation {
    /// The options that were used. Entropy's tolerance is absolute here.
    pub options: CompareOptions,
    /// The zones and lines where the crowds were measured.
    pub places: MeasuredPlaces,
    /// The cells of the maps.
    pub grid: Grid,
    /// The nodes of the star graph, which counts moves between a few points of the floor. If there
    /// are several sets of nodes, this is the first set.
    pub nodes: Vec<Vec2>,
    /// The profile of each set, starting with the reference.
    pub profiles: Vec<Profile>,
    /// The scores of each set other than the reference.
    pub comparisons: Vec<Comparison>,
}

/// The measures of one set by itself.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Profile {
    #[serde(serialize_with = "traits_by_key")]
    pub traits: Vec<Trait>,
    /// How many tracks cross a wall. It is `None` on open ground.
    pub through_walls: Option<usize>,
    pub crowd: CrowdMeasures,
    pub states: Vec<Stays>,
    /// The histograms are in the order of [`Quantity::SCALARS`](crate::Quantity::SCALARS).
    #[serde(skip)]
    pub histograms: Vec<Histogram>,
    #[serde(skip)]
    pub transitions: Vec<NodeTransition>,
    #[serde(skip)]
    pub maps: Maps,
    /// The notes say why a measure is missing, or why it leaves tracks out.
    #[serde(skip)]
    pub notes: Vec<String>,
}

/// The scores of one set against the reference.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Comparison {
    /// This and `replay` are `None` unless the set replays the reference.
    pub errors: Option<ReplayErrors>,
    pub replay: Option<ReplayOutcome>,
    pub star_graph: StarGraph,
    #[serde(serialize_with = "scores_by_key")]
    pub scores: Vec<MeasureScore>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct StarGraph {
    pub score: Option<f64>,
    pub nodes: usize,
}

/// Describes each of `sets`, and scores each against the first, which is the reference.
///
/// If `places` has no zone and no line, the crowds are measured where the reference is busiest. If
/// all other sets replay the reference, each person is scored from their entry to their arrival.
///
/// ```
/// use flaneur_base::Vec2;
/// use flaneur_geometry::{Floor, Places};
/// use flaneur_metrics::{CompareOptions, compare};
/// use flaneur_tracks::{Id, Source, Track, Tracks};
///
/// let walk = |seconds: f64| {
///     let track = Track::new(Id::Number(1), [(0.0, Vec2::ZERO), (seconds, Vec2::new(10.0, 0.0))]);
///     Tracks { tracks: vec![track], labels: vec![], source: Source::Recorded }
/// };
/// let (real, slow) = (walk(10.0), walk(20.0));
/// let options = CompareOptions::default();
/// let evaluation = compare(&[&real, &slow], &Floor::open(), Places::default(), &options)?;
/// let score = evaluation.comparisons[0].get("speed_mean").unwrap();
/// assert!((score.estimate.unwrap().value - 0.5).abs() < 0.01);
/// # Ok::<(), flaneur_base::Error>(())
/// ```
pub fn compare(
    sets: &[&Tracks],
    floor: &Floor,
    places: Places,
    options: &CompareOptions,
) -> Result<Evaluation> {
    if sets.is_empty() || sets.iter().any(|set| set.tracks.is_empty()) {
        return Err(Error::new("there is no track to measure", "give at least one in each set"));
    }
    let options = options.checked()?;
    evaluate(sets, floor, &MeasuredPlaces::given_or_busiest(places, sets[0], floor), &options)
}

/// Works like [`compare`], for places that are already chosen and options that are already checked.
fn evaluate(
    sets: &[&Tracks],
    floor: &Floor,
    places: &MeasuredPlaces,
    options: &CompareOptions,
) -> Result<Evaluation> {
    let step = options.path.step;
    sets.iter().try_for_each(|set| check_size(set, step))?;
    let replays: Vec<_> = sets[1..].iter().map(|set| Replay::detect(sets[0], set)).collect();
    let replay_spans = paired_spans(&replays);
    let bootstrap = Bootstrap { seed: options.seed, is_paired: replay_spans.is_some() };
    let spans =
        replay_spans.unwrap_or_else(|| sets.iter().map(|set| ScoredSpans::whole(set)).collect());

    let reference_movement = ScoredSeries::of(&spans[0], step);
    let scales = SharedScales::of(&reference_movement, Grid::over(places.extent), options);
    let nodes = scales.nodes.sets.first().cloned().unwrap_or_default();
    let observe = |set_index: usize, movement: ScoredSeries| -> Result<Observations<'_>> {
        let crowd = measure_crowd(sets[set_index], floor, places, &options.crowd())?;
        let paths = measure_series(&movement.series, &scales.path);
        Ok(Observations::new(sets[set_index], floor, movement, paths, crowd, &scales))
    };
    let reference = observe(0, reference_movement)?;
    let reference_means = means_of(&reference);

    let (mut profiles, mut comparisons) = (Vec::new(), Vec::new());
    for (set_index, replay) in (1..).zip(&replays) {
        let other = observe(set_index, ScoredSeries::of(&spans[set_index], step))?;
        let means = means_of(&other);
        let pair =
            SetPair { reference: &reference, other: &other, replay: replay.as_ref(), bootstrap };
        let comparison = Comparison::new(&pair, &reference_means, &means);
        let mut profile = Profile::new(other, &means, bootstrap);
        if let Some(note) = replay_note(comparison.replay) {
            profile.notes.insert(0, note);
        }
        profiles.push(profile);
        comparisons.push(comparison);
    }
    // Making a profile consumes the observations, and every comparison needs the reference's
    // observations. So the reference's profile is made last.
    profiles.insert(0, Profile::new(reference, &reference_means, bootstrap));
    if spans[0].people < LEAST_BLOCKS {
        let note = format!("too few people for intervals and halves, which take {LEAST_BLOCKS}");
        profiles[0].notes.insert(0, note);
    }
    let options = CompareOptions { path: scales.path, ..*options };
    let places = places.clone();
    Ok(Evaluation { options, places, grid: scales.grid, nodes, profiles, comparisons })
}

/// Returns the spans of the reference and of each replay. A span is the scored part of a track.
/// Returns `None` unless all other sets are replays.
fn paired_spans<'a>(replays: &[Option<Replay<'a>>]) -> Option<Vec<ScoredSpans<'a>>> {
    let real = replays.first()?.as_ref()?.real_spans();
    let simulated = replays.iter().map(|replay| replay.as_ref().map(Replay::simulated_spans));
    [Some(real)].into_iter().chain(simulated).collect()
}

/// Collects the means that all measures give for one set.
fn means_of(set: &Observations) -> Vec<SetMean> {
    METHODS.iter().flat_map(|method| method.means(set)).collect()
}

/// Returns a note if the set is no replay, or if some people are missing from it.
fn replay_note(outcome: Option<ReplayOutcome>) -> Option<String> {
    match outcome {
        None => Some(
            "the replay errors are left out: they need the same people, by id and entry point, in \
             both files, as `flaneur sim run <<replay>>` gives"
                .into(),
        ),
        Some(ReplayOutcome { missing: 0, .. }) => None,
        Some(ReplayOutcome { missing, people, .. }) => Some(format!(
            "{missing} of {people} people have no simulated track, and count as standing at their entry"
        )),
    }
}

impl Profile {
    /// Describes one set. Each of its `means` becomes a trait, which is a mean with its interval.
    fn new(set: Observations, means: &[SetMean], bootstrap: Bootstrap) -> Self {
        let traits = means.iter().map(|mean| Trait {
            measure: mean.measure.clone(),
            estimate: bootstrap.of_one(&mean.sums, mean_of),
        });
        let seconds = set.crowd.frames as f64 * set.scales.path.step;
        Self {
            traits: traits.collect(),
            through_walls: through_walls::track_count(means),
            states: stays_in_states(set.tracks),
            histograms: set.distributions.iter().map(Distribution::histogram).collect(),
            transitions: transition_matrix(&set.transitions),
            maps: Maps::of(set.tracks, &set.scales.grid, seconds),
            notes: [notes_on_paths(&set.paths, &set.scales.path), set.crowd.notes.clone()].concat(),
            crowd: set.crowd,
        }
    }

    /// Returns the trait with this key, such as `speed_mean`, if it could be measured.
    pub fn get(&self, key: &str) -> Option<Interval> {
        self.traits.iter().find(|set_trait| set_trait.measure.key() == key)?.estimate
    }
}

impl Comparison {
    /// Scores a set by every measure: first the distances between the sets, and then the
    /// differences of their means. Both lists of means have the same measures in the same order.
    fn new(pair: &SetPair, reference_means: &[SetMean], other_means: &[SetMean]) -> Self {
        let mut scores: Vec<_> = METHODS.iter().flat_map(|method| method.scores(pair)).collect();
        let means = reference_means.iter().zip(other_means);
        scores.extend(means.map(|(reference, other)| pair.score_means(reference, other)));

        let scales = pair.reference.scales;
        let (errors, replay) = pair.replay.map(|replay| replay.score(scales.path.step)).unzip();
        let star_score = scores.iter().find(|score| score.measure.key() == star_graph::KEY);
        let star_graph = StarGraph {
            score: star_score.and_then(|score| Some(score.estimate?.value)),
            nodes: scales.nodes.sets.first().map_or(0, Vec::len),
        };
        Self { errors, replay, star_graph, scores }
    }

    /// Returns the score with this key, such as `speed_wasserstein`.
    pub fn get(&self, key: &str) -> Option<&MeasureScore> {
        self.scores.iter().find(|score| score.measure.key() == key)
    }
}

fn scores_by_key<S: Serializer>(
    scores: &[MeasureScore],
    json: S,
) -> std::result::Result<S::Ok, S::Error> {
    json.collect_map(scores.iter().map(|score| (score.measure.key(), score)))
}

fn traits_by_key<S: Serializer>(traits: &[Trait], json: S) -> std::result::Result<S::Ok, S::Error> {
    json.collect_map(traits.iter().map(|set_trait| (set_trait.measure.key(), set_trait.estimate)))
}

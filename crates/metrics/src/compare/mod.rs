//! Describes sets of tracks, and scores each against the first.

mod bootstrap;
mod distribution;
mod evidence;
mod gain;
mod measure;
mod objective;
mod occupancy;
mod replay;
mod sample;
mod scores;
mod star;

use flaneur_base::{Result, Vec2};
use flaneur_geometry::Floor;
use flaneur_tracks::Tracks;
use serde::Serialize;

pub use bootstrap::Interval;
use bootstrap::{Bootstrap, LEAST_BLOCKS};
pub use distribution::Histogram;
use evidence::{Evidence, Values, Yardsticks};
pub use gain::{gain, mean_error};
pub use measure::{Grade, Measure, Quantity, Score, Trait};
pub use objective::{Match, Objective, Reference, Term};
use replay::Replay;
pub use replay::{Errors, Safety, replay_errors};
use sample::Sample;
pub use star::{NodeLayout, Transition};

use crate::{
    Crowd, CrowdOptions, Grid, Maps, PathOptions, Sites, Stays, check_size, measure_crowd,
    stays_in_states,
};

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Options {
    #[serde(flatten)]
    pub path: PathOptions,
    pub speed_window: f64,
    pub cut_off: Option<f64>,
    pub nodes: usize,
    pub node_layout: NodeLayout,
    pub seed: u64,
}

#[derive(Debug, Clone)]
pub struct Evaluation {
    /// With the tolerances that the reference gave.
    pub options: Options,
    pub grid: Grid,
    /// The first set of the star graph's nodes.
    pub nodes: Vec<Vec2>,
    /// One for each set.
    pub profiles: Vec<Profile>,
    /// One for each set but the first.
    pub comparisons: Vec<Comparison>,
}

/// What can be said of one set by itself.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Profile {
    #[serde(serialize_with = "measure::traits_by_key")]
    pub traits: Vec<Trait>,
    /// How many tracks cross a wall. Nothing on open ground.
    pub through_walls: Option<usize>,
    pub crowd: Crowd,
    pub states: Vec<Stays>,
    /// In the order of [`Quantity::SCALARS`].
    #[serde(skip)]
    pub histograms: Vec<Histogram>,
    #[serde(skip)]
    pub transitions: Vec<Transition>,
    #[serde(skip)]
    pub maps: Maps,
    /// Why a measure is missing, or leaves tracks out.
    #[serde(skip)]
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Comparison {
    /// Nothing unless the set replays the reference.
    pub errors: Option<Errors>,
    pub replay: Option<Safety>,
    pub star_graph: StarGraph,
    #[serde(serialize_with = "measure::scores_by_key")]
    pub scores: Vec<Score>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct StarGraph {
    pub score: Option<f64>,
    pub nodes: usize,
}

/// The first of `tables` is the reference. If all others replay it, people are scored from their
/// entry to their arrival.
pub fn evaluate(
    tables: &[&Tracks],
    floor: &Floor,
    sites: &Sites,
    options: &Options,
) -> Result<Evaluation> {
    let step = options.path.step;
    tables.iter().try_for_each(|table| check_size(table, step))?;
    let replays: Vec<_> = tables[1..].iter().map(|table| Replay::new(tables[0], table)).collect();
    let samples = paired_samples(&replays);
    let bootstrap = Bootstrap { seed: options.seed, is_paired: samples.is_some() };
    let samples =
        samples.unwrap_or_else(|| tables.iter().map(|table| Sample::whole(table)).collect());

    let grid = Grid::over(sites.extent);
    let crowd_options =
        CrowdOptions { step, speed_window: options.speed_window, cut_off: options.cut_off };
    let (mut yardsticks, mut evidence, mut profiles) = (None, Vec::new(), Vec::new());
    for (table, sample) in tables.iter().zip(&samples) {
        let values = Values::of(sample, step);
        let by = yardsticks.get_or_insert_with(|| Yardsticks::of(&values, grid, options));
        let crowd = measure_crowd(table, floor, sites, &crowd_options)?;
        let own = Evidence::new(table, &values, &crowd, floor, by);
        let maps = Maps::of(table, &grid, crowd.frames as f64 * step);
        profiles.push(Profile::new(&own, crowd, maps, stays_in_states(table), bootstrap));
        evidence.push(own);
    }
    let (path, mut sets) =
        yardsticks.map_or((options.path, Vec::new()), |own| (own.path, own.nodes.sets));
    let nodes = sets.drain(..).next().unwrap_or_default();

    let compare = |(replay, own): (&Option<Replay>, &Evidence)| {
        let mut scores =
            replay.as_ref().map_or(Vec::new(), |own| scores::of_replay(own, bootstrap));
        scores.extend(scores::of_sets([&evidence[0], own], &grid, bootstrap));
        let (errors, replay) = replay.as_ref().map(|own| own.score(step)).unzip();
        let star = scores.iter().find(|score| score.measure == Measure::StarGraph);
        let score = star.and_then(|own| Some(own.estimate?.value));
        Comparison { errors, replay, star_graph: StarGraph { score, nodes: nodes.len() }, scores }
    };
    let comparisons: Vec<_> = replays.iter().zip(&evidence[1..]).map(compare).collect();
    for (comparison, profile) in comparisons.iter().zip(&mut profiles[1..]) {
        profile.notes.splice(..0, replay_note(comparison));
    }
    if samples[0].people < LEAST_BLOCKS {
        profiles[0].notes.insert(
            0,
            format!("too few people for intervals and halves, which take {LEAST_BLOCKS}"),
        );
    }
    Ok(Evaluation { options: Options { path, ..*options }, grid, nodes, profiles, comparisons })
}

/// Nothing unless there are replays, and only replays.
fn paired_samples<'a>(replays: &[Option<Replay<'a>>]) -> Option<Vec<Sample<'a>>> {
    let [real, _] = replays.first()?.as_ref()?.samples();
    let simulated =
        replays.iter().map(|replay| replay.as_ref().map(Replay::samples).map(|[_, own]| own));
    [Some(real)].into_iter().chain(simulated).collect()
}

fn replay_note(comparison: &Comparison) -> Option<String> {
    match comparison.replay {
        None => Some(
            "the replay errors are left out: they need the same people, by id and entry point, in \
             both files, as `flaneur sim run --replay` gives"
                .into(),
        ),
        Some(Safety { missing: 0, .. }) => None,
        Some(Safety { missing, people, .. }) => Some(format!(
            "{missing} of {people} people have no simulated track, and count as standing at their entry"
        )),
    }
}

impl Profile {
    fn new(
        evidence: &Evidence,
        crowd: Crowd,
        maps: Maps,
        states: Vec<Stays>,
        bootstrap: Bootstrap,
    ) -> Self {
        let traits = evidence.means.iter().map(|(measure, tallies, _)| Trait {
            measure: measure.clone(),
            estimate: bootstrap.of_one(tallies, scores::mean_of),
        });
        Self {
            traits: traits.collect(),
            through_walls: evidence.through_walls,
            histograms: evidence.distributions.iter().map(|own| own.histogram()).collect(),
            transitions: star::matrix(&evidence.transitions),
            maps,
            notes: [&evidence.notes[..], &crowd.notes].concat(),
            crowd,
            states,
        }
    }

    pub fn get(&self, measure: &Measure) -> Option<Interval> {
        self.traits.iter().find(|own| own.measure == *measure)?.estimate
    }
}

impl Comparison {
    pub fn get(&self, measure: &Measure) -> Option<&Score> {
        self.scores.iter().find(|own| own.measure == *measure)
    }
}

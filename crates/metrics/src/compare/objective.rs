//! The objective: one number that says how far a simulation is from a recording. It is fast to
//! compute, so that a search can use it. People are grouped into blocks by their time of entry, and
//! sums are kept for each block so that the blocks can be resampled.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::Places;
use flaneur_tracks::Tracks;

use super::bootstrap::{BLOCKS, BlockSums, PerBlock, SparseSums, mean_of};
use super::distribution::{Distribution, QuantityBins};
use super::measure::Quantity;
use super::replay::{ErrorSums, Replay};
use super::sample::{ScoredSpans, SpeedsAndSpacings, blocks_by_time};
use super::star::{NodeLayout, Nodes, StarEdge, similarity};
use crate::crowd::{Flow, LONGEST_ABSENCE};
use crate::limits::{STEP, check_size};
use crate::span::Span;
use crate::statistics::{checked_divide, mean};

/// A person who is slower than this many m/s is not walking.
const LEAST_WALKING_SPEED: f64 = 0.4;
/// A term has this error if it cannot be measured, because nobody came or walked.
const UNMEASURED_ERROR: f64 = 2.0;
/// The spacing error counts as at least this many metres, since a zero would hide the other errors
/// in their product.
const LEAST_SPACING_ERROR: f64 = 1e-3;
/// People who all arrive within fewer seconds than this have no rate of arriving.
const LEAST_BUSY_SECONDS: f64 = 10.0;
/// The term `Balanced` adds these to the errors of path, travel, speed and spacing. They are about
/// what chance alone gives, so the term does not chase errors that are small already.
const ALLOWANCES: [f64; 4] = [0.1, 0.05, 0.03, 0.015];
/// The nodes of the star graph are always found with this seed.
const NODE_SEED: u64 = 1;

/// One part of the objective. `docs/calibration.md` defines each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Star,
    Replay,
    Balanced,
    Throughput,
    Path,
    Travel,
    Speed,
    Pace,
    Spacing,
    Visits,
    Dwell,
    Flow,
}

impl Term {
    pub const ALL: [(&str, Self); 12] = [
        ("star", Self::Star),
        ("replay", Self::Replay),
        ("balanced", Self::Balanced),
        ("throughput", Self::Throughput),
        ("path", Self::Path),
        ("travel", Self::Travel),
        ("speed", Self::Speed),
        ("pace", Self::Pace),
        ("spacing", Self::Spacing),
        ("visits", Self::Visits),
        ("dwell", Self::Dwell),
        ("flow", Self::Flow),
    ];

    pub fn needs_replay(self) -> bool {
        matches!(self, Self::Replay | Self::Balanced | Self::Throughput | Self::Path | Self::Travel)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Objective {
    /// Each term comes with its weight.
    pub terms: Vec<(Term, f64)>,
    /// The number of nodes in the star graph, which counts moves between a few points of the floor.
    pub nodes: usize,
    /// Whether the simulations replay the people of the recording.
    pub is_replay: bool,
}

/// A recording, prepared so that many simulations can be compared with it.
#[derive(Debug)]
pub struct Reference {
    pub table: Tracks,
    objective: Objective,
    places: Places,
    nodes: Nodes,
    bins: QuantityBins,
    /// It is `None` only during construction.
    sums: Option<TermSums>,
}

/// What the terms need to know about one set of tracks, block by block.
#[derive(Debug)]
struct TermSums {
    speed: Distribution,
    /// The speeds of the steps at which a person walks.
    pace: Distribution,
    spacing: Distribution,
    transitions: SparseSums<StarEdge>,
    /// Each zone has two columns: the visits per second, and the mean number of people in it.
    zone_rates: BlockSums,
    /// Each line has two columns: the backward and the forward crossings per second.
    line_rates: BlockSums,
    replay_errors: Option<ErrorSums>,
    /// The seconds in which the middle three fifths of a replay's people arrive.
    busy_seconds: Option<f64>,
}

/// One simulation, compared with its reference.
#[derive(Debug)]
pub struct Match<'a> {
    reference: &'a Reference,
    /// It is `None` if the simulation should replay the reference but does not.
    simulated: Option<TermSums>,
    /// The edges of the star graph that either set uses.
    edges: Vec<StarEdge>,
    /// How often each of `edges` is used: first in the reference, and then in the simulation.
    edge_counts: [BlockSums; 2],
}

/// The index of a block, and the positions of one span. A span is the scored part of a track.
type BlockPath = (usize, Vec<Vec2>);

impl Objective {
    fn has_any_term(&self, terms: &[Term]) -> bool {
        self.terms.iter().any(|(term, _)| terms.contains(term))
    }
}

impl Reference {
    /// Measures a recording whose duration is `seconds`. Fails if the objective needs zones or
    /// lines that `places` lacks, or if the tracks give no speed.
    pub fn new(table: Tracks, seconds: f64, places: Places, objective: &Objective) -> Result<Self> {
        check_size(&table, STEP)?;
        for (terms, place_count, noun) in [
            (&[Term::Visits, Term::Dwell][..], places.zones.len(), "zones"),
            (&[Term::Flow], places.lines.len(), "lines"),
        ] {
            if objective.has_any_term(terms) && place_count == 0 {
                return Err(Error::new(
                    format!("the objective is measured at {noun}, and the floor has none"),
                    "name some in the scenario or the floor plan",
                ));
            }
        }
        let whole = ScoredSpans::whole(&table);
        let positions: Vec<_> =
            sampled_paths(&whole).into_iter().flat_map(|(_, path)| path).collect();
        let nodes = if objective.has_any_term(&[Term::Star]) && !positions.is_empty() {
            Nodes::new(&positions, objective.nodes, NodeLayout::Centres, NODE_SEED)
        } else {
            Nodes { sets: Vec::new() }
        };
        let bins = QuantityBins::new(whole.speeds(STEP).into_iter().map(|(_, speed)| speed));
        let mut reference =
            Self { table, objective: objective.clone(), places, nodes, bins, sums: None };
        reference.sums = reference.measure_terms(&reference.table, seconds);
        let has_no_speeds = reference.sums.as_ref().is_none_or(|sums| sums.speed.sorted.is_empty());
        if has_no_speeds {
            return Err(Error::new(
                "nobody in it goes anywhere",
                "check the units with `flaneur tracks info`, or hold less back",
            ));
        }
        Ok(reference)
    }

    /// Compares a simulation with the recording. `seconds` is the duration of the simulation.
    pub fn compare(&self, simulated: &Tracks, seconds: f64) -> Match<'_> {
        let simulated = self.measure_terms(simulated, seconds);
        let no_transitions = SparseSums::count(0, []);
        let [real_transitions, simulated_transitions] = [&self.sums, &simulated]
            .map(|sums| sums.as_ref().map_or(&no_transitions, |sums| &sums.transitions));
        let (edges, edge_counts) = real_transitions.align_columns(simulated_transitions);
        Match { reference: self, simulated, edges, edge_counts }
    }

    /// Measures one set, and skips the costly parts that no term of the objective needs. Returns
    /// `None` if the set should replay the recording but does not.
    fn measure_terms(&self, set: &Tracks, seconds: f64) -> Option<TermSums> {
        let objective = &self.objective;
        let replay = if objective.is_replay { Some(Replay::pair(&self.table, set)?) } else { None };
        let spans =
            replay.as_ref().map_or_else(|| ScoredSpans::whole(set), Replay::simulated_spans);
        let SpeedsAndSpacings { speeds, spacings } =
            if objective.has_any_term(&[Term::Replay, Term::Balanced, Term::Spacing]) {
                spans.speeds_and_spacings(STEP)
            } else {
                SpeedsAndSpacings { speeds: spans.speeds(STEP), spacings: Vec::new() }
            };
        let paces = Vec::from_iter(
            speeds.iter().copied().filter(|&(_, speed)| speed > LEAST_WALKING_SPEED),
        );
        let paths = if objective.has_any_term(&[Term::Star, Term::Visits, Term::Dwell]) {
            sampled_paths(&spans)
        } else {
            Vec::new()
        };
        let path_slices = paths.iter().map(|(block, path)| (*block, &path[..]));
        Some(TermSums {
            speed: Distribution::new(spans.people, &speeds, self.bins.of(Quantity::Speed)),
            pace: Distribution::new(spans.people, &paces, self.bins.of(Quantity::Speed)),
            spacing: Distribution::new(spans.people, &spacings, self.bins.of(Quantity::Spacing)),
            transitions: self.nodes.transitions(spans.people, path_slices),
            zone_rates: self.zone_rates(set, &paths, seconds),
            line_rates: self.line_rates(set, seconds),
            busy_seconds: replay.as_ref().and_then(Replay::busy_seconds),
            replay_errors: replay.map(|replay| replay.error_sums()),
        })
    }

    /// Returns two columns for each zone: the visits per second, and the mean number of people in
    /// it. `seconds` is the duration of the set.
    fn zone_rates(&self, set: &Tracks, paths: &[BlockPath], seconds: f64) -> BlockSums {
        let mut rates = BlockSums::new(set.tracks.len(), 0);
        for zone in &self.places.zones {
            let (low, high) = zone.shape.bounds().unwrap_or_default();
            // The quick test against the box around the zone comes first.
            let is_inside =
                |point: Vec2| point.clamp(low, high) == point && zone.shape.contains(point);
            let (mut visits, mut people) = ([0.0; BLOCKS], [0.0; BLOCKS]);
            for (block, path) in paths {
                let mut last_inside = f64::NEG_INFINITY;
                for sample in (0..path.len()).filter(|&sample| is_inside(path[sample])) {
                    let time = sample as f64 * STEP;
                    // Successive positions are one step apart, so that step is no absence.
                    let is_new_visit = time - last_inside > LONGEST_ABSENCE + STEP;
                    visits[*block] += f64::from(is_new_visit) / seconds;
                    people[*block] += STEP / seconds;
                    last_inside = time;
                }
            }
            rates.columns.extend([visits, people]);
        }
        rates
    }

    /// Returns two columns for each line: the backward and the forward crossings per second. There
    /// are no columns unless the objective has the flow term.
    fn line_rates(&self, set: &Tracks, seconds: f64) -> BlockSums {
        let mut rates = BlockSums::new(set.tracks.len(), 0);
        if !self.objective.has_any_term(&[Term::Flow]) {
            return rates;
        }
        let blocks = blocks_by_time(set.tracks.iter().map(|track| track.start()));
        for line in &self.places.lines {
            let (mut backward, mut forward) = ([0.0; BLOCKS], [0.0; BLOCKS]);
            for crossing in Flow::across(line, set).events {
                let rate = if crossing.is_forward { &mut forward } else { &mut backward };
                rate[blocks[crossing.track]] += 1.0 / seconds;
            }
            rates.columns.extend([backward, forward]);
        }
        rates
    }
}

/// Samples each span at the default step, whatever the frame rate of its track.
fn sampled_paths(scored: &ScoredSpans) -> Vec<BlockPath> {
    let path = |span: &Span| {
        let samples = (span.start / STEP).ceil() as i64..=(span.end / STEP).floor() as i64;
        samples.map(|sample| span.track.at(sample as f64 * STEP)).collect()
    };
    scored.spans.iter().map(|(block, span)| (*block, path(span))).collect()
}

impl Match<'_> {
    /// Returns the weighted mean of the objective's terms.
    pub fn error(&self) -> f64 {
        self.error_of(&[1.0; BLOCKS])
    }

    /// Returns the number of blocks in the reference.
    pub(crate) fn blocks(&self) -> usize {
        self.reference.sums.as_ref().map_or(0, |sums| sums.speed.fine.blocks)
    }

    /// Returns the error of a resample, in which each block of the reference counts as often as
    /// `block_weights` says.
    pub(crate) fn error_of(&self, block_weights: &PerBlock) -> f64 {
        let terms = &self.reference.objective.terms;
        let errors = terms.iter().map(|&(term, weight)| {
            weight * self.term_error(term, block_weights).unwrap_or(UNMEASURED_ERROR)
        });
        errors.sum::<f64>() / terms.iter().map(|(_, weight)| weight).sum::<f64>()
    }

    /// Returns the error of one term, with each block of the reference counted as often as
    /// `weights` says. Returns `None` if the term cannot be measured.
    fn term_error(&self, term: Term, weights: &PerBlock) -> Option<f64> {
        let (real, simulated) = (self.reference.sums.as_ref()?, self.simulated.as_ref()?);
        let replay = simulated.replay_errors.as_ref();
        // A block holds the same people in both sets only in a replay. Otherwise the simulation is
        // not resampled.
        let is_replay = replay.is_some();
        let simulated_weights = if is_replay { weights } else { &[1.0; BLOCKS] };
        let totals = |real_sums: &BlockSums, simulated_sums: &BlockSums| {
            (real_sums.weighted(weights), simulated_sums.weighted(simulated_weights))
        };
        let distance = |real: &Distribution, simulated: &Distribution| {
            let (real_counts, simulated_counts) = totals(&real.fine, &simulated.fine);
            real.fine_wasserstein(&real_counts, &simulated_counts)
        };
        let relative_distance = |real: &Distribution, simulated: &Distribution| {
            checked_divide(distance(real, simulated)?, mean(real.sorted.iter().copied())?)
        };
        let path_error = || mean_of(&replay?.path.weighted(weights));
        let travel_error = || mean_of(&replay?.travel.weighted(weights));
        // `statistic` gets a zone's visits per second and its mean number of people.
        let zone_error = |statistic: fn(f64, f64) -> f64| {
            let (real_rates, simulated_rates) = totals(&real.zone_rates, &simulated.zone_rates);
            let (real_zones, _) = real_rates.as_chunks::<2>();
            let (simulated_zones, _) = simulated_rates.as_chunks::<2>();
            let zones = real_zones.iter().zip(simulated_zones);
            // The weight of a zone is the sum of its visit rates in the two sets.
            relative_difference(zones.map(|(&[real_visits, real_people], &[visits, people])| {
                let weight = real_visits + visits;
                (statistic(real_visits, real_people), statistic(visits, people), weight)
            }))
        };
        match term {
            Term::Star => {
                let [real_transitions, simulated_transitions] = &self.edge_counts;
                let (real_counts, simulated_counts) =
                    totals(real_transitions, simulated_transitions);
                Some(1.0 - similarity(&self.edges, &real_counts, &simulated_counts)?)
            }
            Term::Replay => {
                let speed = distance(&real.speed, &simulated.speed)?;
                let spacing = distance(&real.spacing, &simulated.spacing)?.max(LEAST_SPACING_ERROR);
                // This is the geometric mean of the four errors.
                Some((path_error()? * travel_error()? * speed * spacing).powf(0.25))
            }
            Term::Balanced => {
                let speed = distance(&real.speed, &simulated.speed)?;
                let errors = [
                    path_error()?,
                    travel_error()?,
                    speed,
                    distance(&real.spacing, &simulated.spacing)?,
                ];
                let allowed =
                    errors.iter().zip(ALLOWANCES).map(|(error, allowance)| error + allowance);
                // The root of the geometric mean keeps hard recordings from drowning easy ones.
                Some(allowed.product::<f64>().powf(0.125))
            }
            Term::Throughput => Some(match real.busy_seconds {
                Some(seconds) if seconds >= LEAST_BUSY_SECONDS => {
                    (seconds / simulated.busy_seconds?.max(STEP)).ln().powi(2)
                }
                _ => 0.0,
            }),
            Term::Path => path_error(),
            Term::Travel => travel_error(),
            Term::Speed => relative_distance(&real.speed, &simulated.speed),
            Term::Pace => relative_distance(&real.pace, &simulated.pace),
            Term::Spacing => relative_distance(&real.spacing, &simulated.spacing),
            Term::Visits => Some(zone_error(|visits, _| visits)),
            // By Little's law, the mean dwell time is the mean number of people divided by the rate
            // of visits.
            Term::Dwell => {
                Some(zone_error(|visits, people| checked_divide(people, visits).unwrap_or(0.0)))
            }
            Term::Flow => {
                let (real_rates, simulated_rates) = totals(&real.line_rates, &simulated.line_rates);
                Some(relative_difference(
                    real_rates.iter().zip(simulated_rates).map(|(&a, b)| (a, b, a + b)),
                ))
            }
        }
    }
}

/// Takes triples of two values and a weight. Divides the difference between the two values by their
/// mean, and returns the weighted mean of the results.
fn relative_difference(triples: impl Iterator<Item = (f64, f64, f64)>) -> f64 {
    let (mut sum, mut weights) = (0.0, 0.0);
    for (a, b, weight) in triples.filter(|&(_, _, weight)| weight > 0.0) {
        sum += weight * 2.0 * (a - b).abs() / (a + b);
        weights += weight;
    }
    checked_divide(sum, weights).unwrap_or(0.0)
}

//! One number for how far a simulation is from a recording, quick enough to search with.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::Places;
use flaneur_tracks::Tracks;

use super::bootstrap::{BLOCKS, Column, Sparse, Tallies};
use super::distribution::{Bins, Distribution};
use super::replay::{Misses, Replay};
use super::sample::{Sample, blocks_by_time};
use super::star::{Edge, NodeLayout, Nodes, similarity};
use crate::crowd::GRACE;
use crate::{Flow, STEP, mean, ratio};

/// Slower than this many m/s is not walking.
const WALKING: f64 = 0.4;
/// The error of what cannot be measured, since nobody came or walked.
const WORST: f64 = 2.0;

/// `docs/calibration.md` defines each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Star,
    Replay,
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
    pub const ALL: [(&str, Self); 10] = [
        ("star", Self::Star),
        ("replay", Self::Replay),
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
        matches!(self, Self::Replay | Self::Path | Self::Travel)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Objective {
    /// Each with its weight.
    pub terms: Vec<(Term, f64)>,
    /// Of the star graph.
    pub nodes: usize,
    pub is_replay: bool,
}

/// A recording, ready to be compared with.
#[derive(Debug)]
pub struct Reference {
    pub table: Tracks,
    objective: Objective,
    places: Places,
    nodes: Nodes,
    bins: [Bins; 4],
    digest: Option<Digest>,
}

/// What the terms need of one set of tracks, block by block.
#[derive(Debug)]
struct Digest {
    speed: Distribution,
    pace: Distribution,
    spacing: Distribution,
    edges: Sparse<Edge>,
    /// For each zone, the visits in a second and the people in it; then each line's crossings in a
    /// second, both ways.
    rates: Tallies,
}

/// One simulation beside its reference.
#[derive(Debug)]
pub struct Match<'a> {
    reference: &'a Reference,
    /// Nothing if the simulation is no use at all.
    evidence: Option<(Digest, Option<Misses>)>,
    edges: (Vec<Edge>, [Tallies; 2]),
}

impl Objective {
    fn has(&self, terms: &[Term]) -> bool {
        self.terms.iter().any(|own| terms.contains(&own.0))
    }
}

impl Reference {
    /// The tracks were recorded over so many `seconds`.
    pub fn new(table: Tracks, seconds: f64, places: Places, objective: &Objective) -> Result<Self> {
        crate::check_size(&table, STEP)?;
        for (terms, count, what) in [
            (&[Term::Visits, Term::Dwell][..], places.zones.len(), "zones"),
            (&[Term::Flow], places.lines.len(), "lines"),
        ] {
            if objective.has(terms) && count == 0 {
                return Err(Error::new(
                    format!("the objective is measured at {what}, and the floor has none"),
                    "name some in the scenario or the floor plan",
                ));
            }
        }
        let whole = Sample::whole(&table);
        let positions = paths(&whole).into_iter().flat_map(|own| own.1).collect::<Vec<_>>();
        let sets = match objective.has(&[Term::Star]) && !positions.is_empty() {
            true => Nodes::new(&positions, objective.nodes, NodeLayout::Centres, 1).sets,
            false => Vec::new(),
        };
        let bins = Bins::for_speeds(whole.speeds(STEP).into_iter().map(|own| own.1));
        let mut reference = Self {
            table,
            objective: objective.clone(),
            places,
            nodes: Nodes { sets },
            bins,
            digest: None,
        };
        let digest = reference.digest_of(&reference.table, seconds).map(|own| own.0);
        if digest.as_ref().is_none_or(|own| own.speed.sorted.is_empty()) {
            return Err(Error::new(
                "nobody in it goes anywhere",
                "check the units with `flaneur tracks info`, or hold less back",
            ));
        }
        reference.digest = digest;
        Ok(reference)
    }

    pub fn compare(&self, simulated: &Tracks, seconds: f64) -> Match<'_> {
        let evidence = self.digest_of(simulated, seconds);
        let none = Sparse::count(0, []);
        let [real, own] = [self.digest.as_ref(), evidence.as_ref().map(|own| &own.0)]
            .map(|own| own.map_or(&none, |own| &own.edges));
        Match { reference: self, edges: real.aligned(own), evidence }
    }

    fn digest_of(&self, table: &Tracks, seconds: f64) -> Option<(Digest, Option<Misses>)> {
        let replay =
            if self.objective.is_replay { Some(Replay::of(&self.table, table)?) } else { None };
        let sample =
            replay.as_ref().map_or_else(|| Sample::whole(table), |own| own.samples()[1].clone());
        let (speeds, spacings) = match self.objective.has(&[Term::Replay, Term::Spacing]) {
            true => Some(sample.on_one_clock(STEP)).map(|own| (own.speeds, own.spacings))?,
            false => (sample.speeds(STEP), Vec::new()),
        };
        let paces = Vec::from_iter(speeds.iter().copied().filter(|own| own.1 > WALKING));
        let paths = if self.objective.has(&[Term::Star, Term::Visits, Term::Dwell]) {
            paths(&sample)
        } else {
            Vec::new()
        };
        let digest = Digest {
            speed: Distribution::new(sample.people, &speeds, self.bins[0]),
            pace: Distribution::new(sample.people, &paces, self.bins[0]),
            spacing: Distribution::new(sample.people, &spacings, self.bins[3]),
            edges: self
                .nodes
                .transitions(sample.people, paths.iter().map(|own| (own.0, &own.1[..]))),
            rates: self.rates(table, &paths, seconds),
        };
        Some((digest, replay.map(|own| own.misses())))
    }

    fn rates(&self, table: &Tracks, paths: &[(usize, Vec<Vec2>)], seconds: f64) -> Tallies {
        let Places { zones, lines } = &self.places;
        let mut rates = Tallies::new(table.tracks.len(), 2 * (zones.len() + lines.len()));
        for (zone, columns) in zones.iter().zip(rates.columns.chunks_mut(2)) {
            let (low, high) = zone.shape.bounds().unwrap_or_default();
            let is_inside = |own: &(usize, &Vec2)| {
                own.1.clamp(low, high) == *own.1 && zone.shape.contains(*own.1)
            };
            for (block, path) in paths {
                let mut last = f64::NEG_INFINITY;
                for time in path.iter().enumerate().filter(is_inside).map(|own| own.0 as f64 * STEP)
                {
                    columns[0][*block] += f64::from(time - last > GRACE + STEP) / seconds;
                    columns[1][*block] += STEP / seconds;
                    last = time;
                }
            }
        }
        let blocks = blocks_by_time(table.tracks.iter().map(|own| own.start()));
        let counted = lines.iter().filter(|_| self.objective.has(&[Term::Flow]));
        for (line, columns) in counted.zip(rates.columns[2 * zones.len()..].chunks_mut(2)) {
            for own in Flow::across(line, table).events {
                columns[usize::from(own.is_forward)][blocks[own.track]] += 1.0 / seconds;
            }
        }
        rates
    }
}

/// Each span at the one step, whatever its own frame rate was.
fn paths(sample: &Sample) -> Vec<(usize, Vec<Vec2>)> {
    let path = |span: &crate::span::Span| {
        let ticks = (span.start / STEP).ceil() as i64..=(span.end / STEP).floor() as i64;
        ticks.map(|tick| span.track.at(tick as f64 * STEP)).collect()
    };
    sample.spans.iter().map(|(block, span)| (*block, path(span))).collect()
}

impl Match<'_> {
    pub fn error(&self) -> f64 {
        self.error_of(&[1.0; BLOCKS])
    }

    pub(super) fn blocks(&self) -> usize {
        self.reference.digest.as_ref().map_or(0, |own| own.speed.fine.blocks)
    }

    /// With each block of the reference counted so many times.
    pub(super) fn error_of(&self, weights: &Column) -> f64 {
        let terms = &self.reference.objective.terms;
        let each =
            terms.iter().map(|&(term, weight)| weight * self.term(term, weights).unwrap_or(WORST));
        each.sum::<f64>() / terms.iter().map(|own| own.1).sum::<f64>()
    }

    fn term(&self, term: Term, weights: &Column) -> Option<f64> {
        let (real, (simulated, misses)) =
            (self.reference.digest.as_ref()?, self.evidence.as_ref()?);
        // In a replay, a block holds the same people on both sides.
        let own_weights = if misses.is_some() { weights } else { &[1.0; BLOCKS] };
        let both = |a: &Tallies, b: &Tallies| (a.weighted(weights), b.weighted(own_weights));
        let distance = |of: fn(&Digest) -> &Distribution| {
            let (a, b) = both(&of(real).fine, &of(simulated).fine);
            of(real).fine_wasserstein(&a, &b)
        };
        let relative = |of: fn(&Digest) -> &Distribution| {
            ratio(distance(of)?, mean(of(real).sorted.iter().copied())?)
        };
        let miss = |which: usize| {
            let sums = misses.as_ref()?[which].weighted(weights);
            ratio(sums[0], sums[1])
        };
        let (zones, rates) =
            (2 * self.reference.places.zones.len(), both(&real.rates, &simulated.rates));
        let pairs = || rates.0.chunks(2).zip(rates.1.chunks(2));
        match term {
            Term::Star => {
                let (a, b) = both(&self.edges.1[0], &self.edges.1[1]);
                Some(1.0 - similarity(&self.edges.0, &a, &b)?)
            }
            Term::Replay => Some(
                (miss(0)?
                    * miss(2)?
                    * distance(|own| &own.speed)?
                    * distance(|own| &own.spacing)?.max(1e-3))
                .powf(0.25),
            ),
            Term::Path => miss(0),
            Term::Travel => miss(2),
            Term::Speed => relative(|own| &own.speed),
            Term::Pace => relative(|own| &own.pace),
            Term::Spacing => relative(|own| &own.spacing),
            Term::Visits => apart(pairs().take(zones / 2).map(|(a, b)| (a[0], b[0], a[0] + b[0]))),
            Term::Dwell => {
                let dwell = |own: &[f64]| ratio(own[1], own[0]).unwrap_or(0.0);
                apart(pairs().take(zones / 2).map(|(a, b)| (dwell(a), dwell(b), a[0] + b[0])))
            }
            Term::Flow => {
                apart(rates.0[zones..].iter().zip(&rates.1[zones..]).map(|(&a, &b)| (a, b, a + b)))
            }
        }
    }
}

/// The weighted mean of differences, each as a share of the mean of its two values.
fn apart(pairs: impl Iterator<Item = (f64, f64, f64)>) -> Option<f64> {
    let terms = pairs
        .filter(|own| own.2 > 0.0)
        .map(|(a, b, weight)| (weight * 2.0 * (a - b).abs() / (a + b), weight));
    let (sum, weights) = terms.fold((0.0, 0.0), |all, own| (all.0 + own.0, all.1 + own.1));
    Some(ratio(sum, weights).unwrap_or(0.0))
}

//! Simulated annealing, in several chains. In each round, a chain anneals on the surrogate, and the
//! simulation then accepts or rejects where it got to. Its result is one more sample to learn from.

mod checkpoint;

use std::path::Path;
use std::time::{Duration, Instant};

use flaneur_base::{Result, Rng, Vec2};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::geometry::{bounds, holds, polygon_of};
use crate::judge::{rank_correlation, varied};
use crate::{Brief, Layout, Sample, Score, Surrogate, from_scratch, simulate};

/// Moves on the surrogate for each simulation.
const PROPOSALS: usize = 100;
/// The first and the last temperature, times the number of sites: a move changes about one.
const TEMPERATURES: [f64; 2] = [0.12, 0.002];
/// This share of the budget goes to the surrogate's first samples.
const SCHOOLING: f64 = 0.1;
/// The forests are fitted again once the samples have grown by this factor.
const REFIT: f64 = 1.3;
const FRESH_SEEDS: usize = 6;
/// Layouts that differ on less than this share of their area are one.
const ALIKE: f64 = 0.05;
const SAVING: Duration = Duration::from_millis(500);

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Search {
    /// How many simulations there are in all, without the final checks.
    pub budget: usize,
    pub chains: usize,
    /// Whether each move is simulated, with no surrogate.
    pub is_exact: bool,
    pub seed: u64,
}

#[derive(Debug, Clone)]
pub struct Design {
    pub layout: Layout,
    pub score: Score,
    /// The share of the area that has another use than in the first design.
    pub difference: f64,
}

/// A chain after one round.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Progress {
    /// Of the proposal: by the surrogate before it learned of it, and by the simulation.
    pub predicted: Option<f64>,
    pub simulated: f64,
    /// Of the layout that the chain goes on from.
    pub current: f64,
}

#[derive(Debug, Clone)]
pub struct Annealing {
    /// Both from fresh seeds. The best design is the first.
    pub before: Design,
    pub designs: Vec<Design>,
    /// For each chain.
    pub progress: Vec<Vec<Progress>>,
    /// The rounds that an earlier run had done.
    pub resumed: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Chain {
    /// Each with its simulated cost.
    current: (Layout, f64),
    best: (Layout, f64),
    progress: Vec<Progress>,
}

#[derive(Debug, Serialize, Deserialize)]
struct State {
    chains: Vec<Chain>,
    samples: Vec<Sample>,
    /// How many of them the forests know.
    learned: usize,
}

/// Where the chains of one search ended.
#[derive(Debug, Serialize, Deserialize)]
pub struct Ended {
    chains: Vec<Chain>,
    resumed: usize,
}

impl Search {
    /// One of so many `searches` that share the budget, and nothing else. The first keeps the seed.
    #[must_use]
    pub fn part(self, turn: usize, searches: usize) -> Self {
        let seed = if turn == 0 { self.seed } else { self.stream("restart", turn, 0).random() };
        Self { budget: self.budget / searches, seed, ..self }
    }

    /// `start` may be bare. The `journal` holds the state from time to time, and a search that
    /// finds its own there goes on to the result that it would have had. `report` follows each round,
    /// with the share of all that it was.
    pub fn anneal(
        &self,
        start: &Layout,
        brief: &Brief,
        journal: Option<&Path>,
        report: impl Fn(f64),
    ) -> Result<Ended> {
        let first = |chain: usize| self.first(chain, start, brief);
        let (before, study) = (first(0)?, checkpoint::study(self, start, brief));
        let lessons =
            if self.is_exact { 0 } else { ((SCHOOLING * self.budget as f64) as usize).max(8) };
        let rounds = (self.budget.saturating_sub(lessons) / self.chains).max(1);
        let mut state =
            match journal.map(|path| checkpoint::load(path, study, start)).transpose()?.flatten() {
                Some(own) => own,
                None => {
                    let chain = |chain: usize| {
                        let layout = first(chain)?;
                        let own = (
                            layout.clone(),
                            simulate(&layout, brief, &[self.common_seed()]).costs.total(brief),
                        );
                        Ok(Chain { current: own.clone(), best: own, progress: Vec::new() })
                    };
                    let lesson = |turn| {
                        flaneur_base::job::go_on()?;
                        Ok(Sample::of(
                            &varied(start, brief, &mut self.stream("lesson", turn, 0))?,
                            brief,
                            self.common_seed(),
                        ))
                    };
                    let chains =
                        (0..self.chains).into_par_iter().map(chain).collect::<Result<_>>()?;
                    State {
                        chains,
                        samples: (0..lessons).into_par_iter().map(lesson).collect::<Result<_>>()?,
                        learned: lessons,
                    }
                }
            };
        let fit = |state: &State| {
            (!self.is_exact).then(|| Surrogate::new(&state.samples[..state.learned])).transpose()
        };
        let (resumed, mut surrogate, mut saved) =
            (state.chains[0].progress.len(), fit(&state)?, Instant::now());
        report(resumed as f64 / rounds as f64);
        for round in resumed..rounds {
            flaneur_base::job::go_on()?;
            let cooling = (TEMPERATURES[1] / TEMPERATURES[0]).powf(round as f64 / rounds as f64);
            let temperature = TEMPERATURES[0] * cooling / before.sites.len() as f64;
            let chains = state.chains.par_iter_mut().enumerate();
            let samples: Vec<_> = chains
                .map(|(index, own)| {
                    own.advance(
                        brief,
                        surrogate.as_ref(),
                        temperature,
                        self.common_seed(),
                        &mut self.stream("round", index, round),
                    )
                })
                .collect();
            state.samples.extend(samples.into_iter().filter(|_| !self.is_exact));
            if !self.is_exact && state.samples.len() as f64 >= REFIT * state.learned as f64 {
                state.learned = state.samples.len();
                surrogate = fit(&state)?;
            }
            if let Some(path) = journal.filter(|_| saved.elapsed() > SAVING) {
                checkpoint::save(path, study, &state)?;
                saved = Instant::now();
            }
            report(1.0 / rounds as f64);
        }
        Ok(Ended { chains: state.chains, resumed })
    }

    /// The best layouts of some searches, scored anew.
    pub fn conclude(&self, start: &Layout, brief: &Brief, ended: Vec<Ended>) -> Result<Annealing> {
        let resumed = ended.iter().map(|own| own.resumed).sum();
        let chains = ended.into_iter().flat_map(|own| own.chains);
        let (mut bests, progress): (Vec<_>, _) =
            chains.map(|own| (own.best.0, own.progress)).unzip();
        bests.iter_mut().for_each(|own| checkpoint::complete(own, start));
        Ok(Annealing {
            before: self.design(self.first(0, start, brief)?, brief, "fresh"),
            designs: self.ranked(bests, brief),
            progress,
            resumed,
        })
    }

    fn first(&self, chain: usize, start: &Layout, brief: &Brief) -> Result<Layout> {
        match start.is_bare() {
            true => from_scratch(start, brief, &mut self.stream("start", chain, 0)),
            false => Ok(start.clone()),
        }
    }

    /// Ranked on some seeds and scored on others, so that the first is not flattered by its luck.
    fn ranked(&self, layouts: Vec<Layout>, brief: &Brief) -> Vec<Design> {
        let mut all =
            Vec::from_iter(layouts.into_iter().map(|own| self.design(own, brief, "ranking")));
        all.sort_by(|a, b| a.score.costs.total(brief).total_cmp(&b.score.costs.total(brief)));
        let mut designs = Vec::<Design>::new();
        for Design { layout, .. } in all {
            let differences =
                Vec::from_iter(designs.iter().map(|own| own.layout.difference(&layout)));
            if designs.len() < self.chains && differences.iter().all(|&own| own >= ALIKE) {
                designs.push(Design {
                    difference: differences.first().copied().unwrap_or(0.0),
                    ..self.design(layout, brief, "fresh")
                });
            }
        }
        designs
    }

    fn design(&self, mut layout: Layout, brief: &Brief, purpose: &str) -> Design {
        let seeds =
            Vec::from_iter((0..FRESH_SEEDS).map(|own| self.stream(purpose, own, 0).random()));
        layout.wishes.clone_from(&brief.wishes);
        Design { score: simulate(&layout, brief, &seeds), layout, difference: 0.0 }
    }

    /// Every candidate is simulated with it.
    fn common_seed(&self) -> u64 {
        self.stream("common", 0, 0).random()
    }

    fn stream(&self, purpose: &str, index: usize, round: usize) -> Rng {
        Rng::seed_from_u64(xxh3_64_with_seed(
            format!("{purpose} {index} {round}").as_bytes(),
            self.seed,
        ))
    }
}

impl Chain {
    fn advance(
        &mut self,
        brief: &Brief,
        surrogate: Option<&Surrogate>,
        temperature: f64,
        seed: u64,
        rng: &mut Rng,
    ) -> Sample {
        let (proposal, predicted) = match surrogate {
            Some(own) => {
                let cost = |layout: &Layout| own.costs(layout, brief).total(brief);
                let (mut layout, mut now) = (self.current.0.clone(), cost(&self.current.0));
                for _ in 0..PROPOSALS {
                    let Some(next) = layout.moved(brief, rng) else { break };
                    let then = cost(&next);
                    if accepts(then - now, temperature, rng) {
                        (layout, now) = (next, then);
                    }
                }
                (layout, Some(now))
            }
            None => {
                (self.current.0.moved(brief, rng).unwrap_or_else(|| self.current.0.clone()), None)
            }
        };
        let sample = Sample::of(&proposal, brief, seed);
        let simulated = sample.costs.total(brief);
        // The simulation judges what the surrogate got wrong, and allows for its own noise.
        let warmth =
            if surrogate.is_some() { 3.0 * temperature + 0.002 } else { 0.3 * temperature };
        if accepts(simulated - self.current.1, warmth, rng) {
            self.current = (proposal, simulated);
        }
        if self.current.1 < self.best.1 {
            self.best = self.current.clone();
        }
        self.progress.push(Progress { predicted, simulated, current: self.current.1 });
        sample
    }
}

/// The rule of Metropolis.
fn accepts(rise: f64, temperature: f64, rng: &mut Rng) -> bool {
    rise <= 0.0 || rng.random::<f64>() < (-rise / temperature).exp()
}

impl Annealing {
    /// On proposals that it had not yet learned of: its mean error in the total cost, and its rank correlation.
    pub fn surrogate_error(&self) -> Option<(f64, Option<f64>)> {
        let pairs = Vec::from_iter(
            self.progress.iter().flatten().filter_map(|own| Some([own.predicted?, own.simulated])),
        );
        let error =
            pairs.iter().map(|own| (own[0] - own[1]).abs()).sum::<f64>() / pairs.len() as f64;
        (!pairs.is_empty()).then(|| (error, rank_correlation(&pairs)))
    }
}

impl Layout {
    /// The share of the area that has another use in a layout of the same boundary.
    pub fn difference(&self, other: &Self) -> f64 {
        const SIDE: u32 = 60;
        let ([low, high], ground) = (bounds(&self.boundary), polygon_of(&self.boundary));
        let points = (0..SIDE * SIDE).map(|own| {
            low + (high - low) * (Vec2::new((own % SIDE).into(), (own / SIDE).into()) + 0.5)
                / f64::from(SIDE)
        });
        let points = Vec::from_iter(points.filter(|&own| holds(&ground, own)));
        let [own, others] =
            [self, other].map(|layout| {
                let shapes = Vec::from_iter(
                    layout.sites.iter().map(|own| (polygon_of(own.outline()), own.sort)),
                );
                Vec::from_iter(points.iter().map(|&point| {
                    shapes.iter().find(|own| holds(&own.0, point)).and_then(|own| own.1)
                }))
            });
        own.iter().zip(others).filter(|(a, b)| *a != b).count() as f64 / points.len() as f64
    }
}

//! The full simulation: shoppers with needs, in steps of a second, who ignore collisions.

use flaneur_base::{Rng, Vec2, Weighted};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::needs::Needs;
use super::network::Network;
use super::{COZY_WIDTH, Choices, Costs, Piece, Score, SiteScore, speed_share};
use crate::{Brief, Layout};

/// The crowd comes in over this share of the run. Costs are measured after twice as long.
const FILLING: f64 = 1.0 / 12.0;
/// Whoever finds no site for a need tries again after so many seconds.
const PUZZLED: u32 = 60;

/// The mean of one run for each of at least one seed.
pub fn simulate(layout: &Layout, brief: &Brief, seeds: &[u64]) -> Score {
    let mall = Mall::new(layout, brief);
    let runs: Vec<_> = seeds.par_iter().map(|&seed| Run::new(&mall, seed).finished()).collect();
    let totals =
        runs.iter().map(|own| Costs::new(own.costs(), layout, brief).total(brief)).collect();
    let all = runs.into_iter().reduce(Tally::plus).unwrap_or_default();
    let site = |(index, own): (usize, &[f64; 5])| {
        let [visits, presence, cost, trips, metres] = *own;
        SiteScore {
            visits_per_hour: 3600.0 * visits / all.seconds,
            density: presence / all.seconds / layout.sites[index].area(),
            walk: (trips > 0.0).then(|| metres / trips),
            coziness: (presence > 0.0).then(|| cost / presence),
        }
    };
    let shapes = mall.network.stretches.iter().enumerate().flat_map(|(index, own)| {
        let (points, (count, _)) = (
            Vec::from_iter(own.nodes.iter().map(|&node| layout.nodes[node].at)),
            mall.network.pieces(index),
        );
        let each = mall.network.lengths[index] / count as f64;
        (0..count).map(move |piece| (part_of(&points, piece as f64 * each, each), own.width))
    });
    let piece = |(((points, width), [presence, loss]), area): ((_, &[f64; 2]), &f64)| Piece {
        points,
        width,
        people: presence / all.seconds,
        density: presence / all.seconds / area,
        mobility: loss / presence.max(1.0),
    };
    Score {
        costs: Costs::new(all.costs(), layout, brief),
        totals,
        walk: all.metres / (all.needs - all.unmet).max(1.0),
        unmet: all.unmet / all.needs.max(1.0),
        sites: all.sites.iter().enumerate().map(site).collect(),
        pieces: shapes.zip(&all.pieces).zip(&mall.areas).map(piece).collect(),
    }
}

/// So many metres of a line, from so many along it.
fn part_of(points: &[Vec2], mut start: f64, length: f64) -> Vec<Vec2> {
    let mut part = Vec::new();
    for own in points.windows(2) {
        let whole = own[0].distance(own[1]);
        if start < whole && start + length > 0.0 {
            part.extend(part.is_empty().then(|| own[0].move_towards(own[1], start.max(0.0))));
            part.push(own[0].move_towards(own[1], start + length));
        }
        start -= whole;
    }
    part
}

/// What all runs share.
struct Mall<'a> {
    layout: &'a Layout,
    brief: &'a Brief,
    network: Network,
    choices: Choices,
    chances: Vec<f32>,
    kinds: Weighted<usize>,
    diagonal: f64,
    /// For each stretch: its first piece and its last, and the pieces in a metre.
    spans: Vec<(usize, usize, f64)>,
    areas: Vec<f64>,
}

impl<'a> Mall<'a> {
    fn new(layout: &'a Layout, brief: &'a Brief) -> Self {
        let (network, choices, mut areas) =
            (Network::new(layout), Choices::new(layout, brief), Vec::new());
        let span = |stretch: usize| {
            let ((count, area), first) = (network.pieces(stretch), areas.len());
            areas.resize(first + count, area);
            (first, first + count - 1, count as f64 / network.lengths[stretch])
        };
        let spans = (0..network.stretches.len()).map(span).collect();
        let kinds = brief.mix();
        let chances = choices.chances(layout, brief, &network);
        Self {
            layout,
            brief,
            network,
            choices,
            chances,
            kinds,
            diagonal: layout.diagonal(),
            spans,
            areas,
        }
    }

    /// The piece that lies so many metres into a link, from one of its stops.
    fn piece(&self, link: usize, from: usize, metres: f64) -> usize {
        let own = &self.network.links[link];
        let (first, last, per_metre) = self.spans[own.stretch];
        let along = own.start + if own.ends[0] == from { metres } else { own.length - metres };
        (first + (along * per_metre) as usize).min(last)
    }
}

#[derive(Debug, Clone, Default)]
struct Shopper {
    kind: usize,
    needs: Needs,
    /// When the visit is over.
    leaves: f64,
    /// The place that one is at, or on the way to.
    place: usize,
    is_inside: bool,
}

#[derive(Debug, Clone, Copy)]
struct Walker {
    who: usize,
    pace: f64,
    goal: usize,
    /// The stop behind, the link from there, the stop ahead, and the metres into the link.
    from: usize,
    link: usize,
    next: usize,
    metres: f64,
    piece: usize,
}

/// Sums over the measured time.
#[derive(Debug, Clone, Default)]
struct Tally {
    seconds: f64,
    needs: f64,
    unmet: f64,
    metres: f64,
    /// Each walk over the diagonal, up to 1.
    shares: f64,
    /// Visits, person-seconds, their cost, trips from there, and their metres.
    sites: Vec<[f64; 5]>,
    /// Person-seconds, and those that were lost.
    pieces: Vec<[f64; 2]>,
}

impl Tally {
    fn costs(&self) -> [f64; 3] {
        let mean = |pairs: &mut dyn Iterator<Item = [f64; 2]>| {
            let [time, cost] = pairs.fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
            cost / time.max(1.0)
        };
        let accessibility = (self.shares + self.unmet) / self.needs.max(1.0);
        [
            mean(&mut self.pieces.iter().copied()),
            accessibility,
            mean(&mut self.sites.iter().map(|own| [own[1], own[2]])),
        ]
    }

    fn plus(mut self, mut other: Self) -> Self {
        fn all(own: &mut Tally) -> impl Iterator<Item = &mut f64> {
            let lists = own.sites.iter_mut().flatten().chain(own.pieces.iter_mut().flatten());
            lists.chain([
                &mut own.seconds,
                &mut own.needs,
                &mut own.unmet,
                &mut own.metres,
                &mut own.shares,
            ])
        }
        all(&mut self).zip(all(&mut other)).for_each(|(sum, own)| *sum += *own);
        self
    }
}

struct Run<'a> {
    mall: &'a Mall<'a>,
    rng: Rng,
    now: u32,
    shoppers: Vec<Shopper>,
    /// For each shopper, the second when they next decide. Walkers have none.
    due: Vec<u32>,
    walkers: Vec<Walker>,
    /// The people in each site.
    inside: Vec<u32>,
    tally: Tally,
}

impl<'a> Run<'a> {
    fn new(mall: &'a Mall, seed: u64) -> Self {
        let (mut rng, count, sites) =
            (Rng::seed_from_u64(seed), mall.brief.shoppers, mall.layout.sites.len());
        let due = (0..count)
            .map(|_| (FILLING * mall.brief.duration * rng.random::<f64>()) as u32)
            .collect();
        // As if each had just left by an entrance.
        let shoppers = vec![Shopper { place: sites, ..Shopper::default() }; count];
        let tally = Tally {
            sites: vec![[0.0; 5]; sites],
            pieces: vec![[0.0; 2]; mall.areas.len()],
            ..Tally::default()
        };
        Self {
            mall,
            rng,
            now: 0,
            shoppers,
            due,
            walkers: Vec::new(),
            inside: vec![0; sites],
            tally,
        }
    }

    fn finished(mut self) -> Tally {
        let (blank, Mall { brief, layout, areas, .. }) = (self.tally.clone(), self.mall);
        let (mut counts, mut speeds) = (vec![0_u32; areas.len()], vec![1.0; areas.len()]);
        for now in 0..brief.duration as u32 {
            if now == (2.0 * FILLING * brief.duration) as u32 {
                self.tally = blank.clone();
            }
            (self.now, self.tally.seconds) = (now, self.tally.seconds + 1.0);
            for who in 0..self.due.len() {
                if self.due[who] == now {
                    self.decide(who);
                }
            }
            counts.fill(0);
            self.walkers.iter().for_each(|own| counts[own.piece] += 1);
            for (piece, &count) in counts.iter().enumerate().filter(|own| *own.1 > 0) {
                speeds[piece] = speed_share(f64::from(count) / areas[piece]);
                let own = &mut self.tally.pieces[piece];
                *own =
                    [own[0] + f64::from(count), own[1] + f64::from(count) * (1.0 - speeds[piece])];
            }
            self.walk(&speeds);
            for ((site, &count), tally) in
                layout.sites.iter().zip(&self.inside).zip(&mut self.tally.sites)
            {
                let Some(ideal) =
                    site.sort.filter(|_| count > 0).map(|own| brief.sorts[own].ideal_density)
                else {
                    continue;
                };
                let off = (f64::from(count) / site.area() / ideal - 1.0) / COZY_WIDTH;
                tally[1] += f64::from(count);
                tally[2] += f64::from(count) * (1.0 - (-0.5 * off * off).exp());
            }
        }
        self.tally
    }

    fn walk(&mut self, speeds: &[f64]) {
        let (mall, mut walkers) = (self.mall, std::mem::take(&mut self.walkers));
        walkers.retain_mut(|own| {
            own.metres += own.pace * speeds[own.piece];
            while own.metres >= mall.network.links[own.link].length {
                if own.next == own.goal {
                    self.arrive(own.who);
                    return false;
                }
                (own.metres, own.from) =
                    (own.metres - mall.network.links[own.link].length, own.next);
                (own.link, own.next) = mall.network.step(own.from, own.goal);
            }
            own.piece = mall.piece(own.link, own.from, own.metres);
            true
        });
        self.walkers = walkers;
    }

    fn arrive(&mut self, who: usize) {
        let own = &mut self.shoppers[who];
        let Some(sort) = self.mall.layout.sites.get(own.place).and_then(|own| own.sort) else {
            self.due[who] = self.now + 1;
            return;
        };
        own.is_inside = true;
        self.inside[own.place] += 1;
        self.tally.sites[own.place][0] += 1.0;
        self.due[who] = self.now
            + 1
            + (self.mall.brief.sorts[sort].stay * self.rng.random_range(0.5..1.5)) as u32;
    }

    /// Whoever has left is followed by a newcomer at any entrance, so the crowd keeps its size.
    fn decide(&mut self, who: usize) {
        let (Mall { brief, layout, network, choices, chances, .. }, rng, now) =
            (self.mall, &mut self.rng, f64::from(self.now));
        let (own, sites) = (&mut self.shoppers[who], layout.sites.len());
        if std::mem::take(&mut own.is_inside) {
            self.inside[own.place] -= 1;
        } else if own.place >= sites && now >= own.leaves {
            own.kind = self.mall.kinds.draw(rng);
            let kind = &brief.kinds[own.kind];
            // The first crowd is at every stage of its visit, or all would leave together.
            let share = if own.leaves == 0.0 {
                rng.random_range(0.01..1.0)
            } else {
                rng.random_range(0.5..1.5)
            };
            (own.place, own.leaves) =
                (rng.random_range(sites..network.places.len()), now + kind.visit * share);
            own.needs = Needs::on_entering(kind, now, rng);
        }
        let (kind, here) = (&brief.kinds[own.kind], own.place);
        let apart = |place: usize| network.distance(network.places[here], network.places[place]);
        if now >= own.leaves {
            own.place = (sites..network.places.len())
                .min_by(|&a, &b| apart(a).total_cmp(&apart(b)))
                .unwrap_or(sites);
        } else {
            let need = own.needs.take(kind, now, rng);
            self.tally.needs += 1.0;
            let options = drawn(choices.sorts[need].iter().copied(), rng)
                .map_or(&[][..], |sort| &choices.sites[sort]);
            let Some(site) =
                drawn(options.iter().map(|&own| (own, chances[here * sites + own].into())), rng)
            else {
                (self.tally.unmet, self.due[who]) = (self.tally.unmet + 1.0, self.now + PUZZLED);
                return;
            };
            own.place = site;
            self.tally.metres += apart(site);
            self.tally.shares += (apart(site) / self.mall.diagonal).min(1.0);
            if let Some(origin) = self.tally.sites.get_mut(here) {
                (origin[3], origin[4]) = (origin[3] + 1.0, origin[4] + apart(site));
            }
        }
        let [from, goal] = [here, own.place].map(|own| network.places[own]);
        if from == goal {
            return self.arrive(who);
        }
        let (link, next) = network.step(from, goal);
        self.walkers.push(Walker {
            who,
            pace: kind.pace,
            goal,
            from,
            link,
            next,
            metres: 0.0,
            piece: self.mall.piece(link, from, 0.0),
        });
    }
}

/// The chances add up to 1.
fn drawn(options: impl Iterator<Item = (usize, f64)>, rng: &mut Rng) -> Option<usize> {
    let (mut left, mut last) = (rng.random::<f64>(), None);
    for (option, chance) in options.filter(|own| own.1 > 0.0) {
        (left, last) = (left - chance, Some(option));
        if left < 0.0 {
            break;
        }
    }
    last
}

//! A random first layout: paths in from the entrances, an atrium, and then sites until there are enough.

use flaneur_base::{Error, Result, Rng, Vec2, Weighted};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::cut::SHORTEST_EDGE;
use crate::geometry::sides;
use crate::graph::Entrance;
use crate::{Brief, Layout, Line, Move};

const ATTEMPTS: usize = 60;
/// Moves that are tried against the flaws that are left.
const MENDS: usize = 1000;

/// Of several attempts on a bare layout, the first without a flaw, or else the least flawed.
pub fn from_scratch(bare: &Layout, brief: &Brief, rng: &mut Rng) -> Result<Layout> {
    let (mut best, wished) = (None::<(f64, Layout)>, brief.wishes.iter().sum::<usize>());
    for attempt in 0..ATTEMPTS {
        let Some(own) = grown(bare.clone(), brief, rng) else { continue };
        let missing = wished.saturating_sub(own.counts(brief.sorts.len()).iter().sum());
        let fault = (30.0 * total_flaw(&own, brief)).sqrt() + 0.01 * missing as f64;
        best = best.filter(|own| own.0 <= fault).or(Some((fault, own)));
        if best.as_ref().is_some_and(|own| own.0 < 1e-4 + 0.005 * attempt as f64) {
            break;
        }
    }
    let remedy = "move entrances that are within 10 m of each other or of a corner, or wish for fewer sites or a smaller atrium";
    best.map(|own| own.1)
        .ok_or_else(|| Error::new("no layout was found that fits the boundary", remedy))
}

fn grown(mut layout: Layout, brief: &Brief, rng: &mut Rng) -> Option<Layout> {
    // While it grows, every site has the sort that needs least room.
    let smallest = brief
        .open_sorts()
        .min_by(|&a, &b| brief.sorts[a].least_area.total_cmp(&brief.sorts[b].least_area))?;
    layout.sites[0].sort = Some(smallest);
    if layout.nodes.iter().all(|own| own.entrance.is_none()) {
        layout.place_entrances(brief.entrances, rng)?;
    }
    layout.lead_in(Line::path(brief.widths[1]), rng)?;
    layout.accept(brief).ok()?;
    if brief.atrium > 0.0 {
        layout = (0..100).find_map(|_| layout.with_atrium(brief, rng))?;
    }
    let wished = brief.wishes.iter().sum::<usize>() + usize::from(brief.atrium > 0.0);
    for _ in 0..60 * wished {
        if layout.sites.len() >= wished {
            break;
        }
        let is_open = |own: &(usize, &crate::Plot)| own.1.sort.is_some();
        let sizes = layout
            .sites
            .iter()
            .enumerate()
            .filter(is_open)
            .map(|(index, own)| (index, own.area().powi(2) * (1.0 + 20.0 * own.allowance)));
        let site = Weighted(sizes.collect()).draw(rng);
        // A site that has room for several needs a path to reach them by.
        let is_deep =
            layout.sites[site].area() > rng.random_range(2.0..10.0) * layout.area() / wished as f64;
        let mut next = layout.clone();
        let line =
            if is_deep || rng.random_bool(0.05) { Line::path(brief.widths[1]) } else { Line::Wall };
        if let Some(next) = next.cut(site, line, rng).and_then(|()| next.checked(&layout, brief)) {
            layout = next;
        }
    }
    layout.deal_sorts(brief, rng);
    layout.accept(brief).ok()?;
    for _ in 0..MENDS {
        let flaw = total_flaw(&layout, brief);
        if flaw == 0.0 {
            break;
        }
        let next = Move::ALL.choose(rng)?.apply(&layout, brief, rng);
        layout = next.filter(|own| total_flaw(own, brief) < flaw - 1e-4).unwrap_or(layout);
    }
    Some(layout)
}

fn total_flaw(layout: &Layout, brief: &Brief) -> f64 {
    layout.sites.iter().map(|own| own.flaw(brief)).sum()
}

impl Layout {
    /// Spread round the boundary, each in the middle part of a long side.
    fn place_entrances(&mut self, count: usize, rng: &mut Rng) -> Option<()> {
        let axis = self.axis();
        for number in 1..=count {
            let taken = Vec::from_iter(
                self.nodes.iter().filter(|own| own.entrance.is_some()).map(|own| own.at),
            );
            let weight = |ends: [usize; 2]| {
                let [from, to] = self.segment(ends);
                let square = Self::squared(axis, to - from).dot((to - from).normalize()).powi(8);
                let apart =
                    taken.iter().map(|own| own.distance(from.midpoint(to))).fold(1e3, f64::min);
                (ends, (self.length(ends) - 8.0).max(0.0) * square * apart.powi(3))
            };
            let all =
                Vec::from_iter(sides(&self.sites[0].ring).map(weight).filter(|own| own.1 > 0.0));
            let ends = (!all.is_empty()).then(|| Weighted(all).draw(rng))?;
            let [from, to] = self.segment(ends);
            let node = self.insert_node(ends, from.lerp(to, rng.random_range(0.3..0.7)));
            self.nodes[node].entrance =
                Some(Entrance { name: format!("entrance {number}"), is_locked: false });
        }
        Some(())
    }

    /// A straight path from each entrance, and then cross paths until all are joined.
    fn lead_in(&mut self, path: Line, rng: &mut Rng) -> Option<()> {
        let (axis, mut entrances) = (
            self.axis(),
            Vec::from_iter((0..self.nodes.len()).filter(|&own| self.nodes[own].entrance.is_some())),
        );
        entrances.shuffle(rng);
        for &node in &entrances {
            if !self.is_on_path(node) {
                let site = self.sites.iter().position(|own| own.ring.contains(&node))?;
                let around = sides(&self.sites[site].ring).filter(|own| own.contains(&node));
                let inward: Vec2 = around
                    .map(|own| (self.nodes[own[1]].at - self.nodes[own[0]].at).normalize().perp())
                    .sum();
                self.cut_near(site, node, Self::squared(axis, inward), path, SHORTEST_EDGE)?;
            }
        }
        let parts = |own: &Self| {
            let networks = own.networks();
            std::collections::BTreeSet::from_iter(entrances.iter().map(|&node| networks[node]))
                .len()
        };
        for attempt in 0..200 {
            if parts(self) == 1 {
                return Some(());
            }
            let mut next = self.clone();
            let is_cut = next.cut(rng.random_range(0..self.sites.len()), path, rng).is_some();
            // Round a corner of the boundary, it takes a path that joins nothing yet.
            if is_cut && (parts(&next) < parts(self) || attempt % 25 == 24) {
                *self = next;
            }
        }
        None
    }

    /// Cuts a square out of a site near the middle, with paths all round it.
    fn with_atrium(&self, brief: &Brief, rng: &mut Rng) -> Option<Self> {
        let (mut next, path) = (self.clone(), Line::path(brief.widths[1]));
        let middle = self.boundary.iter().sum::<Vec2>() / self.boundary.len() as f64;
        let aim = middle + (Vec2::new(rng.random(), rng.random()) - 0.5) * 0.3 * self.diagonal();
        let paths = self
            .edges
            .iter()
            .filter(|own| own.line.is_path())
            .map(|own| (own.ends, crate::geometry::nearest_on(self.segment(own.ends), aim)));
        let (ends, foot) = paths.min_by(|a, b| a.1.distance(aim).total_cmp(&b.1.distance(aim)))?;
        let ([from, to], side) = (self.segment(ends), brief.atrium.sqrt() + brief.widths[1]);
        let along = (to - from).normalize();
        let (ends, along) = if along.perp_dot(aim - foot) > 0.0 {
            (ends, along)
        } else {
            ([ends[1], ends[0]], -along)
        };
        let (start, length) = (self.nodes[ends[0]].at, self.length(ends));
        // Its first side starts at the junction, if that is near.
        let first =
            Some(start.distance(foot) - 0.5 * side).filter(|&own| own > side).unwrap_or(0.0);
        (first + side + SHORTEST_EDGE <= length).then_some(())?;
        let far = next.insert_node(ends, start + along * (first + side));
        let near = if first > 0.0 {
            next.insert_node([ends[0], far], start + along * first)
        } else {
            ends[0]
        };
        next.cut_from(next.site_left_of([near, far])?, far, along.perp(), path)?;
        if first > 0.0 {
            next.cut_from(next.site_left_of([near, far])?, near, along.perp(), path)?;
        }
        let site = next.site_left_of([near, far])?;
        let up = sides(&next.sites[site].ring)
            .find(|own| own[0] == far)
            .filter(|&own| next.length(own) > side + SHORTEST_EDGE)?;
        let corner = next.insert_node(up, next.nodes[far].at + along.perp() * side);
        next.cut_from(site, corner, -along, path)?;
        let site = next.site_left_of([near, far])?;
        (next.sites[site].sort, next.sites[site].allowance) = (None, 0.0);
        // Its neighbours may be slender for now, since they are still to be split.
        (next.accept(brief).is_ok() && next.sites[site].flaw(brief) == 0.0).then_some(next)
    }

    /// The wish list at random, with those first that need most room.
    fn deal_sorts(&mut self, brief: &Brief, rng: &mut Rng) {
        let mut wished = Vec::from_iter(
            (0..brief.sorts.len())
                .flat_map(|own| (0..brief.wishes[own]).map(move |turn| (turn, own))),
        );
        // If there are too few sites, each sort still gets one.
        wished.sort_unstable();
        let mut free =
            Vec::from_iter((0..self.sites.len()).filter(|&own| self.sites[own].sort.is_some()));
        wished.truncate(free.len());
        wished.sort_by(|a, b| brief.sorts[b.1].least_area.total_cmp(&brief.sorts[a.1].least_area));
        free.shuffle(rng);
        for (_, sort) in wished {
            if let Some(place) =
                free.iter().position(|&own| self.sites[own].area() >= brief.sorts[sort].least_area)
            {
                self.sites[free.remove(place)].sort = Some(sort);
            }
        }
    }
}

//! The changes that the search tries. Each gives a valid layout, or none.

mod boundaries;
mod cut;
mod scratch;
mod slide;

use flaneur_base::Rng;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

pub use boundaries::made_up_boundary;
pub use scratch::from_scratch;

use crate::{Brief, Layout, Line, Plot};

/// Widths are whole numbers of this many metres away from where they began.
const WIDTH_STEP: f64 = 0.5;

/// A site's area and its bounds.
type Extent = (f64, [flaneur_base::Vec2; 2]);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// A straight row of nodes, sideways.
    Slide,
    SplitByPath,
    SplitByWall,
    /// Removes the path or the wall between two sites.
    Join,
    /// Makes a wall a path, or a path a wall.
    Open,
    Widen,
    Retype,
    Swap,
    MoveEntrance,
}

impl Move {
    pub const ALL: [Self; 9] = [
        Self::Slide,
        Self::SplitByPath,
        Self::SplitByWall,
        Self::Join,
        Self::Open,
        Self::Widen,
        Self::Retype,
        Self::Swap,
        Self::MoveEntrance,
    ];

    pub fn apply(self, layout: &Layout, brief: &Brief, rng: &mut Rng) -> Option<Layout> {
        let mut next = layout.clone();
        match self {
            Self::Slide => next.slide(rng),
            Self::SplitByPath => next.split_any(Line::path(brief.widths[1]), brief, rng),
            Self::SplitByWall => next.split_any(Line::Wall, brief, rng),
            Self::Join => next.join(brief, rng),
            Self::Open => next.open(brief, rng),
            Self::Widen => next.widen(brief, rng),
            Self::Retype => next.retype(brief, rng),
            Self::Swap => next.swap(brief, rng),
            Self::MoveEntrance => next.move_entrance(rng),
        }?;
        next.checked(layout, brief)
    }
}

impl Plot {
    /// Whether it may get another sort, or be split or joined.
    fn is_free(&self, brief: &Brief) -> bool {
        !self.is_locked && self.sort.is_some_and(|own| brief.sorts[own].need.is_some())
    }

    fn is_kept(&self, brief: &Brief) -> bool {
        self.sort.is_some() && !self.is_free(brief)
    }
}

impl Layout {
    /// All types of move are equally likely. None if locks leave next to nothing to change.
    pub fn moved(&self, brief: &Brief, rng: &mut Rng) -> Option<Self> {
        (0..500).find_map(|_| Move::ALL.choose(rng)?.apply(self, brief, rng))
    }

    fn checked(mut self, before: &Self, brief: &Brief) -> Option<Self> {
        self.tidy();
        self.fault_of_paths().is_none().then_some(())?;
        self.reshape();
        let kept = |own: &Self| {
            Vec::from_iter(
                own.sites
                    .iter()
                    .filter(|own| own.is_kept(brief))
                    .map(|own| (own.area(), crate::geometry::bounds(own.outline()))),
            )
        };
        let is_same = |(a, b): (&Extent, Extent)| {
            (a.0 - b.0).abs() < 1e-3 && (0..2).all(|own| a.1[own].distance(b.1[own]) < 1e-3)
        };
        (self.fault_of_sites(brief).is_none() && kept(before).iter().zip(kept(&self)).all(is_same))
            .then_some(())?;
        self.sites.iter_mut().for_each(|own| own.allowance = own.allowance.min(own.flaw(brief)));
        Some(self)
    }

    fn free_site(&self, brief: &Brief, rng: &mut Rng) -> Option<usize> {
        (0..self.sites.len()).filter(|&own| self.sites[own].is_free(brief)).choose(rng)
    }

    /// Those of which there are too few are likelier.
    fn wanted_sort(&self, brief: &Brief, rng: &mut Rng) -> Option<usize> {
        let counts = self.counts(brief.sorts.len());
        let weight =
            |own: usize| (own, 1.0 + 2.0 * brief.wishes[own].saturating_sub(counts[own]) as f64);
        let all = Vec::from_iter(brief.open_sorts().map(weight));
        (!all.is_empty()).then(|| flaneur_base::Weighted(all).draw(rng))
    }

    fn split_any(&mut self, line: Line, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let [a, b] = [self.free_site(brief, rng)?, self.free_site(brief, rng)?];
        self.cut(if self.sites[a].area() > self.sites[b].area() { a } else { b }, line, rng)?;
        self.sites.last_mut()?.sort = Some(self.wanted_sort(brief, rng)?);
        Some(())
    }

    fn join(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let [from, to] = self.edges.iter().filter(|own| own.is_free()).choose(rng)?.ends;
        let mut both = [self.site_left_of([from, to])?, self.site_left_of([to, from])?];
        both.rotate_left(rng.random_range(0..2));
        let is_free = both.iter().all(|&own| self.sites[own].is_free(brief))
            && self.between(both[0], both[1]).all(|own| self.edges[self.edge(own)].is_free());
        is_free.then(|| self.merge(both[0], both[1]))?
    }

    /// A few edges in a row, since half a passage serves nobody.
    fn open(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let first = (0..self.edges.len()).filter(|&own| self.edges[own].is_free()).choose(rng)?;
        let (was, mut row) = (self.edges[first].line, self.row(first));
        let place = row.iter().position(|&own| own == first)?;
        row.truncate(rng.random_range(place + 1..=row.len()));
        let start = rng.random_range(0..=place);
        for &own in &row[start..] {
            let edge = &mut self.edges[own];
            if edge.is_free() && edge.line.is_path() == was.is_path() {
                edge.line = if was.is_path() { Line::Wall } else { Line::path(brief.widths[0]) };
            }
        }
        Some(())
    }

    /// A stretch, or all paths that are in line with it.
    fn widen(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let stretch = self.stretches().into_iter().choose(rng)?;
        let Line::Path { width: was, built } = self.edges[stretch.edges[0]].line else {
            return None;
        };
        let width = was + WIDTH_STEP * [-2.0, -1.0, 1.0, 2.0].choose(rng)?;
        let fits = if width < was {
            width >= brief.widths[0].max(built.unwrap_or(0.0))
        } else {
            width <= brief.widths[2]
        };
        let row = (built.is_none() && rng.random()).then(|| self.row(stretch.edges[0]));
        for own in stretch.edges.into_iter().chain(row.into_iter().flatten()) {
            match &mut self.edges[own] {
                edge if edge.is_locked || !fits => return None,
                crate::graph::Edge { line: Line::Path { width: own, built: other }, .. }
                    if *other == built =>
                {
                    *own = width
                }
                _ => {}
            }
        }
        Some(())
    }

    fn retype(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let (site, sort) = (self.free_site(brief, rng)?, self.wanted_sort(brief, rng)?);
        self.sites[site].name.clear();
        (self.sites[site].sort.replace(sort) != Some(sort)).then_some(())
    }

    /// A tenant takes its name along.
    fn swap(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let both = [self.free_site(brief, rng)?, self.free_site(brief, rng)?];
        let [a, b] = self.sites.get_disjoint_mut(both).ok()?;
        std::mem::swap(&mut a.sort, &mut b.sort);
        std::mem::swap(&mut a.name, &mut b.name);
        (a.sort != b.sort).then_some(())
    }

    /// To another place where a path meets the boundary. Sliding moves entrances too.
    fn move_entrance(&mut self, rng: &mut Rng) -> Option<()> {
        let nodes = || self.nodes.iter().enumerate();
        let (from, _) = nodes()
            .filter(|own| own.1.entrance.as_ref().is_some_and(|own| !own.is_locked))
            .choose(rng)?;
        let ends = nodes().filter(|(index, own)| {
            own.is_outer && own.entrance.is_none() && self.is_on_path(*index)
        });
        let (to, _) = ends.choose(rng)?;
        self.nodes[to].entrance = self.nodes[from].entrance.take();
        Some(())
    }

    pub(crate) fn is_on_path(&self, node: usize) -> bool {
        self.edges_at(node).any(|own| own.line.is_path())
    }

    /// Locks the sites and entrances of this name, or the sites of this type, or all `sites`,
    /// `paths` or `walls`. Gives whether there were any.
    pub fn lock(&mut self, what: &str, brief: &Brief) -> bool {
        let (sort, mut locks) = (brief.sort_named(what), Vec::new());
        let names = self.names(brief);
        let sites = self.sites.iter_mut().zip(names).filter(|(own, name)| {
            what == "sites" || name == what || sort.is_some() && own.sort == sort
        });
        for (own, name) in sites {
            // A name that was only made up would change with the sites round it.
            own.name = name;
            locks.push(&mut own.is_locked);
        }
        let edges = self.edges.iter_mut().filter(|own| {
            what == "paths" && own.line.is_path() || what == "walls" && own.line == Line::Wall
        });
        locks.extend(edges.map(|own| &mut own.is_locked));
        let entrances = self.nodes.iter_mut().filter_map(|own| own.entrance.as_mut());
        locks.extend(entrances.filter(|own| own.name == what).map(|own| &mut own.is_locked));
        locks.into_iter().map(|own| *own = true).count() > 0
    }

    pub fn free_entrances(&mut self) {
        self.nodes
            .iter_mut()
            .filter_map(|own| own.entrance.as_mut())
            .for_each(|own| own.is_locked = false);
    }

    /// One of its own for each site: the given one, or else its type's, with a number if need be.
    pub fn names(&self, brief: &Brief) -> Vec<String> {
        let mut taken =
            std::collections::BTreeSet::from_iter(self.entrances().map(|own| own.0.to_owned()));
        let mut names = vec![String::new(); self.sites.len()];
        let (given, rest): (Vec<_>, Vec<_>) =
            self.sites.iter().enumerate().partition(|own| !own.1.name.is_empty());
        for (index, own) in given.into_iter().chain(rest) {
            let plain = if own.name.is_empty() {
                own.sort.map_or("atrium", |own| &brief.sorts[own].name)
            } else {
                &own.name
            };
            let first = (!own.name.is_empty() || own.sort.is_none()).then(|| plain.to_owned());
            let mut all = first.into_iter().chain(
                (1 + usize::from(!own.name.is_empty())..).map(|own| format!("{plain} {own}")),
            );
            names[index] = all.find(|own| taken.insert(own.clone())).unwrap_or_default();
        }
        names
    }
}

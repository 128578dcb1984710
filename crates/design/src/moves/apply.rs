//! The kinds of move, and the check that follows each move.

use flaneur_base::Rng;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::brief::Brief;
use crate::geometry::bounds;
use crate::graph::{EdgeKind, Layout, Plot};

/// A path's width changes in steps of this many metres.
const WIDTH_STEP: f64 = 0.5;
/// How many random moves are tried to find a valid one.
const MOVE_ATTEMPTS: usize = 500;

/// A kind of random change to a layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// Slides a straight row of nodes sideways.
    Slide,
    SplitByPath,
    SplitByWall,
    /// Removes the path or the wall between two plots.
    Join,
    /// Makes a wall a path, or a path a wall.
    TogglePath,
    /// Makes a path wider or narrower.
    Widen,
    /// Gives a plot another type.
    Retype,
    /// Exchanges the types and names of two plots.
    Swap,
    MoveEntrance,
}

impl Move {
    pub const ALL: [Self; 9] = [
        Self::Slide,
        Self::SplitByPath,
        Self::SplitByWall,
        Self::Join,
        Self::TogglePath,
        Self::Widen,
        Self::Retype,
        Self::Swap,
        Self::MoveEntrance,
    ];

    /// Makes one random change of this kind. Returns `None` if the result would not be valid.
    pub fn apply(self, layout: &Layout, brief: &Brief, rng: &mut Rng) -> Option<Layout> {
        let mut next = layout.clone();
        match self {
            Self::Slide => next.slide(rng),
            Self::SplitByPath => {
                next.split_random_plot(EdgeKind::path(brief.widths.usual), brief, rng)
            }
            Self::SplitByWall => next.split_random_plot(EdgeKind::Wall, brief, rng),
            Self::Join => next.join(brief, rng),
            Self::TogglePath => next.toggle_path(brief, rng),
            Self::Widen => next.widen(brief, rng),
            Self::Retype => next.retype(brief, rng),
            Self::Swap => next.swap(brief, rng),
            Self::MoveEntrance => next.move_entrance(rng),
        }?;
        next.validated(layout, brief)
    }
}

impl Plot {
    /// Returns whether it may get another type, or be split or joined.
    fn is_free(&self, brief: &Brief) -> bool {
        !self.is_locked
            && self.plot_type.is_some_and(|plot_type| brief.plot_types[plot_type].need.is_some())
    }

    /// Returns whether its outline must stay as it is, because it is locked or closed.
    fn must_stay(&self, brief: &Brief) -> bool {
        self.plot_type.is_some() && !self.is_free(brief)
    }
}

impl Layout {
    /// Returns the layout after one valid random move. All kinds of move are tried equally often.
    /// Returns `None` if no attempt gave a valid layout, as when nearly everything is locked.
    pub fn after_random_move(&self, brief: &Brief, rng: &mut Rng) -> Option<Self> {
        (0..MOVE_ATTEMPTS).find_map(|_| Move::ALL.choose(rng)?.apply(self, brief, rng))
    }

    /// Finishes a change to the layout `before`. It removes needless nodes and renews the shapes.
    /// Returns `None` if the change caused a fault, or altered a plot that must stay.
    pub(super) fn validated(mut self, before: &Self, brief: &Brief) -> Option<Self> {
        self.remove_needless_nodes();
        if self.fault_of_paths().is_some() {
            return None;
        }
        self.reshape();
        let fixed_before = before.plots.iter().filter(|plot| plot.must_stay(brief));
        let fixed_after = self.plots.iter().filter(|plot| plot.must_stay(brief));
        let is_same = |(old, new): (&Plot, &Plot)| {
            let mut corners = bounds(old.outline()).into_iter().zip(bounds(new.outline()));
            (old.area() - new.area()).abs() < 1e-3 && corners.all(|(a, b)| a.distance(b) < 1e-3)
        };
        if self.fault_of_plots(brief).is_some() || !fixed_before.zip(fixed_after).all(is_same) {
            return None;
        }
        // The allowance is the greatest flaw that a plot may have. It is lowered, so that a plot
        // that has improved cannot get worse again.
        self.plots
            .iter_mut()
            .for_each(|plot| plot.allowance = plot.allowance.min(plot.flaw(brief)));
        Some(self)
    }

    fn random_free_plot(&self, brief: &Brief, rng: &mut Rng) -> Option<usize> {
        (0..self.plots.len()).filter(|&plot| self.plots[plot].is_free(brief)).choose(rng)
    }

    /// Picks a plot type at random. Types that have fewer plots than wished are likelier.
    fn random_wanted_type(&self, brief: &Brief, rng: &mut Rng) -> Option<usize> {
        let counts = self.plot_counts(brief.plot_types.len());
        let weight = |plot_type: usize| {
            let missing_count = brief.wishes[plot_type].saturating_sub(counts[plot_type]);
            (plot_type, 1.0 + 2.0 * missing_count as f64)
        };
        let weights = Vec::from_iter(brief.open_plot_types().map(weight));
        (!weights.is_empty()).then(|| flaneur_base::Weighted(weights).draw(rng))
    }

    /// Splits the larger of two random plots, and gives the new plot a type.
    fn split_random_plot(&mut self, kind: EdgeKind, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let [a, b] = [self.random_free_plot(brief, rng)?, self.random_free_plot(brief, rng)?];
        let larger = if self.plots[a].area() > self.plots[b].area() { a } else { b };
        self.cut(larger, kind, rng)?;
        self.plots.last_mut()?.plot_type = Some(self.random_wanted_type(brief, rng)?);
        Some(())
    }

    /// Merges the two plots beside a random edge, if they and all edges between them may be
    /// changed.
    fn join(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let [from, to] = self.edges.iter().filter(|edge| edge.is_free()).choose(rng)?.ends;
        let mut both = [self.plot_left_of([from, to])?, self.plot_left_of([to, from])?];
        // Chance decides which of the two keeps its type and name.
        both.rotate_left(rng.random_range(0..2));
        let is_free = both.iter().all(|&plot| self.plots[plot].is_free(brief))
            && self
                .shared_edges(both[0], both[1])
                .all(|side| self.edges[self.edge_between(side)].is_free());
        if is_free { self.merge(both[0], both[1]) } else { None }
    }

    /// Turns walls into paths, or paths into walls. It takes a few edges in a row, because a
    /// passage that ends halfway is of no use.
    fn toggle_path(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let first = (0..self.edges.len()).filter(|&edge| self.edges[edge].is_free()).choose(rng)?;
        let old_kind = self.edges[first].kind;
        let mut row = self.edges_in_line(first);
        // A random part of the row is changed, which always includes the edge `first`.
        let first_index = row.iter().position(|&edge| edge == first)?;
        row.truncate(rng.random_range(first_index + 1..=row.len()));
        let start = rng.random_range(0..=first_index);
        for &index in &row[start..] {
            let edge = &mut self.edges[index];
            if edge.is_free() && edge.kind.is_path() == old_kind.is_path() {
                edge.kind = if old_kind.is_path() {
                    EdgeKind::Wall
                } else {
                    EdgeKind::path(brief.widths.least)
                };
            }
        }
        Some(())
    }

    /// Changes the width of a random stretch, which is a path between two junctions. Sometimes all
    /// paths in line with it change too. Returns `None` if the width is not allowed or a path is
    /// locked.
    fn widen(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let stretch = self.stretches().into_iter().choose(rng)?;
        let EdgeKind::Path { width: old_width, built } = self.edges[stretch.edges[0]].kind else {
            return None;
        };
        let width = old_width + WIDTH_STEP * [-2.0, -1.0, 1.0, 2.0].choose(rng)?;
        let is_allowed = if width < old_width {
            width >= brief.widths.least.max(built.unwrap_or(0.0))
        } else {
            width <= brief.widths.most
        };
        let is_imported = built.is_some();
        let row = if !is_imported && rng.random() {
            self.edges_in_line(stretch.edges[0])
        } else {
            Vec::new()
        };
        for index in stretch.edges.into_iter().chain(row) {
            let edge = &mut self.edges[index];
            if edge.is_locked || !is_allowed {
                return None;
            }
            if matches!(edge.kind, EdgeKind::Path { built: edge_built, .. } if edge_built == built)
            {
                edge.kind = EdgeKind::Path { width, built };
            }
        }
        Some(())
    }

    /// Gives a random plot a random type, and clears its name. Returns `None` if the plot had that
    /// type already.
    fn retype(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let plot = self.random_free_plot(brief, rng)?;
        let plot_type = self.random_wanted_type(brief, rng)?;
        self.plots[plot].name.clear();
        let old_type = self.plots[plot].plot_type;
        self.plots[plot].plot_type = Some(plot_type);
        (old_type != Some(plot_type)).then_some(())
    }

    /// Exchanges the types of two plots. Each name goes with its type, as when two tenants swap.
    fn swap(&mut self, brief: &Brief, rng: &mut Rng) -> Option<()> {
        let both = [self.random_free_plot(brief, rng)?, self.random_free_plot(brief, rng)?];
        let [a, b] = self.plots.get_disjoint_mut(both).ok()?;
        std::mem::swap(&mut a.plot_type, &mut b.plot_type);
        std::mem::swap(&mut a.name, &mut b.name);
        (a.plot_type != b.plot_type).then_some(())
    }

    /// Moves an entrance to another place where a path meets the boundary. Sliding moves entrances
    /// too.
    fn move_entrance(&mut self, rng: &mut Rng) -> Option<()> {
        let nodes = || self.nodes.iter().enumerate();
        let (from, _) = nodes()
            .filter(|(_, node)| node.entrance.as_ref().is_some_and(|entrance| !entrance.is_locked))
            .choose(rng)?;
        let free_path_ends = nodes().filter(|(index, node)| {
            node.is_outer && node.entrance.is_none() && self.is_on_path(*index)
        });
        let (to, _) = free_path_ends.choose(rng)?;
        self.nodes[to].entrance = self.nodes[from].entrance.take();
        Some(())
    }
}

//! Makes a random first layout: paths from the entrances, an atrium, and then plots until there are
//! enough.
//!
//! A layout is *bare* if it has only a boundary, and perhaps entrances. A plot's *flaw* says how
//! far it is from a usable room, and its *allowance* is the greatest flaw that it may have.

use flaneur_base::{Error, Result, Rng, Vec2, Weighted};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::apply::Move;
use super::cut::SHORTEST_EDGE;
use crate::brief::Brief;
use crate::geometry::{nearest_on, sides};
use crate::graph::{EdgeKind, Layout, LayoutEntrance};

/// The most layouts that are grown to find a good one.
const ATTEMPTS: usize = 60;
/// How many moves are tried to remove the flaws that are left.
const REPAIR_MOVES: usize = 1000;
/// How many places are tried for the atrium.
const ATRIUM_ATTEMPTS: usize = 100;
/// How many cuts are tried for each wished plot.
const CUTS_PER_PLOT: usize = 60;
/// How many cross paths are tried to connect the entrances.
const CROSS_PATH_ATTEMPTS: usize = 200;
/// Only a side of the boundary that is longer than this many metres gets an entrance.
const SHORTEST_ENTRANCE_SIDE: f64 = 8.0;

/// Fills a bare layout at random. Of several attempts, it returns the first that is good enough, or
/// else the best.
pub fn from_scratch(bare: &Layout, brief: &Brief, rng: &mut Rng) -> Result<Layout> {
    let mut best = None::<(f64, Layout)>;
    let wished = brief.wishes.iter().sum::<usize>();
    for attempt in 0..ATTEMPTS {
        let Some(layout) = grow_layout(bare.clone(), brief, rng) else { continue };
        let plot_count: usize = layout.plot_counts(brief.plot_types.len()).iter().sum();
        let missing = wished.saturating_sub(plot_count);
        // Flaws weigh much more than missing plots.
        let penalty = (30.0 * total_flaw(&layout, brief)).sqrt() + 0.01 * missing as f64;
        let is_no_better = best.as_ref().is_some_and(|(least, _)| *least <= penalty);
        if !is_no_better {
            best = Some((penalty, layout));
        }
        // With each attempt, a higher penalty counts as good enough.
        let good_enough = 1e-4 + 0.005 * attempt as f64;
        if best.as_ref().is_some_and(|(least, _)| *least < good_enough) {
            break;
        }
    }
    let remedy = "move entrances that are within 10 m of each other or of a corner, or wish for fewer sites or a smaller atrium";
    best.map(|(_, layout)| layout)
        .ok_or_else(|| Error::new("no layout was found that fits the boundary", remedy))
}

/// Makes one attempt to fill a bare layout. It draws the paths and the atrium, splits plots until
/// there are enough, gives them types, and then repairs flaws by random moves.
fn grow_layout(mut layout: Layout, brief: &Brief, rng: &mut Rng) -> Option<Layout> {
    // While the layout grows, every plot has the type that needs the least room.
    let smallest_type = brief.open_plot_types().min_by(|&a, &b| {
        brief.plot_types[a].least_area.total_cmp(&brief.plot_types[b].least_area)
    })?;
    layout.plots[0].plot_type = Some(smallest_type);
    if layout.nodes.iter().all(|node| node.entrance.is_none()) {
        layout.place_entrances(brief.entrances, rng)?;
    }
    layout.connect_entrances(EdgeKind::path(brief.widths.usual), rng)?;
    layout.allow_flaws_and_check(brief).ok()?;
    if brief.atrium > 0.0 {
        layout = (0..ATRIUM_ATTEMPTS).find_map(|_| layout.with_atrium(brief, rng))?;
    }
    let wished_count = brief.wishes.iter().sum::<usize>() + usize::from(brief.atrium > 0.0);
    for _ in 0..CUTS_PER_PLOT * wished_count {
        if layout.plots.len() >= wished_count {
            break;
        }
        // Large plots and flawed plots are the likeliest to be split.
        let weights = layout
            .plots
            .iter()
            .enumerate()
            .filter(|(_, plot)| plot.plot_type.is_some())
            .map(|(index, plot)| (index, plot.area().powi(2) * (1.0 + 20.0 * plot.allowance)));
        let plot = Weighted(weights.collect()).draw(rng);
        // A plot that is large enough for several plots is cut by a path, so that the new plots can
        // be reached.
        let has_room_for_several = layout.plots[plot].area()
            > rng.random_range(2.0..10.0) * layout.area() / wished_count as f64;
        let mut next = layout.clone();
        let kind = if has_room_for_several || rng.random_bool(0.05) {
            EdgeKind::path(brief.widths.usual)
        } else {
            EdgeKind::Wall
        };
        if let Some(next) = next.cut(plot, kind, rng).and_then(|()| next.validated(&layout, brief))
        {
            layout = next;
        }
    }
    layout.assign_types(brief, rng);
    layout.allow_flaws_and_check(brief).ok()?;
    for _ in 0..REPAIR_MOVES {
        let flaw = total_flaw(&layout, brief);
        if flaw == 0.0 {
            break;
        }
        let next = Move::ALL.choose(rng)?.apply(&layout, brief, rng);
        layout = next.filter(|next| total_flaw(next, brief) < flaw - 1e-4).unwrap_or(layout);
    }
    Some(layout)
}

fn total_flaw(layout: &Layout, brief: &Brief) -> f64 {
    layout.plots.iter().map(|plot| plot.flaw(brief)).sum()
}

impl Layout {
    /// Spreads entrances round the boundary, each in the middle part of a long side.
    fn place_entrances(&mut self, count: usize, rng: &mut Rng) -> Option<()> {
        let axis = self.axis();
        for number in 1..=count {
            let taken = Vec::from_iter(
                self.nodes.iter().filter(|node| node.entrance.is_some()).map(|node| node.position),
            );
            // A side is likelier if it is long, follows the building's axes, and is far from the
            // entrances so far.
            let weight = |ends: [usize; 2]| {
                let [from, to] = self.segment(ends);
                let alignment = Self::nearest_axis_direction(axis, to - from)
                    .dot((to - from).normalize())
                    .powi(8);
                let spacing = taken
                    .iter()
                    .map(|entrance| entrance.distance(from.midpoint(to)))
                    .fold(1e3, f64::min);
                let spare_length = (self.length(ends) - SHORTEST_ENTRANCE_SIDE).max(0.0);
                (ends, spare_length * alignment * spacing.powi(3))
            };
            let weights = Vec::from_iter(
                sides(&self.plots[0].ring).map(weight).filter(|&(_, weight)| weight > 0.0),
            );
            let ends = (!weights.is_empty()).then(|| Weighted(weights).draw(rng))?;
            let [from, to] = self.segment(ends);
            let node = self.insert_node(ends, from.lerp(to, rng.random_range(0.3..0.7)));
            self.nodes[node].entrance =
                Some(LayoutEntrance { name: format!("entrance {number}"), is_locked: false });
        }
        Some(())
    }

    /// Draws a straight path from each entrance, and then cross paths until all are connected.
    fn connect_entrances(&mut self, path: EdgeKind, rng: &mut Rng) -> Option<()> {
        let axis = self.axis();
        let mut entrances = Vec::from_iter(
            (0..self.nodes.len()).filter(|&node| self.nodes[node].entrance.is_some()),
        );
        entrances.shuffle(rng);
        for &node in &entrances {
            if !self.is_on_path(node) {
                let plot = self.plots.iter().position(|plot| plot.ring.contains(&node))?;
                // The path starts at a right angle to the boundary, turned to the nearest axis.
                let around = sides(&self.plots[plot].ring).filter(|side| side.contains(&node));
                let inward: Vec2 = around
                    .map(|[from, to]| {
                        (self.nodes[to].position - self.nodes[from].position).normalize().perp()
                    })
                    .sum();
                self.cut_near(
                    plot,
                    node,
                    Self::nearest_axis_direction(axis, inward),
                    path,
                    SHORTEST_EDGE,
                )?;
            }
        }
        let network_count = |layout: &Self| {
            let networks = layout.path_components();
            std::collections::BTreeSet::from_iter(entrances.iter().map(|&node| networks[node]))
                .len()
        };
        for attempt in 0..CROSS_PATH_ATTEMPTS {
            if network_count(self) == 1 {
                return Some(());
            }
            let mut next = self.clone();
            let is_cut = next.cut(rng.random_range(0..self.plots.len()), path, rng).is_some();
            // Sometimes a path is kept although it connects nothing yet. Such a path may be needed
            // to get round a corner of the boundary.
            let keeps_any_path = attempt % 25 == 24;
            if is_cut && (network_count(&next) < network_count(self) || keeps_any_path) {
                *self = next;
            }
        }
        None
    }

    /// Returns a copy of the layout with an atrium: a square near the middle, with paths all round
    /// it. Returns `None` if it does not fit at the random place that was tried.
    fn with_atrium(&self, brief: &Brief, rng: &mut Rng) -> Option<Self> {
        let mut next = self.clone();
        let path = EdgeKind::path(brief.widths.usual);
        let middle = self.boundary.iter().sum::<Vec2>() / self.boundary.len() as f64;
        let aim = middle + (Vec2::new(rng.random(), rng.random()) - 0.5) * 0.3 * self.diagonal();
        let paths = self
            .edges
            .iter()
            .filter(|edge| edge.kind.is_path())
            .map(|edge| (edge.ends, nearest_on(self.segment(edge.ends), aim)));
        let (ends, nearest_on_path) =
            paths.min_by(|(_, a), (_, b)| a.distance(aim).total_cmp(&b.distance(aim)))?;
        let [from, to] = self.segment(ends);
        let side_length = brief.atrium.sqrt() + brief.widths.usual;
        let along = (to - from).normalize();
        // The path is directed so that the point `aim` is on its left, where the atrium will be.
        let (ends, along) = if along.perp_dot(aim - nearest_on_path) > 0.0 {
            (ends, along)
        } else {
            ([ends[1], ends[0]], -along)
        };
        let start = self.nodes[ends[0]].position;
        let length = self.length(ends);
        // The atrium's first side lies on the path. If it would start near the node `ends[0]`, it
        // starts at that node.
        let centred_distance = start.distance(nearest_on_path) - 0.5 * side_length;
        let near_distance = if centred_distance > side_length { centred_distance } else { 0.0 };
        if near_distance + side_length + SHORTEST_EDGE > length {
            return None;
        }
        // Two corners lie on the path. A cut starts from each of them, and one more cut closes the
        // square.
        let far_corner = next.insert_node(ends, start + along * (near_distance + side_length));
        let near_corner = if near_distance > 0.0 {
            next.insert_node([ends[0], far_corner], start + along * near_distance)
        } else {
            ends[0]
        };
        next.cut_from(
            next.plot_left_of([near_corner, far_corner])?,
            far_corner,
            along.perp(),
            path,
        )?;
        if near_distance > 0.0 {
            next.cut_from(
                next.plot_left_of([near_corner, far_corner])?,
                near_corner,
                along.perp(),
                path,
            )?;
        }
        let plot = next.plot_left_of([near_corner, far_corner])?;
        let far_side = sides(&next.plots[plot].ring)
            .find(|&[from, _]| from == far_corner)
            .filter(|&side| next.length(side) > side_length + SHORTEST_EDGE)?;
        let third_corner = next
            .insert_node(far_side, next.nodes[far_corner].position + along.perp() * side_length);
        next.cut_from(plot, third_corner, -along, path)?;
        let plot = next.plot_left_of([near_corner, far_corner])?;
        (next.plots[plot].plot_type, next.plots[plot].allowance) = (None, 0.0);
        // The atrium's neighbours may be slender for now, since they are still to be split.
        (next.allow_flaws_and_check(brief).is_ok() && next.plots[plot].flaw(brief) == 0.0)
            .then_some(next)
    }

    /// Gives the wished types to random plots. The types that need the most room are placed first.
    fn assign_types(&mut self, brief: &Brief, rng: &mut Rng) {
        let mut wished = Vec::from_iter((0..brief.plot_types.len()).flat_map(|plot_type| {
            (0..brief.wishes[plot_type]).map(move |number_in_type| (number_in_type, plot_type))
        }));
        // This puts the first plot of every type before the second plot of any type. So if there
        // are too few plots, each type still gets one.
        wished.sort_unstable();
        let mut unassigned = Vec::from_iter(
            (0..self.plots.len()).filter(|&plot| self.plots[plot].plot_type.is_some()),
        );
        wished.truncate(unassigned.len());
        wished.sort_by(|&(_, a), &(_, b)| {
            brief.plot_types[b].least_area.total_cmp(&brief.plot_types[a].least_area)
        });
        unassigned.shuffle(rng);
        for (_, plot_type) in wished {
            if let Some(index) = unassigned
                .iter()
                .position(|&plot| self.plots[plot].area() >= brief.plot_types[plot_type].least_area)
            {
                self.plots[unassigned.remove(index)].plot_type = Some(plot_type);
            }
        }
    }
}

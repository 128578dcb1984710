//! The planar graph of a layout, and what can be read from it.

use std::sync::Arc;

use flaneur_base::Vec2;
use serde::{Deserialize, Serialize};

use crate::geometry::{interior_point, polygon_of, sides};

/// Paths, walls and plots within a boundary. All its points are in metres from `origin`.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Layout {
    pub origin: Vec2,
    /// The EPSG code of the map projection, if the input was in degrees.
    pub epsg: Option<u32>,
    /// The outline, anticlockwise.
    #[serde(skip)]
    pub boundary: Arc<[Vec2]>,
    /// The outlines of what is built, in an imported plan. Plots lie only within them.
    #[serde(skip)]
    pub(crate) blocks: Arc<[Vec<Vec2>]>,
    /// The number of plots of each type that the layout was designed for. It is empty if the layout
    /// was not designed by a search.
    pub wishes: Vec<usize>,
    pub(crate) nodes: Vec<LayoutNode>,
    pub(crate) edges: Vec<LayoutEdge>,
    #[serde(rename = "sites")]
    pub plots: Vec<Plot>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct LayoutNode {
    #[serde(rename = "at")]
    pub position: Vec2,
    /// Whether it lies on the boundary.
    pub is_outer: bool,
    /// Whether it is a corner of the boundary.
    pub is_corner: bool,
    pub entrance: Option<LayoutEntrance>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct LayoutEntrance {
    pub name: String,
    pub is_locked: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct LayoutEdge {
    pub ends: [usize; 2],
    #[serde(rename = "line")]
    pub kind: EdgeKind,
    pub is_locked: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum EdgeKind {
    /// A part of the boundary.
    Outer,
    /// A wall between two plots.
    Wall,
    /// A path with a `built` width is a corridor of an imported plan. It cannot be moved or
    /// removed, and never gets narrower than `built`.
    Path { width: f64, built: Option<f64> },
}

/// A face of the layout, such as one shop.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Plot {
    /// An index into the brief's types, or `None` for the atrium.
    #[serde(rename = "sort")]
    pub plot_type: Option<usize>,
    /// The name that the user gave. It may be empty.
    pub name: String,
    pub is_locked: bool,
    /// The nodes around it, anticlockwise.
    pub(crate) ring: Vec<usize>,
    /// The greatest flaw that a move may give the plot. A flaw is a number that says how far the
    /// plot is from a usable room.
    pub(crate) allowance: f64,
    #[serde(skip)]
    pub(crate) shape: Arc<PlotShape>,
}

/// The part of a plot's face that no path covers.
#[derive(Debug, Default)]
pub(crate) struct PlotShape {
    /// A hash of all that the shape was made from. It tells when the shape must be made again.
    pub key: u64,
    pub outline: Vec<Vec2>,
    pub area: f64,
    pub flaw: f64,
    /// The index of the side of the plot's ring that has the door.
    pub front: Option<usize>,
}

/// Where people enter a layout.
#[derive(Debug, Clone, Copy)]
pub struct EntrancePlace<'a> {
    pub name: &'a str,
    pub position: Vec2,
    /// It points along the entrance's path, and is as long as that path is wide.
    pub inward: Vec2,
}

impl Plot {
    pub fn outline(&self) -> &[Vec2] {
        &self.shape.outline
    }

    pub fn area(&self) -> f64 {
        self.shape.area
    }

    /// Returns a point inside the plot, where its name can be written.
    pub fn middle(&self) -> Vec2 {
        interior_point(&polygon_of(self.outline()))
    }

    /// Returns the two nodes of the path that the plot's door opens onto.
    pub(crate) fn front_edge(&self) -> Option<[usize; 2]> {
        sides(&self.ring).nth(self.shape.front?)
    }
}

impl EdgeKind {
    pub(crate) fn path(width: f64) -> Self {
        Self::Path { width, built: None }
    }

    pub fn width(self) -> Option<f64> {
        if let Self::Path { width, .. } = self { Some(width) } else { None }
    }

    pub(crate) fn is_path(self) -> bool {
        self.width().is_some()
    }
}

impl LayoutEdge {
    /// Returns whether it may be moved or removed.
    pub fn is_free(&self) -> bool {
        !self.is_locked && matches!(self.kind, EdgeKind::Wall | EdgeKind::Path { built: None, .. })
    }

    /// Returns the node at the other end.
    pub fn other(&self, end: usize) -> usize {
        if self.ends[0] == end { self.ends[1] } else { self.ends[0] }
    }
}

impl Layout {
    pub fn area(&self) -> f64 {
        flaneur_geometry::area(&self.boundary)
    }

    /// Returns the greatest distance across, which for a rectangle is its diagonal.
    pub(crate) fn diagonal(&self) -> f64 {
        let farthest_from =
            |a: &Vec2| self.boundary.iter().map(|b| a.distance_squared(*b)).fold(0.0, f64::max);
        self.boundary.iter().map(farthest_from).fold(0.0, f64::max).sqrt()
    }

    /// Returns whether it is no more than a boundary, and perhaps entrances.
    pub fn is_bare(&self) -> bool {
        self.edges.iter().all(|edge| edge.kind == EdgeKind::Outer)
    }

    /// Returns how many plots there are of each type.
    pub fn plot_counts(&self, type_count: usize) -> Vec<usize> {
        let mut counts = vec![0; type_count];
        self.plots
            .iter()
            .filter_map(|plot| plot.plot_type)
            .for_each(|plot_type| counts[plot_type] += 1);
        counts
    }

    /// Returns the share of the area that plots take.
    pub fn plot_share(&self) -> f64 {
        self.plots.iter().filter(|plot| plot.plot_type.is_some()).map(Plot::area).sum::<f64>()
            / self.area()
    }

    /// Returns the end points and the kind of each edge.
    pub fn lines(&self) -> impl Iterator<Item = ([Vec2; 2], EdgeKind)> {
        self.edges.iter().map(|edge| (self.segment(edge.ends), edge.kind))
    }

    /// Returns the entrances that a path leads to.
    pub fn entrances(&self) -> impl Iterator<Item = EntrancePlace<'_>> {
        self.nodes.iter().enumerate().filter_map(|(index, node)| {
            let name = &node.entrance.as_ref()?.name;
            let path = self.edges_at(index).find(|edge| edge.kind.is_path())?;
            let inward = self.direction(index, path) * path.kind.width()?;
            Some(EntrancePlace { name, position: node.position, inward })
        })
    }

    pub(crate) fn segment(&self, ends: [usize; 2]) -> [Vec2; 2] {
        ends.map(|node| self.nodes[node].position)
    }

    pub(crate) fn length(&self, [from, to]: [usize; 2]) -> f64 {
        self.nodes[from].position.distance(self.nodes[to].position)
    }

    /// Returns the unit vector along an edge, away from one of its nodes.
    pub(crate) fn direction(&self, node: usize, edge: &LayoutEdge) -> Vec2 {
        (self.nodes[edge.other(node)].position - self.nodes[node].position).normalize_or_zero()
    }

    /// Returns the positions of the nodes around a plot.
    pub(crate) fn face(&self, plot: usize) -> Vec<Vec2> {
        self.plots[plot].ring.iter().map(|&node| self.nodes[node].position).collect()
    }

    /// Returns the index of the edge between two nodes that follow each other in a ring.
    pub(crate) fn edge_between(&self, [a, b]: [usize; 2]) -> usize {
        let found = self.edges.iter().position(|edge| edge.ends == [a, b] || edge.ends == [b, a]);
        found.expect("each side of a ring is an edge")
    }

    /// Returns the edges that end at a node.
    pub(crate) fn edges_at(&self, node: usize) -> impl Iterator<Item = &LayoutEdge> + Clone {
        self.edges.iter().filter(move |edge| edge.ends.contains(&node))
    }

    pub(crate) fn is_on_path(&self, node: usize) -> bool {
        self.edges_at(node).any(|edge| edge.kind.is_path())
    }

    /// Returns the plot on the left of an edge, looking from its first node to its second.
    pub(crate) fn plot_left_of(&self, ends: [usize; 2]) -> Option<usize> {
        self.plots.iter().position(|plot| sides(&plot.ring).any(|side| side == ends))
    }
}

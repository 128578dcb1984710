//! What makes a layout valid.
//!
//! A plot's *shape* is the part of it that no path covers. Its *flaw* is a number that says how far
//! the shape is from a usable room. Its *allowance* is the greatest flaw that it may have.

use flaneur_base::{Error, Result, Vec2, quote};

use super::layout::{Layout, Plot};
use crate::brief::{Brief, MOST_PLOTS};
use crate::geometry::{interior_point, polygon_of, sides};

/// What is wrong, and where.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LayoutFault {
    TooManyPlots,
    NoEntrance,
    /// This fault and the next contain the index of a node.
    EntranceWithoutPath(usize),
    DisconnectedPath(usize),
    /// This fault and the faults below contain the index of a plot.
    NoRoom(usize),
    NoPath(usize),
    WalledAtrium(usize),
    Flawed(usize),
}

impl Layout {
    /// Returns the first fault of the paths and entrances, or of the number of plots. These faults
    /// are cheap to find, because they need no shapes.
    pub(crate) fn fault_of_paths(&self) -> Option<LayoutFault> {
        let components = self.path_components();
        let mut is_on_path = vec![false; self.nodes.len()];
        self.edges
            .iter()
            .filter(|edge| edge.kind.is_path())
            .flat_map(|edge| edge.ends)
            .for_each(|node| is_on_path[node] = true);
        let entrances =
            || (0..self.nodes.len()).filter(|&node| self.nodes[node].entrance.is_some());
        let Some(first_entrance) = entrances().next() else { return Some(LayoutFault::NoEntrance) };
        let is_walled_atrium = |plot: &Plot| {
            plot.plot_type.is_none()
                && !sides(&plot.ring).all(|side| self.edges[self.edge_between(side)].kind.is_path())
        };
        if self.plots.len() > MOST_PLOTS {
            return Some(LayoutFault::TooManyPlots);
        }
        if let Some(node) = entrances().find(|&node| !is_on_path[node]) {
            return Some(LayoutFault::EntranceWithoutPath(node));
        }
        let is_cut_off =
            |&node: &usize| is_on_path[node] && components[node] != components[first_entrance];
        if let Some(node) = (0..self.nodes.len()).find(is_cut_off) {
            return Some(LayoutFault::DisconnectedPath(node));
        }
        self.plots.iter().position(is_walled_atrium).map(LayoutFault::WalledAtrium)
    }

    /// Returns the first fault of a plot. If each face is a simple polygon, the graph is also
    /// planar, because the faces share their edges.
    pub(crate) fn fault_of_plots(&self, brief: &Brief) -> Option<LayoutFault> {
        self.plots.iter().enumerate().find_map(|(index, plot)| match plot.flaw(brief) {
            f64::INFINITY => Some(LayoutFault::NoRoom(index)),
            _ if plot.front_edge().is_none() => Some(LayoutFault::NoPath(index)),
            flaw => (flaw > plot.allowance + 1e-4).then_some(LayoutFault::Flawed(index)),
        })
    }

    /// Sets each plot's allowance to its present flaw. It renews the shapes first. Returns an error
    /// if the layout has any other fault.
    pub(crate) fn allow_flaws_and_check(&mut self, brief: &Brief) -> Result<()> {
        self.reshape();
        self.plots.iter_mut().for_each(|plot| plot.allowance = plot.flaw(brief));
        let Some(fault) = self.fault_of_paths().or_else(|| self.fault_of_plots(brief)) else {
            return Ok(());
        };
        let describe_node = |node: usize| self.describe_point(self.nodes[node].position);
        let describe_plot = |plot: usize| {
            let name = &self.plots[plot].name;
            let name = if name.is_empty() { String::new() } else { quote(name) + " " };
            let position = interior_point(&polygon_of(&self.face(plot)));
            format!("the site {name}at {}", self.describe_point(position))
        };
        let (cause, remedy) = match fault {
            LayoutFault::TooManyPlots => (
                format!("there are {} sites, and the limit is {MOST_PLOTS}", self.plots.len()),
                "join small ones",
            ),
            LayoutFault::NoEntrance => (
                "there is no entrance".into(),
                "add a point with the role `entrance` where a path meets the boundary",
            ),
            LayoutFault::EntranceWithoutPath(node) => (
                format!("no path leads to the entrance at {}", describe_node(node)),
                "draw one, or move the entrance",
            ),
            LayoutFault::DisconnectedPath(node) => (
                format!("the path at {} is not joined to the first entrance", describe_node(node)),
                "join all paths",
            ),
            LayoutFault::NoRoom(plot) | LayoutFault::Flawed(plot) => (
                format!("the paths leave no room for {}", describe_plot(plot)),
                "narrow them, or remove a line",
            ),
            LayoutFault::NoPath(plot) => (
                format!("{} lies on no path", describe_plot(plot)),
                "make one of its walls a path, or remove one",
            ),
            LayoutFault::WalledAtrium(plot) => (
                format!("{} is an atrium with a wall", describe_plot(plot)),
                "draw paths all round it",
            ),
        };
        Err(Error::new(cause, remedy))
    }

    /// Counts the plots that are too small or too slender, or have a sharp corner or a narrow part.
    pub fn flawed_plot_count(&self, brief: &Brief) -> usize {
        self.plots.iter().filter(|plot| plot.flaw(brief) > 1e-3).count()
    }

    /// Returns a point in the coordinates of the user's file, for a message.
    pub(crate) fn describe_point(&self, point: Vec2) -> String {
        format!("({:.1}, {:.1})", self.origin.x + point.x, self.origin.y + point.y)
    }
}

//! What makes a layout valid.

use flaneur_base::{Error, Result, Vec2, quote};

use super::{Layout, MOST_SITES};
use crate::Brief;
use crate::geometry::sides;

/// What is wrong, and where.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    TooMany,
    NoEntrance,
    /// At a node.
    DeadEntrance(usize),
    Apart(usize),
    /// Of a site.
    NoRoom(usize),
    NoPath(usize),
    WalledAtrium(usize),
    Flawed(usize),
}

impl Layout {
    /// Faults that are cheap to find, before any shape is made.
    pub(crate) fn fault_of_paths(&self) -> Option<Fault> {
        let (networks, mut is_on_path) = (self.networks(), vec![false; self.nodes.len()]);
        self.edges
            .iter()
            .filter(|own| own.line.is_path())
            .flat_map(|own| own.ends)
            .for_each(|own| is_on_path[own] = true);
        let entrances = || (0..self.nodes.len()).filter(|&own| self.nodes[own].entrance.is_some());
        let Some(first) = entrances().next() else { return Some(Fault::NoEntrance) };
        let is_walled = |site: &super::Plot| {
            site.sort.is_none()
                && !sides(&site.ring).all(|own| self.edges[self.edge(own)].line.is_path())
        };
        (self.sites.len() > MOST_SITES)
            .then_some(Fault::TooMany)
            .or_else(|| entrances().find(|&own| !is_on_path[own]).map(Fault::DeadEntrance))
            .or_else(|| {
                (0..self.nodes.len())
                    .find(|&own| is_on_path[own] && networks[own] != networks[first])
                    .map(Fault::Apart)
            })
            .or_else(|| self.sites.iter().position(is_walled).map(Fault::WalledAtrium))
    }

    /// Faces that are each simple also make the graph planar, since they share their edges.
    pub(crate) fn fault_of_sites(&self, brief: &Brief) -> Option<Fault> {
        self.sites.iter().enumerate().find_map(|(index, own)| match own.flaw(brief) {
            f64::INFINITY => Some(Fault::NoRoom(index)),
            _ if own.front().is_none() => Some(Fault::NoPath(index)),
            flaw => (flaw > own.allowance + 1e-4).then_some(Fault::Flawed(index)),
        })
    }

    /// Takes the sites with the flaws that they have, and refuses any other fault.
    pub(crate) fn accept(&mut self, brief: &Brief) -> Result<()> {
        self.reshape();
        self.sites.iter_mut().for_each(|own| own.allowance = own.flaw(brief));
        let Some(fault) = self.fault_of_paths().or_else(|| self.fault_of_sites(brief)) else {
            return Ok(());
        };
        let node = |own: usize| self.place(self.nodes[own].at);
        let site = |own: usize| {
            let (name, at) = (
                &self.sites[own].name,
                crate::geometry::inside(&crate::geometry::polygon_of(&self.face(own))),
            );
            format!(
                "the site {}at {}",
                if name.is_empty() { String::new() } else { quote(name) + " " },
                self.place(at)
            )
        };
        let (cause, remedy) = match fault {
            Fault::TooMany => (
                format!("there are {} sites, and the limit is {MOST_SITES}", self.sites.len()),
                "join small ones",
            ),
            Fault::NoEntrance => (
                "there is no entrance".into(),
                "add a point with the role `entrance` where a path meets the boundary",
            ),
            Fault::DeadEntrance(own) => (
                format!("no path leads to the entrance at {}", node(own)),
                "draw one, or move the entrance",
            ),
            Fault::Apart(own) => (
                format!("the path at {} is not joined to the first entrance", node(own)),
                "join all paths",
            ),
            Fault::NoRoom(own) | Fault::Flawed(own) => (
                format!("the paths leave no room for {}", site(own)),
                "narrow them, or remove a line",
            ),
            Fault::NoPath(own) => (
                format!("{} lies on no path", site(own)),
                "make one of its walls a path, or remove one",
            ),
            Fault::WalledAtrium(own) => {
                (format!("{} is an atrium with a wall", site(own)), "draw paths all round it")
            }
        };
        Err(Error::new(cause, remedy))
    }

    /// How many sites are too small, too slender or have a needle or a neck.
    pub fn flawed(&self, brief: &Brief) -> usize {
        self.sites.iter().filter(|own| own.flaw(brief) > 1e-3).count()
    }

    pub(crate) fn place(&self, point: Vec2) -> String {
        format!("({:.1}, {:.1})", self.origin.x + point.x, self.origin.y + point.y)
    }
}

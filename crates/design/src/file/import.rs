//! A layout from a plan that has only the outlines of its shops.

use flaneur_base::{Error, Result, Vec2, counted, median};
use flaneur_geometry::{Floor, Patch, area};
use geo::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, Simplify, unary_union};

use super::territories::{Border, Territories};
use crate::geometry::{holds, line_of, nearest_on_ring, polygon_of, ring_of, sides};
use crate::graph::{Mark, Stroke};
use crate::{Brief, Layout, Line, Plot};

/// A smaller unit, in m², is part of the shop that it touches, or else furniture.
const SMALLEST_SHOP: f64 = 20.0;
/// In metres. A narrower gap is no corridor, junctions that are nearer are one, and a shorter dead
/// end is a recess.
const NARROWEST: f64 = 1.3;
const NEAREST: f64 = 2.0;
const SHORTEST_DEAD_END: f64 = 4.0;

impl Layout {
    /// Fills a bare layout, all but its entrances.
    pub(super) fn import(
        &mut self,
        units: &[(Mark, Vec<Vec2>)],
        brief: &Brief,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let ground = polygon_of(&self.boundary);
        let mut units = Vec::from_iter(
            units.iter().filter(|own| own.0.site.sort.is_some() && holds(&ground, own.0.at)),
        );
        units.sort_by(|a, b| area(&b.1).abs().total_cmp(&area(&a.1).abs()));
        let (shops, annexes) =
            units.split_at(units.partition_point(|own| area(&own.1).abs() >= SMALLEST_SHOP));
        if shops.len() < 2 {
            let cause = format!(
                "the plan has no paths, and fewer than two shops of {SMALLEST_SHOP} m² to find them between"
            );
            return Err(Error::new(cause, "draw paths as lines, or give the boundary alone"));
        }
        let [large, small] =
            [shops, annexes].map(|all| Vec::from_iter(all.iter().map(|own| &own.1[..])));
        let territories = Territories::new(&self.boundary, &large, &small);
        self.blocks =
            blocks(units.iter().filter(|own| territories.is_built(own.0.at)).map(|own| &own.1))?
                .into();
        self.draw(&self.strokes(&territories));

        let marks = Vec::from_iter(shops.iter().map(|own| own.0.clone()));
        for (index, found) in self.marks_by_face(&marks).into_iter().enumerate() {
            let site = found.first().map_or(Plot::default(), |own| own.site.clone());
            self.sites[index] = Plot { ring: self.sites[index].ring.clone(), ..site };
        }
        // Joining sites can cut a path, and so strand another site.
        while let Some(site) = {
            self.keep_main_paths();
            self.reshape();
            self.sites.iter().position(|own| {
                own.sort.is_none() || own.front().is_none() || own.outline().is_empty()
            })
        } {
            self.absorb(site).ok_or_else(|| {
                let cause = format!(
                    "no corridor was found that leads to {}",
                    self.place(self.nodes[self.sites[site].ring[0]].at)
                );
                Error::new(
                    cause,
                    "leave the corridors free of polygons, or draw the paths as lines",
                )
            })?;
        }
        self.even_widths(brief);
        self.tidy();
        notes.push(format!(
            "found the paths in the free space, and made {} of {}: small ones and those on no corridor joined a neighbour",
            counted(self.sites.len(), "site"),
            counted(units.len(), "unit")
        ));
        Ok(())
    }

    fn strokes(&self, territories: &Territories) -> Vec<Stroke> {
        let (mut borders, junctions) = territories.borders();
        let mut groups = Vec::from_iter(0..junctions.len());
        borders.retain(|own| {
            let is_short = own.gaps.len() as f64 * territories.pixel < NEAREST;
            if let ([a, b], true) = (own.ends.map(|end| groups[end]), is_short) {
                groups.iter_mut().filter(|own| **own == b).for_each(|own| *own = a);
            }
            !is_short
        });
        let place = |end: usize| {
            let members = || {
                junctions.iter().zip(&groups).filter(|own| *own.1 == groups[end]).map(|own| own.0)
            };
            let middle = members().map(|own| own.0).sum::<Vec2>() / members().count() as f64;
            if members().any(|own| own.1) {
                nearest_on_ring(&self.boundary, middle).1
            } else {
                middle
            }
        };
        let mut strokes = Vec::new();
        for Border { ends, mut points, gaps } in borders {
            (points[0], points[gaps.len()]) = (place(ends[0]), place(ends[1]));
            for run in runs(&gaps, (NEAREST / territories.pixel) as usize) {
                let gap = median(&mut gaps[run.clone()].to_vec()).unwrap_or(0.0);
                let line = if gap < NARROWEST { Line::Wall } else { Line::path(gap) };
                let simple = line_of(&points[run.start..=run.end])
                    .simplify((0.25 * gap).clamp(1.3 * territories.pixel, 4.0 * territories.pixel));
                let ends = simple
                    .lines()
                    .map(|own| [own.start, own.end].map(|own| Vec2::new(own.x, own.y)));
                strokes.extend(ends.map(|ends| Stroke { ends, line, is_locked: false }));
            }
        }
        strokes
    }

    /// Makes walls of short dead ends, and of all paths but the longest network.
    fn keep_main_paths(&mut self) {
        let is_dead = |node: usize| {
            !self.nodes[node].is_outer
                && self.edges_at(node).filter(|own| own.line.is_path()).count() == 1
        };
        let is_fork =
            |node: usize| self.edges_at(node).filter(|own| own.line.is_path()).count() > 2;
        let (networks, mut lengths) = (self.networks(), vec![0.0; self.nodes.len()]);
        self.edges
            .iter()
            .filter(|own| own.line.is_path())
            .for_each(|own| lengths[networks[own.ends[0]]] += self.length(own.ends));
        let main = (0..lengths.len()).max_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
        let is_lost = |own: &crate::graph::Edge| {
            let is_recess = own.ends.into_iter().any(is_dead)
                && own.ends.into_iter().any(is_fork)
                && self.length(own.ends) < SHORTEST_DEAD_END;
            own.line.is_path() && (is_recess || Some(networks[own.ends[0]]) != main)
        };
        for own in Vec::from_iter((0..self.edges.len()).filter(|&own| is_lost(&self.edges[own]))) {
            self.edges[own].line = Line::Wall;
        }
        for edge in &mut self.edges {
            if let Line::Path { width, built } = &mut edge.line {
                *built = Some(*width);
            }
        }
    }

    /// Into the neighbour that it shares the most wall with.
    fn absorb(&mut self, site: usize) -> Option<()> {
        let weight = |own: [usize; 2]| {
            self.length(own) * if self.edges[self.edge(own)].line.is_path() { 1e-3 } else { 1.0 }
        };
        let others = sides(&self.sites[site].ring)
            .filter_map(|[a, b]| self.site_left_of([b, a]))
            .filter(|&own| own != site);
        let mut others = Vec::from_iter(
            others.map(|own| (own, self.between(site, own).map(weight).sum::<f64>())),
        );
        others.sort_by(|a, b| b.1.total_cmp(&a.1));
        others.into_iter().find_map(|own| self.merge(own.0, site))
    }

    /// From junction to junction, the median width by length, to half a metre.
    fn even_widths(&mut self, brief: &Brief) {
        let found = Vec::from_iter(self.edges.iter().map(|own| own.line.width().unwrap_or(0.0)));
        self.edges
            .iter_mut()
            .filter(|own| own.line.is_path())
            .for_each(|own| own.line = Line::path(brief.widths[1]));
        for stretch in self.stretches() {
            let metres = |&own: &usize| {
                std::iter::repeat_n(found[own], self.length(self.edges[own].ends).ceil() as usize)
            };
            let width = median(&mut Vec::from_iter(stretch.edges.iter().flat_map(metres)))
                .unwrap_or(NARROWEST);
            let width = ((2.0 * width).round() / 2.0).min(60.0);
            stretch
                .edges
                .iter()
                .for_each(|&own| self.edges[own].line = Line::Path { width, built: Some(width) });
        }
    }
}

/// The parts of a border that are all wall or all corridor. None is shorter than `least` steps.
fn runs(gaps: &[f64], least: usize) -> Vec<std::ops::Range<usize>> {
    let mut runs = Vec::<(bool, std::ops::Range<usize>)>::new();
    for own in gaps.chunk_by(|a, b| (*a < NARROWEST) == (*b < NARROWEST)) {
        let (is_wall, start) = (own[0] < NARROWEST, runs.last().map_or(0, |own| own.1.end));
        match runs.last_mut() {
            Some(last) if own.len() < least || last.0 == is_wall => last.1.end += own.len(),
            Some(last) if last.1.len() < least => {
                *last = (is_wall, last.1.start..start + own.len())
            }
            _ => runs.push((is_wall, start..start + own.len())),
        }
    }
    runs.into_iter().map(|own| own.1).collect()
}

/// The rings of all that is built, without the cracks between units.
fn blocks<'a>(units: impl Iterator<Item = &'a Vec<Vec2>>) -> Result<Vec<Vec<Vec2>>> {
    let style = |by: f64| BufferStyle::new(by).line_join(LineJoin::Miter(0.5));
    let sound = Floor::combined(&Vec::from_iter(units.map(|own| Patch::inside([own]))), &[])?;
    let outlines = sound.rings().chunk_by(|_, next| area(next) < 0.0);
    let polygons = outlines.map(|own| {
        geo::Polygon::new(line_of(&own[0]), own[1..].iter().map(|own| line_of(own)).collect())
    });
    let whole = unary_union(&Vec::from_iter(polygons))
        .buffer_with_style(style(0.2))
        .buffer_with_style(style(-0.2))
        .simplify(0.1);
    let rings = whole
        .iter()
        .flat_map(|own| [own.exterior()].into_iter().chain(own.interiors()))
        .map(ring_of);
    Ok(rings.filter(|own| area(own) > SMALLEST_SHOP / 4.0).collect())
}

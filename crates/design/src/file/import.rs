//! A layout from a plan that has only the outlines of its shops.
//!
//! A shop's *territory* is the ground that is nearer to it than to any other shop. The borders
//! between territories become the walls and the paths. A *unit* is any outline of the plan. An
//! *annex* is a unit that is too small to be a shop. A *bare* layout has no paths or inner walls
//! yet.

use flaneur_base::{Error, Result, Vec2, counted, median};
use flaneur_geometry::{Floor, Patch, area};
use geo::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, Simplify, unary_union};

use super::territories::{Border, Territories};
use crate::brief::Brief;
use crate::geometry::{contains_point, line_of, nearest_on_ring, polygon_of, ring_of, sides};
use crate::graph::{EdgeKind, Layout, LayoutEdge, Plot, PlotMarker, Stroke};

/// A unit of fewer m² than this is part of the shop that it touches, or else furniture.
const SMALLEST_SHOP: f64 = 20.0;
/// A gap of fewer metres than this is a wall, and not a corridor.
const NARROWEST_CORRIDOR: f64 = 1.3;
/// Junctions that are closer than this many metres become one.
const LEAST_JUNCTION_SPACING: f64 = 2.0;
/// A dead end of fewer metres than this is a recess, and not a path.
const SHORTEST_DEAD_END: f64 = 4.0;
/// The greatest width of a path, in metres. A file with a wider path could not be read back.
const WIDEST_PATH: f64 = 60.0;
/// Outlines grow and then shrink by this many metres, which closes the cracks between them.
const CRACK_MARGIN: f64 = 0.2;

/// A shop or another unit, as a plan draws it.
#[derive(Debug)]
pub(super) struct DrawnUnit {
    pub marker: PlotMarker,
    pub outline: Vec<Vec2>,
}

impl DrawnUnit {
    fn area(&self) -> f64 {
        area(&self.outline).abs()
    }
}

impl Layout {
    /// Fills a bare layout with the plots of a plan and the paths between them. It adds no
    /// entrances.
    pub(super) fn import(
        &mut self,
        units: &[DrawnUnit],
        brief: &Brief,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let boundary_polygon = polygon_of(&self.boundary);
        let mut units = Vec::from_iter(units.iter().filter(|unit| {
            unit.marker.plot.plot_type.is_some()
                && contains_point(&boundary_polygon, unit.marker.position)
        }));
        units.sort_by(|a, b| b.area().total_cmp(&a.area()));
        let (shops, annexes) =
            units.split_at(units.partition_point(|unit| unit.area() >= SMALLEST_SHOP));
        if shops.len() < 2 {
            let cause = format!(
                "the plan has no paths, and fewer than two shops of {SMALLEST_SHOP} m² to find them between"
            );
            return Err(Error::new(cause, "draw paths as lines, or give the boundary alone"));
        }
        let [shop_outlines, annex_outlines] = [shops, annexes]
            .map(|units| Vec::from_iter(units.iter().map(|unit| &unit.outline[..])));
        let territories = Territories::new(&self.boundary, &shop_outlines, &annex_outlines);
        let built = units.iter().filter(|unit| territories.is_built(unit.marker.position));
        self.blocks = built_outlines(built.map(|unit| &unit.outline))?.into();
        self.draw(&self.strokes(&territories));

        let markers = Vec::from_iter(shops.iter().map(|shop| shop.marker.clone()));
        for (index, found) in self.markers_by_face(&markers).into_iter().enumerate() {
            let plot = found.first().map_or(Plot::default(), |marker| marker.plot.clone());
            self.plots[index] = Plot { ring: self.plots[index].ring.clone(), ..plot };
        }
        // Joining plots can cut a path, and so leave another plot without a path. Each pass removes
        // one plot, so the loop ends.
        loop {
            self.keep_main_paths();
            self.reshape();
            let is_unusable = |plot: &Plot| {
                plot.plot_type.is_none() || plot.front_edge().is_none() || plot.outline().is_empty()
            };
            let Some(plot) = self.plots.iter().position(is_unusable) else { break };
            self.merge_into_neighbour(plot).ok_or_else(|| {
                let cause = format!(
                    "no corridor was found that leads to {}",
                    self.describe_point(self.nodes[self.plots[plot].ring[0]].position)
                );
                Error::new(
                    cause,
                    "leave the corridors free of polygons, or draw the paths as lines",
                )
            })?;
        }
        self.even_out_widths(brief);
        self.remove_needless_nodes();
        notes.push(format!(
            "found the paths in the free space, and made {} of {}: small ones and those on no corridor joined a neighbour",
            counted(self.plots.len(), "site"),
            counted(units.len(), "unit")
        ));
        Ok(())
    }

    /// Returns the borders between the territories, as straight walls and paths.
    fn strokes(&self, territories: &Territories) -> Vec<Stroke> {
        let (mut borders, junctions) = territories.borders();
        // Junctions that a short border connects form a group, and become one node.
        let mut groups = Vec::from_iter(0..junctions.len());
        borders.retain(|border| {
            let is_short = border.gaps.len() as f64 * territories.pixel < LEAST_JUNCTION_SPACING;
            if is_short {
                let [a, b] = border.ends.map(|end| groups[end]);
                groups.iter_mut().filter(|group| **group == b).for_each(|group| *group = a);
            }
            !is_short
        });
        let junction_position = |end: usize| {
            let members = || {
                junctions
                    .iter()
                    .zip(&groups)
                    .filter(|&(_, &group)| group == groups[end])
                    .map(|(junction, _)| junction)
            };
            let middle = members().map(|junction| junction.position).sum::<Vec2>()
                / members().count() as f64;
            if members().any(|junction| junction.is_outer) {
                let (_, on_boundary) = nearest_on_ring(&self.boundary, middle);
                on_boundary
            } else {
                middle
            }
        };
        let mut strokes = Vec::new();
        for Border { ends, mut points, gaps } in borders {
            (points[0], points[gaps.len()]) =
                (junction_position(ends[0]), junction_position(ends[1]));
            let least_steps = (LEAST_JUNCTION_SPACING / territories.pixel) as usize;
            for part in uniform_parts(&gaps, least_steps) {
                let gap = median(&mut gaps[part.clone()].to_vec()).unwrap_or(0.0);
                let kind =
                    if gap < NARROWEST_CORRIDOR { EdgeKind::Wall } else { EdgeKind::path(gap) };
                // The line in a wide corridor may be straightened more. The least tolerance is over
                // a pixel, which removes the steps of the raster.
                let tolerance =
                    (0.25 * gap).clamp(1.3 * territories.pixel, 4.0 * territories.pixel);
                let straightened = line_of(&points[part.start..=part.end]).simplify(tolerance);
                let ends = straightened.lines().map(|segment| {
                    [segment.start, segment.end].map(|point| Vec2::new(point.x, point.y))
                });
                strokes.extend(ends.map(|ends| Stroke { ends, kind, is_locked: false }));
            }
        }
        strokes
    }

    /// Turns short dead ends into walls, and also all paths outside the longest connected network.
    /// The paths that remain are marked as built.
    fn keep_main_paths(&mut self) {
        let path_count =
            |node: usize| self.edges_at(node).filter(|edge| edge.kind.is_path()).count();
        let is_dead_end = |node: usize| !self.nodes[node].is_outer && path_count(node) == 1;
        let is_fork = |node: usize| path_count(node) > 2;
        let components = self.path_components();
        let mut network_lengths = vec![0.0; self.nodes.len()];
        self.edges
            .iter()
            .filter(|edge| edge.kind.is_path())
            .for_each(|edge| network_lengths[components[edge.ends[0]]] += self.length(edge.ends));
        let longest_network = (0..network_lengths.len())
            .max_by(|&a, &b| network_lengths[a].total_cmp(&network_lengths[b]));
        let becomes_wall = |edge: &LayoutEdge| {
            let is_recess = edge.ends.into_iter().any(is_dead_end)
                && edge.ends.into_iter().any(is_fork)
                && self.length(edge.ends) < SHORTEST_DEAD_END;
            edge.kind.is_path() && (is_recess || Some(components[edge.ends[0]]) != longest_network)
        };
        let new_walls =
            Vec::from_iter((0..self.edges.len()).filter(|&edge| becomes_wall(&self.edges[edge])));
        for edge in new_walls {
            self.edges[edge].kind = EdgeKind::Wall;
        }
        for edge in &mut self.edges {
            if let EdgeKind::Path { width, built } = &mut edge.kind {
                *built = Some(*width);
            }
        }
    }

    /// Merges a plot into a neighbour. The neighbour that shares the most wall with it is tried
    /// first. Returns `None` if every merge fails.
    fn merge_into_neighbour(&mut self, plot: usize) -> Option<()> {
        // A shared path counts for very little, because merging across it removes the path.
        let weight = |side: [usize; 2]| {
            let is_path = self.edges[self.edge_between(side)].kind.is_path();
            self.length(side) * if is_path { 1e-3 } else { 1.0 }
        };
        let others = sides(&self.plots[plot].ring)
            .filter_map(|[a, b]| self.plot_left_of([b, a]))
            .filter(|&other| other != plot);
        let mut others = Vec::from_iter(
            others.map(|other| (other, self.shared_edges(plot, other).map(weight).sum::<f64>())),
        );
        others.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        others.into_iter().find_map(|(other, _)| self.merge(other, plot))
    }

    /// Gives one width to each stretch, which is a path from one junction to the next. The width is
    /// the median along the stretch, rounded to half a metre.
    fn even_out_widths(&mut self, brief: &Brief) {
        let measured_widths =
            Vec::from_iter(self.edges.iter().map(|edge| edge.kind.width().unwrap_or(0.0)));
        // A stretch ends where the width changes, so all paths first get the same width. Each
        // stretch then runs on to the next junction.
        for edge in self.edges.iter_mut().filter(|edge| edge.kind.is_path()) {
            edge.kind = EdgeKind::path(brief.widths.usual);
        }
        for stretch in self.stretches() {
            // Each edge gives one sample for each metre, so that long edges count for more.
            let mut samples = Vec::<f64>::new();
            for &edge in &stretch.edges {
                let count = self.length(self.edges[edge].ends).ceil() as usize;
                samples.extend(std::iter::repeat_n(measured_widths[edge], count));
            }
            let median_width = median(&mut samples).unwrap_or(NARROWEST_CORRIDOR);
            let width = ((2.0 * median_width).round() / 2.0).min(WIDEST_PATH);
            stretch.edges.iter().for_each(|&edge| {
                self.edges[edge].kind = EdgeKind::Path { width, built: Some(width) }
            });
        }
    }
}

/// Divides a border into ranges of steps that are all wall or all corridor. `gaps` has the free
/// width at each step. A part of fewer than `least_steps` joins its neighbour.
fn uniform_parts(gaps: &[f64], least_steps: usize) -> Vec<std::ops::Range<usize>> {
    let is_wall_gap = |gap: &f64| *gap < NARROWEST_CORRIDOR;
    let mut parts = Vec::<(bool, std::ops::Range<usize>)>::new();
    for chunk in gaps.chunk_by(|a, b| is_wall_gap(a) == is_wall_gap(b)) {
        let is_wall = is_wall_gap(&chunk[0]);
        let start = parts.last().map_or(0, |(_, steps)| steps.end);
        match parts.last_mut() {
            Some((was_wall, steps)) if chunk.len() < least_steps || *was_wall == is_wall => {
                steps.end += chunk.len()
            }
            // The part so far is too short to stand alone, so it takes the kind of this chunk.
            Some((was_wall, steps)) if steps.len() < least_steps => {
                (*was_wall, steps.end) = (is_wall, start + chunk.len())
            }
            _ => parts.push((is_wall, start..start + chunk.len())),
        }
    }
    parts.into_iter().map(|(_, steps)| steps).collect()
}

/// Joins the outlines of units into blocks, and returns the rings of the blocks. It closes the
/// cracks between units, and leaves out very small rings.
fn built_outlines<'a>(units: impl Iterator<Item = &'a Vec<Vec2>>) -> Result<Vec<Vec<Vec2>>> {
    let style = |by: f64| BufferStyle::new(by).line_join(LineJoin::Miter(0.5));
    let merged =
        Floor::combined(&Vec::from_iter(units.map(|outline| Patch::inside([outline]))), &[])?;
    // Each outer ring is followed by its holes, which have negative areas.
    let outlines = merged.rings().chunk_by(|_, next| area(next) < 0.0);
    let polygons = outlines.map(|rings| {
        geo::Polygon::new(line_of(&rings[0]), rings[1..].iter().map(|hole| line_of(hole)).collect())
    });
    let whole = unary_union(&Vec::from_iter(polygons))
        .buffer_with_style(style(CRACK_MARGIN))
        .buffer_with_style(style(-CRACK_MARGIN))
        .simplify(0.1);
    let rings = whole
        .iter()
        .flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()))
        .map(ring_of);
    Ok(rings.filter(|ring| area(ring) > SMALLEST_SHOP / 4.0).collect())
}

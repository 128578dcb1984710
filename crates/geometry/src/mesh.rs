//! The floor as triangles, to find the part of a convex shape that one can reach from inside it.

use flaneur_base::Vec2;
use spade::handles::FixedFaceHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation};

use crate::Floor;
use crate::polygon::{Clipper, Side, area};

type Face = FixedFaceHandle<spade::handles::InnerTag>;

/// A triangulation in which every wall is an edge.
#[derive(Debug)]
pub struct Mesh<'a> {
    floor: &'a Floor,
    triangles: ConstrainedDelaunayTriangulation<Point2<f64>>,
}

impl<'a> Mesh<'a> {
    /// Triangulates the corners of the floor, with each wall as a fixed edge.
    pub fn new(floor: &'a Floor) -> Self {
        let mut triangles = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let mut insert = |point: &Vec2| triangles.insert(spade_point(*point)).ok();
        let rings: Vec<Vec<_>> = floor
            .rings()
            .iter()
            .map(|ring| ring.iter().filter_map(&mut insert).collect())
            .collect();
        for ring in rings {
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                // Rings that touch may cross by a rounding error.
                triangles.add_constraint_and_split(from, to, |point| point);
            }
        }
        Self { floor, triangles }
    }

    /// Returns the part of `shape` that one can reach from `centre` without crossing a wall, as
    /// convex pieces. `shape` must be convex and anticlockwise. The corners of `shape` and of the
    /// pieces are relative to `centre`.
    pub fn reachable(&self, centre: Vec2, shape: &[Vec2]) -> Vec<Vec<Vec2>> {
        /// A piece of at most this many m² is left out.
        const SLIVER: f64 = 1e-12;
        let reach = shape.iter().map(|corner| corner.length()).fold(0.0, f64::max);
        let mut is_cut_by_wall = false;
        self.floor.walls_near(centre, reach, |wall| {
            is_cut_by_wall = is_cut_by_wall || enters(shape, wall.from - centre, wall.to - centre);
        });
        if !is_cut_by_wall {
            return vec![shape.to_vec()];
        }
        let local = |point: Point2<f64>| Vec2::new(point.x, point.y) - centre;
        // A flood fill starts from the triangle at the centre. It crosses each edge that lies in
        // the shape and is no wall. Each triangle that it reaches cuts one piece out of the shape.
        let mut open = Vec::from_iter(self.face_at(centre));
        let mut seen = std::collections::BTreeSet::from_iter(open.clone());
        let mut pieces = Vec::new();
        let mut clipper = Clipper::default();
        while let Some(face) = open.pop() {
            clipper.start(shape);
            for edge in self.triangles.face(face).adjacent_edges() {
                let [from, to] = edge.positions().map(local);
                clipper.keep(Side::left_of(from, to));
                if let Some(next) = edge.rev().face().as_inner()
                    && !edge.is_constraint_edge()
                    && enters(shape, from, to)
                    && seen.insert(next.fix())
                {
                    open.push(next.fix());
                }
            }
            if area(clipper.corners()) > SLIVER {
                pieces.push(clipper.corners().to_vec());
            }
        }
        pieces
    }

    /// The triangle that contains `point`. Returns `None` for a point on a vertex or outside all
    /// triangles.
    fn face_at(&self, point: Vec2) -> Option<Face> {
        // The search starts from a fixed vertex, so that the answer does not depend on earlier calls.
        let hint = self.triangles.fixed_vertices().next()?;
        match self.triangles.locate_with_hint(spade_point(point), hint) {
            PositionInTriangulation::OnFace(face) => Some(face),
            PositionInTriangulation::OnEdge(edge) => {
                self.triangles.directed_edge(edge).face().as_inner().map(|face| face.fix())
            }
            _ => None,
        }
    }
}

/// Converts a point for the `spade` crate, which refuses coordinates that are tiny but not zero.
pub fn spade_point(point: Vec2) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(point.x, point.y))
}

/// Whether some length of the segment lies inside the convex shape.
fn enters(shape: &[Vec2], from: Vec2, to: Vec2) -> bool {
    // A point's depth is negative if it lies outside a side.
    // Each side cuts the segment shorter. What is left runs between these shares of its length.
    let (mut first, mut last) = (0.0f64, 1.0f64);
    for side in Side::all_of(shape) {
        let (from_depth, to_depth) = (side.depth(from), side.depth(to));
        if from_depth < 0.0 && to_depth < 0.0 {
            return false;
        }
        if from_depth < 0.0 {
            first = first.max(from_depth / (from_depth - to_depth));
        } else if to_depth < 0.0 {
            last = last.min(from_depth / (from_depth - to_depth));
        }
    }
    first < last
}
